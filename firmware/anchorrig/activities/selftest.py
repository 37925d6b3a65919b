"""The selftest: how a builder proves a new rig, and a crew one that has lain in the van."""

import gc
import math

from anchorcore.alarm import Monitor
from anchorcore.band import RIG_BITS
from anchorrig import faults, screen
from anchorrig.activities.dialogs import Activity, Pages, in_pages
from anchorrig.activities.motion import ONE_G, SAMPLES_PER_PASS, Samples
from anchorrig.drivers.adxl345 import FIFO_SAMPLES, NOMINAL_PERIOD_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

LISTEN_MS = 4000
RELAY_MS = (1500, 2000)
LONGEST_PASS_MS = 100  # the FIFO lasts 160 ms
MOST_LOAD_PCT = 85
LEAST_HEAP_BYTES = 40000


def selftest(rig: "Rig") -> "Flow":
    report = yield Selftest(rig)
    rig.selftest_report = report
    checks = sorted(report["checks"], key=lambda check: check["ok"])
    rows = [screen.word("ALL WELL" if report["ok"] else "FAULT", not report["ok"])]
    rows += screen.lines("Did you see three colours, and hear the buzzer and the relay?", 4)
    lines = []
    for check in checks:
        lines.append(screen.text(check["name"], "ok" if check["ok"] else "FAULT"))
        if not check["ok"]:
            lines += [screen.text(" " + line) for line in screen.wrap(check["detail"], screen.SMALL_COLUMNS - 1)]
    heap_bytes = report["free_heap_bytes"]
    figures = [
        screen.text("Load", f"{report['load_pct']} %"),
        screen.text("Longest pass", f"{report['longest_pass_ms']} ms"),
        screen.text("FIFO, at most", f"{report['fifo_high_water']}/{FIFO_SAMPLES}"),
        screen.text("Free heap", "-" if heap_bytes is None else f"{heap_bytes // 1000} kB"),
    ]
    yield Pages(rig, "Selftest", [rows] + in_pages(lines) + [figures])


