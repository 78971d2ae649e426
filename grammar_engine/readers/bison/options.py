"""`%define` and the other directives that say which parser Bison writes."""

import re
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Related, Span, error, warning
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.bison.parser import Declaration, Statements
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token


class Variable(NamedTuple):
    skeletons: str
    """Those that read it."""
    values: tuple[str, ...] = ()
    """None if it takes any."""

    @property
    def usual_values(self) -> list[str]:
        return [each for each in self.values if each and "(" not in each]


_C, _CPP, _JAVA, _D = "yacc.c glr.c", "lalr1.cc glr.cc glr2.cc", "lalr1.java", "lalr1.d"
_ALL = f"{_C} {_CPP} {_JAVA} {_D}"
_FLAG = ("true", "false", "")
VARIABLES = {
    **dict.fromkeys(("api.prefix", "api.symbol.prefix", "api.token.prefix", "api.location.type"), Variable(_ALL)),
    **dict.fromkeys(("api.value.type", "api.value.union.name", "api.value.automove"), Variable(_ALL)),
    **dict.fromkeys(("api.token.raw", "lr.keep-unreachable-state", "parse.trace", "locations"), Variable(_ALL, _FLAG)),
    **dict.fromkeys(("api.namespace", "api.filename.type", "define_location_comparison"), Variable(_CPP)),
    **dict.fromkeys(("api.location.file", "api.location.include"), Variable(_CPP)),
    **dict.fromkeys(("api.package", "api.parser.strictfp", "init_throws", "lex_throws", "throws"), Variable(_JAVA)),
    **{
        f"api.parser.{name}": Variable(f"{_JAVA} {_D}")
        for name in ("abstract", "annotations", "extends", "final", "implements", "public")
    },
    "api.header.include": Variable(f"{_C} {_CPP}"),
    "api.parser.class": Variable(f"{_CPP} {_JAVA} {_D}"),
    "api.position.type": Variable(f"{_JAVA} {_D}"),
    "api.pure": Variable(_C, ("full", *_FLAG)),
    "api.push-pull": Variable(f"yacc.c {_JAVA} {_D}", ("pull", "push", "both")),
    "api.token.constructor": Variable(f"{_CPP} {_D}", _FLAG),
    "lr.default-reduction": Variable(_ALL, ("most", "consistent", "accepting")),
    "lr.type": Variable(_ALL, ("lalr", "ielr", "canonical-lr", "lr(0)")),
    "parse.assert": Variable(f"{_C} {_CPP}", _FLAG),
    "parse.error": Variable(_ALL, ("simple", "detailed", "verbose", "custom")),
    "parse.lac": Variable(f"yacc.c lalr1.cc {_JAVA} {_D}", ("none", "full")),
    "parse.lac.es-capacity-initial": Variable("yacc.c"),
    "parse.lac.memory-trace": Variable("yacc.c", ("failures", "full")),
    "posix": Variable("yacc.c", _FLAG),
}
_RENAMED = {
    **{name: f"api.parser.{name}" for name in ("abstract", "annotations", "extends", "final", "implements", "public")},
    **dict.fromkeys(("lr.keep-unreachable-states", "lr.keep_unreachable_states"), "lr.keep-unreachable-state"),
    "api.push_pull": "api.push-pull",
    "api.tokens.prefix": "api.token.prefix",
    "filename_type": "api.filename.type",
    "lex_symbol": "api.token.constructor",
    "location_type": "api.location.type",
    "lr.default-reductions": "lr.default-reduction",
    "namespace": "api.namespace",
    "package": "api.package",
    "parser_class_name": "api.parser.class",
    "strictfp": "api.parser.strictfp",
    "stype": "api.value.type",
}
_VALUE_TYPES = ("none", "union", "union-directive", "variant", "yystype")
_IN_BRACES = ("api.prefix", "api.token.prefix", "api.location.type", "api.namespace", "api.parser.class")
_SKELETONS = {"c": ("yacc.c", "glr.c"), "c++": ("lalr1.cc", "glr.cc"), "java": (_JAVA, ""), "d": (_D, "")}
_CODE_PLACES = {"requires": f"{_C} {_CPP}", "provides": f"{_C} {_CPP}", "top": f"{_C} {_CPP}"}
_CODE_PLACES |= dict.fromkeys(("imports", "init", "lexer"), f"{_JAVA} {_D}")
_CODE_PLACES |= dict.fromkeys(("epilogue", "pre-printer", "post-printer"), _ALL)
_OLD_DIRECTIVES = {"%pure-parser": "%define api.pure", "%error-verbose": "%define parse.error verbose"}


class Setting(NamedTuple):
    value: str
    span: Span


