"""The host's end of the USB link. See docs/protocol.md."""

import json
import random
import re
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Protocol, Self

from anchorcore import protocol
from anchorlog.diagnostics import log
from anchorlog.errors import AnchorlogError
from anchorlog.rig.ports import LinkLost, Port, find_rig

_LIVE_PERIOD_S = 0.25
_WINDOW_BYTES = 262_144  # asked for at once; less on a bad link, where a lost frame costs the rest of it
_LONGEST_REQUEST_S = 120
_MOST_FILES = 65_536  # a FAT folder's limit
_MOST_PAGES = 4096

_REMEDIES = {
    "recording": "The rig is recording. End the test or the watch on the rig, then try again.",
    "card": "The rig cannot read its card. Put the card in again, or read it in this computer with `sync --card`.",
    "memory": "That does not fit the rig's memory. Switch it off and on, or load a job with fewer pins and stands.",
    "unknown": "The rig's firmware is too old for this. Update it with `anchorlog rig install`.",
}


class Wire(Protocol):
    name: str

    def receive(self) -> bytes: ...
    def send(self, data: bytes) -> None: ...
    def close(self) -> None: ...


class Refused(AnchorlogError):
    def __init__(self, code: str, words: str) -> None:
        super().__init__(_REMEDIES.get(code, f"The rig refused: {words[:200]}."))
        self.code = code


class NoAnswer(LinkLost):
    """The port is there, but no rig's firmware speaks on it."""


@dataclass(frozen=True)
class Patience:
    ask_again_s: float = 0.7  # longer than a card's stall
    give_up_s: float = 8.0


@dataclass(frozen=True)
class CardFile:
    """A file on the rig's card."""

    name: str
    log_id: str | None  # in hex; None if no log was found in it
    length_bytes: int
    exact: bool  # False if only a thorough survey can tell


