"""Fixes for names that are not defined, and for definitions that are not used."""

import difflib
from collections.abc import Iterator, Sequence
from itertools import count, islice

from grammar_engine.authoring.completion import known_names
from grammar_engine.authoring.configured import configured_places
from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.subject import Subject
from grammar_engine.authoring.workspace import importers
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import new_errors
from grammar_engine.edits.layout import follows_blank_line, lines_after, lines_at_end_of, removals
from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.index import Mention, Symbol
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.c_code import words_in
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.readers.files import plain_text

_MAX_CORRECTIONS = 3
_LIKENESS = 0.7


def undefined_fixes(subject: Subject, diagnostic: Diagnostic) -> Iterator[Proposal]:
    mention = subject.mention_at(diagnostic.span.path, diagnostic.span.start)
    if mention is None or mention.span.path != subject.path:
        return
    is_defined = any(each.role == "definition" for each in subject.mentions_of[mention.symbol])
    if is_defined or subject.index.meanings[mention.symbol].kind == "literal":
        return
    proposals = list(_corrections(subject, mention))
    if mention.role == "use":
        proposals += _creations(subject, mention)
    complaints = _count(subject.analysis.mistakes, diagnostic.code)
    is_first = True
    for proposal in proposals:
        after = subject.analysis_after(proposal.edits).mistakes
        if _count(after, diagnostic.code) < complaints and not new_errors(subject.analysis.mistakes, after):
            yield proposal._replace(is_preferred=is_first)
            is_first = False


def unused_fixes(subject: Subject, diagnostic: Diagnostic, folders: Sequence[str]) -> Iterator[Proposal]:
    path = subject.path
    mention = subject.mention_at(path, diagnostic.span.start) if diagnostic.span.path == path else None
    if mention is None:
        return
    symbol = mention.symbol
    spans = [span for span in subject.index.removals.get(symbol, []) if span.path == path]
    if not spans or _is_used_by_code(subject, symbol):
        return
    is_wanted_elsewhere = configured_places(subject, symbol) or any(
        path in other.grammar.sources for other in importers(subject, symbol, folders, may_be_stale=True)
    )
    edits = removals(subject.text(path), spans)
    if not is_wanted_elsewhere and not new_errors(subject.analysis.mistakes, subject.analysis_after(edits).mistakes):
        yield Proposal(f"Remove {quoted(symbol.name)}", edits, is_preferred=True)


def _is_used_by_code(subject: Subject, symbol: Symbol) -> bool:
    """The index has no mentions in the grammar's own code, as rename leaves that alone."""
    if any(each.role == "code" for each in subject.mentions_of[symbol]):
        return True
    prefixes = ["YYSYMBOL_", "S_"]
    if subject.index.meanings[symbol].kind == "terminal":
        prefixes += ["", "make_", subject.grammar.token_prefix]
    spellings = {prefix + symbol.name for prefix in prefixes}
    code = (span for span, kind in subject.index.marks if kind == "code" and span.path not in subject.lexers)
    return any(not spellings.isdisjoint(words_in(subject.text(span.path)[span.start : span.end])) for span in code)


def _count(diagnostics: list[Diagnostic], code: str) -> int:
    return sum(found.code == code for found in diagnostics)


def _corrections(subject: Subject, mention: Mention) -> Iterator[Proposal]:
    names: dict[str, list[str]] = {}
    for word in known_names(subject, mention.span):
        if word.text != mention.symbol.name and word.kind in ("rule", "terminal", "parameter"):
            names.setdefault(word.text.casefold(), []).append(word.text)
    for match in difflib.get_close_matches(mention.symbol.name.casefold(), names, _MAX_CORRECTIONS, _LIKENESS):
        for name in names[match]:
            yield Proposal(f"Change to {quoted(name)}", [Edit(mention.span, name)])


def _creations(subject: Subject, mention: Mention) -> list[Proposal]:
    path, name = subject.path, mention.symbol.name
    text, dialect = subject.text(path), dialect_of(path)
    proposals = []
    rule = dialect.new_rule(name, plain_text(text))
    if rule and (parameters := _parameters(subject, mention.span)):
        template = _among_definitions(
            subject, mention.span, f"{name}{{{', '.join(parameters)}}}: {' '.join(parameters)}"
        )
        return [Proposal(f"Create the template {quoted(name)}", [template])]
    if rule:
        proposals.append(Proposal(f"Create the rule {quoted(name)}", [_among_definitions(subject, mention.span, rule)]))
    if terminal := dialect.new_terminal(name):
        end = subject.index.declarations_end
        declared = [each.extent for each in subject.index.definitions if each.extent.path == path]
        last = max((span for span in declared if end is not None and span.end <= end), default=None)
        if end is None:
            edit = lines_at_end_of(path, text, len(text), terminal)
        elif last:
            whole = next((block for block in subject.index.blocks if block.start <= last.start < block.end), last)
            edit = lines_after(path, text, whole.end, terminal)
        else:
            edit = lines_at_end_of(path, text, end, terminal)
        proposal = Proposal(f"Create the token {quoted(name)} with {quoted(terminal)}", [edit])
        proposals.insert(0 if name.isupper() else len(proposals), proposal)
    return proposals


def _parameters(subject: Subject, use: Span) -> list[str]:
    """A free name for each argument, if Lark's `name{a, b}` stands there."""
    if not dialect_of(use.path).has_templates:
        return []
    text, depth, commas = subject.text(use.path), 0, 0
    signs = sorted(span for span, kind in subject.index.marks if kind == "operator" and span.path == use.path)
    for span in (each for each in signs if each.start >= use.end):
        sign = text[span.start : span.end]
        if not depth and text[use.end : span.end].strip() != "{":
            break
        depth += (sign == "{") - (sign == "}")
        commas += sign == "," and depth == 1
        if not depth:
            taken = {symbol.name for symbol in subject.index.meanings if not symbol.space}
            names = (name for number in count(1) if (name := f"arg{number}") not in taken)
            return list(islice(names, commas + 1))
    return []


def _among_definitions(subject: Subject, use: Span, definition: str) -> Edit:
    """After the rule that uses it, set off as that one is."""
    path, text = subject.path, subject.text(subject.path)
    rules = [
        each.extent
        for each in subject.index.definitions
        if each.extent.path == path and subject.index.meanings[each.symbol].kind == "rule"
    ]
    user = next((span for span in rules if span.start <= use.start < span.end), max(rules, default=None))
    if user is None:
        return lines_at_end_of(path, text, len(text), definition)
    is_spaced = "\n" in definition or any(follows_blank_line(text, span.start) for span in sorted(rules)[1:])
    return lines_after(path, text, user.end, f"\n{definition}" if is_spaced else definition)
