"""From readings to drawdown: t = 0, air pressure, trend, static level, and which readings count."""
