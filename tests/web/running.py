"""The app in a thread or as the real command, and small jobs whose figures are known by construction."""

import json
import queue
import secrets
import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import anchorlog
from anchorlog.archive.crew import file_mark
from anchorlog.web.routes import JOB_HEADER
from tests.live.running import PATIENCE_S, serving_process

# Three pins held 8 kN, so each is good for 5 kN. A guy of 12 kN takes three.
# With n pins a guy takes (5 n - 2) / (12 - 2) of the wind: two allow 400 N/m², and one 150.
TENT = """# The harbour's tent
[job]
id = "harbour"  # on the rig too
name = "Harbour tent"
procedure = "peak"

[ground]
soil = "dense-sand"
tested = "wet"
in_use = "wet"

[loads]
factor = 1.0
wind_pressure = "500 N/m2"
height = "5 m"
terrain = "II"

[weather]
action = "Clear the tent"
lead_time = "30 min"
responsible = "Site manager"
service = "DMI"

[pins.long]
diameter = "35 mm"
depth = "120 cm"

# From the tent book, page 4
[[points]]
name = "Guy"
count = 4
pin = "long"
force = "12 kN"  # in the worst case
angle = 45
permanent = "2 kN"

[[inspections]]
what = "No pin has lifted"
""" + "".join(
    f'\n[[tests]]\nload = "8 kN"\npin = "long"\nangle = 45\nposition = "{position}"\n'
    for position in ("north", "east", "south")
)


def write_job(folder, text=TENT):
    (folder / "job.toml").write_text(text, "utf-8")
    return folder / "job.toml"


def count(pins, first=1, last=4, **facts):
    """An entry as a phone sends it."""
    planned = {"pin": "long", "diameter_mm": 35, "depth_mm": 1200}
    counted = {"kind": "count", "structure": "", "point": "Guy", "first": first, "last": last, "pins": pins}
    return entry(counted | {"planned": planned} | facts)


def tick(in_order=True, what="No pin has lifted", remark=""):
    return entry({"kind": "inspection", "what": what, "in_order": in_order, "remark": remark})


def entry(facts):
    return {"id": secrets.token_hex(16), "job": "harbour", "author": "Crew chief", "facts": facts}


@contextmanager
def served(job, **options):
    """Gives its addresses. The crew's is there also if it is not shared."""
    stop, started = threading.Event(), queue.Queue()
    options |= {"listen": "127.0.0.1:0", "on_start": started.put, "stop": stop}
    thread = threading.Thread(target=anchorlog.open_app, args=[job], kwargs=options)
    thread.start()
    try:
        addresses = started.get(timeout=PATIENCE_S)
        yield type(addresses)(addresses.office, addresses.crew or addresses.office + "crew/")
    finally:
        stop.set()
        thread.join()


def open_process(folder, *arguments):
    return serving_process(folder, ["open", "--listen", "127.0.0.1:0", *arguments], TMPDIR=str(folder))


def ask(address, body=None, job=None, **headers):
    """A GET or, with a body, a POST as the page makes it. The reply has `status`, `text` and perhaps `json`."""
    parts = urlsplit(address)
    if body is not None:
        headers = {"Origin": f"http://{parts.netloc}", JOB_HEADER: file_mark(job) if job else ""} | headers
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
    connection = HTTPConnection(parts.netloc, timeout=PATIENCE_S)
    try:
        connection.request("GET" if body is None else "POST", address.split(parts.netloc, 1)[1], body, headers)
        reply = connection.getresponse()
        reply.text = reply.read().decode(errors="replace")
    finally:
        connection.close()
    reply.json = json.loads(reply.text) if "json" in reply.getheader("Content-Type", "") else None
    return reply
