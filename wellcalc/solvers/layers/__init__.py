"""A well in any stack of layers. docs/maintainers/numerics-of-layers.md derives the equations.

Each layer keeps its own depth modes, and the layers are tied by the heads on their faces (`faces.py`). The stack
as a whole then gives the same sum of Bessel functions as one aquifer does (`spectrum.py`), so that images, circles,
streams and the three tests need not know of layers.
"""
