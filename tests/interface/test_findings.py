"""Findings are data, and those of one code are merged."""

import json
import pickle

from command_line import assert_refused, run

from wellcalc.errors import MISSING_KEY, InputError
from wellcalc.findings import NOTE, WARNING, Code
from wellcalc.log import Log

DRY = Code("dry", WARNING, "A well runs dry.", "Pump less.", heading="These wells run dry")
READ = Code("read", NOTE, "A file was read.")
CAUSE = Code("cause", WARNING, "What lies behind the others.", explains_others=True)


def dry(well):
    advice, remedy = f"Ease {well}.", {f"well.{well}.rate": 1}
    return DRY.found(f"{well} runs dry.", advice, case=well, series=well, key="rate", remedy=remedy)


def test_nine_wells_make_one_line_that_names_each_and_keeps_its_remedy():
    wells = [f"PW{number}" for number in range(1, 10)]
    log = Log([dry(well) for well in wells])
    assert log.warnings == [f"These wells run dry: {'; '.join(wells)}. Pump less."]
    (merged,) = log.findings
    assert [part.subject.series for part in merged.parts] == wells
    assert (merged.subject.series, merged.subject.key) == (None, "rate")
    assert merged.remedy == {f"well.{well}.rate": 1 for well in wells}


def test_a_line_stays_short_for_a_thousand_wells_and_its_parts_hold_them_all():
    (merged,) = Log([dry(f"PW{number}") for number in range(1000)]).findings
    assert "988 more" in merged.text and len(merged.sentence) < 200 and len(merged.parts) == 1000


def test_a_finding_is_led_by_the_runs_that_have_it_unless_all_do():
    read = READ.found("It was read.")
    log = Log.of_parts([("a", Log([read, dry("PW")])), ("b", Log([read, dry("PW")])), ("c", Log([read]))])
    assert (log.notes, log.warnings) == (["It was read."], ["a; b: PW runs dry. Ease PW."])


def test_a_cause_is_told_before_what_it_may_explain():
    assert [finding.code for finding in Log([dry("PW"), CAUSE.found("This.")]).findings] == ["cause", "dry"]


def test_a_finding_is_plain_json():
    data = json.loads(json.dumps(dry("PW").to_data()))
    assert (data["code"], data["severity"], data["subject"]["series"]) == ("dry", "warning", "PW")
    assert (data["text"], data["advice"], data["remedy"]) == ("PW runs dry.", "Ease PW.", {"well.PW.rate": 1})


def test_an_error_has_the_same_fields_and_keeps_them_on_its_way_to_another_process():
    error = InputError("test.rate is missing.", "Give it.", kind=MISSING_KEY, file="a.toml", key="test.rate")
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.code, copy.severity, copy.subject.key) == ("missing-key", "error", "test.rate")
    assert str(copy) == "a.toml: test.rate is missing. Give it."


def test_the_command_line_ends_on_the_same_error():
    assert_refused(
        run("drawdown", "-S", "1e-4", "-Q", "500", "-r", "30"), code="missing-key", key="aquifer.transmissivity"
    )
