"""The names of tokens in an exported parser, its sets of them, and the table that its scanner runs."""

import re

from grammar_engine.export.python.patterns import first_match_regex, longest_match_regex
from grammar_engine.export.python.route import Plan
from grammar_engine.export.python.spelling import INDENT, bracketed, regex_string, string, unused, word
from grammar_engine.export.python.steps import ExportError
from grammar_engine.grammar import lexer_model
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.lexer_model import Lexer, LexerRule
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.dfa import Dfa

_MAX_LISTED = 4
"""A larger set is written with the names of rules' first tokens, where that is shorter."""
_MAX_IN_PLACE = 60
"""In characters. A longer set gets a name."""
_SPECIAL_RESULTS = {
    lexer_model.SKIP: "SKIP",
    lexer_model.REJECT: "NO_TOKEN",
    lexer_model.MORE: "MORE",
    lexer_model.HIDDEN_MORE: "MORE_HIDDEN",
    lexer_model.STOP: "STOP",
    lexer_model.OWN_CHARACTER: "OWN_CHARACTER",
}
_RESERVED = ("$end", "$none", "$skip", "$more", "$hidden", "$stop", "$character")


class TokenNames:
    """A token's *kind* is its spelling if it has no name of its own."""

    def __init__(self, plan: Plan) -> None:
        self._grammar = grammar = plan.grammar
        named = {each.name for each in grammar.terminals if not each.anonymous and each.name[:1] not in "'\""}
        taken = {*_RESERVED, *named}
        self._kinds = [each.name for each in grammar.terminals]
        for symbol, terminal in enumerate(grammar.terminals):
            if symbol != END and (terminal.name not in named or terminal.name in _RESERVED):
                spelling = grammar.literal(symbol)
                self._kinds[symbol] = unused(spelling if spelling and spelling not in taken else terminal.name, taken)
        first = SymbolSets(grammar).first
        rules = [each for each in range(grammar.terminal_count, grammar.symbol_count) if not grammar.is_helper(each)]
        self._starts = [(first[rule], rule) for rule in rules if first[rule].bit_count() > _MAX_LISTED]
        self._constants: dict[int, str] = {}
        self._taken: set[str] = set()

    def kind(self, terminal: int) -> str:
        return "END" if terminal == END else string(self._kinds[terminal])

    def kinds(self, tokens: int) -> list[str]:
        return [self.kind(terminal) for terminal in members_of(tokens)]

    def items(self, tokens: int, purpose: str, rule: int | None = None) -> list[str]:
        """For a call or a set. `purpose` names the constant that a long one becomes, and `rule` is its likely cause."""
        items, rest = [], tokens
        while fitting := [each for each in self._starts if not each[0] & ~rest]:
            first, owner = max(fitting, key=lambda each: (each[0].bit_count(), each[1] == rule))
            items.append((first, f"STARTS_{word(self._grammar.name(owner))}"))
            rest &= ~first
        if len(", ".join([*(name for _, name in items), *self.kinds(rest)])) > _MAX_IN_PLACE and tokens & tokens - 1:
            items, rest = items if len(items) == 1 and not rest else [(tokens, purpose)], 0
        for first, name in items:
            if first not in self._constants:
                self._constants[first] = unused(name.upper(), self._taken)
        return [*(f"*{self._constants[first]}" for first, _ in items), *self.kinds(rest)]

    def set(self, tokens: int, purpose: str) -> str:
        match self.items(tokens, purpose):
            case []:
                return "set()"
            case [only] if only.startswith("*"):
                return only[1:]
            case items:
                return f"{{{', '.join(items)}}}"

    def constants(self) -> list[str]:
        named = sorted(self._constants.items(), key=lambda each: each[1])
        return [line for tokens, name in named for line in bracketed(f"{name} = {{", self.kinds(tokens), "}")]

    def tree_names(self) -> list[str]:
        pairs = zip(self._kinds, self._grammar.terminals, strict=True)
        entries = [f"{string(kind)}: {string(each.name)}" for kind, each in pairs if kind != each.name]
        return bracketed("TREE_NAMES = {", entries, "}")


