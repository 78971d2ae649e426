"""Seeded edits of a grammar's text, in any notation: those that may change its language, and a renaming."""

import re
from itertools import pairwise

from grammar_engine.analysis import Analysis
from grammar_engine.generation.generator import Generator
from grammar_engine.grammar.model import Choice, Ref, Repeat, Sequence
from grammar_engine.loading import language_of
from grammar_engine.readers.files import Files


def generator_of(analysis):
    return Generator(analysis, language_of(analysis))


def edited(analysis, edits):
    """Each edit is a path, a start, an end and the new text."""
    grammar, sources = analysis.grammar, dict(analysis.grammar.sources)
    for path, start, end, new in sorted(set(edits), reverse=True):
        sources[path] = sources[path][:start] + new + sources[path][end:]
    return Analysis(grammar.path, grammar.settings, Files(sources))


def _expressions(grammar):
    found = [each.body for rule in grammar.rules.values() if not rule.stands_for for each in rule.alternatives]
    for each in found:
        found += each.items if isinstance(each, Sequence) else each.options if isinstance(each, Choice) else ()
        found += [each.item] if isinstance(each, Repeat) else ()
    return found


def random_edit(rng, grammar):
    """The name of its kind, and the edit. The result may have errors, or the same language."""

    def source(span):
        return grammar.sources[span.path][span.start : span.end]

    def at(span, new):
        return span.path, span.start, span.end, new

    expressions = _expressions(grammar)
    uses = [each.span for each in expressions if isinstance(each, Ref) and source(each.span)[:1] not in ("{", "")]
    rows = [[each.body for each in rule.alternatives] for rule in grammar.rules.values()]
    rows += [each.options for each in expressions if isinstance(each, Choice)]
    neighbours = [(one.span, other.span) for row in rows for one, other in pairwise(row)]
    repeats = [each.span for each in expressions if isinstance(each, Repeat) and source(each.span)[-1:] in "?*+"]
    patterns = [
        (path, found) for path, text in grammar.sources.items() for found in re.finditer(r"[0a]-[9fz]\]?[*+]?", text)
    ]
    use, other = rng.choice(uses), rng.choice(uses)
    edits = {
        "symbol removed": at(use, ""),
        "symbol replaced": at(use, source(other)),
        "symbol added": at(use, f"{source(use)} {source(other)}"),
    }
    if neighbours:
        first, second = rng.choice(neighbours)
        edits["alternative removed"] = first.path, first.start, second.start, ""
        edits["alternative added"] = first.path, second.start, second.start, f"{source(use)} {source(other)} | "
    if repeats:
        span = rng.choice(repeats)
        edits["repetition changed"] = at(span, source(span)[:-1] + rng.choice(["", "?", "*", "+"]))
    if patterns:
        path, found = rng.choice(patterns)
        narrower = found[0][:2] + chr(ord(found[0][2]) - 1) + found[0][3:]
        edits["pattern changed"] = path, *found.span(), rng.choice([narrower, found[0].rstrip("*+")])
    return rng.choice(sorted(edits.items()))


def renamed(rng, analysis):
    """With another name for one rule of its own file that is not the start."""
    grammar = analysis.grammar
    text = grammar.sources[grammar.path]
    rules = [each for each in grammar.rules.values() if each.name != grammar.start and each.span.path == grammar.path]
    rule = rng.choice([each for each in rules if text[each.span.start : each.span.end] == each.name])
    uses = [*grammar.other_references, *(use for each in grammar.rules.values() for use in each.references())]
    spans = [rule.span, *(use.span for use in uses if use.name == rule.name)]
    return edited(analysis, [(span.path, span.end, span.end, "zz") for span in spans])
