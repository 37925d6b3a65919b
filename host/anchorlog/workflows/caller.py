"""Runs a server in its own thread and its callbacks in the caller's, so that a blocked terminal delays no alarm."""

import asyncio
import contextlib
import queue
import signal
import threading
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")

Value = TypeVar("Value")


class Caller:
    def __init__(self, stop: threading.Event | None = None) -> None:
        self.stop = stop or threading.Event()
        self._calls: queue.Queue[Callable[[], None]] = queue.Queue(1000)

    def soon(self, callback: Callable[[Value], None] | None) -> Callable[[Value], None]:
        """The callback in a form that never blocks."""

        def call(argument: Value) -> None:
            with contextlib.suppress(queue.Full):
                if callback:
                    self._calls.put_nowait(partial(callback, argument))

        return call

    def run(self, server: Coroutine[Any, Any, Value]) -> Value:
        """The server is to end when `stop` is set, which in the main thread Ctrl-C and SIGTERM also do."""
        with _stopped_by_signals(self.stop), ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(asyncio.run, server)
                while not (running.done() and self._calls.empty()):
                    with contextlib.suppress(queue.Empty, OSError):  # nor does a closed pipe end it
                        self._calls.get(timeout=0.1)()
                return running.result()
            finally:
                self.stop.set()


@contextlib.contextmanager
def _stopped_by_signals(stop: threading.Event) -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)):
                if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:  # honour nohup
                    restore.callback(signal.signal, number, signal.signal(number, lambda *_: stop.set()))
        yield
