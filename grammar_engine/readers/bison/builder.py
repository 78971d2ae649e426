"""Declarations and alternatives to the model."""

from dataclasses import replace

from grammar_engine.grammar.diagnostics import Related, error, warning
from grammar_engine.grammar.flat import JOINED_START_NAME, SWITCH_PREFIX
from grammar_engine.grammar.model import (
    Alternative,
    Expectation,
    Grammar,
    Notation,
    Precedence,
    Ref,
    Rule,
    Sequence,
    Terminal,
)
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.actions import check_actions
from grammar_engine.readers.bison.indexing import index_statements
from grammar_engine.readers.bison.options import Options
from grammar_engine.readers.bison.parser import (
    ASSOCIATIVITIES,
    TOKEN_LINES,
    Declaration,
    Statements,
    WrittenAlternative,
)
from grammar_engine.readers.bison.symbols import TokenSymbol, TokenTable
from grammar_engine.readers.bison.tokens import number_value
from grammar_engine.readers.reading import MALFORMED, Reading
from grammar_engine.readers.token_stream import Token

NOTATION = Notation("bison", ("lalr",), has_precedence=True, has_separate_lexer=True, prefers_first_reduction=True)
ACTION_NAME = "{…}"

_METHODS = {"lalr": "lalr", "ielr": "lor", "canonical-lr": "canonical", "lr(0)": "lr0"}
_GLR_DIRECTIVES = ("%glr-parser", "%nondeterministic-parser")
_DETERMINISTIC_SKELETONS = ("yacc.c", "lalr1.cc", "lalr1.d", "lalr1.java")


def build_grammar(reading: Reading, statements: Statements) -> Grammar:
    return _Builder(reading, statements).run()


