"""The Earley parser of a Lark grammar that runs on another, for a second opinion on texts with errors."""

import asyncio
from dataclasses import replace

from grammar_engine.config.project import GrammarChoice
from grammar_engine.syntax.language import Blueprint, Language
from parsewright.workers.pool import WorkerError, WorkerPool
from parsewright.workers.questions import Question, blueprint_for


class EarleyTwin:
    """A worker builds it when it is first wanted, and all the files of a language share it."""

    def __init__(self, choice: GrammarChoice, language: Language, pool: WorkerPool) -> None:
        self._choice = replace(choice, settings=replace(choice.settings, parser="earley"))
        self._language = language
        self._pool = pool
        self._building: asyncio.Task[Language | None] | None = None

    async def language(self) -> Language | None:
        """None if it cannot be built. An edit that ends the wait does not end the work."""
        self._building = self._building or asyncio.create_task(self._build())
        return await asyncio.shield(self._building)

    def stop(self) -> None:
        if self._building:
            self._building.cancel()

    async def _build(self) -> Language | None:
        """From the texts of the running language, as the editor's may have errors by now."""
        question = Question(self._choice, self._language.sources, blueprint_for, ())
        try:
            answer = await self._pool.ask(question, is_slow=True)
        except WorkerError:
            return None
        return await asyncio.to_thread(Language, answer.value) if isinstance(answer.value, Blueprint) else None
