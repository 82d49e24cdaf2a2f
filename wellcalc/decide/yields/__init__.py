"""The rate that keeps limits on drawdown, or reaches targets.

`question` turns what is asked into targets, and `shares` says how the wells share one rate. `scaling` gives the effect
of any such rate, and `margins` what that leaves of a target. `search` finds the rate, or `conflicts` says why there is
none. `answer` puts it together, with its `tables` and `remarks`.
"""
