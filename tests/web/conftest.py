import os

import pytest
from playwright.sync_api import expect

from tests.live.running import CHROMIUM, LAPTOP, PATIENCE_S, chromium
from tests.web.running import write_job


@pytest.fixture(autouse=True)
def own_archive(monkeypatch):
    monkeypatch.delenv("ANCHORLOG_DB", raising=False)


@pytest.fixture
def job(tmp_path):
    (tmp_path / "site").mkdir()
    return write_job(tmp_path / "site")


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, so the pages are not tested")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with chromium() as browser:
        yield browser


@pytest.fixture
def new_page(browser):
    """Each is a device of its own. None may fail in a script, break the policy or call on another host."""
    faults, contexts = [], []

    def make(size=LAPTOP):
        contexts.append(browser.new_context(viewport=size))
        page = contexts[-1].new_page()
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("pageerror", lambda each: faults.append(each))
        page.on("dialog", lambda dialog: dialog.accept())
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on("request", lambda request: "://127.0.0.1:" in request.url or faults.append(request.url))
        return page

    yield make
    for context in contexts:
        context.close()
    assert faults == []
