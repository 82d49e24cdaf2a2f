"""Named checks of readings, fits and forecasts, with their thresholds, and the ranking of rival explanations."""
