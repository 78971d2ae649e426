"""Diagnostics for programs."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from urllib.parse import quote

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.wording import printable
from parsewright import __version__
from parsewright.cli.output.codes import DESCRIPTIONS
from parsewright.cli.output.places import Places

FORMATS = ("text", "json", "github", "sarif")
_SARIF_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"


def as_json(diagnostics: list[Diagnostic], places: Places) -> str:
    return json.dumps({"diagnostics": json_entries(diagnostics, places)}, indent=2) + "\n"


def json_entries(diagnostics: list[Diagnostic], places: Places) -> list[dict[str, object]]:
    return [
        {
            **asdict(places.of(found.span)),
            "severity": found.severity,
            "code": found.code,
            "message": found.message,
            "related": [{**asdict(places.of(other.span)), "message": other.message} for other in found.related],
        }
        for found in diagnostics
    ]


def as_github(diagnostics: list[Diagnostic], places: Places) -> str:
    """Workflow commands, which GitHub Actions shows on the lines of a pull request."""
    lines = []
    for found in diagnostics:
        place = places.of(found.span)
        level = found.severity if found.severity in ("error", "warning") else "notice"
        path = _escaped(place.path).replace(":", "%3A").replace(",", "%2C")
        columns = f",col={place.column},endColumn={place.end_column}" if place.line == place.end_line else ""
        where = f"file={path},line={place.line},endLine={place.end_line}{columns}"
        lines.append(f"::{level} {where},title={found.code}::{_escaped(found.message)}\n")
    return "".join(lines)


def as_sarif(diagnostics: list[Diagnostic], places: Places) -> str:
    def location(span: Span) -> dict[str, object]:
        place = places.of(span)
        uri = (
            Path(place.path).as_uri() if os.path.isabs(place.path) else quote(os.fsencode(Path(place.path).as_posix()))
        )
        region = {
            "startLine": place.line,
            "startColumn": place.column,
            "endLine": place.end_line,
            "endColumn": place.end_column,
        }
        return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}

    results = [
        {
            "ruleId": found.code,
            "level": found.severity if found.severity in ("error", "warning") else "note",
            "message": _sarif_message(found.message),
            "locations": [location(found.span)],
            "relatedLocations": [
                {"id": number, **location(other.span), "message": _sarif_message(other.message)}
                for number, other in enumerate(found.related)
            ],
        }
        for found in diagnostics
    ]
    rules = [_sarif_rule(code) for code in sorted({found.code for found in diagnostics})]
    driver = {"name": "parsewright", "version": __version__, "rules": rules}
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}
    return json.dumps({"$schema": _SARIF_SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _sarif_rule(code: str) -> dict[str, object]:
    description = _sarif_message(DESCRIPTIONS.get(code, code))
    return {"id": code, "shortDescription": description, "fullDescription": description}


def _sarif_message(text: str) -> dict[str, str]:
    """A single brace would be a placeholder (3.11.5). `[a](b)` would be a link, and has no escape (3.11.6)."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _escaped(text: str) -> str:
    return "%0A".join(printable(line) for line in text.replace("%", "%25").split("\n"))
