"""One ANTLR rule, from after its name."""

import re
from dataclasses import replace

from grammar_engine.grammar.diagnostics import error, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.heads import HeadParser, read_name
from grammar_engine.readers.antlr.literals import characters_of, literal_value, needless_escapes
from grammar_engine.readers.antlr.statements import (
    EOF,
    Branch,
    Command,
    Label,
    Option,
    RuleText,
)
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.character_sets import ANY, CharacterSet
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Characters, Loop, Name, Options, Quoted, Series, Special, Term, Without
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream, check_depth, range_of

_COUNTS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_STARTS_ELEMENT = ("name", "string", "set", "(", ".", "~", "code", "arguments")
_COUNT_IN_BRACES = re.compile(r"\{\d+(?:,\d*)?\}")


class RuleParser(HeadParser):
    def __init__(self, reading: Reading, stream: TokenStream, rule: RuleText, keywords: list[Token]) -> None:
        super().__init__(stream, rule, keywords)
        self.reading = reading
        self.has_predicate = False
        self.commands: list[Command] = []
        self.labels: list[Label] = []
        self.code: list[Token] = []
        self.arrows: list[Token] = []
        """Those before commands."""

    def run(self) -> None:
        """Raises NotationError."""
        stream = self.stream
        self.head()
        branches = [self.branch()]
        while stream.accept("|"):
            branches.append(self.branch())
        if stream.peek().kind == ")":
            raise NotationError(stream.peek().span, "this `)` closes nothing")
        if stream.peek().kind != "end":
            stream.expect(";", "`;` or `|`")
        for branch in branches:
            check_depth(branch.body)
        self.rule.branches = branches
        if stream.previous.kind != ";":
            raise NotationError(stream.previous.span, "expected `;` after this, to end the rule")
        self.check_place_of_commands()
        while not self.rule.is_lexical and (self.keyword("catch") or self.keyword("finally")):
            stream.accept("arguments")
            self.rule.code.append(stream.expect("code", "an action in `{ }`"))

    def check_place_of_commands(self) -> None:
        first, *others = self.rule.branches
        for arrow in self.arrows:
            if others or (first.body.parts and arrow.span.start < first.body.span.end):
                message = "commands stand once, at the end of a rule; put its alternatives in `( )` before the `->`"
                self.reading.report(error(arrow.span, "command", message))
                return

    def branch(self) -> Branch:
        self.has_predicate, self.commands, self.labels, self.code = False, [], [], []
        associativity = None if self.rule.is_lexical else self.element_options().get("assoc")
        if associativity and associativity.text not in ("left", "right"):
            self.reading.report(warning(associativity.span, "option", "`assoc` is `left` or `right`"))
        body = self.series()
        label = read_name(self.stream, "a label") if not self.rule.is_lexical and self.stream.accept("#") else None
        is_right = associativity is not None and associativity.text == "right"
        return Branch(body, label, is_right, self.commands, self.has_predicate, self.labels, self.code)

    def series(self) -> Series:
        stream, parts = self.stream, []
        first = stream.peek()
        while stream.peek().kind in _STARTS_ELEMENT:
            if code := stream.accept("code"):
                if _COUNT_IN_BRACES.fullmatch(code.text):
                    message = "ANTLR has no counts, and takes this as code; write the part as often as it is needed"
                    self.reading.report(warning(code.span, "misplaced", message))
                self.code.append(code)
                self.has_predicate |= stream.accept("?") is not None
                self.element_options()
            else:
                parts.append(self.element())
        series = stream.series(parts)
        if parts:  # With its labels and code.
            series = replace(series, span=first.span.through(stream.previous.span))
        if arrow := stream.accept("->"):
            if not self.rule.is_lexical:
                message = (
                    "only a lexer rule, named with a capital, has commands; to name an alternative, write `# Name`"
                )
                raise NotationError(arrow.span, message)
            self.arrows.append(arrow)
            self.command()
            while stream.accept(","):
                self.command()
        return series

    def command(self) -> None:
        stream, argument = self.stream, None
        name = stream.expect("name", "a command, such as `skip`")
        if stream.accept("("):
            argument = stream.accept("number") or stream.expect("name", "a name")
            stream.expect(")")
        self.commands.append(Command(name, argument))

    def element(self) -> Term:
        stream = self.stream
        label = None
        if stream.peek().kind == "name" and stream.peek(1).kind in ("=", "+="):
            if self.rule.is_lexical:
                raise NotationError(stream.peek().span, "only a parser rule can have labels")
            label = read_name(stream, "a label"), stream.take().kind == "+="
        first = stream.peek()
        term = self.atom()
        if label:
            self.labels.append(Label(*label, term))
        if operator := stream.accept(*_COUNTS):
            is_lazy = stream.accept("?") is not None
            return Loop(term, *_COUNTS[operator.kind], first.span.through(stream.previous.span), is_lazy)
        return term

    def atom(self) -> Term:
        stream = self.stream
        if opener := stream.accept("("):
            return self.group(opener)
        if tilde := stream.accept("~"):
            excluded = self.excluded()
            return Without(Characters(ANY, tilde.span), excluded, tilde.span.through(excluded.span))
        term = self.leaf()
        takes_options = not isinstance(term, Characters) or stream.previous.kind == "."
        if takes_options and (associativity := self.element_options().get("assoc")):
            message = "ANTLR ignores `assoc` here; write it at the start of the alternative"
            self.reading.report(warning(associativity.span, "option", message))
        return term

    def excluded(self) -> Term:
        stream = self.stream
        if not (opener := stream.accept("(")):
            return self.member()
        stream.enter(opener)
        parts = [stream.series([self.member()])]
        while stream.accept("|"):
            parts.append(stream.series([self.member()]))
        if stream.peek().kind in (*_STARTS_ELEMENT, *_COUNTS):
            raise NotationError(stream.peek().span, "`~` excludes single items, with `|` between them, not a sequence")
        return Options(tuple(parts), stream.leave(opener, ")"))

    def member(self) -> Term:
        if self.stream.peek().kind not in ("name", "string", "set", "arguments"):
            raise self.stream.unexpected("a literal or a set" if self.rule.is_lexical else "a token")
        return self.atom()

    def spelt(self, token: Token) -> Token:
        for span, sign in needless_escapes(token):
            self.reading.slip(span, f"ANTLR allows no backslash before {quoted(sign)} here", sign)
        return token

    def leaf(self) -> Term:
        stream, is_lexical = self.stream, self.rule.is_lexical
        if stream.peek().kind == "name":
            name = read_name(stream, "the name of a rule")
            if not is_lexical and not is_token_name(name.text):
                self.rule.calls.append((name, arguments := stream.accept("arguments")))
                self.code += [arguments] if arguments else []
            return Special(r"\Z", name.span) if is_lexical and name.text == EOF else Name(name.text, name.span)
        if token := stream.accept("."):
            return Characters(ANY, token.span)
        if token := stream.accept("set"):
            return characters_of(self.spelt(token))
        if token := stream.accept("arguments"):
            raise NotationError(token.span, "only a lexer rule can have a set; for an optional part, write `( )?`")
        token = self.spelt(stream.expect("string", "a name, a literal or `(`"))
        if not stream.accept(".."):
            return Quoted(literal_value(token), token.span)
        last = self.spelt(stream.expect("string", "a literal"))
        span = token.span.through(last.span)
        if not is_lexical:
            raise NotationError(span, "only a lexer rule can have a range; its name starts with a capital")
        ranges = (range_of(literal_value(token), literal_value(last), span),)
        return Characters(CharacterSet.of(ranges), span, ranges)

    def group(self, opener: Token) -> Options:
        stream = self.stream
        stream.enter(opener)
        options: dict[str, Option] = {}
        has_head = self.options(options)
        while not self.rule.is_lexical and self.named_action():
            has_head = True
        if has_head or (stream.peek().kind == ":" and not self.rule.is_lexical):
            stream.expect(":")
        for name, _ in options.values():
            advice = "; for a loop that stops early, write `*?`" if name.text == "greedy" else ""
            self.reading.report(warning(name.span, "option", f"a group has no options in ANTLR 4{advice}"))
        parts: list[Series] = []
        while not parts or stream.accept("|"):
            if not self.rule.is_lexical:
                self.element_options()
            parts.append(self.series())
        return Options(tuple(parts), stream.leave(opener, ")"))
