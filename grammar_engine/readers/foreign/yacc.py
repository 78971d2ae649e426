"""Other tools' files that end in `.y` or `.yy`."""

import re
from collections.abc import Iterable

from grammar_engine.grammar.wording import closest
from grammar_engine.readers.bison.parser import DIRECTIVE_NAMES
from grammar_engine.readers.c_code import end_of_braces, end_of_prologue, end_of_unclosed
from grammar_engine.readers.foreign.signs import Sign, Traits, blanked, hollowed

_JSON = re.compile(r'\A\s*+(?P<sign>(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:|\{\s*+\}|\[\s*+\])')
_JISON_LEXER_END = re.compile(r"^[ \t]*+/lex\b", re.MULTILINE)
_JISON_LEXER = re.compile(r"^[ \t]*+(?P<sign>%lex)(?![\w-])", re.MULTILINE)
# `#` and `--` start the comments of Racc and Happy. A lone `'` is Haskell's prime or Rust's lifetime.
_PART = re.compile(
    r"""(?P<comment>/\*[\s\S]*?(?:\*/|\Z)|(?://|(?<!\S)(?:\#|--))[^\n]*)
    |(?P<string>"(?:[^"\\\n]|\\[\s\S])*+"?|(?<![\w&<])'(?:[^'\\\n]|\\.){0,40}+')
    |(?P<prologue>%\{)|(?P<code>\{)|(?P<separator>%%)|(?P<stray>\}|\*/)""",
    re.VERBOSE,
)
_NEXT_DIRECTIVE = re.compile(r"^%", re.MULTILINE)
_DIRECTIVE = re.compile(r"^[ \t]*+(?P<sign>%[A-Za-z][\w-]++)", re.MULTILINE)
_ONLY_IN_BISON = re.compile(r"%(?:define[ \t]++(?:api|parse|lr)\.|(?:empty|precedence|require|skeleton|language)\b)")
_MANY_DIRECTIVES = 3
_MAX_DIRECTIVES_COMPARED = 100


def _line(pattern: str, then: str = r"(?![\w-])") -> str:
    return rf"^[ \t]*+(?P<sign>{pattern}){then}"


_BRACE = r"\s*+\{"
_WITHOUT_SEPARATOR = (
    Traits(
        "the notation of Lemon",
        (
            r"(?P<sign>\b[a-z]\w*+(?:[ \t]*+\(\w++\))?\s*+::=)[\w\s()|@]*+\.",
            _line("%(?:token_type|extra_argument|syntax_error|parse_accept|parse_failure|include)", _BRACE),
            _line("%(?:token_prefix|start_symbol|token_class|fallback|wildcard)"),
        ),
    ),
    Traits("the notation of Racc", (r"\A\s*+(?P<sign>class\s++[A-Z][\w:]*+)[\s\S]*?\brule\b",)),
)
_ANYWHERE = (
    Traits(
        "the notation of Happy",
        (
            _line("%(?:tokentype|monad|lexer|attributetype)", _BRACE),
            _line(r"> *+%(?:tokentype|monad|lexer|name)"),
        ),
        (_line("%(?:name|partial)", r"[ \t]++\w"), _line("%error", _BRACE), _line(r"\w++\s*+::", _BRACE), r"\A\s*+\{"),
    ),
    Traits(
        "the notation of grmtools",
        (_line("%(?:grmtools|actiontype|avoid_insert|epp|expect-unused|implicit_tokens|parse-generics)"),),
    ),
    Traits("the notation of Jison", (_line("%ebnf"), _line("%options", r"[ \t]++\w"))),
    Traits(
        "the notation of Lrama",
        (
            _line("%rule", r"\s++(?:%inline\s++)?[\w-]++\s*+[(:<]"),
            _line("%(?:(?:after|before)-(?:shift|reduce|pop-stack|shift-error-token)|error-token|no-stdlib)"),
        ),
    ),
    Traits(
        "the notation of btyacc",
        (r"(?P<sign>\b\w++[ \t]*+\(\s*+<\w++>)\s*+[,)]", _line(r"\w++\([ \t]*+\$\w++[\w \t,$]*+\)", r"\s*+:")),
        (_line("%ifdef"), _line("%endif")),
    ),
    Traits(
        "the notation of Bisonc++",
        (_line("%(?:baseclass-preinclude|baseclass-header|class-name|class-header|polymorphic|scanner|stype)"),),
    ),
    Traits(
        "the notation of Bison++",
        (_line("%header", r"\{"),),
        (_line("%name", r"[ \t]++\w"), _line("%define +[A-Z_]++")),
    ),
    Traits(
        "the notation of GPPG",
        (_line("%(?:parsertype|scanbasetype|valuetype|visibility|YYSTYPE)"),),
        (_line("%namespace"), _line("%using"), _line("%partial"), _line("%tokentype")),
    ),
    Traits("the notation of ML-Yacc", (), (_line("%nonterm"), _line("%pos"), _line("%eop"))),
)
# C can look like these, so they count only where no code or comment has lost its opening sign.
_IN_RULES = (
    Traits(
        "the notation of grmtools",
        (_line(r"\w++[ \t]*+->", r"[ \t]*+(?:[\w<>()\[\]&', \t]|::|;[ \t]*+\d){1,300}+:(?!:)"),),
    ),
    Traits(
        "the notation of Lrama",
        (
            r"\b(?:i?option|(?:separated_)?(?:nonempty_)?list|preceded|terminated|delimited)\((?=\s*+[\w'\"])",
            r"\}(?P<sign><\w++>)(?=[ \t]++[\w'\"])",
        ),
    ),
    Traits("the notation of btyacc", (r"(?<=\s)\[[^\[\]]{0,500}?\bYY(?:VALID|VALID_NESTED|ERROR)\b",)),
    Traits("the notation of Jison", (r"^[ \t]*+(?:\w++[ \t]*+)?[:|][\w \t'\"]*+(?P<sign>->)[ \t]*+[^\n]*?\$\d",)),
)
# Berkeley Yacc takes directives in any case. `%TOKEN` and the like are more often a beginner's slip.
_BERKELEY = Traits(
    "the notation of Berkeley Yacc",
    (_line("%(?i:ident)", r'[ \t]*+"'), _line("%(?:PURE[-_]PARSER|LOCATIONS|(?:LEX|PARSE)[-_]PARAM|TOKEN[-_]TABLE)")),
    (_line("%parse_param"), _line("%lex_param")),
)


