"""The real command in a process of its own, and a browser to look at its page."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection

from playwright.sync_api import sync_playwright

PATIENCE_S = 60  # only a failing test waits this long
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def watch_process(folder, *arguments):
    """Its `address` is the first line that it printed."""
    command = [sys.executable, "-m", "anchorlog", "watch", "--listen", "0", *map(str, arguments)]
    environment = os.environ | {"ANCHORLOG_DB": "", "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": ""}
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
