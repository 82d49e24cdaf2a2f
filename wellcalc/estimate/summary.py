"""A site's tests side by side: each by its fit and by the straight lines that suit it, with geometric means."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..errors import INVALID_OPTION, INVALID_VALUE, MISSING_KEY, InputError
from ..findings import NOTE, WARNING, Code, Finding
from ..log import Log
from ..model.study import Study
from ..result import HIGH, LOW, Column, Result, cells, column
from ..units import LENGTH, NUMBER, TRANSMISSIVITY, VELOCITY, Dimension, Unit, UnitSystem, to_digits
from ..words import name_of
from .classic.method import Method
from .classic.methods import METHODS, method_named, own_window, straight_line, suits, usual_methods
from .classic.result import scaled
from .estimates import Estimate, Estimates
from .fitting.held_storage import STORAGE_HELD
from .window import Window

NO_LINE = Code(
    "no-line",
    NOTE,
    "A straight line that suits the test could not be drawn through its readings.",
    "Run that method alone, and look at its plot or its message.",
)
LEFT_OUT_OF_MEANS = Code(
    "left-out-of-means",
    WARNING,
    "A fit or a line does not determine the conductivity, so a summary's means leave it out.",
    "Look at that test alone.",
)
NO_CONDUCTIVITY = Code(
    "no-conductivity",
    NOTE,
    "A test in a summary has a transmissivity but no conductivity.",
    "Give the aquifer's thickness.",
)

# What stands in the columns `method`, `test` and `well` for a fit, a mean and the whole site. No user's name may.
FIT = "fit"
MEAN = "geometric mean"
SITE = "site"

MARK = "*"  # beside a value, or a whole method, that comes with a warning


class Analysed(NamedTuple):
    """One test, and what each method makes of it."""

    study: Study
    results: dict[str, Estimates]  # by the method's name, the fit first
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
    doubts: frozenset[str] = frozenset()  # the codes of its own warnings. Those about the readings are the fit's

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

    @property
    def titles(self) -> dict[str, str]:
        """Of its methods as they are printed, by name."""
        known = {FIT: "Fit"} | {method.name: method.title for method in METHODS}
        return {row.method: known[row.method] for row in self.entries}

    def by_test(self) -> dict[tuple[str, str], dict[str, Row]]:
        """The entries by well and test, and then by method."""
        tests: dict[tuple[str, str], dict[str, Row]] = {}
        for row in self.entries:
            tests.setdefault((row.well, row.test), {})[row.method] = row
        return tests

    @cached_property
    def common_doubts(self) -> dict[str, frozenset[str]]:
        """By method, the codes that it has in every one of several tests. They mark its heading, and no value."""
        common = {}
        for method in self.titles:
            doubts = [row.doubts for row in self.entries if row.method == method and not row.is_mean]
            common[method] = frozenset.intersection(*doubts) if len(doubts) > 1 else frozenset()
        return common

    def is_marked(self, row: Row) -> bool:
        """A well's mean needs no mark, since the values that it rests on stand just above it."""
        return bool(row.doubts - self.common_doubts[row.method]) and (row.well == SITE or not row.is_mean)

    def readable(self) -> list[Result]:
        """A row per test, and a column per method."""
        quantity, dimension = self.quantity
        unit = self.unit_system[dimension]
        length = self.unit_system[LENGTH]
        tests = self.by_test()

        def value_of(row: Row | None) -> str | None:
            if row is None:
                return None
            value = getattr(row, quantity)
            text = "unknown" if value is None else _to_three_digits(value / unit.size)
            return text + MARK if self.is_marked(row) else text

        def screen_of(by_method: dict[str, Row]) -> str | None:
            screen = by_method[FIT].screen
            return screen and " to ".join(f"{depth / length.size:.4g}" for depth in screen)

        columns = [
            cells("well", [well for well, _ in tests]),
            cells("test", [test for _, test in tests]),
            cells("screen", [screen_of(by_method) for by_method in tests.values()], length.label),
        ]
        for method in self.titles:
            heading = method + MARK if self.common_doubts[method] else method
            columns.append(cells(heading, [value_of(by_method.get(method)) for by_method in tests.values()]))
        title = f"{quantity} in {unit.label}"
        if any(row.doubts for row in self.entries):
            title += f"; {MARK} comes with a warning"
        return [Result(columns, f"{self.title}: {title}" if self.title else title)]


