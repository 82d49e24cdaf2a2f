"""A supply well: its yield by each method, the depth for its pump, and the checks of its test."""

from ...checks.supply import CHECK_THE_RULE, FORMULA, LATE_LINE
from ...decide.supply.answer import Row, YieldsByMethod
from ...decide.supply.figures import Figure, figures_of
from ...decide.supply.long_test import LongTest
from ...decide.supply.setting import SUBMERGENCE
from ...findings import WARNING
from ...kinds import MODEL
from ...model.study import Study
from ...units import LENGTH, RATE, TIME
from .. import typeset, words
from ..supply_plot import methods_figure
from .contents import Contents
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, Text, blocks
from .pumping import amount, span
from .tables import cell, grid, range_of


def summary(contents: Contents) -> list[Block]:
    result = contents.by_method
    if not (result and result.setting):
        return []
    study, setting = result.study, result.setting
    return [
        Paragraph(
            "The recommended rate is ",
            Strong(amount(study, setting.rate, RATE)),
            f", which is {setting.reason}. The pump's intake should be at a depth of ",
            Strong(f"{amount(study, setting.shallowest, LENGTH)} or more"),
            f", since the level may fall to {amount(study, setting.lowest, LENGTH, 3)}.",
        )
    ]


def sections(contents: Contents) -> list[Section]:
    bodies = {
        "Checks of the constant-rate test": blocks(map(_checks, contents.long_tests)),
        "Yield by each method": contents.by_method and _methods(contents.by_method),
        "Pump setting": contents.by_method and _setting(contents.by_method),
    }
    return [Section(title, body) for title, body in bodies.items() if body]


def _methods(result: YieldsByMethod) -> list[Block]:
    study, evidence, log = result.study, result.evidence, result.own_log
    headers = [
        "Method",
        typeset.with_unit("Yield", study.units[RATE].label),
        "For",
        "Formula and numbers",
        "Customary in",
    ]
    table = grid("The yield by each method.", headers, [_row(result, row) for row in result.methods], numeric=[1])
    symbols = (
        f" sets the methods side by side. Ha is the available drawdown, {amount(study, evidence.available, LENGTH)}; "
        f"f is 1 less the safety margin, {evidence.share:.4g}; and Q is the test's mean rate, "
        f"{amount(study, evidence.test.rate, RATE)}."
    )
    caption = "The pumped well's drawdown at the test's rate, drawn on to the design time."
    workings = [words.prose(finding.text, study) for finding in log.entries if finding.kind in (LATE_LINE, FORMULA)]
    return blocks(
        Paragraph(table, symbols),
        table,
        Bullets(workings),
        words.told(log.where(lambda finding: finding.kind == CHECK_THE_RULE), study),
        Bullets(words.told(log.only(WARNING), study), "Cautions about the formulas"),
        Picture.of(caption, methods_figure, result),
    )


def _row(result: YieldsByMethod, row: Row) -> list[Text]:
    study, by_model = result.study, result.evidence.by_model
    method, working, _ = row
    if not working:
        return [method.title, "none", "", method.formula, method.custom]
    formula = typeset.capital(words.prose(row.formula or "", study))
    rate = typeset.number(working.rate / study.units[RATE].size, 3, zeros=True)
    if method.name == MODEL and by_model and (spread := range_of(by_model, 0)):
        rate = cell(float(by_model.to_supported_digits()["rate"][0]))
        formula += f"; its 95 % range is {spread}"
    return [method.title, Strong(rate), span(study, working.time), formula, method.custom]


def _setting(result: YieldsByMethod) -> list[Block]:
    if not (setting := result.setting):
        return []
    study = result.study

    def depth(value: float) -> str:
        return amount(study, value, LENGTH, 3)

    sentences = [
        f"The static level is at a depth of {depth(setting.static)}. At {amount(study, setting.rate, RATE)} for "
        f"{span(study, result.evidence.time)}, the lowest level expected is {depth(setting.lowest)}, in the worst "
        f"ground within the range. To keep {amount(study, SUBMERGENCE, LENGTH, 2)} of water over it, the intake should "
        f"be at {amount(study, setting.shallowest, LENGTH)} or deeper; the pump's maker may ask for more."
    ]
    if (end := setting.static + result.evidence.available) > setting.shallowest:
        sentences.append(
            "That level does not allow for a dry season, a neighbour's pumping or a screen that clogs. The reserve "
            f"for those reaches down to {depth(end)}, and a shallower pump gives up some of it."
        )
    if setting.stated is not None:
        verdict = "is deep enough" if setting.stated >= setting.lowest + SUBMERGENCE else "is too shallow for that"
        sentences.append(f"The stated depth of the pump, {depth(setting.stated)}, {verdict}.")
    if setting.screen_top is not None:
        is_above = setting.shallowest <= setting.screen_top
        outcome = "and the pump should stay above it" if is_above else "so a pump above it needs a lower rate"
        sentences.append(f"The screen starts at {depth(setting.screen_top)}, {outcome}.")
    return blocks(" ".join(sentences))


def _checks(test: LongTest) -> list[Block]:
    study = test.study
    figures = [figure for figure in figures_of(test) if figure.value is not None or figure.remark]
    rows = [(figure.title, _value(study, figure), typeset.capital(figure.remark or "")) for figure in figures]
    table = grid("Figures of the constant-rate test.", ["Figure", "Value", "Remark"], rows, numeric=[1])
    of_test = f", for test “{study.test_name}” of {study.well.name}" if study.part_of else ""
    began = f" The constant rate began {span(study, test.start)} into the record." if test.start else ""
    text = f" gives the figures that rules commonly ask for{of_test}. They must be held against the rule in force."
    text += began
    return [Paragraph(table, text), table]


def _value(study: Study, figure: Figure) -> str:
    if figure.value is None:
        return "not known"
    if figure.unit.dimension == TIME and figure.value:
        return span(study, figure.value)
    return typeset.quantity(figure.value / figure.unit.size, figure.unit.label)
