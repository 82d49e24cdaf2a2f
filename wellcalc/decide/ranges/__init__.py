"""Forecasts from a fit, with their 95 % ranges."""
