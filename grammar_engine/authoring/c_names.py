"""The names that a token or a start condition cannot have, as Bison and flex make it a name in C."""

import re

from grammar_engine.authoring.subject import Subject
from grammar_engine.grammar.index import SymbolKind
from grammar_engine.grammar.wording import quoted

_C = """auto bool break case char const continue default do double else enum extern false float for goto if inline
int long register restrict return short signed sizeof static struct switch true typedef typeof union unsigned void
volatile while _Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local NULL"""
_CPP = """alignas alignof and asm catch class compl concept const_cast constexpr decltype delete dynamic_cast explicit
export friend mutable namespace new noexcept not nullptr operator or private protected public reinterpret_cast requires
static_assert static_cast template this throw try typeid typename using virtual xor"""
_FLEX = "BEGIN ECHO REJECT INITIAL EOF FILE input unput stdin stdout stderr"
_GENERATED = re.compile(r"yy[a-z_]\w*|YY[A-Z_]\w*")
_IS_CPP = re.compile(r'%language\s+"(?i:c\+\+)"|%skeleton\s+"[^"\n]*\.cc"')


def c_name_problem(subject: Subject, name: str, kind: SymbolKind) -> str | None:
    if not subject.grammar.notation.has_separate_lexer or kind not in ("terminal", "condition"):
        return None
    word = subject.grammar.token_prefix + name if kind == "terminal" else name
    is_cpp = not subject.path.lower().endswith(".y") or _IS_CPP.search(subject.text(subject.path))
    if word in _C.split():
        owner = "C"
    elif is_cpp and word in _CPP.split():
        owner = "C++"
    elif _GENERATED.fullmatch(word):
        owner = "the code that Bison and flex write"
    elif subject.lexers and word in _FLEX.split():
        owner = "the code that flex writes"
    else:
        return None
    return f"{quoted(word)} has a meaning of its own in {owner}, so the result would not compile."
