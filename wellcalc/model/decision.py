"""The question that a scenario keeps for a yield, a dewatering scheme and a report."""

from dataclasses import dataclass

from .origin import Described


@dataclass(frozen=True, kw_only=True)
class Decision(Described):
    at: float | None = None  # s
    limit: object = None  # as written, since each limit's unit depends on what it names
    safety: object = None  # as written