class _Builder:
    def __init__(self, reading: Reading, statements: Statements) -> None:
        self.reading = reading
        self.statements = statements
        self.grammar = Grammar(reading.path, NOTATION, reading.sources, own_method="lalr")
        self.tokens = TokenTable(reading)
        self.alternatives: dict[str, list[Alternative]] = {}
        self.order = 0
        self.asks_for_glr = bool(statements.of(*_GLR_DIRECTIVES))
        switches = [found.directive for found in statements.declarations if found.directive.endswith("default-prec")]
        self.has_default_precedence = switches[-1:] != ["%no-default-prec"]

    def run(self) -> Grammar:
        grammar = self.grammar
        grammar.is_glr = self.makes_glr_parser()
        # Aliases come first, as a precedence line may use one that is declared after it.
        for declaration in self.statements.of(*TOKEN_LINES):
            self.declare_tokens(declaration)
        for level, declaration in enumerate(self.statements.of(*ASSOCIATIVITIES), 1):
            self.declare_tokens(declaration, Precedence(level, ASSOCIATIVITIES[declaration.directive]))
        self.apply(Options(self.reading, self.statements))
        for written in self.statements.alternatives:
            self.declare_rule(written.rule)
        for token in self.names_in("%nterm"):
            self.declare_rule(token)
        for written in self.statements.alternatives:
            self.add_alternative(written)
        for name, alternatives in self.alternatives.items():
            grammar.rules[name] = replace(grammar.rules[name], alternatives=tuple(alternatives))
        self.check_mentions()
        self.tokens.check_precedence_spellings()
        if self.is_well_formed():
            check_actions(self.reading, grammar, self.statements, self.tokens)
        self.read_expectations()
        grammar.terminals = self.tokens.terminals()
        self.choose_start()
        if self.reading.index is not None:
            index_statements(self.reading.index, grammar, self.statements, self.tokens)
        return grammar

    def is_well_formed(self) -> bool:
        """If not, a symbol or a rule may have been lost."""
        return all(found.code != MALFORMED for found in self.reading.diagnostics)

    def names_in(self, *directives: str) -> list[Token]:
        return [token for found in self.statements.of(*directives) for token in found.arguments if token.kind == "name"]

    def makes_glr_parser(self) -> bool:
        """It takes the directive. With a GLR skeleton alone, Bison settles the conflicts as it always does."""
        skeletons = [found.arguments[-1].text.strip('"') for found in self.statements.of("%skeleton")]
        return self.asks_for_glr and set(skeletons).isdisjoint(_DETERMINISTIC_SKELETONS)

    def declare_tokens(self, declaration: Declaration, precedence: Precedence | None = None) -> None:
        symbol: TokenSymbol | None = None
        for token in declaration.arguments:
            if token.kind == "number":
                if symbol and not number_value(token):
                    self.tokens.make_end(symbol)
            elif token.kind == "string" and symbol and not precedence:
                self.tokens.add_alias(symbol, token)
            elif token.kind != "tag":
                symbol = self.tokens.declare(token)
                if precedence:
                    self.tokens.set_precedence(token, precedence)

    def apply(self, options: Options) -> None:
        self.grammar.own_method = _METHODS.get((options.value("lr.type") or "").lower(), "lalr")
        self.grammar.token_prefix = options.value("api.token.prefix") or ""
        self.grammar.keeps_unreachable_states = options.value("lr.keep-unreachable-state") not in (None, "false")

    def declare_rule(self, name: Token) -> None:
        if symbol := self.tokens.find(name):
            related = [] if symbol.is_implicit else [Related(symbol.span, "declared as a token here")]
            self.reading.report(
                error(name.span, "duplicate", f"{quoted(name.text)} is a token, so it cannot have rules", *related)
            )
        elif name.text not in self.grammar.rules:
            self.grammar.rules[name.text] = Rule(name.text, name.span, ())
            self.alternatives[name.text] = []

    def add_alternative(self, written: WrittenAlternative) -> None:
        if written.rule.text not in self.alternatives:
            return
        items: list[Ref] = []
        action: Token | None = None
        last_token: TokenSymbol | None = None
        expectations: list[Expectation] = []
        for part in written.parts:
            if isinstance(part, Declaration):
                expectations += [_expectation(part)] if part.directive.startswith("%expect") else []
                continue
            if action:
                items.append(self.mid_rule_action(action, written.rule.text, expectations))
                expectations = []
            action = part if part.kind == "code" else None
            if not action:
                symbol = self.tokens.find(part)
                last_token = symbol or last_token
                items.append(Ref(self.tokens.name_of(symbol, part) if symbol else part.text, part.span))
        directives = [part for part in written.parts if isinstance(part, Declaration)]
        empty = mark.span if (mark := self.only_one("%empty", directives)) else None
        if empty and items:
            self.reading.malformed(empty, "`%empty` stands in an alternative that is not empty")
        span = items[0].span.through(items[-1].span) if items else empty or written.separator
        self.order += 1
        precedence = self.precedence(directives, last_token)
        alternative = Alternative(Sequence(tuple(items), span), None, precedence, self.order, tuple(expectations))
        marked = self.with_glr_marks(alternative, directives) if directives else alternative
        self.alternatives[written.rule.text].append(marked)

    def with_glr_marks(self, alternative: Alternative, directives: list[Declaration]) -> Alternative:
        dprec, merge = self.only_one("%dprec", directives), self.only_one("%merge", directives)
        level = number_value(dprec.arguments[0]) if dprec else 0
        if dprec and not level:
            self.reading.malformed(dprec.span, "`%dprec` takes a number above 0")
        for mark in filter(None, () if self.asks_for_glr else (dprec, merge)):
            self.reading.report(warning(mark.span, "unused", f"`{mark.directive}` counts only with `%glr-parser`"))
        if not self.grammar.is_glr:
            return alternative
        return replace(alternative, dynamic_precedence=level, has_merge=merge is not None)

    def only_one(self, directive: str, directives: list[Declaration]) -> Declaration | None:
        if not directives:
            return None
        marks = [found for found in directives if found.directive == directive]
        for extra in marks[1:]:
            self.reading.report(error(extra.span, "duplicate", f"an alternative can have only one `{directive}`"))
        return marks[0] if marks else None

    def mid_rule_action(self, action: Token, rule: str, expectations: list[Expectation]) -> Ref:
        """It is an empty rule of its own, which the parser must reduce before it goes on."""
        self.order += 1
        name = f"$@{self.order}"
        empty = Alternative(Sequence((), action.span), order=self.order, expectations=tuple(expectations))
        self.grammar.rules[name] = Rule(name, action.span, (empty,), display="hidden", stands_for=(ACTION_NAME, rule))
        return Ref(name, action.span)

    def precedence(self, directives: list[Declaration], last_token: TokenSymbol | None) -> Precedence | None:
        mark = self.only_one("%prec", directives)
        if mark is None:
            return last_token.precedence if last_token and self.has_default_precedence else None
        token = mark.arguments[0]
        if token.kind == "name" and token.text in self.grammar.rules:
            self.reading.report(
                error(token.span, "undefined", f"`%prec` takes a token, and {quoted(token.text)} is a rule")
            )
            return None
        symbol = self.tokens.declare(token)
        self.grammar.other_references.append(Ref(self.tokens.name_of(symbol, token), token.span))
        if symbol.precedence is None:
            message = f"{quoted(token.text)} has no precedence; give it one with `%left`, `%right` or `%precedence`"
            self.reading.report(warning(token.span, "undefined", message))
        return symbol.precedence

    def check_mentions(self) -> None:
        """A type or a destructor for a name that does not exist does no harm, so Bison only warns."""
        for name in self.names_in("%type", "%destructor", "%printer"):
            if name.text not in self.grammar.rules and not self.tokens.find(name):
                message = f"{quoted(name.text)} is not defined{self.reading.did_you_mean(name.text, self.alternatives)}"
                self.reading.report(warning(name.span, "undefined", message))

    def read_expectations(self) -> None:
        latest = {found.directive: _expectation(found) for found in self.statements.of("%expect", "%expect-rr")}
        if "%expect-rr" in latest and not self.asks_for_glr:
            self.reading.report(
                warning(latest.pop("%expect-rr").span, "expect", "`%expect-rr` counts only with `%glr-parser`")
            )
        self.grammar.expectations = list(latest.values())

    def choose_start(self) -> None:
        grammar = self.grammar
        starts = []
        for name in {token.text: token for found in self.statements.of("%start") for token in found.arguments}.values():
            if name.text in grammar.rules:
                starts.append(Ref(name.text, name.span))
            elif self.tokens.known(name):
                self.reading.report(
                    error(name.span, "undefined", f"`%start` takes a rule, and {quoted(name.text)} is a token")
                )
            else:
                advice = self.reading.did_you_mean(name.text, self.alternatives)
                message = f"the start rule {quoted(name.text)} is not defined{advice}"
                self.reading.report(error(name.span, "undefined", message))
        if not self.statements.alternatives and len(self.statements.tokens) > 1 and self.is_well_formed():
            end = self.statements.tokens[-2].span
            self.reading.report(error(end, "empty", "this grammar has no rules; they come after a line with `%%`"))
        grammar.start = starts[0].name if starts else next(iter(self.alternatives), None)
        if len(starts) > 1:
            self.join_starts(starts)

    def join_starts(self, starts: list[Ref]) -> None:
        """As in Bison, a token of its own announces each one."""
        grammar, span = self.grammar, starts[0].span.through(starts[-1].span)
        alternatives = []
        for start in starts:
            switch = SWITCH_PREFIX + start.name
            grammar.terminals[switch] = Terminal(switch, start.span, None, anonymous=True)
            alternatives.append(Alternative(Sequence((Ref(switch, start.span), start), start.span)))
        grammar.start = JOINED_START_NAME
        grammar.rules[JOINED_START_NAME] = Rule(JOINED_START_NAME, span, tuple(alternatives))


def _expectation(declaration: Declaration) -> Expectation:
    count = number_value(declaration.arguments[0])
    return Expectation(
        "shift-reduce" if declaration.directive == "%expect" else "reduce-reduce", count, declaration.span
    )
