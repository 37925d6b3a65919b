"""The real command in a process of its own, and a browser to look at its page."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE_S = 60  # only a failing test waits this long
LAPTOP, PHONE = {"width": 1366, "height": 650}, {"width": 390, "height": 844}
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, so the pages are not tested")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with chromium() as browser:
        yield browser


def note_faults(page, faults):
    """A script that fails, a breach of the policy and a call on another host go into `faults`."""
    page.set_default_timeout(1000 * PATIENCE_S)
    page.on("pageerror", lambda each: faults.append(each))  # an older Playwright refuses a built-in method
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: "://127.0.0.1:" in request.url or faults.append(request.url))


def watch_process(folder, *arguments):
    return serving_process(folder, ["watch", "--listen", "0", *arguments], PYTHONUNBUFFERED="")


@contextmanager
def serving_process(folder, arguments, **variables):
    """Its `address` is the first line that it printed."""
    command = [sys.executable, "-m", "anchorlog", *map(str, arguments)]
    environment = os.environ | {"ANCHORLOG_DB": "", "PYTHONIOENCODING": "utf-8"} | variables
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, env=environment, encoding="utf-8", **pipes) as process:
        try:
            process.address = process.stdout.readline().strip()
            assert process.address.startswith("http://127.0.0.1:"), process.stderr.read()
            yield process
        finally:
            process.kill()


def state(address):
    _, _, host, folder = address.split("/", 3)
    connection = HTTPConnection(host, timeout=PATIENCE_S)
    try:
        connection.request("GET", f"/{folder}state")
        return json.load(connection.getresponse())
    finally:
        connection.close()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found


def tile(page, name):
    return page.locator(".tile").filter(has=page.get_by_text(name, exact=True))


def acknowledge_all(page):
    def silent():
        page.evaluate("document.querySelector('#alarm[open] button')?.click()")
        return page.evaluate("!document.querySelector('#alarm').open && window.sirens === 0")

    wait_for(silent)


def cut_off(page, selector, may_scroll=False):
    """The text of each such element that does not show whole."""
    script = """(parts, mayScroll) => parts.filter((part) => {
      const box = part.getBoundingClientRect(), around = part.closest("section, dialog").getBoundingClientRect();
      const scrolls = getComputedStyle(part).overflowY !== "visible" && part.scrollHeight > part.clientHeight;
      return box.right > Math.min(around.right, innerWidth) || part.scrollWidth > part.clientWidth || scrolls
        || box.bottom > Math.min(around.bottom, mayScroll ? Infinity : innerHeight);
    }).map((part) => part.textContent)"""
    assert page.locator(selector).count()
    return page.locator(selector).evaluate_all(script, may_scroll)


def too_small(page):
    """Text under 14 px, and buttons under 44 px."""
    script = """() => [...document.body.querySelectorAll("*")].filter((part) => part.checkVisibility() && (
      (!part.children.length && part.textContent && parseFloat(getComputedStyle(part).fontSize) < 14)
      || (part.matches("button") && part.offsetHeight < 44))).map((part) => part.textContent)"""
    return page.evaluate(script)
