"""The regimes' names, and what each means."""

STORAGE, EARLY, RADIAL, RECHARGE = "casing storage", "early response", "radial flow", "leakage or recharge"
BARRIER, DELAYED, TRANSITION = "barrier", "delayed yield", "transition"
FRACTIONAL = "non-radial flow"
EXPONENTIAL, FAST_START, SLOW_START = "exponential decay", "fast start", "slow start"  # these six are a slug test's
TAIL, FAST_END, OSCILLATION = "slow tail", "fast end", "oscillation"
NOISY, SHORT = "too noisy to tell", "too short to tell"

MEANINGS = {
    STORAGE: "The casing supplies part of the water: a unit slope, then a hump. It says little about the aquifer.",
    EARLY: "The derivative is still rising to its first level (u is above 0.1 or so). If that lasts for log cycles, "
    "suspect a channel, a fracture or a closed aquifer.",
    RADIAL: "The derivative is level at Q/4πT, so the straight-line methods hold.",
    RECHARGE: "The derivative falls away: an aquitard leaks, a river feeds the aquifer, or delayed yield has begun.",
    BARRIER: "The derivative rises: one straight barrier doubles it, and a closed aquifer gives a unit slope. "
    "The end of delayed yield looks alike.",
    DELAYED: "The derivative dips and rises again, as a water table drains. Double porosity looks alike.",
    TRANSITION: "The derivative falls to a lower level: casing storage or partial penetration fades, "
    "the ground is more transmissive further out, or some water leaks in.",
    FRACTIONAL: "The derivative is straight on log-log axes, with a slope of 1 - n/2 for a flow dimension n: 1 along a "
    "channel or a fracture, 3 round a short screen, and in between in fractured rock. Straight lines do not hold.",
    EXPONENTIAL: "ln H is straight against time, so the lines of Hvorslev and of Bouwer and Rice hold.",
    FAST_START: "The level falls faster at first: the aquifer's storage takes up water, or a filter pack drains. "
    "A straight line here makes K too high.",
    SLOW_START: "The level falls more slowly at first: the water's inertia or friction holds it back, or the slug was "
    "not sudden. A straight line here makes K too low.",
    TAIL: "The decay slows down: the aquifer's storage gives water back, or the static level is wrong. "
    "A straight line here makes K too low.",
    FAST_END: "The decay speeds up: the water's inertia carries it on, or the static level is wrong.",
    OSCILLATION: "The level swings past the static one, by the water's inertia. No straight line holds: fit the "
    "length of the water column.",
    NOISY: "The scatter hides the derivative's shape.",
    SHORT: "The readings are too few, or span too little of a log cycle.",
}
