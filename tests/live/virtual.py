"""A watch on mock phones with a virtual clock and no network, so that hours pass in seconds and nothing is timed."""

import contextlib
import json
from urllib.parse import parse_qsl, urlsplit

from anchorlog.archive.store import open_archive
from anchorlog.live.mock_phone import MockPhone
from anchorlog.live.phyphox import PhoneClient, PhoneError
from anchorlog.live.sources import Agreements, parse_sources
from anchorlog.live.watch import Watch
from anchorlog.readers.riglog import RigLog

STEP_S = 0.25


class Clock:
    def __init__(self):
        self.now_s = 0.0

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
    def __init__(self, archive, count=1, rate_hz=100.0, job=None, phone_speed=1.0):
        self.clock = Clock()
        self.archive = archive
        self.phones = [MockPhone(rate_hz, lambda: self.clock() * phone_speed) for _ in range(count)]
        self.clients = [DirectClient(phone) for phone in self.phones]
        self.said = []
        clients = iter(self.clients)
        self.watch = Watch(
            parse_sources(f"row {n}=127.0.0.1:{8000 + n}" for n in range(count)),
            Agreements(job, None, None, None),
            archive,
            job=job,
            say=self.said.append,
            clock=self.clock,
            phone_client=lambda address: next(clients),
        )
        self.phone, self.client, self.position = self.phones[0], self.clients[0], self.watch.positions[0]

    def run(self, seconds, step_s=STEP_S):
        """The first position's state after each step."""
        states = []
        for _ in range(round(seconds / step_s)):
            self.clock.now_s += step_s
            for source in self.watch.phones:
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
        for source in self.watch.phones:
            source.end_log()
        return self.watch.recorder.finish()

    @property
    def log_id(self):
        return self.watch.logs[self.position].log_id.hex()


def archived_logs(path):
    """By position."""
    with open_archive(path) as archive:
        return {entry.header.position: RigLog(archive.source(entry)) for entry in archive.logs()}


def events(log):
    return [(event["event"], event["cause"]) for event in log.events]
