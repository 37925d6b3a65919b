"""The rig's end of the USB link. See docs/protocol.md.

Invariants:
- `poll` does one small job and never raises for anything a host sends.
- While the rig records, nothing here touches the card, and a `paced` host is sent no more than the port's FIFO holds.
- A host that takes nothing costs one wait at most: its request is then given up.
- One request is served at a time, and a new one ends the one before.
"""

import gc
import json
import struct

from anchorcore import protocol
from anchorrig.hardware import CRASH_FILE
from anchorrig.log_survey import survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

_INPUT_BYTES = 256
_SHORT_REQUEST_BYTES = 500  # a longer one takes too long to parse beside the sensors
_FILES_PER_REPLY = 16
_WORKING_ROOM_BYTES = 30_000  # that a job must leave for a test or a watch
_PASSES_PER_SIGN_OF_LIFE = 16
_CRASH_BYTES = 4000
_GO_ON_MS = 100
_DATA_AT = protocol.PAYLOAD_AT + protocol.OFFSET_BYTES


class _Refusal(Exception):
    """Its arguments are a code and the words for the user."""


class Link:
    def __init__(self, usb: "Any", rig: "Any") -> None:
        self._usb = usb
        self._rig = rig
        self._reader = protocol.RequestReader()
        self._input = bytearray(_INPUT_BYTES)
        self._frame = bytearray(protocol.FRAME_OVERHEAD_BYTES + protocol.OFFSET_BYTES + protocol.DATA_BYTES)
        self._data = memoryview(self._frame)[_DATA_AT : _DATA_AT + protocol.DATA_BYTES]
        self._job: Iterator[memoryview | None] | None = None
        self._unsent: memoryview | None = None
        self._paced = False
        self._credit_bytes = 0
        self._heard_ms = 0

    @property
    def expects_host(self) -> bool:
        """A reply is half sent to a host that was there a moment ago, so the loop should sleep only briefly."""
        return self._unsent is not None and self._rig.now_ms - self._heard_ms < _GO_ON_MS

    def poll(self) -> bool:
        """True if there was work, so that the loop should not sleep."""
        count = self._usb.readinto(self._input)
        if count:
            self._take(count)
        try:
            return self._go_on() or bool(count)
        except (OSError, MemoryError):  # with no room even to refuse, the host takes the silence for that
            self._job = self._unsent = None
            return True

    def _take(self, count: int) -> None:
        self._heard_ms = self._rig.now_ms
        if count < _INPUT_BYTES:  # a backlog may be old, and then says nothing of the host now
            self._credit_bytes = protocol.PACED_BYTES
        try:
            for version, tag, text in self._reader.feed(bytes(self._input[:count])):
                self._job = self._serve(version, tag, text)
        except MemoryError:
            self._reader = protocol.RequestReader()

    def _go_on(self) -> bool:
        if self._unsent is not None:
            return self._send(self._unsent)
        if self._job is None:
            return False
        try:
            frame = next(self._job)
        except StopIteration:
            self._job = frame = None
        if frame is not None and frame[protocol.KIND_AT] == protocol.DATA:
            self._usb.write(frame)
        elif frame is not None:
            self._send(frame)
        return True

    def _send(self, frame: memoryview) -> bool:
        if not (self._paced and self._rig.recording):
            taken = self._usb.offer(frame)
        elif self._credit_bytes and self._usb.claims_room():
            taken = min(len(frame), self._credit_bytes)
            self._usb.write(frame[:taken])
        else:
            taken = 0
        self._credit_bytes = max(0, self._credit_bytes - taken)
        self._unsent = frame[taken:] if taken < len(frame) else None
        return taken > 0

    def _serve(self, version: int, tag: int, text: bytearray) -> "Iterator[memoryview | None]":
        """One request, a step at each pass of the loop."""
        try:
            if len(text) > _SHORT_REQUEST_BYTES:
                self._require_idle()
            request = json.loads(text)  # type: ignore[type-var]  # the stubs leave out that it takes a bytearray
            del text  # a job needs the room
            operation, self._paced = request["op"], bool(request.get("paced"))
            if operation == "maintenance":  # in any version: it is how the firmware gets updated
                self._require_idle()
                yield _reply(tag, {})
                self._rig.enter_maintenance()
            elif version != protocol.PROTOCOL_VERSION:
                raise _Refusal("version", "another protocol version")
            elif operation == "read":
                yield from self._read(tag, request["name"], request["offset"], request["length"])
            elif operation == "survey":
                found = yield from self._survey(tag, request["name"], request.get("thorough", False))
                yield _reply(tag, found)
            elif operation == "list":
                yield from self._list(tag, request["after"])
            else:
                yield _reply(tag, self._answer(operation, request))
            return
        except _Refusal as error:
            code, message = error.args
        except OSError:
            code, message = "card", "the card is missing or cannot be read"
        except MemoryError:
            # The refusal needs the room that they take.
            text = request = None  # type: ignore[assignment]  # noqa: F841
            code, message = "memory", "it does not fit the rig's memory"
        except Exception as error:  # no request may stop the loop, which holds the alarm
            code, message = "bad_request", str(error)[:200]
        yield protocol.encode_frame(protocol.REFUSAL, tag, json.dumps({"code": code, "message": message}).encode())

    def _require_idle(self) -> None:
        if self._rig.recording:
            raise _Refusal("recording", "the rig is recording")

    def _answer(self, operation: str, request: dict) -> dict:
        rig = self._rig
        if operation == "live":
            return rig.live()
        if operation == "status":
            return rig.status()
        if operation == "acknowledge":
            # An operator acknowledges only the alarm that they saw.
            return {"acknowledged": rig.acknowledge("page", request.get("alarm_number"))}
        if operation == "record_done":
            return {"changed": rig.wind_watch().monitor.record_done(request["stage"], "page")}
        if operation == "all_clear":
            return {"changed": bool(rig.wind_watch().monitor.all_clear("page", [request["stage"]]))}
        self._require_idle()
        if operation == "raw":
            return rig.raw_readings()
        if operation == "crash":
            return {"traceback": self._last_crash()}
        if operation == "selftest":
            return {"result": rig.selftest_result()}
        self._command(operation, request)
        return {}

    def _last_crash(self) -> "str | None":
        try:
            with open(f"{self._rig.hardware.system.flash_dir}/{CRASH_FILE}", "rb") as file:
                return file.read(_CRASH_BYTES).decode()
        except (OSError, UnicodeError):
            return None

    def _command(self, operation: str, request: dict) -> None:
        if operation == "set_clock":
            self._rig.set_clock(request["local"], request["utc_offset_min"])
        elif operation == "set_job":
            gc.collect()
            if hasattr(gc, "mem_free") and gc.mem_free() < _WORKING_ROOM_BYTES:
                raise MemoryError
            self._rig.set_job(request["job"])
        elif operation == "set_calibration":
            self._rig.set_calibration(request["calibration"])
        elif operation == "start_selftest":
            self._rig.start_selftest()
        else:
            raise _Refusal("unknown", "the firmware does not know this request")

    def _read_into(self, name: str, offset: int, buffer: memoryview) -> int:
        self._require_idle()  # the crew may start a test in the middle of a sync
        if "/" in name or "\\" in name or not 0 <= offset < 1 << 32:
            raise ValueError("no such log")
        return self._rig.store.read_into(name, offset, buffer)

    def _read(self, tag: int, name: str, offset: int, length: int) -> "Iterator[memoryview | None]":
        end = offset + length
        while offset < end:
            count = self._read_into(name, offset, self._data[: min(end - offset, protocol.DATA_BYTES)])
            if not count:
                break
            struct.pack_into("<I", self._frame, protocol.PAYLOAD_AT, offset)
            yield protocol.seal_frame(self._frame, protocol.DATA, tag, protocol.OFFSET_BYTES + count)
            offset += count
        yield _reply(tag, {"end": offset})

    def _list(self, tag: int, after: str) -> "Iterator[memoryview | None]":
        self._require_idle()
        names = sorted(name for name in self._rig.store.logs() if name > after)
        more = len(names) > _FILES_PER_REPLY
        names = names[:_FILES_PER_REPLY]
        files = []
        for name in names:
            yield protocol.encode_frame(protocol.WORKING, tag, b"")
            try:
                found = yield from self._survey(tag, name, False)
            except OSError:
                found = {"name": name, "id": None, "exact": False}  # one bad sector must not hide the other logs
            if not found.get("spare"):
                files.append(found)
        yield _reply(tag, {"files": files, "next": names[-1] if more else None})

    def _survey(self, tag: int, name: str, thorough: bool) -> "Generator[memoryview | None, None, dict]":
        found = {"name": name}
        steps = survey(lambda offset, buffer: self._read_into(name, offset, buffer), self._data, thorough)
        for number, answer in enumerate(steps, 1):
            found.update(answer or {})
            yield None if number % _PASSES_PER_SIGN_OF_LIFE else protocol.encode_frame(protocol.WORKING, tag, b"")
        return found


def _reply(tag: int, answer: dict) -> memoryview:
    return protocol.encode_frame(protocol.REPLY, tag, json.dumps(answer, separators=(",", ":")).encode())
