"""The kinds of test, of aquifer and of reading."""

CONSTANT_RATE, CONSTANT_HEAD, SLUG = TEST_TYPES = ("constant-rate", "constant-head", "slug")
CONFINED, LEAKY, UNCONFINED = AQUIFER_TYPES = ("confined", "leaky", "unconfined")
FULL, HORIZONTAL, VERTICAL = FLOWS = ("full", "horizontal", "vertical")  # in a layer
FIXED_HEAD, NO_FLOW, STREAM = BOUNDARY_TYPES = ("constant-head", "no-flow", "stream")
READINGS = ("drawdown", "displacement", "discharge", "recovery", "depth-to-water", "level", "pressure")

YEAR, MONTHS = 365.25 * 86400, 12  # s, as in the unit yr; a month is an equal share of it
VARYING = ("steps", "repeat", "monthly_rates")  # the keys that make a rate vary
MAX_LAYERS = 50
MAX_STEPS = 100_000  # of one pump's rate
TRANSMITS, STORES = "transmits", "stores"  # the roles of the two properties that every fit needs