class Selftest(Activity):
    """Listens to every sensor, and runs a watch's filters, while it works beacon, buzzer and relay.

    Answers with the report.
    """

    signal = "lamp test"

    def __init__(self, rig: "Rig") -> None:
        super().__init__(rig)
        super().sense()
        self._start_ms = rig.now_ms
        self._start_time = rig.local_time()
        self._pull_samples = self._motion_samples = self._changes = 0
        self._samples = Samples(rig)
        self._monitor = Monitor(1e9 / NOMINAL_PERIOD_NS, bits=RIG_BITS)
        self._sum_x = self._sum_y = self._sum_z = self._last = 0
        self._timed_from_ms, self._slept_before_ms = rig.now_ms, rig.slept_ms
        self._gaps = rig.hardware.accelerometer.gaps
        rig.hardware.accelerometer.fifo_high_water = rig.longest_pass_ms = 0

    def sense(self) -> bool:
        while self.rig.hardware.pull_sampler.take():
            self._pull_samples += 1
        left = SAMPLES_PER_PASS
        while left and self._samples.take():
            left -= 1
            self._add(self._samples)
        self.all_well = RELAY_MS[0] <= self.rig.now_ms - self._start_ms < RELAY_MS[1]
        return not left

    def _add(self, sample: Samples) -> None:
        self._monitor.add_whole(sample.x, sample.y, sample.z)
        self._motion_samples += 1
        self._changes += sample.x + sample.y + sample.z != self._last
        self._last = sample.x + sample.y + sample.z
        self._sum_x += sample.x
        self._sum_y += sample.y
        self._sum_z += sample.z

    def work(self) -> bool:
        rig = self.rig
        listened_ms = rig.now_ms - self._start_ms
        if rig.store.making_files:
            rig.longest_pass_ms = 0  # long passes do no harm while idle
            self._timed_from_ms, self._slept_before_ms = rig.now_ms, rig.slept_ms
        timed_ms = rig.now_ms - self._timed_from_ms
        if listened_ms < LISTEN_MS or (timed_ms < LISTEN_MS // 2 and listened_ms < 5 * LISTEN_MS):
            return False
        load_pct = max(0, timed_ms - rig.slept_ms + self._slept_before_ms) * 100 // max(1, timed_ms)
        gc.collect()
        heap_bytes = gc.mem_free() if hasattr(gc, "mem_free") else None
        high_water, longest_ms = rig.hardware.accelerometer.fifo_high_water, rig.longest_pass_ms
        lost = rig.hardware.accelerometer.gaps - self._gaps
        held = [name for name in ("up", "down", "ok") if rig.hardware.buttons.held(name)]
        fifo_detail = f"at most {high_water} of {FIFO_SAMPLES} samples, {lost} gaps"
        in_time = longest_ms <= LONGEST_PASS_MS and load_pct <= MOST_LOAD_PCT
        found = [
            ("load cell", self._cell(listened_ms)),
            ("draw-wire", self._gauge()),
            ("accelerometer", self._accelerometer(listened_ms)),
            ("FIFO", (0 < high_water < FIFO_SAMPLES and not lost, fifo_detail)),
            ("clock", self._clock()),
            ("card", self._card()),
            ("display", self._unless("display_", "answers")),
            ("battery", self._unless("battery_", f"{rig.hardware.battery.volts():.1f} V")),
            ("buttons", (not held, "held down: " + ", ".join(held) if held else "none is stuck")),
            ("calibration", self._unless("not_calibrated", "force, movement and acceleration")),
            ("loop", (in_time, f"load {load_pct} %, longest pass {longest_ms} ms")),
        ]
        if heap_bytes is not None:
            found.append(("heap", (heap_bytes >= LEAST_HEAP_BYTES, f"{heap_bytes // 1000} kB free")))
        checks = [{"name": name, "ok": bool(ok), "detail": detail} for name, (ok, detail) in found]
        self.finish(
            {
                "ok": all(check["ok"] for check in checks),
                "checks": checks,
                "load_pct": load_pct,
                "longest_pass_ms": longest_ms,
                "fifo_high_water": high_water,
                "free_heap_bytes": heap_bytes,
            }
        )
        return True

    def press(self, button: str) -> None:
        pass

    def view(self) -> "list[tuple]":
        words = "Leave the rig still. Watch the beacon, and listen for the buzzer and the relay."
        return [screen.word("SELFTEST")] + screen.lines(words, 6)

    def _unless(self, prefix: "str | tuple[str, ...]", detail: str, ok: bool = True) -> "tuple[bool, str]":
        for code in self.rig.faults:
            if code.startswith(prefix):
                return False, ". ".join(faults.WORDS[code])
        return ok, detail

    def _cell(self, listened_ms: int) -> "tuple[bool, str]":
        rate_hz = self._pull_samples * 1000 / listened_ms
        return self._unless(
            "cell_", f"{self.rig.hardware.load_cell.counts} counts, {rate_hz:.0f}/s", 8 <= rate_hz <= 12
        )

    def _gauge(self) -> "tuple[bool, str]":
        gauge = self.rig.hardware.gauge
        return self._unless(("gauge_", "wire_"), f"wiper {gauge.wiper} of {gauge.excitation} counts")

    def _accelerometer(self, listened_ms: int) -> "tuple[bool, str]":
        count = max(1, self._motion_samples)
        axes_g = [total / count / ONE_G for total in (self._sum_x, self._sum_y, self._sum_z)]
        gravity_g, rate_hz = math.sqrt(sum(value * value for value in axes_g)), count * 1000 / listened_ms
        allowed_g = 0.05 if self.rig.calibration.get("accel") else 0.35
        ok = abs(gravity_g - 1) <= allowed_g and 185 <= rate_hz <= 215 and self._changes > 2
        frozen = "" if self._changes > 2 else ", frozen"
        return self._unless("sensor_", f"gravity {gravity_g:.2f} g, {rate_hz:.0f}/s{frozen}", ok)

    def _clock(self) -> "tuple[bool, str]":
        now = self.rig.local_time()
        return self._unless("clock_", f"{now}" if now != self._start_time else "stands still", now != self._start_time)

    def _card(self) -> "tuple[bool, str]":
        store = self.rig.store
        try:
            kept = store.ready and store.check_writing(store.spares[-1])
        except OSError:
            store.lose_card()
            kept = False
        return self._unless("card_", f"{len(store.spares)} files ready" if kept else "a test block was not kept", kept)
