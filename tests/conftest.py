import pytest

from support import slow_but_first
from support.editor import CLIENTS, SERVER, Editor


@pytest.fixture(scope="session", autouse=True)
def temporary_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PARSEWRIGHT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(params=slow_but_first(CLIENTS))
async def editor(request, tmp_path):
    client = await SERVER.start()
    editor = Editor(client, tmp_path)
    await editor.start(request.param)
    yield editor
    await client.shutdown_session()
    await client.stop()
