"""Starts `anchorlog open` on the demo in this folder, and fetches its first page and the files that the page needs."""

import re
import subprocess
import sys
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

fetch = build_opener(ProxyHandler({})).open  # raises at any status but success
command = [sys.executable, "-m", "anchorlog", "open", "anchorlog-demo", "--listen", "0", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
    try:
        address = app.stdout.readline().strip()
        page = fetch(address, timeout=60).read().decode()
        needed = set(re.findall(r'"(static/[\w.-]+)"', page))
        assert needed and "data-tone" in page, page
        for name in needed:
            fetch(urljoin(address, name), timeout=60)
    finally:
        app.terminate()
