"""The live view with eight sources, two rigs and six phones: its delays in Chromium, and its memory over four hours."""

import json
import resource
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from anchorlog.live.channel import Channel
from anchorlog.live.clock import WatchClock
from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.rig import RigSource
from anchorlog.live.routes import LivePage
from anchorlog.live.sources import SourceSpec, parse_sources
from anchorlog.live.stand import Agreements
from anchorlog.live.watch import Watch
from anchorlog.rig.watching import watching_rig
from tests.live.running import chromium, wait_for
from tests.live.virtual import VirtualWatch

RIGS, PHONES = 2, 6
CALM_PCT_G, WILD_PCT_G = 3.0, 15.0
DELAY_GOAL_S, SILENCE_GOAL_S, GROWTH_GOAL = 1.0, 3.0, 1.05

# The time of the first frame after the alarm opens.
OBSERVER = """() => {
  const alarm = document.querySelector("#alarm");
  const note = () => { window.shownAt = null; if (alarm.open) requestAnimationFrame(() => (shownAt = Date.now())); };
  new MutationObserver(note).observe(alarm, { attributeFilter: ["open"] });
}"""


def peak_memory_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def memory_holds(folder):
    """On a virtual clock, with an alarm at every position every ten minutes. The archive is real."""
    watch = VirtualWatch(folder / "hours.db", count=PHONES)
    rigs = []
    for number in range(RIGS):
        spec, agreements = SourceSpec(f"rig {number}", "COM1"), Agreements(None, None, None, None)
        rigs.append(RigSource(spec, Channel("COM1", watch.clock), agreements, watch.watch.wind, watch.clock))
    watch.watch.sources += rigs
    for phone in watch.phones:
        phone.vertical_pct_g = lambda time_s: WILD_PCT_G if time_s % 600 > 580 else CALM_PCT_G
    memory_mb = {}
    for second in range(1, 4 * 3600 + 1):
        wild = second % 600 > 580
        reading = {"kind": "stand", "limit_pct_g": 10, "horizontal_pct_g": 1, "alarm_number": second // 600}
        reading |= {"vertical_pct_g": WILD_PCT_G if wild else CALM_PCT_G, "state": "exceeded" if wild else "ok"}
        watch.run(1, step_s=1)
        for rig in rigs:
            rig.take(reading | {"t_ms": 1000 * second, "alarm": "vertical" if wild else None})
        watch.save()
        view = watch.watch.view()
        watch.watch.acknowledge([alarm["id"] for position in view["positions"] for alarm in position["alarms"]])
        memory_mb[second // 1800] = peak_memory_mb()
    assert watch.finish() == [] and list(watch.watch.alarm_counts.values()) == [24] * PHONES
    early_mb, late_mb = memory_mb[0], peak_memory_mb()
    print(f"peak memory: {early_mb:.1f} MB after 30 min, {late_mb:.1f} MB after 4 h (goal: {GROWTH_GOAL} times)")
    print(f"the page's state: {len(json.dumps(view)) / 1e3:.0f} kB")
    print(f"archive: {watch.archive.stat().st_size / 1e6 / 4 / PHONES:.0f} MB an hour for a phone at 100 samples/s")
    return late_mb <= GROWTH_GOAL * early_mb


@contextmanager
def served(watch):
    """The watch and its page share one event loop, as in the command."""

    async def running(application):
        async with watch.running():
            yield

    application = LivePage(lambda: watch).application()
    application.cleanup_ctx.append(running)
    with served_in_thread(application) as address:
        yield address


def delays_hold(folder):
    """A phone's decision dates from when the deciding sample was measured, a rig's from its own latch."""
    levels_pct_g = [CALM_PCT_G] * (RIGS + PHONES)
    decided_at = {}
    with ExitStack() as stack:
        addresses, phones = [], [MockPhone() for _ in range(PHONES)]
        for number in range(RIGS):
            stand = {"name": "north", "limit_pct_g": 10, "positions": [f"rig {number}"]}
            rig = stack.enter_context(watching_rig(stand, lambda number=number: levels_pct_g[number]))
            addresses.append(rig.address)
            with rig.paused() as bench:

                def look(bench=bench, number=number):
                    if bench.rig.activity.monitor.alarm:
                        decided_at.setdefault(number, time.time())

                bench.board.clock.every(5, look)
        for number, phone in enumerate(phones, RIGS):
            phone.vertical_pct_g = lambda _, number=number: levels_pct_g[number]
            addresses.append(stack.enter_context(served_in_thread(phone.application())))
        page = stack.enter_context(chromium()).new_page()
        clock = WatchClock()
        watch = Watch(parse_sources(addresses), Agreements(None, None, None, None), folder / "a.db", clock=clock)
        for number, channel in enumerate(watch.channels[RIGS:], RIGS):
            channel.listeners.append(
                lambda event, number=number: decided_at.setdefault(number, clock.moment(event.at_s).timestamp())
            )
        page.goto(stack.enter_context(served(watch)))
        page.evaluate(OBSERVER)

        def settled():
            page.evaluate("document.querySelector('#alarm[open] button')?.click()")
            return page.title().startswith("All 8") and not any(item.waiting for item in watch.channels)

        def shown_at():
            return wait_for(lambda: page.evaluate("window.shownAt")) / 1000

        delays_s, silences_s = [], []
        for number in 2 * list(range(RIGS + PHONES)):
            wait_for(settled)
            decided_at.clear()
            levels_pct_g[number] = WILD_PCT_G
            delays_s.append(shown_at() - decided_at[number])
            levels_pct_g[number] = CALM_PCT_G
        for phone in phones:
            wait_for(settled)
            phone.reachable, silent_at = False, time.time()
            silences_s.append(shown_at() - silent_at)
            phone.reachable = True
    for what, times_s, goal_s in [("decision", delays_s, DELAY_GOAL_S), ("silence", silences_s, SILENCE_GOAL_S)]:
        figures = f"median {statistics.median(times_s):.2f} s, worst {max(times_s):.2f} s of {len(times_s)}"
        print(f"{what} to alarm on the page: {figures} (goal: {goal_s} s)")
    return max(delays_s) <= DELAY_GOAL_S and max(silences_s) <= SILENCE_GOAL_S


def main():
    with tempfile.TemporaryDirectory() as folder:
        return all([memory_holds(Path(folder)), delays_hold(Path(folder))])  # memory first: a peak never falls


if __name__ == "__main__":
    sys.exit(not main())
