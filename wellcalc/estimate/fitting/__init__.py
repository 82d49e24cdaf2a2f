"""Estimating any numeric keys from measurements, by least squares."""