class RigClient:
    """For one thread at a time."""

    def __init__(self, wire: Wire, patience: Patience | None = None) -> None:
        log.info("Opened %s", wire.name)
        self.port = wire.name
        self._wire = wire
        self._patience = patience or Patience()
        self._reader = protocol.FrameReader()
        self._frames: deque[tuple[int, int, int, bytes]] = deque()
        self._tag = random.randrange(protocol.TAGS)  # so that answers to an earlier host are not taken for ours
        self._heard = b""
        self._next_live_at = 0.0
        self._reading_file = False  # a recording rig sends no file, so a file needs no pacing

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._wire.close()

    def status(self) -> dict[str, Any]:
        return self.ask("status")

    def next_live(self, timeout_s: float) -> dict[str, Any] | None:
        """A fresh reading, four a second at most; None if none came in time."""
        wait_s = max(0.0, self._next_live_at - time.monotonic())
        time.sleep(min(wait_s, timeout_s))
        if wait_s >= timeout_s:
            return None
        self._next_live_at = time.monotonic() + _LIVE_PERIOD_S
        try:
            return self.ask("live", give_up_s=max(timeout_s - wait_s, _LIVE_PERIOD_S))
        except NoAnswer:
            return None

    def acknowledge(self, alarm_number: int | None = None) -> bool:
        """False if a newer alarm than that one has come, which stays unacknowledged."""
        return self.ask("acknowledge", alarm_number=alarm_number).get("acknowledged") is True

    def record_done(self, stage_name: str) -> bool:
        """Tell a wind watch that this stage's action is done. False if that changes nothing."""
        return self.ask("record_done", stage=stage_name).get("changed") is True

    def all_clear(self, stage_name: str) -> bool:
        """Give a wind watch's stage the all clear. False unless the rig too has seen 30 calm minutes."""
        return self.ask("all_clear", stage=stage_name).get("changed") is True

    def last_crash(self) -> str | None:
        """The traceback of the firmware's last crash. None if it has had none, or is too old to tell."""
        try:
            traceback = self.ask("crash").get("traceback")
        except Refused as refusal:
            if refusal.code == "unknown":
                return None
            raise
        return traceback if isinstance(traceback, str) else None

    def set_clock(self) -> None:
        local, utc_offset_min = local_time()
        self.ask("set_clock", local=local, utc_offset_min=utc_offset_min)

    def set_job(self, job: dict[str, Any]) -> None:
        try:
            self.ask("set_job", job=job)
        except NoAnswer as silence:
            self.status()  # if the rig is there, it had no room even to take the request in
            raise Refused("memory", "") from silence

    def files(self) -> list[CardFile]:
        files: list[CardFile] = []
        after = ""
        for _ in range(_MOST_PAGES):
            reply = self.ask("list", after=after)
            if not isinstance(reply.get("files"), list) or len(files) > _MOST_FILES:
                break
            files += map(self._card_file, reply["files"])
            if reply.get("next") is None:
                return files
            if not isinstance(reply["next"], str) or reply["next"] <= after:
                break
            after = reply["next"]
        raise self.nonsense()

    def survey(self, name: str, *, thorough: bool = False) -> CardFile:
        return self._card_file(self.ask("survey", name=name, thorough=thorough))

    def _card_file(self, found: object) -> CardFile:
        match found:
            case {"name": str(name), "id": None, "exact": bool(exact)}:
                return CardFile(name, None, 0, exact)
            case {"name": str(name), "id": str(log_id), "length": int(length), "exact": bool(exact)}:
                if re.fullmatch("[0-9a-f]{16}", log_id) and 0 < length < 1 << 32:
                    return CardFile(name, log_id, length, exact)
        raise self.nonsense()

    def read(self, name: str, offset: int, end: int) -> Iterator[bytes]:
        """That part of a file, in order. After a lost frame it asks again from there."""
        progress_at = time.monotonic()
        window_bytes = _WINDOW_BYTES
        while offset < end:
            if time.monotonic() - progress_at > self._patience.give_up_s:
                raise self._silence()
            stop = min(end, offset + window_bytes)
            self._wire.send(self._request("read", name=name, offset=offset, length=stop - offset))
            while offset < stop and (frame := self._next_frame(self._patience.ask_again_s)):
                kind, payload = frame
                if kind == protocol.REPLY and self._json(payload).get("end") == offset:
                    raise Refused("card", "the file is shorter than its log")
                data = payload[protocol.OFFSET_BYTES :][: stop - offset]
                if kind != protocol.DATA or not data or payload[:4] != offset.to_bytes(4, "little"):
                    break
                offset += len(data)
                yield data
                progress_at = time.monotonic()
            resized_bytes = window_bytes * 2 if offset == stop else window_bytes // 4
            window_bytes = min(max(resized_bytes, 4 * protocol.DATA_BYTES), _WINDOW_BYTES)

    def ask(self, operation: str, *, give_up_s: float | None = None, **arguments: Any) -> dict[str, Any]:
        """Send a request until it is answered. Every request can safely be carried out twice."""
        request = self._request(operation, **arguments)
        patience_s = give_up_s or self._patience.give_up_s
        # The rig takes a long request in at some 5 kB a second.
        ask_again_s = self._patience.ask_again_s * (1 + len(request) / 3000)
        deadline = time.monotonic() + _LONGEST_REQUEST_S
        while patience_s > 0:
            self._wire.send(request)
            while frame := self._next_frame(min(ask_again_s, patience_s)):
                if frame[0] == protocol.REPLY:
                    return self._json(frame[1])
                if frame[0] != protocol.WORKING or time.monotonic() > deadline:
                    raise self.nonsense()
            patience_s -= ask_again_s
        raise self._silence()

    def nonsense(self) -> AnchorlogError:
        return AnchorlogError(
            f"The rig on {self.port} gave an answer that makes no sense. Update it with `anchorlog rig install`."
        )

    def _request(self, operation: str, **arguments: Any) -> bytes:
        self._tag = (self._tag + 1) % protocol.TAGS
        self._reading_file = operation == "read"
        if operation != "live":  # four a second would drown the rest
            log.info("Asking %s for %s", self.port, operation)
        text = json.dumps({"op": operation, "paced": 1, **arguments}, ensure_ascii=False, separators=(",", ":"))
        try:
            return protocol.encode_request(self._tag, text.encode(errors="replace"))
        except ValueError as error:
            raise Refused("memory", "") from error

    def _next_frame(self, timeout_s: float) -> tuple[int, bytes] | None:
        """The kind and payload of the next frame for the latest request."""
        deadline = time.monotonic() + timeout_s
        while True:
            while self._frames:
                version, kind, tag, payload = self._frames.popleft()
                if tag == self._tag:
                    self._check(version, kind, payload)
                    return kind, payload
            if time.monotonic() > deadline:
                self._reader = protocol.FrameReader()  # it may be waiting for the rest of a frame that was cut short
                return None
            data = self._wire.receive()
            self._heard = (self._heard + data[-64:])[-64:]
            self._frames.extend(self._reader.feed(data))
            if data and not self._reading_file and not any(tag == self._tag for _, _, tag, _ in self._frames):
                self._wire.send(protocol.GO_ON)

    def _check(self, version: int, kind: int, payload: bytes) -> None:
        if kind == protocol.REFUSAL:
            refusal = self._json(payload)
            log.info("%s refused: %.200r", self.port, refusal)
            if refusal.get("code") != "version":
                raise Refused(str(refusal.get("code")), str(refusal.get("message")))
            remedy = "Update anchorlog" if version > protocol.PROTOCOL_VERSION else "Run `anchorlog rig install`"
            raise AnchorlogError(
                f"The rig on {self.port} speaks protocol {version}, and this anchorlog speaks "
                f"{protocol.PROTOCOL_VERSION}. {remedy}."
            )

    def _json(self, payload: bytes) -> dict[str, Any]:
        try:
            value = json.loads(payload)
        except (ValueError, RecursionError) as error:
            raise self.nonsense() from error
        if not isinstance(value, dict):
            raise self.nonsense()
        return value

    def _silence(self) -> NoAnswer:
        log.info("No answer on %s. Last heard: %r", self.port, self._heard)
        if b">>> " in self._heard:
            return NoAnswer(
                f"The board on {self.port} is at MicroPython's prompt. Switch it off and on; "
                "if it has no firmware yet, run `anchorlog rig install`."
            )
        return NoAnswer(
            f"No rig answers on {self.port}. Check the cable, close any other program that uses it, and switch "
            "the rig off and on. A new board needs `anchorlog rig install`."
        )


def local_time() -> tuple[str, int]:
    """This computer's time as a rig takes it: the wall clock, and its minutes ahead of UTC."""
    now = datetime.now().astimezone()
    offset = now.utcoffset() or timedelta()
    return now.replace(tzinfo=None).isoformat(timespec="seconds"), round(offset.total_seconds() / 60)


def connect(port: str | None = None) -> RigClient:
    """Open that port, or the only rig on USB."""
    return RigClient(Port(port or find_rig()))
