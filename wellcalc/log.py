"""The findings of one piece of work, and how those of one code are merged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from .findings import NOTE, WARNING, Finding, Severity, Subject

_MOST_CASES = 12  # that one merged finding spells out; its parts hold them all
_MOST_ADVICE = 3  # pieces of it in one merged finding; beyond that, the code's general advice serves


@dataclass
class Log:
    entries: list[Finding] = field(default_factory=list)  # each once, as they were found
    details: list[str] = field(default_factory=list)  # how it was solved

    def add(self, *findings: Finding) -> None:
        if findings:
            self.entries[:] = dict.fromkeys([*self.entries, *findings])

    def extend(self, other: "Log") -> None:
        self.add(*other.entries)
        self.details[:] = dict.fromkeys([*self.details, *other.details])

    def __add__(self, other: "Log") -> "Log":
        both = Log(list(self.entries), list(self.details))
        both.extend(other)
        return both

    def where(self, wanted: Callable[[Finding], bool]) -> "Log":
        return Log([finding for finding in self.entries if wanted(finding)])

    def only(self, severity: Severity) -> "Log":
        return self.where(lambda finding: finding.severity == severity)

    def without(self, other: "Log") -> "Log":
        known = set(other.entries)
        return self.where(lambda finding: finding not in known)

    def led_by(self, label: str) -> "Log":
        """With a label before each finding, unless the label is empty."""
        details = [f"{label}: {line}" if label else line for line in self.details]
        return Log([finding.led_by(label) for finding in self.entries], details)

    @staticmethod
    def of_parts(parts: Sequence[tuple[str, "Log"]]) -> "Log":
        """The labelled logs of several runs as one. What all of them say needs no label."""
        said_by_all: set[str] = set()
        if len(parts) > 1:
            said_by_all = set.intersection(*({finding.sentence for finding in log.entries} for _, log in parts))
        entries = [
            finding if finding.sentence in said_by_all else finding.led_by(label)
            for label, log in parts
            for finding in log.entries
        ]
        return Log(list(dict.fromkeys(entries)), merged_lines([(label, log.details) for label, log in parts]))

    @property
    def findings(self) -> list[Finding]:
        """One for each code. Those that may explain the others come first."""
        by_code: dict[str, list[Finding]] = {}
        for finding in sorted(self.entries, key=lambda finding: not finding.kind.explains_others):
            by_code.setdefault(finding.code, []).append(finding)
        return [_merged(group) for group in by_code.values()]

    @property
    def notes(self) -> list[str]:
        return [finding.sentence for finding in self.only(NOTE).findings]

    @property
    def warnings(self) -> list[str]:
        return [finding.sentence for finding in self.only(WARNING).findings]


def merged_lines(said: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Each line once, led by the labels of the runs that say it, unless all of several do."""
    labels_by_line: dict[str, list[str]] = {}
    for label, lines in said:
        for line in dict.fromkeys(lines):
            labels_by_line.setdefault(line, []).append(label)
    return [
        line if len(labels) == len(said) > 1 or not any(labels) else f"{'; '.join(labels)}: {line}"
        for line, labels in labels_by_line.items()
    ]


def _merged(group: Sequence[Finding]) -> Finding:
    """Findings of one code as one, with their labels written into its text."""
    parts = tuple(replace(finding, text=_labelled(finding.text, [finding]), labels=()) for finding in group)
    if len(parts) == 1:
        return parts[0]
    kind = group[0].kind
    advice = list(dict.fromkeys(finding.advice for finding in group if finding.advice))
    if len(advice) > _MOST_ADVICE and kind.action:
        advice = [kind.action]
    remedy = {key: value for finding in group for key, value in (finding.remedy or {}).items()}
    return Finding(kind, _merged_text(group), " ".join(advice), _shared_subject(group), remedy or None, parts=parts)


def _merged_text(group: Sequence[Finding]) -> str:
    """Each different text in full, or else the code's heading and a list of the cases."""
    by_text: dict[str, list[Finding]] = {}
    for finding in group:
        by_text.setdefault(finding.text, []).append(finding)
    shown = list(by_text.values())[:_MOST_CASES]
    more = len(by_text) - len(shown)
    heading = group[0].kind.heading
    if len(by_text) > 1 and heading and all(finding.case for finding in group):
        cases = [alike[0].case + (f" ({whose})" if (whose := _whose(alike)) else "") for alike in shown]
        return f"{heading}: {'; '.join(cases)}{f'; and {more:,} more' if more else ''}."
    texts = [_labelled(alike[0].text, alike) for alike in shown]
    return " ".join(texts) + (f" There are {more:,} more of this kind." if more else "")


def _labelled(text: str, findings: Sequence[Finding]) -> str:
    whose = _whose(findings)
    return f"{whose}: {text}" if whose else text


def _whose(findings: Sequence[Finding]) -> str:
    """Their labels, as in "hvorslev: MW-1; MW-2". Empty if one has none, and so holds for every run."""
    if not all(finding.labels for finding in findings):
        return ""
    distinct = list(dict.fromkeys(finding.labels for finding in findings))
    named = []
    for before, labels in zip([(), *distinct], distinct[:_MOST_CASES], strict=False):
        named.append(labels[-1] if labels[:-1] == before[:-1] else ": ".join(labels))
    more = len(distinct) - len(named)
    return "; ".join(named) + (f"; and {more:,} more" if more else "")


def _shared_subject(group: Sequence[Finding]) -> Subject:
    subjects = [vars(finding.subject) for finding in group]
    return Subject(**{name: value for name, value in subjects[0].items() if all(s[name] == value for s in subjects)})
