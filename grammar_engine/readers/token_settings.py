"""The settings `tokens` and `ignore`, and what a grammar with no patterns of its own scans without them."""

from dataclasses import replace

from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.grammar.flat import END_NAME, ERROR_NAME
from grammar_engine.grammar.lexer_model import SKIP, Lexer, LexerRule
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.patterns import Again, Call, Either, OneOf, Pattern, PatternError, Row, Shape, Spelling
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.reading import Reading

WHITE_SPACE = "white space"
"""The terminal that is skipped where a grammar does not say what to skip."""


def apply_token_settings(reading: Reading, grammar: Grammar) -> list[str]:
    """Returns the names of the terminals that the settings gave a pattern."""
    settings, terminals = grammar.settings, grammar.terminals
    if grammar.notation.infers_tokens:
        # EBNF has no declarations: a name that it leaves undefined is one that the setting may define.
        wanted = {name for name, _ in settings.tokens or ()} - grammar.rules.keys()
        for use in [use for rule in grammar.rules.values() for use in rule.references() if use.name in wanted]:
            terminals.setdefault(use.name, Terminal(use.name, use.span, None))
    names = {terminal.identifier or name: name for name, terminal in terminals.items()} | {
        name: name for name in terminals
    }
    given: list[str] = []
    places = dict.fromkeys(("tokens", "ignore"), Span(grammar.path, 0, 0)) | settings.places
    for written, regex in ((grammar.defined_name(name), regex) for name, regex in settings.tokens or ()):
        if written not in names:
            message = f"`tokens` names {quoted(written)}, which is no token of the grammar"
            message += reading.did_you_mean(written, names)
            reading.report(error(places["tokens"], "undefined", message))
        elif pattern := _checked(reading, regex, places["tokens"]):
            terminal = terminals[names[written]]
            rank = (
                terminal.rank
                if terminal.pattern and not grammar.notation.has_separate_lexer
                else len(terminals) + len(given)
            )
            terminals[terminal.name] = replace(terminal, pattern=pattern, rank=rank)
            given.append(terminal.name)
    for regex in settings.ignore or ():
        if pattern := _checked(reading, regex, places["ignore"]):
            name = f"/{regex}/"
            terminals[name] = Terminal(name, places["ignore"], pattern, ignored=True, anonymous=True, rank=-1)
            given.append(name)
    return given


def add_to_lexer(lexer: Lexer, terminals: list[Terminal]) -> None:
    """After its own rules, and in all of their conditions."""
    conditions = frozenset({0}).union(*(rule.conditions for rule in lexer.rules))
    lexer.rules += [
        LexerRule(each.pattern, Span(each.span.path, 0, 0), (SKIP if each.ignored else each.name,), conditions)
        for each in terminals
        if each.pattern
    ]


def show_line_breaks(grammar: Grammar, lexer: Lexer, newline: str) -> None:
    """Where only code gives the `newline` of `indent`, the rules that hide line breaks give it instead."""
    if newline not in grammar.terminals or any(newline in rule.results for rule in lexer.rules):
        return
    for rank, rule in enumerate(lexer.rules):
        if rule.results == (SKIP,) and rule.pattern.shape and _is_line_break(rule.pattern.shape, lexer):
            lexer.rules[rank] = replace(rule, results=(newline,))
            grammar.terminals[newline] = replace(grammar.terminals[newline], ignored=False)


def _is_line_break(whole: Shape, lexer: Lexer) -> bool:
    pending, called = [whole], set[str]()
    while pending:
        match shape := pending.pop():
            case Spelling(text=text) | OneOf(edges=text) if not text or text.strip("\r\n\f"):
                return False
            case Row() | Either():
                pending += shape.parts
            case Again():
                pending.append(shape.item)
            case Call() if shape.name not in called:
                called.add(shape.name)
                pending.append(lexer.parts[shape.name])
    return True


def spell_tokens_as_named(grammar: Grammar) -> None:
    """With no lexer, a token that has no literal matches its own name, as in examples, and white space is skipped."""
    terminals = grammar.terminals
    for name, terminal in terminals.items():
        if terminal.pattern is None and name not in (END_NAME, ERROR_NAME):
            terminals[name] = replace(terminal, pattern=Pattern(name, True))
    skip_white_space(grammar, 3 * len(terminals))


def skip_white_space(grammar: Grammar, rank: int, priority: int = 0) -> None:
    """One character at a time, as a quoted terminal may begin with one."""
    name, nowhere, blank = WHITE_SPACE, Span(grammar.path, 0, 0), Pattern(r"\s", False)
    grammar.terminals[name] = Terminal(name, nowhere, blank, priority, ignored=True, anonymous=True, rank=rank)


def _checked(reading: Reading, regex: str, place: Span) -> Pattern | None:
    pattern = Pattern(regex, False)
    try:
        if pattern.widths()[0]:
            return pattern
        raise PatternError("it can match the empty string")
    except PatternError as problem:
        reading.report(error(place, "bad-pattern", f"bad pattern {quoted(regex)}: {problem}"))
        return None
