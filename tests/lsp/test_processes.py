"""The server's child processes end, whenever it stops waiting for them."""

import asyncio

import pytest

from parsewright.workers.processes import cancel_other_tasks, end_process, start_module
from support.raw_editor import PATIENCE


@pytest.mark.parametrize("was_cancelled", [False, True])
@pytest.mark.parametrize("turns", range(1, 9))
async def test_exiting_while_a_worker_starts(turns, was_cancelled):
    async def work():
        worker = await start_module("parsewright.workers.main")
        try:
            await worker.wait()
        finally:
            await end_process(worker)

    task = asyncio.create_task(work())
    for _ in range(turns):
        await asyncio.sleep(0)
    if was_cancelled:
        task.cancel()
    async with asyncio.timeout(PATIENCE):
        await cancel_other_tasks()
    assert task.cancelled()


async def test_ending_a_process_whose_output_nobody_reads(monkeypatch, tmp_path):
    (tmp_path / "talkative.py").write_text(
        "import sys\nprint('x' * 2_000_000, flush=True)\nprint('written', file=sys.stderr, flush=True)\ninput()\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    process = await start_module("talkative", pipes_errors=True)
    async with asyncio.timeout(PATIENCE):
        assert (await process.stderr.readline()).strip() == b"written"
        await end_process(process)
    assert process.returncode
