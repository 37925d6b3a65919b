"""A simulated rig, run in real time by a thread, with its USB port at an address on loopback."""

import select
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from anchorlog.errors import AnchorlogError
from anchorsim.bench import Bench

_RECEIVE_BYTES = 4096
# How far the rig's clock may run ahead to answer a host at once, or fall behind before it stops catching up.
_SLACK_S = 0.5


class ServedRig:
    """Like a serial port, it serves one program at a time; the next waits its turn."""

    def __init__(self, bench: Bench, *, speed: float = 1.0) -> None:
        self.speed = speed
        self._bench = bench
        self._usb = bench.board.usb
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._host: socket.socket | None = None
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._failure: BaseException | None = None
        self._thread = threading.Thread(target=self._run, name="simulated rig", daemon=True)
        self.address = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()

    @contextmanager
    def paused(self) -> Iterator[Bench]:
        """Other threads may look at the bench, or change it, only in here."""
        if self._failure:
            raise AnchorlogError(f"The simulated rig has stopped: {self._failure!r}.") from self._failure
        with self._lock:
            yield self._bench

    def _run(self) -> None:
        due_at = time.monotonic()
        try:
            while not self._stopping.is_set():
                with self._lock:
                    before_us = self._bench.board.clock.now_us
                    self._bench.step()
                    due_at += (self._bench.board.clock.now_us - before_us) / 1e6 / self.speed
                    self._send()  # a bench that another thread steps writes to the same buffer
                due_at = max(due_at, time.monotonic() - _SLACK_S)
                if (early_s := due_at - time.monotonic()) > _SLACK_S:
                    self._stopping.wait(early_s - _SLACK_S)
                # A short step is not the loop's sleep: the rig has more work at hand.
                slept = self._bench.board.clock.now_us - before_us >= 20_000
                self._receive(max(0.0, due_at - time.monotonic()) if slept else 0.0)
        except Exception as error:
            self._failure = error
        finally:
            self._hang_up()
            self._listener.close()

    def _send(self) -> None:
        if self._host and self._usb.to_host:
            try:
                with suppress(BlockingIOError):
                    del self._usb.to_host[: self._host.send(self._usb.to_host)]
            except OSError:
                self._hang_up()
        if not self._host:
            self._usb.to_host.clear()

    def _receive(self, wait_s: float) -> None:
        if self._usb.from_host or self._usb.to_host:  # neither buffer may grow without bound
            time.sleep(wait_s)
            return
        if not select.select([self._host or self._listener], [], [], wait_s)[0]:
            return
        with suppress(OSError):
            if not self._host:
                self._host = self._listener.accept()[0]
                self._host.setblocking(False)
                self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return
            if data := self._host.recv(_RECEIVE_BYTES):
                self._usb.from_host += data
                return
        self._hang_up()

    def _hang_up(self) -> None:
        if self._host:
            self._host.close()
            self._host = None
