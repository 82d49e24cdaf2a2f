"""From a solver's transfer function to a test's response in time.

docs/maintainers/numerics.md gives each constant's origin.
"""
