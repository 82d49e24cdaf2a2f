"""Write docs/keys.md from the keys' declarations: python scripts/key_reference.py"""

from pathlib import Path

from wellcalc.scenario import values
from wellcalc.scenario.fields import CLASSES
from wellcalc.scenario.keys import DATA_TABLES, LISTS, RIVALS, TABLES
from wellcalc.scenario.keys.presentation import LINE_WINDOW, LINE_WINDOWS
from wellcalc.scenario.keys.site import SITE_TEST
from wellcalc.units import ANY, NUMBER, POSITIVE, UnitSystem

PAGE = Path(__file__).parent.parent / "docs" / "keys.md"
HEADER = "| key | unit | values | default | meaning |\n| --- | --- | --- | --- | --- |"
INTRODUCTION = """# Scenario keys

`scripts/key_reference.py` writes this page from the keys' declarations. [Scenarios](scenario.md) explains the
conventions. The unit shown is that of a bare number when `[units]` is absent.
"""


def default(table: str, key: values.Key) -> str:
    """The model's. A value that the key itself cannot take stands for "absent", and is not shown."""
    value = getattr(CLASSES.get(table), key.name, None)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:g}" if key.range.holds(value) else ""
    return value if isinstance(value, str) and (table, key.name) != ("well", "name") else ""


def row(table: str, key: values.Key) -> str:
    allowed = ", ".join(f"`{each}`" for each in key.choices)
    if key.read in (values.number, values.numbers, values.integer) and key.range not in (ANY, POSITIVE):
        allowed = key.range.words
    elif key.read in (values.number, values.numbers):
        allowed = "positive" if key.range == POSITIVE else "any"
    unit = "" if key.dimension == NUMBER or key.read is values.unit else UnitSystem()[key.dimension].label
    rivals = ", ".join(f"`{each}`" for each in RIVALS.get((table, key.name), ()))
    meaning = key.help.replace("|", "\\|") + (f" Excludes {rivals}." if rivals else "")
    return f"| `{key.name}` | {unit} | {allowed} | {default(table, key)} | {meaning} |"


def page() -> str:
    sections = [INTRODUCTION]
    for table, keys in TABLES.items():
        if table in (*DATA_TABLES[1:], "data", *LINE_WINDOWS):
            continue
        if table == "classic":
            keys = {key.name: key for key in LINE_WINDOW}
        heading = f"`[[{table}]]`" if table in LISTS else f"`[{table}]`" if table else "Before any table"
        heading = {
            "well": "`[well]`, or `[[well]]` in a well field or a site",
            "classic": "`[classic.NAME]`, for the straight line of that name",
            DATA_TABLES[0]: "`data`, in a well, test or observation; `[data]` holds defaults for them all",
        }.get(table, heading)
        rows = "\n".join(row(table, key) for key in keys.values())
        sections.append(f"## {heading}\n\n{HEADER}\n{rows}\n")
        if table == "test":
            rows = "\n".join(row("[test]", key) for key in SITE_TEST)
            sections.append(f"## `[[test]]` in a site\n\nIt has the keys of `[test]`, and these.\n\n{HEADER}\n{rows}\n")
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
