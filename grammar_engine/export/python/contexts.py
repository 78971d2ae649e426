"""Where the scanner has to know which tokens the parser can accept."""

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.lexer.overlaps import takers


class Contexts:
    """An exported scanner takes every token to be acceptable, unless the parser names the contested ones that are."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._risks: list[tuple[int, int]] = []
        """Pairs of sets: the scanner must be told if any of the first is acceptable, and any of the second is not."""
        self._ignored = sum({1 << rule.terminal for rule in lexicon.rules if rule.ignored})
        self.contested = 0
        if lexicon.is_contextual:
            for rule, rivals in zip(lexicon.rules, takers(lexicon), strict=True):
                if rivals := rivals & ~self._ignored:
                    self._add(-1 if rule.ignored else 1 << rule.terminal, rivals, 1 << rule.terminal)
        if lexicon.lexer:
            for each in lexicon.lexer.rules:
                results = [lexicon.numbers[name] for name in each.results if name in lexicon.numbers]
                tokens = sum({1 << terminal for terminal in results})
                if each.has_predicate or len(each.results) > 1:
                    is_plain = len(results) == len(each.results) and not each.has_predicate
                    self._add(tokens if is_plain else -1, 1 << results[0] if is_plain else tokens, tokens)
            if last := lexicon.numbers.get(lexicon.lexer.last_token or ""):
                self._add(1 << last, 1 << END, 1 << last)
        if layout := lexicon.layout:  # A last line without a line break gets one if that is acceptable.
            self._add(1 << END | 1 << layout.dedent, 1 << layout.newline, 0)

    def of(self, acceptable: int, perhaps: int = 0) -> int | None:
        """What to tell the scanner, if anything. The tokens of `perhaps` are acceptable in some calls of the rule."""
        if any(wanted & (acceptable | perhaps) and rivals & ~acceptable for wanted, rivals in self._risks):
            return acceptable & self.contested
        return None

    def _add(self, wanted: int, rivals: int, victims: int) -> None:
        self._risks.append((wanted, rivals))
        self.contested |= rivals | victims & ~self._ignored
