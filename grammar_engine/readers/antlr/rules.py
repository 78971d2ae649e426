"""ANTLR's parser rules to the model."""

from grammar_engine.grammar.diagnostics import Related, Span, error, warning
from grammar_engine.grammar.flat import END_NAME
from grammar_engine.grammar.lints.size import MAX_PARTS
from grammar_engine.grammar.model import Alternative, Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence, Terminal
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.lexer import LexerBuilder
from grammar_engine.readers.antlr.statements import EOF, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Quoted,
    Series,
    Term,
    Without,
    bare,
    names_in,
    reach_of,
    walk,
)


class RuleBuilder:
    def __init__(self, reading: Reading, grammar: Grammar, family: Family, lexer: LexerBuilder) -> None:
        self._reading = reading
        self._grammar = grammar
        self._family = family
        self._lexer = lexer
        self._rules = {name: rule for name, rule in family.rules.items() if not rule.is_lexical}
        self._implicit: dict[str, str] = {}
        """The tokens that have no definition, each with a suggestion."""
        self._wildcard: list[str] = []
        self._wildcard_parts = 0
        self._declared = {each.text for file in family.files for each in file.declared}

    def run(self) -> None:
        for term in (term for rule in self._rules.values() for term in walk(rule.body)):
            if isinstance(term, Quoted):
                self._note_literal(term)
            elif isinstance(term, Name):
                self._note_name(term)
        named = {use.name for rule in self._rules.values() for use in names_in(rule.body)}
        self._wildcard = [
            name
            for name in self._grammar.terminals
            if name in self._lexer.made or (name in named and name not in self._family.rules)
        ]
        for name, rule in self._rules.items():
            labels = tuple((label.name.text, label.term.span) for label in rule.labels)
            self._grammar.rules[name] = Rule(name, rule.name.span, tuple(self._alternatives(rule)), labels=labels)
        self._choose_start()

    def _choose_start(self) -> None:
        """ANTLR can start anywhere. The likeliest rule is in our own file, ends the input, and leads to most others."""
        bodies = {name: rule.body for name, rule in self._rules.items()}
        used = {use.name for name, body in bodies.items() for use in names_in(body) if use.name != name}
        reach = reach_of(bodies)
        entries = [
            name for name in bodies if name not in used and any(use.name == EOF for use in names_in(bodies[name]))
        ]

        widest = max(reach.values(), default=0)

        def fitness(name: str) -> tuple[bool, bool, int]:
            is_main_entry = name in entries and 4 * reach[name] >= widest
            return is_main_entry, self._rules[name].name.span.path == self._grammar.path, reach[name]

        self._grammar.start = max(bodies, key=fitness, default=None)
        self._grammar.other_entries = entries

    def _note_literal(self, literal: Quoted) -> None:
        family, known = self._family, self._lexer.by_literal
        written = self._reading.as_saved(literal.span)
        if written in family.listed_literals:
            known[literal.value] = family.listed_literals[written]
        if len(spellers := self._lexer.spellers.get(written, [])) > 1:
            names = listed([quoted(each.text) for each in spellers], "and")
            related = (Related(each.span, f"{quoted(each.text)} is defined here") for each in spellers)
            message = f"{quoted(written)} is the text of {names}; write the name of the token that you mean"
            self._reading.report(error(literal.span, "duplicate", message, *related))
        if literal.value in known:
            return
        self._lexer.add_literal(literal)
        if family.root.kind == "parser" and family.lexer_file.kind == "lexer" and family.is_complete:
            message = f"no lexer rule is exactly {quoted(written)}, and a parser grammar cannot make tokens"
            self._reading.report(error(literal.span, "undefined", message))

    def _note_name(self, use: Name) -> None:
        name, terminals, family = use.name, self._grammar.terminals, self._family
        if name == EOF:
            terminals.setdefault(END_NAME, Terminal(END_NAME, use.span, None, anonymous=True))
        elif name in self._implicit or (name not in terminals and is_token_name(name)):
            if name not in self._implicit:
                known = (each.name for each in terminals.values() if not each.anonymous)
                self._implicit[name] = self._reading.did_you_mean(name, known)
                terminals[name] = Terminal(name, use.span, None, anonymous=family.knows_its_tokens)
            if family.knows_its_tokens and family.is_complete:
                message = f"{quoted(name)} is not defined, so no text is ever this token{self._implicit[name]}"
                self._reading.report(warning(use.span, "undefined", message))
        elif name in terminals:
            self._check_is_made(use)
        elif name not in self._rules and not family.is_complete:
            terminals[name] = Terminal(name, use.span, None, anonymous=True)  # It may be in the missing file.

    def _check_is_made(self, use: Name) -> None:
        rule = self._family.rules.get(use.name)
        if not rule or not rule.branches or not (rule.is_fragment or rule.branches[0].commands) or rule.has_code:
            return
        if use.name not in self._lexer.made and use.name not in self._declared:
            cause = "it is a fragment" if rule.is_fragment else "its rule skips it, hides it or gives it another type"
            message = f"the parser never sees {quoted(use.name)}: {cause}"
            self._reading.report(warning(use.span, "token-unseen", message))

    def _alternatives(self, rule: RuleText) -> list[Alternative]:
        if any(branch.has_predicate for branch in rule.branches):
            self._grammar.settled.append(rule.extent)
        self._check_recursion_is_plain(rule)
        return [
            Alternative(
                self._sequence(each.body),
                each.label.text if each.label else None,
                is_right_associative=each.is_right_associative,
            )
            for each in rule.branches
        ]

    def _check_recursion_is_plain(self, rule: RuleText) -> None:
        """The model shows neither code nor needless brackets, but before a left operand ANTLR refuses both."""
        for body in (branch.body for branch in rule.branches if branch.body.parts):
            first = bare(body.parts[0])
            while isinstance(first, Series) and first.parts:
                first = bare(first.parts[0])
            if isinstance(first, Name) and first.name == rule.name.text:
                before = (each for each in rule.tokens if body.span.start <= each.span.start < first.span.start)
                if any(each.kind in ("code", "(") for each in before):
                    message = "ANTLR allows no code or bracket before the left operand of a left-recursive rule"
                    self._reading.report(error(first.span, "left-recursion", message))

    def _sequence(self, series: Series) -> Sequence:
        following = [*series.parts[1:], None]
        return Sequence(tuple(map(self._expression, series.parts, following)), series.span)

    def _expression(self, term: Term, following: Term | None = None, stops: frozenset[str] = frozenset()) -> Expression:
        match term:
            case Name() | Quoted():
                return Ref(self._name(term), term.span)
            case Series():
                return self._sequence(term)
            case Options() if not stops or isinstance(bare(term), Options | Series):
                return Choice(tuple(map(self._sequence, term.parts)), term.span)
            case Options():
                return self._expression(bare(term), None, stops)
            case Loop():
                if term.is_lazy:
                    self._grammar.settled.append(term.span)
                ends = self._tokens_of(following) if term.is_lazy and following else None
                item = self._expression(term.item, None, ends or frozenset())
                has_wildcard = ends and isinstance(bare(term.item), Characters | Without)
                whole = self._expression(term.item) if has_wildcard else None
                return Repeat(item, term.minimum, term.maximum, term.span, term.is_lazy, whole)
            case Without():
                excluded = self._tokens_of(term.excluded)
                if excluded is None:
                    self._reading.report(error(term.span, "misplaced", "in a parser rule, `~` needs a set of tokens"))
                self._grammar.other_references += [Ref(name, term.span) for name in sorted(excluded or ())]
                return self._any_token_but(stops | (excluded or frozenset()), term.span)
        return self._any_token_but(stops, term.span)

    def _name(self, term: Name | Quoted) -> str:
        if isinstance(term, Quoted):
            return self._lexer.by_literal[term.value]
        return END_NAME if term.name == EOF else term.name

    def _tokens_of(self, term: Term) -> frozenset[str] | None:
        """If it is a token, or a choice of tokens."""
        term = bare(term)
        parts = [bare(part) for part in term.parts] if isinstance(term, Options) else [term]
        names = [self._name(part) for part in parts if isinstance(part, Name | Quoted)]
        return frozenset(names) if len(names) == len(parts) and all(map(self._grammar.terminals.get, names)) else None

    def _any_token_but(self, excluded: frozenset[str], span: Span) -> Choice:
        # Once wildcards alone pass the limit on size, the grammar will be refused, so the rest are cut short.
        names = self._wildcard if self._wildcard_parts <= MAX_PARTS else self._wildcard[:1]
        options = tuple(Sequence((Ref(name, span),), span) for name in names if name not in excluded)
        self._wildcard_parts += 2 * len(options)
        return Choice(options, span)
