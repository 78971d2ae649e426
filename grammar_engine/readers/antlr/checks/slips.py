"""Habits from other notations, with how ANTLR writes the same."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.token_stream import NotationError

_ADVICE = {
    r"::=|:=|=(?!>)|→|<-": "ANTLR writes `:` after a rule's name, and `;` after the rule before it",
    r"=>": "ANTLR 4 needs no `=>`, as it looks ahead as far as it must; remove it, and a `( )` before it",
    r"%(?:left|right|nonassoc|prec\w*)\b": "ANTLR has no levels to declare: the earlier alternative binds tighter",
    r"%ignore\b": "to ignore a token, end its rule with `-> skip`",
    r"%import\b": "ANTLR imports a whole grammar, as in `import Name;`",
    r"%empty\b": "for the empty string, leave the alternative empty",
    r"%[%\w]+": "ANTLR has no `%` declarations; a token is a rule such as `NUMBER : [0-9]+ ;`",
    r"#[^\n]*|--\s|\(\*": "ANTLR's comments start with `//`, or stand in `/* */`",
    r"<[\w -]+>": "ANTLR's names have no angle brackets",
    r"/(?:\\.|[^/\s\\])+/": "ANTLR has no regular expressions; write a lexer rule such as `NUMBER : [0-9]+ ;`",
    r"/": "ANTLR writes `|` between alternatives",
    r",": "ANTLR writes nothing between the parts of a sequence; to match a comma, write `','`",
    r"-\s*'": "ANTLR writes a range as `'a'..'z'` or `[a-z]`",
    r"-(?<=\w-)\w": "a name has only letters, digits and `_`",
    r"[!^](?<=[\w')][!^])": "ANTLR 4 builds its trees itself, and has no `^` or `!`; remove it",
    r"[!^]": "ANTLR writes `~` for any character or token but these",
    r"\\[a-zA-Z]": "an escape stands in quotes or in a set, as in `'\\n'` or `[ \\t]`",
}
_HABITS = {re.compile(pattern): advice for pattern, advice in _ADVICE.items()}


def explained(problem: NotationError, text: str) -> tuple[Span, str]:
    """The place and message of a syntax error, which says how ANTLR writes it if it is at a known habit."""
    path, start = problem.span.path, problem.span.start
    for pattern, advice in _HABITS.items() if ", not " in str(problem) else ():
        if found := pattern.match(text, start):
            return Span(path, start, found.end()), advice
    return problem.span, str(problem)
