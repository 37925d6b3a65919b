"""Runs under QEMU: what each activity costs the firmware, with the simulator's own work taken out.

QEMU's clock advances by the same step for each instruction, so `time.ticks_us` counts instructions.
"""

import gc
import json
import math
import time

import micropython
import uctypes

from anchorcore import protocol
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from anchorsim.chips.card_image import format_fat32

CARD_AT, CARD_BYTES = 0x21200000, 14 << 20
SECONDS = 10
NOTHING = object()


class Card:
    """40 MB, of which only the start is used and has memory."""

    sectors = 40 * 2048
    memory = memoryview(uctypes.bytearray_at(CARD_AT, CARD_BYTES))

    def read(self, sector):
        return bytes(self.memory[512 * sector : 512 * sector + 512])

    def write(self, sector, data):
        self.memory[512 * sector : 512 * sector + 512] = data


class Replay:
    """Makes the accelerometer's model repeat one beat of a crowd. Its floats would else fill the gaps in the heap."""

    def __init__(self, chip, clock):
        self._chip, self._clock, self._beats, self._index = chip, clock, {}, 0
        for level_pct_g in (5, 15):
            chip.acceleration_g = lambda t_s, size_g=level_pct_g / 70.7: (
                0,
                0,
                1 + size_g * math.sin(4 * math.pi * t_s),
            )
            self._beats[level_pct_g] = [chip._measure(n / 206) for n in range(103)]
        self.level_pct_g = 5
        chip._next_us = self._due_us = clock.now_us
        chip._catch_up = self._catch_up

    def _catch_up(self):
        while self._due_us <= self._clock.now_us:
            self._due_us += 4854
            self._index = (self._index + 1) % 103
            self._chip._fifo.append(self._beats[self.level_pct_g][self._index])
            if len(self._chip._fifo) > 32:
                self._chip._fifo.pop(0)
                self._chip._overrun = True


class Outside:
    """What would be C or a chip on a board."""

    ticks = allocated_bytes = calls = depth = 0

    @classmethod
    def enter(cls):
        cls.depth += 1
        if cls.depth == 1:
            cls.calls += 1
            cls.allocated_bytes -= micropython.mem_total()
            cls.entered = time.ticks_us()

    @classmethod
    def leave(cls):
        if cls.depth == 1:
            cls.ticks += time.ticks_diff(time.ticks_us(), cls.entered)
            cls.allocated_bytes += micropython.mem_total()
        cls.depth -= 1


def outside(inner):
    def wrapper(a=NOTHING, b=NOTHING, c=NOTHING):
        Outside.enter()
        if a is NOTHING:
            a = inner()
        elif b is NOTHING:
            a = inner(a)
        else:
            a = inner(a, b) if c is NOTHING else inner(a, b, c)
        Outside.leave()
        return a

    return wrapper


def cost(action):
    """The ticks and bytes of the firmware's part in it, and the number of calls to the outside."""
    Outside.ticks = Outside.allocated_bytes = Outside.calls = 0
    before_bytes, before = micropython.mem_total(), time.ticks_us()
    action()
    ticks = time.ticks_diff(time.ticks_us(), before) - Outside.ticks
    return ticks, micropython.mem_total() - before_bytes - Outside.allocated_bytes, Outside.calls


def wrapping_cost():
    """The ticks and bytes that a wrapper adds to a call into C."""

    def many(function):
        for _ in range(1000):
            function(1)

    wrapped = outside(abs)
    more, plain = cost(lambda: many(wrapped)), cost(lambda: many(abs))
    return (more[0] - plain[0]) / 1000, (more[1] - plain[1]) // 1000


