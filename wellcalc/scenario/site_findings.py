"""What was found in one test, as its site knows it: with the test's name, and with the site's keys."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..errors import InputError, WellcalcError
from ..findings import Finding
from ..log import Log
from ..model.study import Study
from .keys import TABLES, subtables
from .listing import in_one_test, site_label
from .naming import SITE_TEST_KEYS
from .paths import split


def log_in_site(study: Study, log: Log, of_whole_site: Log | None = None) -> Log:
    """The log of one test's `study`. Those of its findings that are `of_whole_site`, as a joint fit's are, stay so."""
    settled = set(of_whole_site.entries if of_whole_site else ())
    entries = [finding if finding in settled else _in_site(study, finding) for finding in log.entries]
    return Log(list(dict.fromkeys(entries)), list(log.details))


@contextmanager
def errors_in_site(study: Study) -> Iterator[None]:
    """An error within this block is one of this test."""
    try:
        yield
    except WellcalcError as error:
        error.finding = _in_site(study, error.finding)
        raise


def _in_site(study: Study, finding: Finding) -> Finding:
    """Its remedy then changes this test alone. Doing it twice changes nothing more."""
    if study.part_of is None or finding.subject.test not in (None, study.test_name):
        return finding
    key = finding.subject.key and _site_key(study, finding.subject.key)
    remedy = finding.remedy and {
        in_one_test(study, _site_key(study, changed)): value for changed, value in finding.remedy.items()
    }
    return replace(finding.about(test=study.test_name, key=key), remedy=remedy)


def _site_key(study: Study, key: str) -> str:
    """A key comes as the site's from the table that it was written in, and as the test's from anywhere else."""
    try:
        parts = split(key)
    except InputError:  # the finding is about a key that cannot be read
        return key
    return site_label(study, key) if _is_the_tests_own(study, parts) else key


def _is_the_tests_own(study: Study, parts: list[str]) -> bool:
    """As well.radius and test.steps.2.1 are, and well.PW-1.radius is not; though a test may be called steps."""
    assert study.part_of
    table = parts[0]
    if table == "observation":
        return len(parts) > 2
    if table not in ("well", "test") or len(parts) < 2:
        return False
    names = study.part_of.wells if table == "well" else study.part_of.tests
    keys = {*TABLES[table], *subtables(table), *SITE_TEST_KEYS}
    names_its_owner = parts[1] in names and len(parts) > 2 and parts[2] in keys
    return parts[1] in keys and not names_its_owner
