"""The typed description of a site and its test: frozen, in metres and seconds, and valid while properties are unknown.

Each table of a scenario has a class here, with a field per key. What follows from the keys is asked of `Ground`,
`Site`, `Schedule` and `Study`.
"""