def sign_of_other_yacc(text: str) -> Sign | None:
    if match := _JSON.match(text):
        return Sign.at("JSON", match)
    outline, is_intact = _outline(text)
    # Jison's lexer has patterns, in which quotes and braces do not pair up.
    if (match := _JISON_LEXER.search(outline)) and _JISON_LEXER_END.search(text, match.end()):
        return Sign.at("the notation of Jison", match)
    candidates = list(_ANYWHERE)
    if "%%" not in outline:
        candidates = [*_WITHOUT_SEPARATOR, *candidates]
    is_like_bison = _ONLY_IN_BISON.search(outline)
    if not is_like_bison:
        candidates.append(_BERKELEY)
    sign = _first_sign(candidates, outline)
    if sign is None and is_intact:
        declarations, separator, rules = outline.partition("%%")
        sign = _first_sign(_IN_RULES, blanked(declarations) + separator + rules)
    return sign if sign or is_like_bison else _sign_of_unknown_tool(outline)


def _first_sign(candidates: Iterable[Traits], outline: str) -> Sign | None:
    return next(filter(None, (traits.sign_in(outline) for traits in candidates)), None)


def _outline(text: str) -> tuple[str, bool]:
    """The text before its epilogue, without comments, strings and code; and whether all of those pair up."""
    parts = []
    offset = separators = unclosed = 0
    is_intact = True
    while separators < 2 and (match := _PART.search(text, offset)):
        kind, (start, end) = match.lastgroup, match.span()
        if kind in ("code", "prologue"):
            closed = end_of_braces(text, start) if kind == "code" else end_of_prologue(text, end)
            unclosed += closed is None
            end = closed or end_of_unclosed(text, end, _NEXT_DIRECTIVE, unclosed)
        separators += kind == "separator"
        is_intact = is_intact and kind != "stray"
        part = text[start:end]
        if kind in ("string", "code"):
            part = hollowed(part)
        elif kind != "separator":
            part = blanked(part)
        parts += [text[offset:start], part]
        offset = end
    if separators < 2:
        parts.append(text[offset:])
    return "".join(parts), is_intact and not unclosed


def _sign_of_unknown_tool(outline: str) -> Sign | None:
    """Several directives that are not even like Bison's."""
    firsts: dict[str, re.Match[str]] = {}
    for match in _DIRECTIVE.finditer(outline):
        if match["sign"].replace("_", "-") not in DIRECTIVE_NAMES and len(firsts) < _MAX_DIRECTIVES_COMPARED:
            firsts.setdefault(match["sign"], match)
    unknown = [match for name, match in firsts.items() if closest(name.lower(), DIRECTIVE_NAMES) is None]
    return Sign.at("the notation of a tool other than Bison", unknown[0]) if len(unknown) >= _MANY_DIRECTIVES else None
