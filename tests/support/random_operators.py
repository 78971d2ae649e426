"""Random Bison grammars of operators whose precedence is only partly declared, and Bison's verdict on our fixes."""

from itertools import product

from grammar_engine.authoring.fixes.by_code import fixes_for
from support.authoring import after, at_cursor
from support.bison_report import BisonReport

SIGNS = ["'+'", "'-'", "'*'", "'/'", "'^'", "'<'", "'&'", "'@'", "'~'"]
EXTRAS = ["'-' e", "'!' e", "e '[' e ']'", "e '?' e ':' e", "IF e THEN e | IF e THEN e ELSE e", "'(' e ')'"]


def random_operators(rng):
    """The text, and for each declared operator its tokens, its level and its associativity."""
    directions = [rng.choice(["left", "left", "right", "nonassoc"]) for _ in range(rng.randint(1, 4))]
    lines = [f"%{direction} L{level}" for level, direction in enumerate(directions)]
    alternatives, declared = ["N", *rng.sample(EXTRAS, rng.randint(0, 2))], []
    for sign in rng.sample(SIGNS, rng.randint(2, 5)):
        level, way = rng.randrange(len(lines)), rng.choice(["token", "rule", "first token", "none"])
        tokens = [sign, "WORD"] if way == "first token" else [sign]
        lines[level] += f" {sign}" if way.endswith("token") else ""
        alternatives.append(f"e {' '.join(tokens)} e" + (f" %prec L{level}" if way == "rule" else ""))
        declared += [] if way == "none" else [(tokens, level, directions[level])]
    rng.shuffle(alternatives)
    return "\n".join(["%token N WORD IF THEN ELSE", *lines, "%%", f"e: {' | '.join(alternatives)} ;\n"]), declared


def precedence_fixes(text):
    """The title of each, and the text after it."""
    subject, _, _ = at_cursor({"g.y": text.replace("$0", "$-1")})
    conflicts = [found for found in subject.analysis.diagnostics if found.code in ("shift-reduce", "reduce-reduce")]
    offered = [fix for found in conflicts for fix in fixes_for(subject, found) if not fix.title.startswith("Accept")]
    return [(fix.title, after(subject, fix.edits)["g.y"]) for fix in offered]


def faults_of(before, fixed_text, declared=()):
    """What is wrong with a fix, by Bison's reports."""
    fixed = BisonReport(fixed_text)
    faults = [] if fixed.conflict_count < before.conflict_count else ["it removes no conflict"]
    faults += [f"it loses rule {number}" for number in fixed.useless("parser") - before.useless("parser")]
    old, new = before.resolutions(), fixed.resolutions()
    faults += [f"it changes {pair}" for pair in old if new.get(pair, old[pair]) != old[pair]]
    for (first, level, direction), (second, other, _) in product(declared, repeat=2):
        tokens, one, two = ["N", *first, "N", *second, "N"], " ".join(first), " ".join(second)
        ways = {"left": f"((N {one} N) {two} N)", "right": f"(N {one} (N {two} N))", "nonassoc": None}
        meant = ways[direction if level == other else "left" if level > other else "right"]
        if fixed.grouping(tokens) not in (meant, before.grouping(tokens) if fixed.conflict_count else meant):
            faults.append(f"it regroups {tokens}")
    return faults
