"""The lexing traps of a Lark grammar, for the lexer that it is run with."""

from contextlib import suppress

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.analysis.general import tries_every_token, wants_general_parser
from grammar_engine.explain.traps.fusions import accepted_fusion, ambiguous_fusion
from grammar_engine.explain.traps.patterns import greedy_patterns, lost_spellings, slow_patterns
from grammar_engine.explain.traps.scenes import Scenes
from grammar_engine.explain.traps.thefts import Thefts
from grammar_engine.explain.traps.tokens import TokenTrials
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError
from grammar_engine.lexer.lexicon import build_general_lexicon, build_lexicon


def lexing_traps(checked: CheckedGrammar, overlaps: list[Diagnostic]) -> list[Diagnostic]:
    """What the diagnostics about overlaps have said is not said again."""
    grammar, tables = checked.grammar, checked.bottom_up
    is_earley, is_dynamic = wants_general_parser(checked), tries_every_token(checked)
    lexicon = (build_general_lexicon if is_earley else build_lexicon)(grammar, tables.grammar)
    tokens = TokenTrials(tables.grammar, lexicon)
    found = [*slow_patterns(tokens), *greedy_patterns(tokens)]
    numbers = {tokens.span(terminal): terminal for terminal in tokens.ranks}
    known = {(numbers[each.span], numbers[each.related[0].span]) for each in overlaps}
    shadowed = {numbers[each.span] for each in overlaps if each.code == "token-shadowed"}
    with suppress(LimitError):
        scenes = Scenes(tokens, tables.lalr_without_limit if is_earley else tables.as_in_lark)
        contexts = None if is_dynamic else {tokens.sought(each) for each in scenes.states}
        for loser, winner, diagnostic in lost_spellings(tokens, contexts):
            if loser not in shadowed and (loser, winner) not in known:
                known.add((loser, winner))
                found.append(diagnostic)
        follow = tables.sets.follow
        if is_dynamic:
            found += filter(None, [ambiguous_fusion(scenes, follow)])
        elif not is_earley:
            found += Thefts(scenes, follow, known).diagnostics()
            found += filter(None, [accepted_fusion(scenes, follow) if grammar.settings.parser else None])
    return found
