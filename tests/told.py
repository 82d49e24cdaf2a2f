"""Asking a result what it found, by code. A result may also be the JSON that a command printed."""

from types import SimpleNamespace


def findings(result, code=None):
    """Each single finding, with those that were merged taken apart again."""
    merged = [_from_json(data) for data in result["findings"]] if isinstance(result, dict) else result.findings
    return [part for whole in merged for part in whole.parts or [whole] if code in (None, part.code)]


def finding(result, code):
    """The one finding of that code."""
    found = findings(result, code)
    assert len(found) == 1, f"{len(found)} findings of {code} among {findings(result)}"
    return found[0]


def codes(result, severity=None):
    return {each.code for each in findings(result) if severity in (None, each.severity)}


def warned(result):
    """The codes of its warnings."""
    return codes(result, "warning")


def _from_json(data):
    nested = {"subject": SimpleNamespace(**data["subject"]), "parts": [_from_json(part) for part in data["parts"]]}
    return SimpleNamespace(**data | nested)
