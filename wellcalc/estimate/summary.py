"""A site's tests side by side: each by its fit and by the straight lines that suit it, with geometric means."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from ..log import Log
from ..model.study import Study
from ..result import HIGH, LOW, Column, Result, cells, column
from ..units import LENGTH, NUMBER, TRANSMISSIVITY, VELOCITY, Dimension, UnitSystem
from .classic.methods import straight_line, usual_methods
from .classic.result import scaled
from .estimates import Estimate, Estimates
from .window import Window

FIT, MEAN, SITE = "fit", "geometric mean", "site"  # in the columns method, test and well
_MARK = "*"  # beside a value that comes with a warning


class Analysed(NamedTuple):
    """One test, and what each method makes of it."""

    study: Study
    results: dict[str, Estimates]  # by method, the fit first
    log: Log  # what concerns them all, such as the reading of its files


class Row(NamedTuple):
    """In SI. A value is None where it does not apply, or is not determined."""

    well: str
    test: str
    method: str
    conductivity: float | None
    transmissivity: float | None
    warnings: int
    interval: tuple[float, float] | None = None  # of the conductivity
    storativity: float | None = None
    screen: tuple[float, float] | None = None  # as depths
    members: int | None = None  # how many tests or wells a mean is of

    @property
    def is_mean(self) -> bool:
        return self.members is not None


@dataclass(kw_only=True, repr=False)
class Summary(Result):
    entries: list[Row]
    unit_system: UnitSystem

    @property
    def quantity(self) -> tuple[str, Dimension]:
        """What is set side by side: K, unless a test has only T for want of a thickness."""
        if any(row.conductivity is None and row.transmissivity for row in self.entries if not row.is_mean):
            return "transmissivity", TRANSMISSIVITY
        return "conductivity", VELOCITY

    def by_test(self) -> dict[tuple[str, str], dict[str, Row]]:
        """The entries by well and test, and then by method."""
        tests: dict[tuple[str, str], dict[str, Row]] = {}
        for row in self.entries:
            tests.setdefault((row.well, row.test), {})[row.method] = row
        return tests

    def readable(self) -> list[Result]:
        """A row per test, and a column per method."""
        (name, dimension), length = self.quantity, self.unit_system[LENGTH]
        unit, tests = self.unit_system[dimension], self.by_test()

        def value(row: Row | None) -> str | None:
            if row is None:
                return None
            found = getattr(row, name)
            text = "unknown" if found is None else f"{found / unit.size:#.3g}".removesuffix(".")
            return (f"{float(text):.0f}" if "e+" in text else text) + _MARK * bool(row.warnings)

        def screen(row: Row) -> str | None:
            return row.screen and " to ".join(f"{end / length.size:.4g}" for end in row.screen)

        columns = [cells("well", [well for well, _ in tests]), cells("test", [test for _, test in tests])]
        columns.append(cells("screen", [screen(next(iter(each.values()))) for each in tests.values()], length.label))
        for method in dict.fromkeys(row.method for row in self.entries):
            columns.append(cells(method, [value(each.get(method)) for each in tests.values()]))
        marked = f"; {_MARK} comes with a warning" if any(row.warnings for row in self.entries) else ""
        return [Result(columns, ": ".join(filter(None, [self.title, f"{name} in {unit.label}{marked}"])))]


def analyse(study: Study, fit: Estimates, window: Window, log: Log) -> Analysed:
    """Set the usual straight lines beside a test's fit. One that its readings do not allow is told of, and left out."""
    results, log = {FIT: fit}, Log() + log
    for method in usual_methods(study):
        try:
            results[method] = straight_line(study, method, window)
        except InputError as error:
            log.note(f"There is no line by {method}: {study.reason_for(error)}")
    return Analysed(study, results, log)


def summarise(tests: Sequence[Analysed]) -> Summary:
    """In the units of the first. Each well counts once in the site's means, however many tests it has."""
    log, by_well = Log(), dict[str, list[Row]]()
    studies, said = [each.study for each in tests], dict[str, list[tuple[str, Log]]]()
    for (well, test), analysed in zip(_names(studies), tests, strict=True):
        said.setdefault("", []).append((test, analysed.log))
        for method, result in analysed.results.items():
            by_well.setdefault(well, []).append(_row(well, test, method, analysed, log))
            said.setdefault(method, []).append((test, result.log))
    means = {well: _means(well, rows) for well, rows in by_well.items()}
    entries = [row for well, rows in by_well.items() for row in (*rows, *means[well])]
    entries += _means(SITE, [row for rows in means.values() for row in rows])
    titles = {each.part_of.title if each.part_of else each.project.name for each in studies}
    return Summary(
        _columns(entries, studies[0].units),
        title=titles.pop() if len(titles) == 1 else "",
        log=sum((Log.of_parts(parts).led_by(method) for method, parts in said.items()), Log()) + log,
        entries=entries,
        unit_system=studies[0].units,
    )


