"""The host's end of the USB link. See docs/protocol.md."""

import json
import random
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Protocol, Self

from anchorcore import protocol
from anchorlog.errors import AnchorlogError
from anchorlog.rig.ports import LinkLost, Port, find_rig

_LIVE_PERIOD_S = 0.25
_WINDOW_BYTES = 65_536  # asked for at once, and so the most that one lost frame can cost
_LONGEST_REQUEST_S = 3600
_MOST_FILES = 65_536  # a FAT folder's limit

_REMEDIES = {
    "recording": "The rig is recording. End the test or the watch on the rig, then try again.",
    "card": "The rig cannot read its card. Put the card in again, or read it in this computer with `sync --card`.",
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
    """A file on the rig's card that is not a spare."""

    name: str
    log_id: bytes | None  # None if no block in it is whole
    length_bytes: int
    exact: bool  # False if the log may go on behind a damaged block


class RigClient:
    """For one thread at a time."""

    def __init__(self, wire: Wire, patience: Patience | None = None) -> None:
        self.port = wire.name
        self._wire = wire
        self._patience = patience or Patience()
        self._reader = protocol.FrameReader()
        self._frames: deque[tuple[int, int, int, bytes]] = deque()
        self._tag = random.randrange(protocol.TAGS)  # so that answers to an earlier host are not taken for ours
        self._heard = b""
        self._next_live_at = 0.0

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

    def set_clock(self) -> None:
        now = datetime.now().astimezone()
        offset = now.utcoffset()
        local = now.replace(tzinfo=None).isoformat(timespec="seconds")
        self.ask("set_clock", local=local, utc_offset_min=round(offset.total_seconds() / 60) if offset else 0)

    def file_names(self) -> list[str]:
        names: list[str] = []
        while len(names) < _MOST_FILES:
            reply = self.ask("list", after=names[-1] if names else "")
            page = reply.get("names")
            if not isinstance(page, list) or not all(isinstance(name, str) and len(name) < 256 for name in page):
                break
            names += page
            if not page or not reply.get("more"):
                return names
        raise self.nonsense()

    def survey(self, name: str, *, thorough: bool = False) -> CardFile | None:
        """None for a spare file."""
        reply = self.ask("survey", name=name, thorough=thorough)
        if reply.get("id") is None:
            return None if reply.get("spare") else CardFile(name, None, 0, True)
        try:
            log_id, length = bytes.fromhex(reply["id"]), reply["length"]
        except (KeyError, TypeError, ValueError) as error:
            raise self.nonsense() from error
        if len(log_id) != 8 or not isinstance(length, int) or not 0 < length < 1 << 32:
            raise self.nonsense()
        return CardFile(name, log_id, length, reply.get("exact") is True)

    def read(self, name: str, offset: int, end: int) -> Iterator[bytes]:
        """That part of a file, in order. After a lost frame it asks again from there."""
        progress_at = time.monotonic()
        while offset < end:
            if time.monotonic() - progress_at > self._patience.give_up_s:
                raise self._silence()
            stop = min(end, offset + _WINDOW_BYTES)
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

    def ask(self, operation: str, *, give_up_s: float | None = None, **arguments: Any) -> dict[str, Any]:
        """Send a request until it is answered. Every request can safely be carried out twice."""
        request = self._request(operation, **arguments)
        give_up_s = give_up_s or self._patience.give_up_s
        # The rig takes a long request in at some 5 kB a second.
        ask_again_s = self._patience.ask_again_s * (1 + len(request) / 3000)
        started = alive_at = time.monotonic()
        while (left_s := min(alive_at + give_up_s, started + _LONGEST_REQUEST_S) - time.monotonic()) > 0:
            self._wire.send(request)
            while frame := self._next_frame(min(ask_again_s, left_s)):
                if frame[0] == protocol.REPLY:
                    return self._json(frame[1])
                alive_at = time.monotonic()
                if frame[0] != protocol.WORKING or alive_at - started > _LONGEST_REQUEST_S:
                    raise self.nonsense()
        raise self._silence()

    def nonsense(self) -> AnchorlogError:
        return AnchorlogError(
            f"The rig on {self.port} gave an answer that makes no sense. Update it with `anchorlog rig install`."
        )

    def _request(self, operation: str, **arguments: Any) -> bytes:
        self._tag = (self._tag + 1) % protocol.TAGS
        text = json.dumps({"op": operation, **arguments}, ensure_ascii=False, separators=(",", ":"))
        try:
            return protocol.encode_request(self._tag, text.encode(errors="replace"))
        except ValueError as error:
            raise Refused("memory", f"it takes at most {protocol.MAX_REQUEST_BYTES // 1000} kB at once") from error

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

    def _check(self, version: int, kind: int, payload: bytes) -> None:
        if kind == protocol.REFUSAL:
            refusal = self._json(payload)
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
        if b">>> " in self._heard:
            return NoAnswer(
                f"The board on {self.port} is at MicroPython's prompt. Switch it off and on; "
                "if it has no firmware yet, run `anchorlog rig install`."
            )
        return NoAnswer(
            f"No rig answers on {self.port}. Check the cable, close any other program that uses it, and switch "
            "the rig off and on. A new board needs `anchorlog rig install`."
        )


def connect(port: str | None = None) -> RigClient:
    """Open that port, or the only rig on USB."""
    return RigClient(Port(port or find_rig()))
