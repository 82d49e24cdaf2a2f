"""The straight-line methods. `methods.py` lists them, and its `straight_line` runs one by its name."""
