"""The statements of an ANTLR file. A mistake costs only the statement that it is in."""

from collections.abc import Iterator

from grammar_engine.readers.antlr.rule_parser import RuleParser, read_options
from grammar_engine.readers.antlr.statements import DEFAULT_MODE, GrammarFile, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name, tokenize
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import NotationError, Token, TokenStream

_MODIFIERS = ("fragment", "public", "private", "protected")
_STATEMENT_WORDS = ("lexer", "parser", "grammar", "import", "mode")
_HEAD_WORDS = ("returns", "locals", "throws")


def parse_file(reading: Reading, path: str) -> GrammarFile:
    file = GrammarFile(path, tokenize(reading, path))
    is_sound = True
    for tokens in _statements(file.tokens):
        try:
            _statement(file, tokens)
        except NotationError as problem:
            reading.malformed(problem.span, str(problem))
            is_sound = False
    if file.name is None and file.tokens and is_sound:
        reading.malformed(file.tokens[0].span, "an ANTLR grammar starts with its name, as in `grammar Name;`")
    return file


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


def _statement(file: GrammarFile, tokens: list[Token]) -> None:
    stream, first = TokenStream(tokens), tokens[0]
    if first.kind in ("block", "@"):
        file.blocks.append(first.span.through(tokens[-1].span))
        _block(file, stream)
    elif first.text in _STATEMENT_WORDS and stream.peek(1).kind != ":":
        _declaration(file, stream)
    else:
        while stream.peek().text in _MODIFIERS and stream.peek(1).kind == "name":
            file.keywords.append(stream.take())
        is_fragment = stream.position > 0 and first.text == "fragment"
        name = stream.expect("name", "a rule's name")
        rule = RuleText(name, tokens, file.modes[-1].text if file.modes else DEFAULT_MODE, is_fragment)
        file.rules.append(rule)
        if not name.text[0].isalpha():
            raise NotationError(name.span, "a name starts with a letter: upper case for a token, lower for a rule")
        RuleParser(stream, rule, file.keywords).run()
    if stream.peek().kind != "end":
        raise stream.unexpected("a rule")


def _block(file: GrammarFile, stream: TokenStream) -> None:
    first = stream.take()
    if first.kind == "@":
        file.keywords.append(stream.expect("name", "an action's name"))
        if stream.accept("::"):
            file.keywords.append(stream.expect("name", "an action's name"))
        stream.expect("code", "an action in `{ }`")
    elif first.text == "options":
        file.options.update(read_options(stream))
    else:
        stream.expect("{")
        while name := stream.accept("name"):
            (file.declared if first.text == "tokens" else file.channels).append(name)
            if first.text == "tokens" and not is_token_name(name.text):
                raise NotationError(name.span, "a token's name starts with a capital letter")
            if not stream.accept(","):
                break
        stream.expect("}", "`,` or `}`")


def _declaration(file: GrammarFile, stream: TokenStream) -> None:
    word = stream.take()
    file.keywords.append(word)
    if word.text == "mode":
        file.modes.append(stream.expect("name", "the mode's name"))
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
        file.name = stream.expect("name", "the grammar's name")
    stream.expect(";")
