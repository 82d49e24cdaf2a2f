"""Write docs/findings.md from the codes' declarations: python scripts/finding_reference.py"""

import importlib
import pkgutil
from pathlib import Path

import wellcalc
from wellcalc.findings import Code, Severity

PAGE = Path(__file__).parent.parent / "docs" / "findings.md"
INTRODUCTION = """# Findings

Every note, warning and error has a code that stays the same, whatever becomes of its wording. `--format json`
lists them under `findings`, and Python under `result.findings`. An `InputError` has the same fields.

| field | what it holds |
| --- | --- |
| `code`, `severity` | A code from the tables below, and `note`, `warning` or `error`. |
| `subject` | Its `test`, `series`, `key` and `file`, and a `span` of time in seconds. Each may be null. |
| `text` | What was found. A report prints this for the client. |
| `advice` | What to do. The terminal prints it after the text. |
| `remedy` | The keys and values that follow the advice, or null. `wellcalc.load(scenario, remedy)` takes them. |
| `figures` | Numbers and names from the text, in metres and seconds. Which ones may change. |
| `parts` | Findings of one code are merged into one line, and these are the single ones. `-v` prints each. |

`scripts/finding_reference.py` writes this page.
"""
HEADINGS = {Severity.WARNING: "Warnings", Severity.ERROR: "Errors", Severity.NOTE: "Notes"}


def declared_codes() -> list[Code]:
    names = [module.name for module in pkgutil.walk_packages(wellcalc.__path__, "wellcalc.")]
    modules = [importlib.import_module(name) for name in names if name != "wellcalc.__main__"]
    codes = {value for module in modules for value in vars(module).values() if isinstance(value, Code)}
    return sorted(codes, key=lambda code: code.name)


def page() -> str:
    sections = [INTRODUCTION]
    for severity, heading in HEADINGS.items():
        codes = [code for code in declared_codes() if code.severity == severity]
        rows = "\n".join(f"| `{code.name}` | {code.meaning} | {code.action} |" for code in codes)
        sections.append(f"## {heading}\n\n| code | what it means | what to do |\n| --- | --- | --- |\n{rows}\n")
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
