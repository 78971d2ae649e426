"""What Bison's own XML report says of a grammar, and a parser that runs its table."""

import tempfile
from pathlib import Path
from xml.etree import ElementTree

from support import run_tool


class BisonReport:
    def __init__(self, text):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "g.y").write_bytes(text.encode(errors="surrogateescape"))
            run_tool(
                "bison", "-Wnone", "--xml=g.xml", "--report=solved", "-o", "g.c", "g.y", cwd=folder, errors="replace"
            )
            report = ElementTree.fromstring(Path(folder, "g.xml").read_text(errors="replace"))
        self.rules = {rule.get("number"): rule for rule in report.iter("rule")}
        self.states = list(report.iter("state"))

    def useless(self, where):
        """The rules that are useless in the `grammar` or in the `parser`, by their numbers."""
        return {int(number) for number, rule in self.rules.items() if rule.get("usefulness") == f"useless-in-{where}"}

    @property
    def conflict_count(self):
        return sum(each.get("enabled") == "false" for state in self.states for each in state.iter("reduction"))

    def resolutions(self):
        """How precedence settles each rule against each token."""
        found = (each for state in self.states for each in state.iter("resolution"))
        return {(each.get("rule"), each.get("symbol")): each.get("type") for each in found}

    def grouping(self, tokens):
        """The tokens with brackets around each rule of several symbols. None if Bison's parser refuses them."""
        stack, tokens = [(0, "")], [*tokens, "$end"]
        while len(tokens) > 1 or not self._accepts(stack[-1][0]):
            state = self.states[stack[-1][0]]
            if any(each.get("symbol") == tokens[0] for each in state.iter("error")):
                return None
            if (target := self._target(stack[-1][0], tokens[0])) is not None:
                stack.append((target, tokens.pop(0)))
                continue
            enabled = {each.get("symbol"): each for each in state.iter("reduction") if each.get("enabled") == "true"}
            if (reduction := enabled.get(tokens[0], enabled.get("$default"))) is None:
                return None
            rule = self.rules[reduction.get("rule")]
            parts = [stack.pop()[1] for _ in rule.iter("symbol")][::-1]
            text = f"({' '.join(parts)})" if len(parts) > 1 else "".join(parts)
            stack.append((self._target(stack[-1][0], rule.findtext("lhs")), text))
        return stack[-1][1]

    def _accepts(self, state):
        return self._target(state, "$end") is not None

    def _target(self, state, symbol):
        moves = self.states[state].iter("transition")
        return next((int(move.get("state")) for move in moves if move.get("symbol") == symbol), None)
