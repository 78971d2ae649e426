"""`parsewright generate`."""

import json
import sys
from argparse import Namespace
from dataclasses import asdict
from itertools import islice

from grammar_engine.cases.alternatives import Alternatives, WrittenAlternative
from grammar_engine.generation.cover import Cover, cover_of
from grammar_engine.generation.generator import Generator
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.wording import counted, printable, quoted
from grammar_engine.syntax.language import Language
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.places import Places
from parsewright.cli.output.terminal import print_diagnostics

_DEFAULT_COUNT = 10
_DIVIDER = "-----"


def generate(arguments: Namespace) -> int:
    """GRAMMAR may also be the name of a language."""
    inputs = Inputs(arguments)
    analysis = inputs.analysis(inputs.project.grammar_or_language(arguments.grammar))
    inputs.report(errors_among(analysis.mistakes))
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    if inputs.status:
        return inputs.status
    alternatives = Alternatives(analysis)
    generator = Generator(analysis, Language(alternatives.blueprint))
    cover = cover_of(generator, alternatives, arguments.seed) if arguments.cover else None
    if cover and not cover.texts:
        raise GrammarError(f"{arguments.grammar}: {generator.why_no_text()}")
    texts = cover.texts if cover else []
    count = (0 if cover else _DEFAULT_COUNT) if arguments.n is None else arguments.n
    texts = texts + list(
        islice((each for each in generator.texts(arguments.seed) if each not in texts), max(0, count - len(texts)))
    )
    if arguments.format == "json":
        print(json.dumps({"texts": texts, **(_cover_as_data(cover, inputs.places) if cover else {})}, indent=2))
    else:
        _print_texts(texts)
    if cover:
        _print_totals(cover, inputs.places)
    if len(texts) < count:
        print(f"only {counted(len(texts), 'different text')} could be found", file=sys.stderr)
    return 0


def _print_texts(texts: list[str]) -> None:
    """One on each line, unless some have several lines."""
    has_lines = any("\n" in text or "\r" in text for text in texts)
    for index, text in enumerate(texts):
        if has_lines and index:
            print(_DIVIDER)
        shown = "\n".join(map(printable, text.split("\n"))) if sys.stdout.isatty() else text
        print(shown, end="" if text.endswith("\n") else "\n")


def _cover_as_data(cover: Cover, places: Places) -> dict[str, object]:
    def entries(unused: list[tuple[WrittenAlternative, str]]) -> list[dict[str, object]]:
        return [
            {**asdict(places.of(each.span)), "rule": each.rule, "alternative": each.text, "reason": f"it {reason}"}
            for each, reason in unused
        ]

    return {"used": cover.used, "unreachable": entries(cover.dead), "missed": entries(cover.missed)}


def _print_totals(cover: Cover, places: Places) -> None:
    for verdict, unused in (("no text can use", cover.dead), ("no text was found for", cover.missed)):
        for each, reason in unused:
            place, what = places.of(each.span), quoted(each.text) if each.text else "the empty alternative"
            where = f"{printable(place.path)}:{place.line}:{place.column}"
            print(f"{where}: {verdict} {what} in {quoted(each.rule)}: it {reason}", file=sys.stderr)
    total = counted(cover.used + len(cover.dead) + len(cover.missed), "alternative")
    print(f"{counted(len(cover.texts), 'text')}, using {cover.used} of {total}", file=sys.stderr)
