"""Numerical building blocks. Nothing here knows any hydrogeology.

docs/maintainers/numerics.md gives each constant's origin.
"""
