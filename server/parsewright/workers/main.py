"""The main loop of a process that runs jobs and answers questions for the server."""

import gc

from parsewright.workers.channel import become_worker, send_to_parent
from parsewright.workers.jobs import Job, run
from parsewright.workers.questions import Answerer, Question


def main() -> None:
    next_message, answerer = become_worker(), Answerer()
    while True:
        message: Job | Question = next_message()
        if isinstance(message, Question):
            send_to_parent(answerer.answer(message))
            gc.collect(2 if answerer.has_read_anew else 0)  # A full collection would hold up the next question.
        else:
            for update in run(message):
                send_to_parent(update)
            gc.collect()


if __name__ == "__main__":
    main()
