"""TextMate matches within one line, so a longer token is cut into a beginning, a middle and an end."""

from typing import Any

from grammar_engine.export.textmate.oniguruma import Part, either, has_groups, not_empty, numbered, row

Rule = dict[str, Any]
_MAX_FORMS = 40


def forms_of(whole: Part) -> list[Part]:
    """Its alternatives, multiplied out until each has its line breaks in loops."""
    done: list[Part] = []
    pending = [whole]
    while pending:
        form = pending.pop()
        items = _items(form)
        place = next((place for place, item in enumerate(items) if _spans_lines(item)), None)
        if len(done) + len(pending) > _MAX_FORMS:
            done.append(form)
        elif form.kind == "loop" and form.sample and form.inner[0].kind == "either" and form.inner[0].is_endless:
            pending.append(form.inner[0])  # As for a newline token that takes in comments.
        elif form.kind == "either":
            pending += form.inner[::-1]
        elif place is not None and items[place].kind == "either":
            pending += [row([*items[:place], each, *items[place + 1 :]]) for each in items[place].inner[::-1]]
        else:
            done.append(form)
    return done


def opener_of(form: Part) -> Part | None:
    """What comes before the first loop that can pass a line's end. None if the form stays on its line."""
    items = _items(form)
    place = next((place for place, item in enumerate(items) if _spans_lines(item)), None)
    return None if place is None or items[place].is_blank else row(items[:place])


def span_rule(form: Part, opener: Part) -> Rule:
    """Raises PatternError."""
    rest = _items(form)[len(_items(opener)) :]
    loops = [item for item in rest if item.kind == "loop" and _spans_lines(item) and not item.is_blank]
    closer = row(item for item in rest if item not in loops)
    options = (step for loop in loops for step in _options(loop.inner[0]) if not step.recurs and not has_groups(step))
    steps = list(filter(None, map(not_empty, options)))
    middle = either(steps).source if steps else "(?!)"
    is_greedy = len(loops) == 1 and not loops[0].is_lazy
    end = closer.source if closer.sample else rf"(?=[\s\S])(?!{middle})"
    if closer.sample and is_greedy and steps and not any(map(_starts_with_break, steps)):
        end += r"|(?=\n)"  # Only an escape takes it over a line's end, so one that is left open ends there.
    begin, end = numbered(opener.source, end)
    rule: Rule = {"begin": begin, "end": end, "patterns": [{"match": middle}] if steps else []}
    return rule | {"applyEndPatternLast": 1} if is_greedy else rule


def _starts_with_break(part: Part) -> bool:
    if part.kind == "atom":
        return part.breaks
    for inner in part.inner:
        if _starts_with_break(inner):
            return True
        if part.kind == "row" and inner.sample:
            break
    return False


def _spans_lines(part: Part) -> bool:
    return part.breaks and part.is_endless and (part.kind != "either" or any(map(_has_long_loop, part.inner)))


def _has_long_loop(part: Part) -> bool:
    return any(map(_spans_lines, _items(part)))


def _items(part: Part) -> tuple[Part, ...]:
    return part.inner if part.kind == "row" else (part,)


def _options(part: Part) -> tuple[Part, ...]:
    return part.inner if part.kind == "either" else (part,)