def _names(studies: Sequence[Study]) -> list[tuple[str, str]]:
    """Each one's well and test. A file of its own goes by its title, and so does its well unless that has a name."""
    tests = [each.test_name or each.title or each.origin.source for each in studies]
    found = []
    for study, test in zip(studies, tests, strict=True):
        if tests.count(test) > 1:
            test = study.origin.source if study.part_of else f"{test} ({study.origin.source})"
        well = test if study.site.is_field else study.well.stated_name or test
        if well == SITE or test == MEAN:
            raise study.refusal(f'"{SITE}" and "{MEAN}" label the means in a summary. Rename the well or the test.')
        if (well, test) in found:
            raise study.refusal("it is named twice, and would count twice in the means. Name it once.")
        found.append((well, test))
    return found


def _row(well: str, test: str, method: str, analysed: Analysed, log: Log) -> Row:
    study, result = analysed.study, analysed.results[method]
    site, ground = study.site, study.site.ground
    # A fit tells the layers that the well taps apart, and a straight line takes them for one aquifer.
    tapped = [ground.stated_layer(each).label("") for each in site.layers_tapped(study.well)]
    tables, thickness = tapped if method == FIT else ["aquifer"], site.thickness_tapped(study.well)

    def total(name: str, dimension: Dimension) -> Estimate | None:
        """In SI; None unless each layer's is estimated and determined, or held."""
        size, keys = study.units[dimension].size, [f"{table}.{name}" for table in tables]
        found = [(result.derived | result.parameters).get(key) for key in keys]
        known = [each for key, each in zip(keys, found, strict=True) if each and (each.interval or key in result.fixed)]
        if len(known) != len(keys):
            return None
        return scaled(known[0], size, "") if len(known) == 1 else Estimate(sum(e.value for e in known) * size, "")

    whole, per_metre = total("transmissivity", TRANSMISSIVITY), total("conductivity", VELOCITY)
    if whole is None and per_metre and len(tables) == 1:  # a value that is held has no derived ones
        whole = scaled(per_metre, thickness, "")
    mean = scaled(whole, 1 / thickness, "") if whole and thickness else None
    transmissivity, conductivity, storativity = whole and whole.value, mean and mean.value, total("storativity", NUMBER)
    if transmissivity is None:
        log.warn(f"{method}: {test}: it does not determine the conductivity, and so is left out of the means.")
    elif conductivity is None:
        log.note(f"{test} has a transmissivity but no conductivity, for want of the aquifer's thickness.")
    screen = tuple(ground.top + depth for depth in study.site.stated_interval(study.well))
    return Row(
        well=well,
        test=test,
        method=method,
        conductivity=conductivity,
        transmissivity=transmissivity,
        warnings=len(analysed.log.warnings) + len(result.warnings),
        interval=mean and mean.interval,
        storativity=storativity and storativity.value,
        screen=(screen[0], screen[1]) if ground.has_depth and not study.site.is_field else None,
    )


def _means(well: str, rows: Sequence[Row]) -> list[Row]:
    """One for each method. Where a member has T but no K, a mean K would be of the others only, so there is none."""

    def mean(values: Sequence[float | None]) -> float | None:
        return statistics.geometric_mean(filter(None, values)) if values and all(values) else None

    found = []
    for method in dict.fromkeys(row.method for row in rows):
        own = [row for row in rows if row.method == method and row.transmissivity]
        conductivity, transmissivity = mean([r.conductivity for r in own]), mean([r.transmissivity for r in own])
        warnings = sum(row.warnings for row in own)
        found.append(Row(well, MEAN, method, conductivity, transmissivity, warnings, members=len(own)))
    return found


def _columns(rows: Sequence[Row], units: UnitSystem) -> list[Column]:
    def ends(names: tuple[str, str], pairs: list[tuple[float, float] | None], dimension: Dimension) -> list[Column]:
        return [column(name, [pair and pair[n] for pair in pairs], units[dimension]) for n, name in enumerate(names)]

    return [
        *(cells(name, [getattr(row, name) for row in rows]) for name in ("well", "test", "method")),
        column("conductivity", [row.conductivity for row in rows], units[VELOCITY]),
        *ends((LOW, HIGH), [row.interval for row in rows], VELOCITY),
        column("transmissivity", [row.transmissivity for row in rows], units[TRANSMISSIVITY]),
        cells("storativity", [row.storativity for row in rows]),
        *ends(("screen_top", "screen_bottom"), [row.screen for row in rows], LENGTH),
        cells("count", [row.members for row in rows]),
        cells("warnings", [row.warnings for row in rows]),
    ]
