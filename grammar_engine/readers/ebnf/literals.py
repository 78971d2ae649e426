"""What EBNF's strings, classes and special sequences mean."""

import re

from grammar_engine.grammar.patterns import PatternError, parse_regex
from grammar_engine.readers.character_sets import ANY, BLANKS, LAST_CODE, LINE_ENDS, CharacterSet
from grammar_engine.readers.term_patterns import LINE_BREAK
from grammar_engine.readers.terms import Characters, Loop, Quoted, Special, Term
from grammar_engine.readers.token_stream import NotationError, Token, range_of

_ESCAPE = r"""\\(?:u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|[nrtf\\"'])"""
_CODE = r"#x[0-9a-fA-F]+"
_IN_CLASS = re.compile(rf"{_CODE}|{_ESCAPE}|\\[\]\[^sdw-]|.", re.DOTALL)
_IN_PLAIN_CLASS = re.compile(rf"{_CODE}|.", re.DOTALL)
_CONTROLS = dict(zip("nrtf", "\n\r\t\f", strict=True))
_DIGITS = CharacterSet.of([(48, 57)])
_LETTERS = CharacterSet.of([(65, 90), (97, 122)])
_SHORTHANDS = {r"\s": BLANKS.ranges, r"\d": _DIGITS.ranges, r"\w": (*_DIGITS.ranges, *_LETTERS.ranges, (95, 95))}
_FILLER = re.compile(r"\b(?:an?|the|any|all|one|single|iso|6429|us|ascii|unicode|char(?:acter)?s?|code ?points?)\b")
_MEANINGS = {
    "": ANY,
    "(?:visible|printable|graphic)": CharacterSet.of([(32, 126), (160, LAST_CODE)]),
    "white ?spaces?": BLANKS,
    "(?:space|blank)": CharacterSet.spelt(" "),
    "(?:horizontal )?tab(?:ulation)?": CharacterSet.spelt("\t"),
    "(?:line ?feed|lf)": CharacterSet.spelt("\n"),
    "(?:carriage return|cr)": CharacterSet.spelt("\r"),
    "form feed": CharacterSet.spelt("\f"),
    "vertical tab(?:ulation)?": CharacterSet.spelt("\v"),
    "(?:decimal )?digits?": _DIGITS,
    "(?:letters?|alphabetic)": _LETTERS,
    "lower ?case letters?": CharacterSet.of([(97, 122)]),
    "upper ?case letters?": CharacterSet.of([(65, 90)]),
    "(?:double )?quotes?": CharacterSet.spelt('"'),
    "backslash": CharacterSet.spelt("\\"),
}
_LINE_BREAK = "(?:new ?lines?|line break|end of line|eol)"


def string_value(token: Token, has_escapes: bool) -> str:
    """Raises NotationError."""
    if token.kind == "code":
        return _character(token.text, token)
    value = token.text[1:-1]
    return re.sub(_ESCAPE, lambda match: _character(match[0], token), value) if has_escapes else value


def class_members(token: Token, has_escapes: bool) -> CharacterSet:
    """Raises NotationError."""
    content = token.text[1:-1]
    is_negated = content.startswith("^") and len(content) > 1
    pieces = (_IN_CLASS if has_escapes else _IN_PLAIN_CLASS).findall(content[is_negated:])[::-1]
    ranges: list[tuple[int, int]] = []
    while pieces:
        first = last = pieces.pop()
        if first in _SHORTHANDS:
            ranges += _SHORTHANDS[first]
            continue
        if len(pieces) > 1 and pieces[-1] == "-":
            pieces.pop()
            last = pieces.pop()
        ranges.append(range_of(_character(first, token), _character(last, token), token.span))
    return CharacterSet.of(ranges).complement() if is_negated else CharacterSet.of(ranges)


def regex_meaning(token: Token) -> Term:
    """Of `/x/`, `r"x"` or `#"x"`. Raises NotationError."""
    return _regex(token.text[1 if token.text[0] == "/" else 2 : -1], token)


def _regex(source: str, token: Token) -> Term:
    try:
        parse_regex(f"(?:{source})")
    except PatternError as problem:
        raise NotationError(token.span, f"bad pattern: {problem}") from None
    return Special(source, token.span)


def special_meaning(token: Token) -> Term:
    """Raises NotationError."""
    prose = token.text[1:-1].strip()
    if len(prose) > 2 and prose[0] == prose[-1] == "/":
        return _regex(prose[1:-1], token)
    if code := re.fullmatch(r"(?i)(?:[a-z -]*character )?(?:(\d{1,6})|(?:U\+|#x|0x)([0-9a-f]{1,5}))", prose):
        return Quoted(chr(int(code[1]) if code[1] else int(code[2], 16)), token.span)
    wanted, *unwanted = re.split(r"\b(?:except(?: for)?|but|other than)\b", prose, maxsplit=1)
    if not unwanted and re.fullmatch(_LINE_BREAK, _essence(wanted)):
        return Special(LINE_BREAK, token.span)
    if re.fullmatch(r"(?i)white[ _-]?space(?:s|[ _]characters)", prose):
        return Loop(Characters(BLANKS, token.span), 1, None, token.span)
    members = _described(wanted) if prose else None
    for part in re.findall(r"""(".+?"|'.+?'|\S.*?)\s*(?:,|\band\b|\bor\b|$)""", unwanted[0]) if unwanted else ():
        excluded = _described(part)
        members = members.without(excluded) if members and excluded and excluded != ANY else None
    return Characters(members, token.span) if members else Special(None, token.span)


def _essence(prose: str) -> str:
    return " ".join(_FILLER.sub(" ", re.sub(r"(?<=\w)[_-](?=\w)", " ", prose.lower())).split())


def _described(prose: str) -> CharacterSet | None:
    prose = prose.strip()
    if len(prose) == 3 and prose[0] == prose[2] and prose[0] in "\"'":
        return CharacterSet.spelt(prose[1])
    if re.fullmatch(rf"""(["']){_ESCAPE}\1""", prose) and len(prose) == 4:
        return CharacterSet.spelt(_CONTROLS.get(prose[2], prose[2]))
    if len(prose) == 1:
        return CharacterSet.spelt(prose)
    if re.fullmatch(_LINE_BREAK, _essence(prose)):
        return LINE_ENDS
    return next((members for words, members in _MEANINGS.items() if re.fullmatch(words, _essence(prose))), None)


def _character(piece: str, token: Token) -> str:
    if len(piece) <= 2:
        return _CONTROLS.get(piece[1], piece[1]) if len(piece) == 2 else piece
    if int(piece[2:], 16) > LAST_CODE:
        raise NotationError(token.span, "this is past the last character of Unicode")
    return chr(int(piece[2:], 16))
