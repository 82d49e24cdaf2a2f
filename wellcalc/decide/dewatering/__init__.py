"""The least pumping that lowers the whole of an excavation.

`pit` checks the outline, and `field` makes the wells ready. `floor` knows what each well does within the outline, and
`caps` what it does wherever there is a limit. `programme` finds the rates from those two, and `layout` the number and
places of the wells. `search` runs them, and `answer` puts the result together, with its `remarks`.
`ranged` adds the range from a fit.
"""
