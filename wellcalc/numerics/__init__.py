"""Numerical building blocks. Nothing here knows any hydrogeology. docs/method.md gives each constant's origin."""
