"""The whole page, and what lets a reader trace and repeat it."""

import hashlib
from datetime import date
from importlib.resources import files
from pathlib import Path

from ...errors import InputError
from . import assumptions, inputs, measurements, results
from .findings import Findings, Provenance
from .markup import Html, grid, join, tag

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"  # the page may load and run nothing


def report_html(found: Findings, origin: Provenance) -> str:
    sections = {
        "Summary": results.summary(found),
        "Well and aquifer": inputs.section(found),
        "Measurements": measurements.section(found),
        "Diagnosis": measurements.diagnosis(found),
        "Fit": results.fit(found),
        "Forecast": results.forecast(found),
        "Yield": results.rate(found),
        "Model and assumptions": assumptions.section(found),
        "Files and scenario": _provenance(found, origin),
        "Readings": measurements.readings(found),
    }
    numbered = list(enumerate(((name, body) for name, body in sections.items() if body), 1))
    study, _ = found.model
    title = study.title or "Aquifer test"
    kind = "Well field" if study.site.is_field else f"{study.test_type.capitalize()} test"
    purpose = f"analysis by {found.fit.method}" if found.fit else "forecast"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))),
    )
    body = tag(
        "body",
        tag("header", tag("h1", title), tag("p", f"{kind}: {purpose}. wellcalc {origin.version}, {date.today()}.")),
        tag("nav", (tag("a", f"{index} {name}", href=f"#section-{index}") for index, (name, _) in numbered)),
        (
            ("\n", tag("section", tag("h2", f"{index} {name}"), text, id=f"section-{index}"))
            for index, (name, text) in numbered
        ),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"


def _provenance(found: Findings, origin: Provenance) -> Html:
    stage = ", before the fit" if found.fit else ""
    rows = [(str(path), *_fingerprint(path)) for path in origin.files]
    return join(
        tag("p", f"This report was made by wellcalc {origin.version} with the command"),
        tag("pre", origin.call),
        grid(["file", "bytes", "SHA-256"], rows, "The files that were read") if rows else None,
        tag("h3", "The scenario"),
        tag("p", f"As it was run, with any changes that the command made{stage}."),
        tag("pre", origin.scenario),
    )


def _fingerprint(path: Path) -> tuple[int | None, str]:
    if not path.is_file():
        return None, "none: this is a stream, and cannot be read twice"
    try:
        with open(path, "rb") as file:
            return path.stat().st_size, tag("code", hashlib.file_digest(file, "sha256").hexdigest())
    except OSError as error:
        raise InputError(f"{path}: cannot be read for its checksum ({error.strerror}). Check the file.") from None
