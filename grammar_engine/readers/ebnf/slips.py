"""Habits from other notations, with how EBNF writes the same."""

import re

from grammar_engine.readers.ebnf.style import Flavour
from grammar_engine.readers.token_stream import NotationError

_ADVICE = {
    r"(?<==)>|<-|←|⇒": "EBNF writes `{sign}` after a rule's name",
    r"%(?:left|right|nonassoc|prec)": "EBNF has no precedence; give each level of operators a rule of its own",
    r"%empty": "for the empty string, write `ε` or nothing",
    r"%ignore": "white space between tokens is skipped anyway, as is an unused rule whose name ends in `comment`",
    r"%[%\w]": 'EBNF has no `%` declarations; a token is a rule such as `digit {sign} "0".."9"`',
    r"~": "for any character but some, write `[^abc]`; to leave a part out of another, write `a - b`",
    r"\\[dws]": "write a class such as `[0-9]`, or a regular expression such as `/\\d+/`",
    r"\\": 'an escape stands in quotes, as in `"\\n"`',
    r"\$": 'the end of the text is `EOF`; for the sign itself, write `"$"`',
    r"[*+?]": "this sign repeats what stands before it; to match the sign itself, put it in quotes",
    r"[-<>@&^]": "a terminal stands in quotes, so put this sign in them",
}
_HABITS = {re.compile(pattern): advice for pattern, advice in _ADVICE.items()}


def explained(problem: NotationError, text: str, style: Flavour) -> str:
    """The message of a syntax error, which says how EBNF writes it if it is at a known habit."""
    for pattern, advice in _HABITS.items() if ", not " in str(problem) else ():
        if pattern.match(text, problem.span.start):
            return advice.format(sign=style.sign)
    return str(problem)
