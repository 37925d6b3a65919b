"""Ways to a rig: a cable in memory, real MicroPython on a pty, and a bad line in front of either."""

import os
import random
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

from anchorlog.rig.client import Patience, RigClient
from anchorlog.rig.ports import LinkLost
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from tests.instrument.boards import HEAP_KB

FIRMWARE = Path(__file__).parents[2] / "firmware"
# Asking again costs nothing in memory; giving up must not depend on how busy the machine is.
BRISK = Patience(ask_again_s=0.01, give_up_s=60)


def idle_bench(folder, **options):
    bench = Bench(SimBoard(folder / "card", folder / "flash"), **{"spares": 1, "file_blocks": 256} | options)
    bench.run(1)
    return bench


class Cable:
    """The rig runs only while the host listens."""

    name = "cable"

    def __init__(self, bench):
        self.bench = bench
        self.sent = b""
        self.received_bytes = 0

    def send(self, data):
        self.sent += data
        self.bench.board.usb.from_host += data

    def receive(self):
        waiting = self.bench.board.usb.to_host
        for _ in range(20):
            if not waiting:
                self.bench.step()
        data = bytes(waiting)
        waiting.clear()
        self.received_bytes += len(data)
        return data

    def close(self):
        pass


def client(bench):
    return RigClient(Cable(bench), BRISK)


class BadLine:
    """Drops, corrupts and repeats bytes both ways, and now and then disconnects. `harms` counts each."""

    def __init__(self, open_wire, seed, bytes_per_harm=12_000):
        self.harms = dict.fromkeys(["drop", "corrupt", "repeat", "disconnect"], 0)
        self._open_wire = open_wire
        self._random = random.Random(seed)
        self._bytes_per_harm = bytes_per_harm

    def connect(self, port):
        self._wire = self._open_wire(port)
        self.name = self._wire.name
        self.close = self._wire.close
        return self

    def send(self, data):
        self._wire.send(self._harmed(data, 1 / 600))

    def receive(self):
        return self._harmed(self._wire.receive(), 1 / self._bytes_per_harm)

    def _harmed(self, data, chance_per_byte):
        if self._random.random() >= len(data) * chance_per_byte:
            return data
        harm = min(self.harms, key=self.harms.get)
        self.harms[harm] += 1
        if harm == "disconnect":
            raise LinkLost("pulled")
        at, count = self._random.randrange(len(data)), self._random.choice([1, 7, 3000])
        piece = data[at : at + count]
        pieces = {"drop": b"", "corrupt": self._random.randbytes(len(piece)), "repeat": piece * 2}
        return data[:at] + pieces[harm] + data[at + count :]


@contextmanager
def on_pty(command, *, path=FIRMWARE, cwd=None, restarts=False):
    """Yields the port of a process that has the pty's other end. With `restarts`, one that ends starts again."""
    import tty

    board_end, host_end = os.openpty()
    tty.setraw(host_end)
    environment = os.environ | {"MICROPYPATH": str(path), "HOME": str(cwd or path)}
    running, lock, stopping = [], threading.Lock(), threading.Event()

    def run():
        while True:
            with lock:
                if stopping.is_set() or (running and not restarts):
                    return
                arguments = [str(argument) for argument in command]
                running.append(subprocess.Popen(arguments, stdin=board_end, stdout=board_end, cwd=cwd, env=environment))
            running[-1].wait()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield os.ttyname(host_end)
    finally:
        with lock:
            stopping.set()
            for process in running:
                process.kill()
        thread.join()
        os.close(board_end)
        os.close(host_end)


def served_by(micropython, card, flash, heap_kb=HEAP_KB):
    return on_pty([micropython, "-X", f"heapsize={heap_kb}k", "-m", "anchorsim.serve", card, flash], cwd=flash.parent)
