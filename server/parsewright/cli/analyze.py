"""`parsewright analyze`."""

import json
import sys
from argparse import Namespace

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.wording import counted
from parsewright.cli.arguments import UsageError
from parsewright.cli.inputs import Inputs
from parsewright.cli.places import Places
from parsewright.cli.terminal import print_diagnostics


def analyze(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    analysis = inputs.analysis(inputs.project.grammar(inputs.existing(arguments.grammar)))
    inputs.report(analysis.mistakes)
    if not analysis.is_whole:
        if not errors_among(analysis.mistakes):
            raise UsageError(f"{arguments.grammar}: this grammar has no rules")
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    elif arguments.format == "json":
        print(json.dumps(_summary(analysis, analysis.methods[-1], inputs.places), indent=2))
        print_diagnostics(errors_among(inputs.diagnostics), inputs.places, sys.stderr)
    else:
        inputs.report(analysis.diagnostics)
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stdout)
        print(f"LL(1): {counted(len(analysis.ll_conflicts), 'conflict')}")
        print(f"LALR(1): {analysis.lalr.state_count} states, {counted(len(analysis.lalr.conflicts), 'conflict')}")
    return inputs.status


def _summary(analysis: Analysis, method: str, places: Places) -> dict[str, object]:
    flat = analysis.top_down if method == "ll" else analysis.bottom_up
    summary: dict[str, object] = {"method": method, "k": 1, "productions": len(flat.productions) - 1}
    if method != "ll":
        table = analysis.lalr
        summary |= {
            "states": table.state_count,
            "shift_reduce": table.shift_reduce,
            "reduce_reduce": table.reduce_reduce,
        }
    summary["conflicts"] = [
        {
            "kind": conflict.kind,
            "lookahead": [flat.name(terminal) for terminal in conflict.lookahead],
            "rules": list(dict.fromkeys(map(flat.rule_of, (*conflict.productions, *(p for p, _ in conflict.shifts))))),
            "line": places.of(flat.productions[conflict.productions[0]].span).line,
        }
        for conflict in (analysis.ll_conflicts if method == "ll" else analysis.lalr.conflicts)
    ]
    return summary
