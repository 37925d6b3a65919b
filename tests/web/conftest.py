import pytest

from tests.live.running import LAPTOP, browser, note_faults  # noqa: F401
from tests.web.running import write_job


@pytest.fixture(autouse=True)
def own_archive(monkeypatch):
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)


@pytest.fixture
def job(tmp_path):
    (tmp_path / "site").mkdir()
    return write_job(tmp_path / "site")


@pytest.fixture
def new_page(browser):  # noqa: F811
    """Each is a device of its own. None may fail in a script, break the policy or call on another host."""
    faults, contexts = [], []

    def make(size=LAPTOP):
        contexts.append(browser.new_context(viewport=size))
        page = contexts[-1].new_page()
        note_faults(page, faults)
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    yield make
    for context in contexts:
        context.close()
    assert faults == []
