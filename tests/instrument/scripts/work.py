"""What a second of watching costs the firmware, with the simulator's own time and allocation taken out."""

import gc
import time

import micropython
from small_heap import card_image, make_bench, scenarios, tell

SECONDS = 40
NOTHING = object()
simulator = [0, 0, 0]  # its microseconds, its bytes, and how deep in it we are
asleep_us = [0]


def leave_out(owner, name):
    """On a board this is a call into C. The wrapper's own overhead stays on the firmware's account."""
    inner = getattr(owner, name)

    def wrapper(a=NOTHING, b=NOTHING, c=NOTHING):
        simulator[2] += 1
        before_bytes, before_us = micropython.mem_total(), time.ticks_us()
        if b is NOTHING:
            answer = inner() if a is NOTHING else inner(a)
        else:
            answer = inner(a, b) if c is NOTHING else inner(a, b, c)
        simulator[2] -= 1
        if not simulator[2]:
            simulator[0] += time.ticks_diff(time.ticks_us(), before_us)
            simulator[1] += micropython.mem_total() - before_bytes
        return answer

    setattr(owner, name, wrapper)


def yardstick_us():
    start_us, total = time.ticks_us(), 0
    for index in range(10000):
        total = (total + index) & 0xFFFF
    return time.ticks_diff(time.ticks_us(), start_us)


def sleep_ms(duration_ms):
    asleep_us[0] += 1000 * duration_ms
    clock.sleep_us(1000 * duration_ms)


bench = make_bench(card_image(), spares=2)
board, clock = bench.board, bench.board.clock
scenarios.start_watch(bench).play(0.0, 5.0, 1.0)
bench.run(12)
clock.sleep_ms = sleep_ms
leave_out(clock, "sleep_us")
for bus in (board.motion_bus, board.panel_bus):
    for name in ("writeto", "readfrom_into", "readfrom_mem_into"):
        leave_out(bus, name)
for name in ("write", "readinto"):
    leave_out(board.card, name)
bench.rig._jobs.pop()  # collections are estimated apart: their cost depends on the heap

for _ in range(SECONDS // 2):
    gc.collect()
    gc.disable()
    simulator[0] = simulator[1] = asleep_us[0] = 0
    work_us = longest_us = passes = 0
    start_us, start_bytes = clock.now_us, micropython.mem_total()
    while clock.now_us < start_us + 2_000_000:
        before_us, left_out_us = time.ticks_us(), simulator[0]
        bench.rig.step()
        pass_us = time.ticks_diff(time.ticks_us(), before_us) - (simulator[0] - left_out_us)
        work_us, longest_us, passes = work_us + pass_us, max(longest_us, pass_us), passes + 1
    seconds = (clock.now_us - start_us) / 1e6
    tell(
        work_us=work_us / seconds,
        longest_us=longest_us,
        passes=passes / seconds,
        allocated_bytes=(micropython.mem_total() - start_bytes - simulator[1]) / seconds,
        on_buses=1 - asleep_us[0] / 1e6 / seconds,
        yardstick_us=yardstick_us(),
    )