def _to_three_digits(value: float) -> str:
    """With its trailing zeros, and a large one written out: 2.50, 120, 1230."""
    rounded = to_digits(value, 3)
    return f"{rounded:.0f}" if rounded >= 100 else f"{value:#.3g}"


def analyse(
    study: Study, fit: Estimates, window: Window, reading_log: Log, chosen: Sequence[str] | None = None
) -> Analysed:
    """Set the `chosen` straight lines beside a test's fit, or else the usual ones. Each one's own window goes first.

    One that the readings do not allow is told of, and left out. A site's choice holds for the tests that it suits.
    """
    methods = usual_methods(study)
    if chosen is not None:
        methods = [method_named(name) for name in chosen if not study.part_of or suits(name, study)]
    results = {FIT: fit}
    missing_lines = Log()
    for method in methods:
        its_window = own_window(study, method.name).before(window)
        try:
            results[method.name] = straight_line(study, method.name, its_window)
        except InputError as error:
            missing_lines.add(_no_line(method, error))
    return Analysed(study, results, reading_log + missing_lines)


def _no_line(method: Method, error: InputError) -> Finding:
    key = error.subject.key
    reason = error.text
    advice = error.advice
    if key and error.finding.kind == MISSING_KEY:  # its text quotes the key, which is not for a client
        reason = f"The {name_of(key)} is not given."
        advice = f"{error.text} {error.advice}"
    return NO_LINE.found(
        f"There is no line by {method.title}. {reason}",
        advice,
        remedy=error.remedy,
        figures={"method": method.name, "error": error.code},
        series=error.subject.series,
        key=key,
    )


def summarise(tests: Sequence[Analysed]) -> Summary:
    """In the units of the first. Each well counts once in the site's means, however many tests it has."""
    studies = [analysed.study for analysed in tests]
    rows_by_well: dict[str, list[Row]] = {}
    test_logs = []
    logs_by_method: dict[str, list[tuple[str, Log]]] = {}
    for (well, test), analysed in zip(_names(studies), tests, strict=True):
        test_logs.append((test, analysed.log))
        for method, result in analysed.results.items():
            if method != FIT and not method_named(method).is_comparable:
                continue
            rows_by_well.setdefault(well, []).append(_row(well, test, method, analysed))
            logs_by_method.setdefault(method, []).append((test, result.log))

    entries = []
    means_of_wells = []
    for well, rows in rows_by_well.items():
        means = _means(well, rows)
        entries += rows + means
        means_of_wells += means
    entries += _means(SITE, means_of_wells)

    log = Log.of_parts(test_logs)
    for method, logs in logs_by_method.items():
        log.extend(Log.of_parts(logs).led_by(method))
    log.add(*_about_gaps(entries))
    titles = {study.part_of.title if study.part_of else study.project.name for study in studies}
    units = studies[0].units
    return Summary(
        _columns(entries, units),
        title=titles.pop() if len(titles) == 1 else "",
        log=log,
        entries=entries,
        unit_system=units,
    )


def _names(studies: Sequence[Study]) -> list[tuple[str, str]]:
    """Each one's well and test. A file of its own goes by its title, and so does its well unless that has a name."""
    tests = [study.test_name or study.title or study.origin.source for study in studies]
    names = []
    for study, test in zip(studies, tests, strict=True):
        if tests.count(test) > 1:
            test = study.origin.source if study.part_of else f"{test} ({study.origin.source})"
        well = test if study.site.is_field else study.well.stated_name or test
        if well == SITE or test == MEAN:
            text = f'"{SITE}" and "{MEAN}" label the means in a summary.'
            raise study.refusal(text, "Rename the well or the test.", kind=INVALID_VALUE)
        if (well, test) in names:
            text = "It is named twice, and would count twice in the means."
            raise study.refusal(text, "Name it once.", kind=INVALID_OPTION)
        names.append((well, test))
    return names


