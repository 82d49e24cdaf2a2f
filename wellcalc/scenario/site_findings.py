"""What was found in one test, as its site knows it: with the test's name, and with the site's keys."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..errors import WellcalcError
from ..findings import Finding
from ..log import Log
from ..model.study import Study
from .listing import in_one_test, site_label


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
    key = finding.subject.key and site_label(study, finding.subject.key)
    remedy = finding.remedy and {
        in_one_test(study, site_label(study, changed)): value for changed, value in finding.remedy.items()
    }
    return replace(finding.about(test=study.test_name, key=key), remedy=remedy)
