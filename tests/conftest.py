from contextlib import ExitStack

import pytest
from relays import Running


@pytest.fixture
def keep(tmp_path, monkeypatch):
    """Closes what it is given when the test ends. The test runs in a scratch folder."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def keep(thing):
            stack.callback(thing.close)
            return thing

        yield keep


@pytest.fixture
def start(keep):
    """start("bridge -m fixed13", port) returns the tool once it is ready."""

    def start(words, *more, **options):
        running = keep(Running.tool(*words.split(), *more, **options))
        running.wait_for("ready")
        return running

    return start
