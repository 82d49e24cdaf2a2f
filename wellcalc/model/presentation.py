"""The analyst's choices beside the fit: each straight line's window, and what a report shows."""

from dataclasses import dataclass

from .origin import Described, field_of


@dataclass(frozen=True, kw_only=True)
class LineWindow(Described):
    """Times are in seconds. None leaves the choice to the method."""

    from_: float | None = None
    to: float | None = None
    at: float | None = None
    head_range: tuple[float, float] | None = None  # of H/H0, the lower first


@dataclass(frozen=True, kw_only=True)
class LineWindows(Described):
    cooper_jacob: LineWindow | None = None
    distance_drawdown: LineWindow | None = None
    theis_recovery: LineWindow | None = None
    eden_hazel: LineWindow | None = None
    hantush_bierschenk: LineWindow | None = None
    specific_capacity: LineWindow | None = None
    hvorslev: LineWindow | None = None
    bouwer_rice: LineWindow | None = None

    def of(self, method: str) -> LineWindow:
        return getattr(self, field_of(method), None) or LineWindow()


@dataclass(frozen=True, kw_only=True)
class ReportOptions(Described):
    lines: tuple[str, ...] | None = None  # the names of methods; None for those that are usual for the test
    axes: str | None = None
