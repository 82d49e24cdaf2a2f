"""Measured data: tables, logger files, and the corrections that lead from a reading to a drawdown.

A file passes through `formats`, `columns` and `clocks` to become a `Record`, and through `corrections` to a series.
`parsing.py` leads the first part, `cache.py` spares it for an unchanged file, and `arrays.py` stands in for it.
"""
