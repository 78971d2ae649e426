"""A process that checks files for the command that started it."""

from dataclasses import dataclass

from grammar_engine.grammar.diagnostics import Diagnostic
from parsewright.cli.arguments import UsageError
from parsewright.cli.checking.files import check_file
from parsewright.cli.checking.names import NameCheck
from parsewright.cli.inputs import Inputs
from parsewright.workers.channel import become_worker, send_to_parent

File = tuple[str, bool]
"""A path, and whether it is a source file."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """All that checking one file adds to the inputs."""

    diagnostics: list[Diagnostic]
    texts: dict[str, str]
    configurations: list[str]

    def add_to(self, inputs: Inputs) -> None:
        for path in self.configurations:
            inputs.project.configuration_for(path)
        inputs.places.add(self.texts)
        inputs.report(self.diagnostics)


class _Checker:
    """It gets files in their order, so it need not repeat what came with an earlier one."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._names = NameCheck(inputs)
        self._sent_texts: set[str] = set()
        self._configuration_count = 0

    def outcome(self, file: File) -> Outcome | None:
        """None for a file that the command should not have been given. It then meets the failure itself."""
        inputs = self._inputs
        try:
            check_file(*file, inputs, self._names)
        except UsageError:
            return None
        found = inputs.take_reported()
        paths = {each.span.path for each in found} | {other.span.path for each in found for other in each.related}
        texts = {
            path: str(inputs.places.texts[path]) for path in paths - self._sent_texts if path in inputs.places.texts
        }
        self._sent_texts.update(texts)
        configurations = [each.path for each in inputs.project.configurations[self._configuration_count :]]
        self._configuration_count += len(configurations)
        return Outcome(found, texts, configurations)


def main() -> None:
    """Takes the command's arguments, and then batches of files."""
    next_message = become_worker()
    checker = _Checker(Inputs(next_message()))
    while True:
        send_to_parent([checker.outcome(file) for file in next_message()])
