"""The tokens, and the scanner's automaton where it is small enough to read."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END, END_NAME, FlatGrammar
from grammar_engine.grammar.lexer_model import OWN_CHARACTER, REJECT, SKIP
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.wording import counted, listed, quoted
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Dfa
from grammar_engine.lexer.lexicon import Lexicon, build_lexicon
from parsewright.report.drawing.graphs import State, draw_automaton
from parsewright.report.markup import Markup, note, shortened, tag
from parsewright.report.scanner.alphabet import Alphabet
from parsewright.report.scanner.minimal_dfa import MAX_EXPLORED, minimal_dfa

MAX_STATES = 70
MAX_TRANSITIONS = 130
_IGNORED = "(ignored)"
_RESULTS = {SKIP: _IGNORED, REJECT: "(error)", OWN_CHARACTER: "(itself)"}
_LONGEST_NAME = 22


def scanner_section(grammar: Grammar, flat: FlatGrammar) -> Iterator[Markup]:
    lexicon = build_lexicon(grammar, flat)
    tokens = _tokens(lexicon, flat)
    ranks = list(range(len(tokens)))
    if lexer := lexicon.lexer:
        ranks = [rank for rank in ranks if 0 in lexer.rules[rank].conditions and not lexer.rules[rank].needs_line_start]
        if len(ranks) < len(tokens):
            yield note("The automaton is that of the initial start condition, away from the start of a line.")
    else:
        used = dict.fromkeys(symbol for each in flat.productions for symbol in each.rhs if flat.is_terminal(symbol))
        unspelt = [
            each for each in used if each != END and not flat.terminals[each].pattern and not flat.is_error(each)
        ]
        if unspelt:
            names = listed([quoted(flat.name(each)) for each in unspelt], "and")
            yield note(f"Tokens with no known pattern are left out: {names}.")
    if not ranks:
        return
    if lexicon.is_contextual:
        yield note("The automaton has all tokens. In a parse, the scanner tries only those that the parser can accept.")
    patterns = [rank for rank in ranks if not _is_word(lexicon, rank)]
    whole = _automaton(lexicon, tokens, ranks)
    if isinstance(whole, list):
        yield from whole
    elif 0 < len(patterns) < len(ranks) and isinstance(part := _automaton(lexicon, tokens, patterns), list):
        yield note(f"{whole} It is drawn without its {counted(len(ranks) - len(patterns), 'keyword')}.")
        yield from part
    else:
        yield note(whole)
    rows = (
        tag("tr", tag("th", token), tag("td", rule.pattern.shown))
        for token, rule in zip(tokens, lexicon.rules, strict=True)
    )
    table = tag("div", tag("table", rows, class_="patterns"), class_="scroller")
    yield tag("details", tag("summary", f"{counted(len(tokens), 'pattern')}, by rank"), table, id="patterns")


def lexer_section(grammar: Grammar) -> Iterator[Markup]:
    """Of a grammar with no parser, which has no productions to number its tokens by."""
    end = Terminal(END_NAME, Span(grammar.path, 0, 0), None)
    return scanner_section(grammar, FlatGrammar([end, *grammar.terminals.values()], [], []))


def _automaton(whole: Lexicon, tokens: list[str], ranks: list[int]) -> list[Markup] | str:
    """Of some of the rules, or why it is not drawn."""
    dfa = Dfa(replace(whole, rules=tuple(whole.rules[rank] for rank in ranks)))
    tokens = [tokens[rank] for rank in ranks]
    candidates = dfa.of_ranks(list(range(len(ranks)))) if whole.lexer else dfa.candidates(EVERY_TERMINAL)
    alphabet = Alphabet(dfa.program.samples)
    states = minimal_dfa(dfa, candidates, alphabet, tokens)
    if states is None:
        size = f"passes {MAX_EXPLORED} states or kinds of characters before it is made minimal"
        return f"The automaton {size}, which is too large to draw."
    transitions = sum(len(state.moves) for state in states)
    size = f"The minimal automaton has {counted(len(states), 'state')} and {counted(transitions, 'transition')}"
    if len(states) > MAX_STATES or transitions > MAX_TRANSITIONS:
        return f"{size}, which is too large to read as a drawing; the limits are {MAX_STATES} and {MAX_TRANSITIONS}."
    drawn = [
        State(
            shortened(state.token or ("" if index else "start"), _LONGEST_NAME),
            {target: alphabet.written(codes) for target, codes in state.moves.items()},
            is_accepting=state.token is not None,
        )
        for index, state in enumerate(states)
    ]
    legend = f"{size}. A double frame accepts the token that it names. `␣` is a space."
    if any(label.endswith("…]") for state in drawn for label in state.moves.values()):
        legend += " In brackets, `…` is some of the characters beyond ASCII."
    if candidates.backtracking:
        names = listed(list(dict.fromkeys(quoted(tokens[rank]) for rank in candidates.backtracking)), "and")
        legend += f" Patterns that need backtracking are left out: {names}."
    return [note(legend), tag("div", draw_automaton(drawn, "The scanner's automaton"), class_="scroller")]


def _tokens(lexicon: Lexicon, flat: FlatGrammar) -> list[str]:
    if lexicon.lexer:
        return [" or ".join(_result(name) for name in rule.results) for rule in lexicon.lexer.rules]
    return [_IGNORED if rule.ignored else flat.name(rule.terminal) for rule in lexicon.rules]


def _result(name: str) -> str:
    """What is not a token starts with a space."""
    return _RESULTS.get(name) or (f"({name[1:]})" if name.startswith(" ") else name)


def _is_word(lexicon: Lexicon, rank: int) -> bool:
    pattern = lexicon.rules[rank].pattern
    return len(pattern.text) > 1 and pattern.text.isidentifier() and (pattern.is_literal or not pattern.shape)
