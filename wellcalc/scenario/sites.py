"""A scenario with `[[test]]` tables: a whole site, or some of its tests. A change to it is a change to the whole."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import INVALID_OPTION, InputError, suggest
from ..frontend import option
from . import fields
from .document import Scenario, errors_in, plain
from .naming import SiteKey
from .paths import Tree, joined
from .site_document import SiteDocument
from .site_reading import check_whole_site, read_site


def scenario_from(tree: Tree, source: str, folder: Path, text: str = "") -> Scenario:
    if not isinstance(tree.get("test"), list):
        return Scenario(tree, source, folder, text)
    with errors_in(source):
        return SiteScenario(SiteDocument(tree), source, folder, text)


class SiteScenario(Scenario):
    """`tree` is always the whole site. `study` is that of the first test among those `picked`."""

    def __init__(
        self,
        document: SiteDocument,
        source: str,
        folder: Path,
        text: str = "",
        picked: Sequence[str] = (),
        only_read: bool = True,
    ) -> None:
        """With none `picked`, all are meant. With `only_read`, a study has only the places that its test reads."""
        self.document = document
        self.source = source
        self.folder = folder
        self.text = text
        self.fieldwork = read_site(document, picked or document.names.tests, source, folder)
        if not picked:
            check_whole_site(self.fieldwork.conditions, set(document.names.tests.values()))
        self._pick(picked, only_read)

    def _pick(self, picked: Sequence[str], only_read: bool) -> None:
        self.picked = tuple(picked)
        self.only_read = only_read
        self._studies = {}
        for name in picked or self.fieldwork.tests:
            with errors_in(self.source, name):
                self._studies[name] = self.fieldwork.study(name, only_read)
        self.study = next(iter(self._studies.values()))

    def _narrowed(self, picked: Sequence[str], only_read: bool = True) -> Scenario:
        narrowed = copy.copy(self)
        narrowed._pick(picked, only_read)
        return narrowed

    def __repr__(self) -> str:
        return f"<wellcalc site {self.document.names.title or self.source!r}: {', '.join(self._studies)}>"

    @property
    def tree(self) -> Tree:
        return self.document.tree

    @property
    def named_files(self) -> list[Path]:
        return list(dict.fromkeys(path for study in self._studies.values() for path in study.files))

    def picking(self, names: Sequence[str]) -> Scenario:
        if unknown := [name for name in names if name not in self._studies]:
            text = f"{option('test', unknown[0])}: there is no such test."
            raise InputError(text, suggest(unknown[0], self._studies), kind=INVALID_OPTION, file=self.source)
        return self._narrowed(names) if names else self

    def whole(self) -> Scenario:
        return scenario_from(self.tree, self.source, self.folder, self.text) if self.picked else self

    def tests(self, only_read: bool = False) -> list[Scenario]:
        return [self._narrowed([name], only_read) for name in self._studies]

    def as_given(self, key: str) -> Any:
        test = self.study.test_name
        return self.document.in_test(test).value(SiteKey.of(key, self.document.names), test) if self.path(key) else None

    def with_settings(self, settings: Mapping[str, Any]) -> Scenario:
        """A key that names no test or well is that of each test, or each tested well. It overrules a test's `set`."""
        if not settings:
            return self
        with errors_in(self.source):
            document = self.document.with_settings({key: plain(value) for key, value in settings.items()}, self.picked)
        return SiteScenario(document, self.source, self.folder, self.text, self.picked, self.only_read)

    def with_changes(self, changes: Iterable[tuple[str, Any]]) -> Scenario:
        """They hold for the test of `study` alone."""
        in_set = joined(["test", self.study.test_name, "set"])
        return self.with_settings({f"{in_set}.{fields.label_of(self.study, path)}": value for path, value in changes})

    def with_tests_of(self, others: Iterable[Scenario]) -> Scenario:
        """The whole site, with the table of each test as it stands in one of the `others`."""
        tests = dict(self.document.tests)
        for other in others:
            assert isinstance(other, SiteScenario)
            tests[other.study.test_name] = other.document.tests[other.study.test_name]
        return scenario_from(self.tree | {"test": list(tests.values())}, self.source, self.folder, self.text)
