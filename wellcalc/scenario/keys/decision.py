"""The keys of `[decision]`. Each stands in for the option of its name."""

from ...units import TIME
from ..values import Key, deferred, number

AVAILABLE = "available"  # in place of a limit: the well's available drawdown

DECISION = [
    Key("at", number, "The design time: how long the pumping lasts. With it, a report has a yield.", TIME),
    Key("limit", deferred, f'`{{ NAME = LIMIT }}`, never passed. `"{AVAILABLE}"` is a well\'s available drawdown.'),
    Key("safety", deferred, 'The share to take off each limit, as 0.3 or `"30%"`.'),
]
