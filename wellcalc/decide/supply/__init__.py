"""A supply well's yield as regulators ask for it, from the pumped well's own readings.

`long_test` finds the constant-rate part of a test, and `late_line` its semi-log line. `methods` holds the formulas, and
`answer` sets them side by side. `figures` gives the checks that rules ask for, and `setting` the depth for the pump.
"""