def scanner_table(plan: Plan, names: TokenNames) -> list[str]:
    """Raises ExportError."""
    lexicon, layout = plan.lexicon, plan.lexicon.layout
    if lexicon.lexer:
        lines = _lexer_table(plan, lexicon.lexer, names)
    else:
        keywords = Dfa(lexicon).keywords_of
        lines = ["RULES = ["]
        for rank, rule in enumerate(lexicon.rules):
            items = [names.kind(rule.terminal), _regex(plan, rule.pattern, plan.grammar.name(rule.terminal))]
            items += [f"flags={string(rule.pattern.flags)}"] if rule.pattern.flags else []
            items += ["ignored=True"] if rule.ignored else []
            if own := sum({1 << lexicon.rules[each].terminal for each in keywords[rank]}):
                items.append(f"keywords={names.set(own, f'KEYWORDS_LIKE_{word(plan.grammar.name(rule.terminal))}')}")
            lines += bracketed("Rule(", items, "),", INDENT)
        lines += ["]"]
    if layout:
        if lexicon.lexer and lexicon.lexer.is_antlr:
            raise ExportError("the `indent` setting cannot be exported together with an ANTLR lexer")
        items = [f"{name}={names.kind(getattr(layout, name))}" for name in ("newline", "indent", "dedent")]
        for name, tokens in (("openers", layout.openers), ("closers", layout.closers)):
            items.append(f"{name}={names.set(sum(1 << each for each in tokens), name)}")
        lines += bracketed("LAYOUT = Layout(", [*items, f"tab_width={layout.tab_width}"], ")")
    return lines


def _regex(plan: Plan, pattern: Pattern, name: str) -> str:
    """Without its flags."""
    try:
        if plan.lexicon.is_longest_match:
            return regex_string(longest_match_regex(pattern, plan.lexicon.parts))
        return regex_string(first_match_regex(pattern))
    except ExportError as problem:
        raise ExportError(f"the token {quoted(name.strip())} {problem}") from None


def _lexer_table(plan: Plan, lexer: Lexer, names: TokenNames) -> list[str]:
    numbers, lines = plan.lexicon.numbers, ["RULES = ["]
    for rule in lexer.rules:
        lines += bracketed("Rule(", _lexer_rule(plan, rule, names), "),", INDENT)
    lines += ["]", "LEXER = Lexer(", f"{INDENT}RULES,"]
    if any(lexer_model.OWN_CHARACTER in rule.results for rule in lexer.rules):
        own = [f"{string(key[1])}: {names.kind(each)}" for key, each in numbers.items() if re.fullmatch("(?s)'.", key)]
        lines += bracketed("characters={", own, "},", INDENT)
    if lexer.unfinished_in:
        lines += bracketed("unfinished_in={", list(map(str, sorted(lexer.unfinished_in))), "},", INDENT)
    if last := numbers.get(lexer.last_token or ""):
        lines.append(f"{INDENT}last_token={names.kind(last)},")
    return [*lines, *([f"{INDENT}is_antlr=True,"] if lexer.is_antlr else []), ")"]


def _lexer_rule(plan: Plan, rule: LexerRule, names: TokenNames) -> list[str]:
    numbers, name = plan.lexicon.numbers, rule.results[0]
    name = rule.pattern.text if name in _SPECIAL_RESULTS else name
    results = [
        _SPECIAL_RESULTS.get(each) or (names.kind(numbers[each]) if numbers.get(each) else "NO_TOKEN")
        for each in rule.results
    ]
    items = [_regex(plan, rule.pattern, name), *results]
    if rule.pattern.flags and not rule.pattern.shape:
        items.append(f"flags={string(rule.pattern.flags)}")
    if rule.conditions != {0}:
        items.append(f"modes={sorted(rule.conditions)}")
    if rule.switches:
        changes = (f"({string(change)}, {mode})" for change, mode in rule.switches)
        items.append(f"changes=[{', '.join(changes)}]")
    if isinstance(rule.keeps, Pattern):
        items.append(f"keeps={regex_string(first_match_regex(Pattern(rule.keeps.regex, False)))}")
    elif rule.keeps is not None:
        items.append(f"keeps={rule.keeps}")
    flags = {"starts_line": rule.needs_line_start, "is_optional": rule.has_predicate}
    return [*items, *(f"{flag}=True" for flag, is_set in flags.items() if is_set)]
