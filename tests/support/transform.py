"""What the tests of rewrites share."""

from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.model import Choice, Ref, Repeat
from grammar_engine.grammar.settings import Settings
from grammar_engine.transform.library import Original


def original_of(text, extension, others=None, **settings):
    texts = {f"/grammars/{name}": content for name, content in {f"main{extension}": text, **(others or {})}.items()}
    return Original(GrammarChoice(f"/grammars/main{extension}", Settings(**settings)), texts)


def sentences(grammar, length):
    """All up to a length, by brute force on the model: not even the lowering is shared with the rewrites."""
    derived = {name: set() for name in grammar.rules}

    def joined(lefts, rights):
        by_length = [[right for right in rights if len(right) == size] for size in range(length + 1)]
        return {left + right for left in lefts for fits in by_length[: length + 1 - len(left)] for right in fits}

    def strings(expression):
        match expression:
            case Ref(name=name) if name in derived:
                return derived[name]
            case Ref(name=name):
                pattern = grammar.terminals[name].pattern
                return {(pattern.text if pattern else name,)}
            case Choice(options=options):
                return set().union(*map(strings, options))
            case Repeat(item=item, minimum=minimum, maximum=maximum):
                once, found, current = strings(item), set(), {()}
                for rounds in range((minimum + length if maximum is None else maximum) + 1):
                    if rounds >= minimum:
                        current -= found
                        found |= current
                    current = joined(current, once)
                return found
        found = {()}
        for item in expression.items:
            found = joined(found, strings(item))
        return found

    while True:
        before = sum(map(len, derived.values()))
        for name, rule in grammar.rules.items():
            derived[name] = derived[name].union(*(strings(each.body) for each in rule.alternatives))
        if sum(map(len, derived.values())) == before:
            return derived[grammar.start]
