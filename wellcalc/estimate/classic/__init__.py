"""The straight-line methods. `methods.straight_line` runs one by its name."""
