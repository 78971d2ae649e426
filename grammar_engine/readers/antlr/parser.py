"""The statements of an ANTLR file. A mistake costs only the statement that it is in."""

from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import error
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.checks.slips import explained
from grammar_engine.readers.antlr.heads import read_name, read_options
from grammar_engine.readers.antlr.rule_parser import RuleParser
from grammar_engine.readers.antlr.statements import DEFAULT_MODE, Action, GrammarFile, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name, tokenize
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream

_OLD_MODIFIERS = ("public", "private", "protected")
_STATEMENT_WORDS = ("lexer", "parser", "grammar", "import", "mode")
_HEAD_WORDS = ("returns", "locals", "throws")


def parse_file(reading: Reading, path: str) -> GrammarFile:
    file = GrammarFile(path, tokenize(reading, path))
    seen: set[str] = set()
    for tokens in _statements(file.tokens):
        try:
            _statement(reading, file, tokens)
        except NotationError as problem:
            reading.malformed(*explained(problem, reading.load(path)))
            file.is_sound = False
        else:
            _check_order(reading, file, tokens[0], seen)
    if file.name is None and file.tokens and file.is_sound:
        reading.malformed(file.tokens[0].span, "an ANTLR grammar starts with its name, as in `grammar Name;`")
    return file


def _check_order(reading: Reading, file: GrammarFile, first: Token, seen: set[str]) -> None:
    """`seen` has the first words of the statements before."""
    word, message = first.text, None
    if word in ("lexer", "parser", "grammar"):
        message = "the grammar's name stands once, before all else" if first is not file.tokens[0] else None
    elif first.kind in ("block", "@") or word == "import":
        if (file.rules or file.modes) and file.is_sound:
            message = f"{quoted(word)} must stand before the first rule"
        elif word in seen and word in ("options", "tokens", "import"):
            message = f"a grammar has only one {quoted(word)}; merge the two"
    if message:
        reading.report(error(first.span, "misplaced", message))
    seen.add(word)


def _statements(tokens: list[Token]) -> Iterator[list[Token]]:
    """Each ends at its `;` or `}`, or failing that where the next rule starts."""
    current: list[Token] = []
    is_in_block = is_in_body = False
    for number, token in enumerate(tokens):
        is_in_head = bool(current) and not is_in_body and current[0].text not in _STATEMENT_WORDS
        is_in_head = is_in_head and current[0].kind == "name" and not any(each.kind == "bad" for each in current[-1:])
        if current and not is_in_head and _starts_rule(tokens, number):
            yield current
            current, is_in_block, is_in_body = [], False, False
        current.append(token)
        is_in_block = token.kind == "{" or (is_in_block and token.kind != "}")
        is_in_body = is_in_body or token.kind == ":"
        closer = {"block": "}", "@": "code"}.get(current[0].kind, ";")
        is_handled = token.kind == "code" and number > 0 and _ends_handler(current)
        following = tokens[number + 1].text if number + 1 < len(tokens) else ""
        if (token.kind == closer or is_handled) and not is_in_block and following not in ("catch", "finally"):
            yield current
            current, is_in_body = [], False
    if current:
        yield current


def _ends_handler(tokens: list[Token]) -> bool:
    return len(tokens) > 3 and (tokens[-2].text == "finally" or tokens[-3].text == "catch")


def _starts_rule(tokens: list[Token], number: int) -> bool:
    if tokens[number].kind != "name" or number + 1 == len(tokens) or tokens[number - 1].text in ("fragment", "@"):
        return False
    following = tokens[number + 1 : number + 3]
    if following[0].kind == "arguments":
        following = following[1:]
    return tokens[number].text == "fragment" or any(
        each.kind == ":" or each.text in _HEAD_WORDS for each in following[:1]
    )


def _statement(reading: Reading, file: GrammarFile, tokens: list[Token]) -> None:
    stream, first = TokenStream(tokens), tokens[0]
    if first.kind in ("block", "@"):
        file.blocks.append(first.span.through(tokens[-1].span))
        _block(file, stream)
    elif first.text in _STATEMENT_WORDS and stream.peek(1).kind != ":":
        _declaration(file, stream)
    else:
        if first.text in _OLD_MODIFIERS and stream.peek(1).kind == "name":
            reading.malformed(stream.take().span, f"ANTLR 4 has no {quoted(first.text)} rules; remove the word")
        if is_fragment := stream.peek().text == "fragment" and stream.peek(1).kind != ":":
            file.keywords.append(stream.take())
        name = read_name(stream, "a rule's name")
        rule = RuleText(name, tokens, file.modes[-1].text if file.modes else DEFAULT_MODE, is_fragment)
        file.rules.append(rule)
        if is_fragment and not rule.is_lexical:
            message = "only a lexer rule, named with a capital, can be a fragment"
            reading.report(error(first.span, "misplaced", message))
        RuleParser(reading, stream, rule, file.keywords).run()
    if stream.peek().kind != "end":
        raise stream.unexpected("a rule")


def _block(file: GrammarFile, stream: TokenStream) -> None:
    first = stream.take()
    if first.kind == "@":
        scope = stream.take() if stream.peek().kind == "name" and stream.peek(1).kind == "::" else None
        if scope:
            stream.take()
        name = read_name(stream, "an action's name")
        file.keywords += [scope, name] if scope else [name]
        file.actions.append(Action(scope.text if scope else "", name, stream.expect("code", "an action in `{ }`")))
    elif first.text == "options":
        file.options.update(read_options(stream))
    else:
        stream.expect("{")
        while stream.peek().kind != "}" or stream.previous.kind == "," or first.text == "channels":
            name = read_name(stream, "a name")
            (file.declared if first.text == "tokens" else file.channels).append(name)
            if first.text == "tokens" and not is_token_name(name.text):
                raise NotationError(name.span, "a token's name starts with a capital letter")
            if stream.peek().kind == "=":
                raise NotationError(
                    stream.peek().span, f"a token gets its text from a rule, as in `{name.text} : 'x' ;`"
                )
            if not stream.accept(","):
                break
        stream.expect("}", "`,` or `}`")


def _declaration(file: GrammarFile, stream: TokenStream) -> None:
    word = stream.take()
    file.keywords.append(word)
    if word.text == "mode":
        file.modes.append(read_name(stream, "the mode's name"))
    elif word.text == "import":
        while True:
            name = stream.expect("name", "a grammar's name")
            file.imports.append(stream.expect("name", "a grammar's name") if stream.accept("=") else name)
            if not stream.accept(","):
                break
    else:
        if word.text != "grammar":
            file.kind = word.text
            if stream.peek().text != "grammar":
                raise stream.unexpected("`grammar`")
            file.keywords.append(stream.take())
        name = read_name(stream, "the grammar's name")
        file.name = file.name or name
    stream.expect(";")
