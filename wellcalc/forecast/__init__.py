"""From properties to tables: drawdown, flux, the steady state and maps."""
