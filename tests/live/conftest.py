import pytest

from tests.live.virtual import VirtualWatch


@pytest.fixture
def watch(tmp_path):
    """One calm phone, which has been watched for 12 s."""
    watch = VirtualWatch(tmp_path / "anchorlog.db")
    assert watch.run(12)[-1] == "ok"
    yield watch
    watch.watch.recorder.finish()