def _row(well: str, test: str, method: str, analysed: Analysed) -> Row:
    study = analysed.study
    site = study.site
    result = analysed.results[method]
    # A fit tells the layers that the well taps apart, and a straight line takes them for one aquifer.
    tapped = [site.ground.layers[number].label("") for number in site.layers_tapped(study.well)]
    tables = tapped if method == FIT else ["aquifer"]
    thickness = site.thickness_tapped(study.well)

    def total(name: str, dimension: Dimension) -> Estimate | None:
        return _sum_in_si(result, [f"{table}.{name}" for table in tables], study.units[dimension])

    transmissivity = total("transmissivity", TRANSMISSIVITY)
    if (together := result.derived.get(site.label_of_tapped_sum(study.well))) and together.interval:
        transmissivity = scaled(together, study.units[TRANSMISSIVITY].size, "")
    if transmissivity is None and len(tables) == 1 and (held := total("conductivity", VELOCITY)):
        transmissivity = scaled(held, thickness, "")  # a value that is held has no derived ones
    conductivity = scaled(transmissivity, 1 / thickness, "") if transmissivity and thickness else None
    is_assumed = any(finding.kind == STORAGE_HELD for finding in result.log.entries)
    storativity = None if is_assumed else total("storativity", NUMBER)

    top, bottom = site.stated_interval(study.well)
    of_fit = analysed.log + analysed.results[FIT].log
    own_log = of_fit if method == FIT else result.log.without(of_fit)
    has_screen = site.ground.has_depth and not site.is_field
    return Row(
        well=well,
        test=test,
        method=method,
        conductivity=conductivity and conductivity.value,
        transmissivity=transmissivity and transmissivity.value,
        warnings=sum(len(log.only(WARNING).entries) for log in (analysed.log, result.log)),
        interval=conductivity and conductivity.interval,
        storativity=storativity and storativity.value,
        screen=(site.ground.top + top, site.ground.top + bottom) if has_screen else None,
        doubts=frozenset(finding.code for finding in own_log.only(WARNING).entries),
    )


def _sum_in_si(result: Estimates, labels: Sequence[str], unit: Unit) -> Estimate | None:
    """None unless each of them is estimated and determined, or held. A sum of several has no interval."""
    estimates = result.derived | result.parameters
    if not all(label in estimates and (estimates[label].interval or label in result.fixed) for label in labels):
        return None
    if len(labels) == 1:
        return scaled(estimates[labels[0]], unit.size, "")
    return Estimate(sum(estimates[label].value for label in labels) * unit.size, "")


def _about_gaps(rows: Sequence[Row]) -> Iterator[Finding]:
    """Why a test's row has no conductivity."""
    for row in rows:
        if row.is_mean or row.conductivity is not None:
            continue
        if row.transmissivity is None:
            text = "The conductivity is not determined, so this result is left out of the means."
            finding = LEFT_OUT_OF_MEANS.found(text, test=row.test, figures={"method": row.method})
            yield finding.led_by(row.test).led_by(row.method)
        else:
            text = "The test has a transmissivity but no conductivity, for want of the aquifer's thickness."
            yield NO_CONDUCTIVITY.found(text, test=row.test, key="aquifer.thickness").led_by(row.test)


def _means(well: str, rows: Sequence[Row]) -> list[Row]:
    """One for each method. Where a member has T but no K, a mean K would be of the others only, so there is none."""

    def mean(values: Sequence[float | None]) -> float | None:
        return statistics.geometric_mean(filter(None, values)) if values and all(values) else None

    means = []
    for method in dict.fromkeys(row.method for row in rows):
        members = [row for row in rows if row.method == method and row.transmissivity]
        means.append(
            Row(
                well=well,
                test=MEAN,
                method=method,
                conductivity=mean([row.conductivity for row in members]),
                transmissivity=mean([row.transmissivity for row in members]),
                warnings=sum(row.warnings for row in members),
                members=len(members),
                doubts=frozenset().union(*(row.doubts for row in members)),
            )
        )
    return means


def _columns(rows: Sequence[Row], units: UnitSystem) -> list[Column]:
    return [
        cells("well", [row.well for row in rows]),
        cells("test", [row.test for row in rows]),
        cells("method", [row.method for row in rows]),
        column("conductivity", [row.conductivity for row in rows], units[VELOCITY]),
        column(LOW, [row.interval and row.interval[0] for row in rows], units[VELOCITY]),
        column(HIGH, [row.interval and row.interval[1] for row in rows], units[VELOCITY]),
        column("transmissivity", [row.transmissivity for row in rows], units[TRANSMISSIVITY]),
        cells("storativity", [row.storativity for row in rows]),
        column("screen_top", [row.screen and row.screen[0] for row in rows], units[LENGTH]),
        column("screen_bottom", [row.screen and row.screen[1] for row in rows], units[LENGTH]),
        cells("count", [row.members for row in rows]),
        cells("warnings", [row.warnings for row in rows]),
    ]
