"""Values as people type them, on the command line or in a form."""

import re
from typing import Any


def parse_value(text: str) -> Any:
    """A number, a list, any other TOML value, or else the text itself. Nothing at all is None."""
    text = text.strip()
    if re.fullmatch(r"[-+]?\d{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf)", text):
        return float(text)
    if text.startswith("[") and text.endswith("]") and text.count("[") < 1000:
        return parse_list(text[1:-1])
    import tomli

    try:
        return tomli.loads(f"value = {text}")["value"] if text else None
    except (ValueError, RecursionError):
        return text


def parse_list(text: str) -> list[Any]:
    """Values between commas; those inside brackets or quotes do not count."""
    parts = []
    depth = 0  # of brackets
    start = 0  # of the present part
    for token in re.finditer(r""""[^"]*"|'[^']*'|[\[\]{},]""", text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] == "," and not depth:
            parts.append(text[start : token.start()])
            start = token.end()
    return [parse_value(part) for part in [*parts, text[start:]] if part.strip()]