def make_bench(job):
    from anchorsim.chips.usb import Poller

    board = SimBoard(format_fat32(Card()), "flash")
    clock = board.clock
    clock.ticks_diff, clock.ticks_add = time.ticks_diff, time.ticks_add
    parts = [(clock, "ticks_ms ticks_us sleep_ms sleep_us"), (board.card, "write readinto"), (board, "read_u16")]
    parts += [(bus, "writeto readfrom_into") for bus in (board.motion_bus, board.panel_bus)]
    parts += [(board.system, "feed_watchdog disable_irq enable_irq"), (board.wind_uart, "any read")]
    parts += [(pin, "value") for pin in list(board.pins.values()) + [board.card.select_pin]]
    parts += [(board.usb, "write readinto")]
    for owner, names in parts:
        for name in names.split():
            setattr(owner, name, outside(getattr(owner, name)))
    Poller.ipoll = outside(Poller.ipoll)
    board.restart()
    return Bench(board, job=job, spares=6, file_blocks=2048)


def ask_as_the_page_does(board):
    request, usb = protocol.encode_request(1, b'{"op":"live","paced":1}'), board.usb

    def go_on():
        if len(usb.to_host) == protocol.PACED_BYTES:
            usb.from_host.extend(protocol.GO_ON)
        usb.to_host[:] = b""

    return board.clock.every(250, lambda: usb.from_host.extend(request)), board.clock.every(5, go_on)


def measure(name, bench, us_per_tick):
    rig, clock = bench.rig, bench.board.clock
    per_call, bytes_per_call = wrapping_cost()
    gc.collect()
    bench.run(0.5)
    start_us, slept_ms, gaps = clock.now_us, rig.slept_ms, rig.hardware.accelerometer.gaps
    total_ticks = total_bytes = longest_us = collecting_us = 0
    while clock.now_us < start_us + SECONDS * 1_000_000:
        before_us = clock.now_us - 1000 * rig.slept_ms
        collect_ms = rig._collect_ms
        ticks, allocated_bytes, calls = cost(rig.step)
        ticks -= int(calls * per_call)
        clock.sleep_us(max(0, int(ticks * us_per_tick)))  # so that the sensors run on, as they would
        pass_us = clock.now_us - 1000 * rig.slept_ms - before_us
        if rig._collect_ms == collect_ms:
            longest_us = max(longest_us, pass_us)
        else:
            collecting_us = max(collecting_us, pass_us)
        total_ticks, total_bytes = total_ticks + ticks, total_bytes + allocated_bytes - calls * bytes_per_call
    seconds = (clock.now_us - start_us) / 1e6
    gc.collect()
    figures = {"name": name, "ticks_s": total_ticks / seconds, "allocated_bytes_s": total_bytes / seconds}
    figures["load"] = 1 - (rig.slept_ms - slept_ms) / 1000 / seconds
    figures["longest_ms"] = longest_us / 1000
    figures["collecting_ms"] = collecting_us / 1000
    figures["sound"] = rig.recording and not rig.faults and rig.hardware.accelerometer.gaps == gaps
    figures["heap_bytes"] = gc.mem_alloc()
    print(json.dumps(figures))


def main(us_per_tick):
    with open("job.json") as file:
        bench = make_bench(json.load(file))
    board = bench.board
    bench.run(0.1)
    crowd = Replay(board.accel, board.clock)
    scenarios.start_watch(bench)
    gc.threshold(-1)
    bench.run(3)
    measure("a stand", bench, us_per_tick)
    timers = ask_as_the_page_does(board)
    crowd.level_pct_g = 15
    measure("a stand, with the page and an alarm", bench, us_per_tick)
    for timer in timers:
        timer.cancel()
    crowd.level_pct_g = 5
    bench.crew.press("ACK")
    scenarios.stop_watch(bench)

    board.anemometer.speed_ms = lambda t_s: 8 + t_s % 3
    board.anemometer.send_nmea(4)
    scenarios.start_wind_watch(bench)
    measure("the wind, at 4 sentences a second", bench, us_per_tick)
    scenarios.stop_watch(bench)

    board.anemometer.unplugged = True
    board.load_kn, board.gauge_mm = 0.4, 60.0
    scenarios.start_guy_watch(bench)
    measure("a guy", bench, us_per_tick)
    scenarios.stop_watch(bench)

    bench.rig_up(scenarios.Rigging(scenarios.pin_holding(16.0)))
    scenarios.start_pull(bench)
    bench.run(20)
    measure("a pull", bench, us_per_tick)
