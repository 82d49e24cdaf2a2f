"""From properties to decisions: yields, and forecasts with a range."""