class Options:
    """Reports what Bison refuses or warns of. Bison's command line can add to these, which we cannot know."""

    def __init__(self, reading: Reading, statements: Statements) -> None:
        self._reading = reading
        self._statements = statements
        self.settings: dict[str, Setting] = {}
        """By the present name of each variable."""
        self.skeleton = self._skeleton()
        """None for one that is not Bison's own, which may read any variable."""
        for declaration in statements.of("%define"):
            self._define(declaration, *declaration.arguments)
        self._check_combinations()
        self._check_spellings()
        for place, *_ in (found.arguments for found in statements.of("%code") if len(found.arguments) > 1):
            self._check_name(place, place.text, "place for `%code`", _CODE_PLACES)
        for version in (found.arguments[0] for found in statements.of("%require")):
            if not re.fullmatch(r'"\d+\.\d+(?:\.\d+)?(?:[-.][^"]*)?"', version.text):
                reading.report(error(version.span, "setting", '`%require` takes a version, such as `"3.8"`'))

    def value(self, variable: str) -> str | None:
        return self.settings[variable].value if variable in self.settings else None

    def _skeleton(self) -> str | None:
        languages = [found.arguments[0] for found in self._statements.of("%language")]
        language = _value_of(languages[0]).lower() if languages else "c"
        if language not in _SKELETONS:
            self._refuse(languages[0].span, '`%language` must be `"C"`, `"C++"`, `"D"` or `"Java"`')
            return None
        for written in (found.arguments[0] for found in self._statements.of("%skeleton")):
            name, known = _value_of(written), _ALL.split()
            if name not in known and "/" not in name:
                advice = (
                    self._reading.did_you_mean(name, known) or f"; for a file of your own, write {quoted(f'./{name}')}"
                )
                message = f"Bison has no skeleton {quoted(name)}, and writes no parser{advice}"
                self._reading.report(warning(written.span, "setting", message))
            return name if name in known else None
        glr = self._statements.of("%glr-parser")
        if glr and not _SKELETONS[language][1]:
            self._refuse(glr[0].span, "Bison writes GLR parsers only in C and C++")
        return _SKELETONS[language][bool(glr)] or None

    def _define(self, declaration: Declaration, variable: Token, written: Token | None = None) -> None:
        name, value = _RENAMED.get(variable.text, variable.text), _value_of(written) if written else ""
        if name == "variant" and value in ("", "true"):
            name, value = "api.value.type", "variant"
            self._outdated(declaration.span, "%define api.value.type variant")
        elif name != variable.text:
            self._outdated(variable.span, name)
        if earlier := self.settings.get(name):
            report = warning if earlier.value == value else error
            first = Related(earlier.span, "first set here")
            self._reading.report(report(declaration.span, "duplicate", f"{quoted(name)} is set twice", first))
        self.settings[name] = Setting(value, declaration.span)
        readers = {each: known.skeletons for each, known in VARIABLES.items()}
        if self._check_name(variable, name, "variable", readers):
            self._check_value(name, value, written or variable, written.kind if written else "name")

    def _check_name(self, token: Token, name: str, what: str, readers: dict[str, str]) -> bool:
        if self.skeleton and name not in readers:
            self._refuse(token.span, f"{quoted(name)} is no {what} of Bison{self._reading.did_you_mean(name, readers)}")
        elif self.skeleton and self.skeleton not in readers[name].split():
            users = listed([quoted(each) for each in readers[name].split()], "and")
            self._refuse(
                token.span, f"{quoted(name)} is only for {users}, and this parser is made from `{self.skeleton}`"
            )
        return name in readers

    def _check_value(self, name: str, value: str, token: Token, kind: str) -> None:
        values = VARIABLES[name].values
        if name == "api.value.type" and kind != "code" and self.skeleton != _JAVA:
            if value not in _VALUE_TYPES:
                self._refuse(
                    token.span, "`api.value.type` must be `union`, `variant`, or a type in braces such as `{int}`"
                )
            elif value == "variant" and self.skeleton in (*_C.split(), "glr.cc"):
                self._refuse(token.span, f'`{self.skeleton}` has no variants; they need `%language "C++"` without GLR')
        elif values and (value.lower() if name == "lr.type" else value) not in values:
            usual = [quoted(each) for each in VARIABLES[name].usual_values]
            self._refuse(token.span, f"{quoted(name)} must be {listed(usual)}")
        elif values and value and kind != "name" and values != _FLAG and "(" not in value:
            self._outdated(token.span, value)
        elif name in _IN_BRACES and value and kind != "code":
            self._outdated(token.span, f"{{{value}}}")

    def _check_combinations(self) -> None:
        settings, statements = self.settings, self._statements
        if "api.prefix" in settings and statements.of("%name-prefix"):
            self._refuse(settings["api.prefix"].span, "`api.prefix` takes the place of `%name-prefix`; keep one")
        if self.value("api.value.type") not in (None, "union-directive") and statements.of("%union"):
            self._refuse(settings["api.value.type"].span, "`api.value.type` takes the place of `%union`; keep one")
        needs_variants = self.value("api.token.constructor") in ("", "true") and self.skeleton in _CPP.split()
        if needs_variants and self.value("api.value.type") != "variant":
            self._refuse(settings["api.token.constructor"].span, "this needs `%define api.value.type variant`")
        if "api.token.raw" in settings:
            for token in [each for each in statements.tokens if each.kind == "character"][:1]:
                self._refuse(token.span, "with `api.token.raw`, each token needs a name in place of a character")

    def _check_spellings(self) -> None:
        for found in self._statements.declarations:
            written = self._reading.text[found.span.start : found.span.end]
            if found.directive in _OLD_DIRECTIVES:
                self._outdated(found.span, _OLD_DIRECTIVES[found.directive])
            elif found.arguments and found.arguments[0].kind == "=":
                self._outdated(found.span, f"{found.directive} {found.arguments[1].text}")
            elif not written.startswith(found.directive):
                self._outdated(
                    Span(found.span.path, found.span.start, found.span.start + len(found.directive)), found.directive
                )

    def _refuse(self, span: Span, message: str) -> None:
        self._reading.report(error(span, "setting", message))

    def _outdated(self, span: Span, modern: str) -> None:
        self._reading.report(warning(span, "outdated", f"this is an old spelling; Bison now writes {quoted(modern)}"))
        self._reading.correct(span, Correction(f"Change to {quoted(modern)}", [(span, modern)]))


def _value_of(token: Token) -> str:
    return token.text if token.kind == "name" else token.text[1:-1].strip()
