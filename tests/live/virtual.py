"""A watch on mock phones with a virtual clock and no network, so that hours pass in seconds and nothing is timed."""

import contextlib
import json
from datetime import UTC, datetime, timedelta, timezone
from urllib.parse import parse_qsl, urlsplit

from anchorlog.archive.store import open_archive
from anchorlog.job.load import load_job
from anchorlog.live.clock import WatchClock
from anchorlog.live.mock_phone import MockPhone
from anchorlog.live.phyphox import PhoneClient, PhoneError
from anchorlog.live.routes import LivePage
from anchorlog.live.sources import parse_sources
from anchorlog.live.stand import Agreements
from anchorlog.live.watch import Watch
from anchorlog.readers.log.blocks import RigLog

STEP_S = 0.25
SITE_ZONE = timezone(timedelta(hours=2))
EVENING = datetime(2027, 6, 12, 19)


class Clock(WatchClock):
    """It reads 0 at `start`, in the site's wall time."""

    def __init__(self, start=EVENING):
        self.now_s = 0.0
        self.zone = SITE_ZONE
        self._origin = start.replace(tzinfo=SITE_ZONE).astimezone(UTC)

    def origin(self):
        return self._origin

    def __call__(self):
        return self.now_s


class DirectClient(PhoneClient):
    def __init__(self, phone):
        self.phone = phone
        self.tamper = lambda path, body: body

    async def _get(self, path):
        url = urlsplit(path)
        reply = self.phone.answer(url.path, dict(parse_qsl(url.query, keep_blank_values=True)))
        if reply is None or not self.phone.reachable:
            raise PhoneError("No answer.")
        return self.tamper(path, json.dumps(reply).encode())


class VirtualWatch:
    def __init__(self, archive, count=1, rate_hz=100.0, job=None, phone_speed=1.0, limit=None, names=(), start=EVENING):
        self.clock = Clock(start)
        self.archive = archive
        self.phones = [MockPhone(rate_hz, lambda: self.clock() * phone_speed) for _ in range(count)]
        self.clients = [DirectClient(phone) for phone in self.phones]
        self.said = []
        self._names = names or [f"row {n}" for n in range(count)]
        self._job, self._limit = job, limit
        self.phone, self.client = self.phones[0], self.clients[0]
        self.start()

    def start(self):
        """Also after `finish` or a kill, with the same phones."""
        clients = iter(self.clients)
        self.watch = Watch(
            parse_sources(f"{name}=127.0.0.1:{8000 + n}" for n, name in enumerate(self._names)),
            Agreements(self._job, None, self._limit, None),
            self.archive,
            job=self._job,
            say=self.said.append,
            clock=self.clock,
            phone_client=lambda address: next(clients),
        )
        self.position = self.watch.channels[0]
        self._sources = list(self.watch.sources)

    def look_back(self):
        for channel in self.watch.logs:
            self.watch.take_over(channel, self.watch.read_earlier(channel))

    def application(self, token=None):
        return LivePage(lambda: self.watch).application(token)

    def run(self, seconds, step_s=STEP_S):
        """The first position's state after each step."""
        states = []
        for _ in range(round(seconds / step_s)):
            self.clock.now_s += step_s
            for source in self._sources:
                with contextlib.suppress(StopIteration):  # nothing here waits, so it needs no event loop
                    source.poll().send(None)
            states.append(self.view()["state"])
        return states

    def view(self):
        return self.position.view()

    def causes(self):
        return [alarm["cause"] for alarm in self.view()["alarms"]]

    def acknowledge(self):
        self.watch.acknowledge([alarm["id"] for alarm in self.view()["alarms"]])

    def save(self):
        self.watch.flush_logs()
        self.watch.recorder.save()

    def finish(self):
        self.watch.close()
        return self.watch.recorder.finish()

    @property
    def log_id(self):
        return self.watch.logs[self.position].log_id.hex()


def archived_logs(path):
    """By position."""
    with open_archive(path) as archive:
        return {entry.header.position: RigLog(archive.source(entry)) for entry in archive.logs()}


def events(log):
    return [(event["event"], event["cause"]) for event in log.events if "cause" in event]


def stand_job(folder, start_s, end_s, stands=(("north", "row 0"),), evening=EVENING):
    """Each stand has one position, and a time that is given by the virtual clock."""
    start, end = ((evening + timedelta(seconds=time_s)).isoformat() for time_s in (start_s, end_s))
    text = '[job]\nid = "gala"\n'
    for name, position in stands:
        text += f'[stands.{name}]\nlimit = "10 %g"\nstart = {start}\nend = {end}\npositions = ["{position}"]\n'
    (folder / "job.toml").write_text(text)
    return load_job(folder / "job.toml")
