"""TOML to and from the model. Only this package knows dotted keys and the document as it was written.

The packages above it may use `checks`, `features` and `parameters`, which work on a typed study alone.
"""
