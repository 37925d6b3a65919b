"""The rig: one loop. Each pass drains the sensors, acts on their samples, and then does one short job.

Invariants:
- The relay is set in one place, from what the running activity last concluded from fresh samples.
- Samples that wait come before every job, so a slow card or display cannot hold back an alarm.
"""

import gc

from anchorcore import VERSION
from anchorcore.calibration import CALIBRATION_VERSION
from anchorrig import faults, storage
from anchorrig.activities.dialogs import Activity
from anchorrig.activities.guy import GuyWatch
from anchorrig.activities.home import home
from anchorrig.activities.selftest import selftest
from anchorrig.activities.watch import StandWatch
from anchorrig.activities.watch_flow import keep_watch
from anchorrig.activities.watching import Watch
from anchorrig.activities.wind import WindWatch
from anchorrig.drivers.ds3231 import is_moment
from anchorrig.hardware import LONGEST_SLEEP_MS
from anchorrig.link import Link
from anchorrig.screen import Screen
from anchorrig.settings import DEFAULT_GEAR_KN, Settings
from anchorrig.signals import Signals
from anchorrig.writer import Writer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.hardware import Hardware

LOOK_MS = 240
CLOCK_MS = 10000
COLLECT_MS = 2000
SHORT_SLEEP_MS = 4
WATCHES = {"stand": StandWatch, "wind": WindWatch, "guy": GuyWatch}


class Rig:
    def __init__(
        self, hardware: "Hardware", *, file_blocks: int = storage.FILE_BLOCKS, spares: int = storage.SPARES
    ) -> None:
        self.hardware = hardware
        self.ticks_ms = hardware.time.ticks_ms()
        self.now_ms = 0  # since the start, without the wrap of the ticks
        self.longest_pass_ms = 0
        self.slept_ms = 0
        self.faults: list[str] = []
        self.faults_seen: set[str] = set()  # since whoever asks last cleared it
        self.selftest_report: dict | None = None
        self.settings = Settings(hardware.system.flash_dir, hardware.system.serial)
        self.store = storage.Store(hardware.card, self.settings, file_blocks, spares)
        self.writer = Writer(self.store)
        self.screen = Screen()
        self.activity = Activity(self)
        self._signals = Signals(hardware)
        self._unlogged_faults: list[str] = []
        self._look_ms = self._draw_ms = self._clock_ms = self._collect_ms = 0
        self._link = link = Link(hardware.usb, self)
        self._jobs = [self._draw, hardware.display.step, self.writer.step, link.poll, self._tend_card, self._work]
        self._jobs.append(self._collect)
        self._next_job = 0
        watch = self.settings.get("watch")
        self._restart(keep_watch(self, watch, WATCHES[watch.get("kind", "stand")]) if watch else None)

    def run(self) -> None:
        while True:
            self.step()

    def step(self) -> None:
        hardware = self.hardware
        time = hardware.time
        hardware.drain()
        ticks_ms = time.ticks_ms()
        self.now_ms += time.ticks_diff(ticks_ms, self.ticks_ms)
        self.ticks_ms = ticks_ms

        activity = self.activity
        behind = activity.sense()
        button = hardware.buttons.take()
        if button and not activity.done:
            activity.press(button)
            self._draw_ms, self._next_job = 0, -1  # the answer to a press comes first
        hardware.relay.value(1 if activity.all_well and not activity.done else 0)
        self._signals.show(activity.signal, self.now_ms)
        if activity.done:
            self._begin(self._flow.send(activity.answer))
        elif self.now_ms >= self._look_ms:
            self._look()
        busy = behind or self._one_job()

        self.longest_pass_ms = max(self.longest_pass_ms, time.ticks_diff(time.ticks_ms(), ticks_ms))
        hardware.system.feed_watchdog()
        if not busy:
            sleep_ms = SHORT_SLEEP_MS if self._link.expects_host else LONGEST_SLEEP_MS
            self.slept_ms += sleep_ms
            time.sleep_ms(sleep_ms)

    @property
    def recording(self) -> bool:
        return self.activity.recording is not None

    @property
    def job(self) -> "dict | None":
        return self.settings.get("job")

    @property
    def calibration(self) -> dict:
        return self.settings.get("calibration") or {"version": CALIBRATION_VERSION}

    @property
    def gear_kn(self) -> int:
        """The working load of the lifting gear. The crew is never asked for more."""
        return self.settings.get("gear_kn") or DEFAULT_GEAR_KN

    def local_time(self) -> "str | None":
        now = self.hardware.clock.read()
        return "{:04d}-{:02d}-{:02d}T{:02d}:{:02d}:{:02d}".format(*now) if now else None

    def take_unlogged_faults(self) -> "list[str]":
        """Faults of the card that came and went while there was no log to note them in."""
        codes, self._unlogged_faults = self._unlogged_faults, []
        return [code for code in codes if code not in self.faults]

    def status(self) -> dict:
        system, store, job = self.hardware.system, self.store, self.job
        card = {"logs": store.log_count, "spares": len(store.spares), "free_bytes": store.free_bytes}
        return {
            "serial": system.serial,
            "firmware": VERSION,
            "simulated": system.simulated,
            "clock": self.local_time(),
            "utc_offset_min": self.settings.get("utc_offset_min"),
            "activity": self.activity.kind,
            "recording": self.recording,
            "faults": self.faults,
            "calibration": self.calibration,
            "job": {"id": job["id"], "name": job.get("name"), "stamp": job.get("stamp")} if job else None,
            "battery_v": self.hardware.battery.volts(),
            "card": card if store.attached else None,
        }

    def live(self) -> dict:
        activity = self.activity
        t_ms = activity.recording.t_ms if activity.recording else self.now_ms
        reading = {"kind": activity.kind, "t_ms": t_ms, "position": None, "faults": self.faults}
        reading.update(activity.live())
        return reading

    def raw_readings(self) -> dict:
        cell, gauge, sensor = self.hardware.load_cell, self.hardware.gauge, self.hardware.accelerometer
        pulling = self.hardware.pull_sampler.running
        return {
            "load_counts": cell.counts if pulling and not cell.fault else None,
            "wiper": gauge.wiper if pulling and not gauge.fault else None,
            "excitation": gauge.excitation if pulling and not gauge.fault else None,
            "accel": [sensor.x, sensor.y, sensor.z] if sensor.running and not sensor.fault else None,
        }

    def acknowledge(self, by: str, alarm_number: "int | None" = None) -> bool:
        return isinstance(self.activity, Watch) and self.activity.acknowledge(by, alarm_number)

    def wind_watch(self) -> WindWatch:
        """The one that is running."""
        if not isinstance(self.activity, WindWatch):
            raise ValueError("The rig is not watching the wind.")
        return self.activity

    def set_job(self, job: dict) -> None:
        self._change("job", job)

    def set_calibration(self, calibration: dict) -> None:
        self._change("calibration", calibration)

    def set_clock(self, local_iso: str, utc_offset_min: "int | None") -> None:
        self._require_idle()
        time = _parse_time(local_iso)
        if utc_offset_min != self.settings.get("utc_offset_min"):
            self.settings.save("utc_offset_min", utc_offset_min)
        if not self.hardware.clock.set(time):
            raise ValueError("The clock chip does not answer.")
        self._clock_ms = self._look_ms = 0

    def start_selftest(self) -> None:
        self._require_idle()
        self.selftest_report = None
        self._interrupt(selftest(self))

    def selftest_result(self) -> "dict | None":
        return self.selftest_report

    def enter_maintenance(self) -> None:
        self._require_idle()
        self.hardware.system.enter_maintenance()

    def _require_idle(self) -> None:
        if self.recording:
            raise ValueError("The rig is recording.")

    def _change(self, name: str, value: dict) -> None:
        self._require_idle()
        if not value:
            raise ValueError(f"The {name} is empty.")
        self.settings.save(name, value)
        self._interrupt(None)  # a half-answered dialog belongs to the old one

    def _interrupt(self, first: "Flow | None") -> None:
        """This also ends a paused watch, which would else go on with limits that have been replaced."""
        if self.settings.get("watch"):
            self.settings.keep("watch", None)
        self._restart(first)

    def _restart(self, first: "Flow | None") -> None:
        self._flow = home(self, first)
        self._begin(next(self._flow))

    def _begin(self, activity: Activity) -> None:
        hardware = self.hardware
        for sensor, part in ((hardware.pull_sampler, "force"), (hardware.accelerometer, "accel")):
            if part in activity.parts and not sensor.running:
                sensor.start()
            elif part not in activity.parts and sensor.running:
                sensor.stop()
        self.activity = activity
        self._draw_ms = 0
        self._look()

    def _look(self) -> None:
        """Note faults as they come and go."""
        self._look_ms = self.now_ms + LOOK_MS
        if self.now_ms >= self._clock_ms:
            self._clock_ms = self.now_ms + CLOCK_MS
            self.hardware.clock.read()
        self.faults = faults.present(self)
        self.faults_seen.update(self.faults)
        if self.activity.recording:
            self.activity.recording.tend()
        elif self.store.fault and self.store.fault not in self._unlogged_faults:
            self._unlogged_faults.append(self.store.fault)

    def _one_job(self) -> bool:
        """Jobs take turns, so that none can starve another."""
        count = len(self._jobs)
        for _ in range(count):
            self._next_job = (self._next_job + 1) % count
            if self._jobs[self._next_job]():
                return True
        return False

    def _work(self) -> bool:
        return not self.activity.done and self.activity.work()

    def _draw(self) -> bool:
        if self.now_ms < self._draw_ms or self.activity.done:
            return False
        self._draw_ms = self.now_ms + LOOK_MS
        if not self.screen.draw(self.activity.view()):
            return False
        self.hardware.display.show(self.screen.frame)
        return True

    def _tend_card(self) -> bool:
        return self.store.step(self.now_ms, self.recording, isinstance(self.activity, Watch))

    def _collect(self) -> bool:
        """Here, straight after a drain, rather than when the heap happens to fill."""
        if self.now_ms < self._collect_ms:
            return False
        self._collect_ms = self.now_ms + COLLECT_MS
        if hasattr(gc, "mem_free"):  # CPython counts references instead
            gc.collect()
        return True


def _parse_time(local_iso: str) -> "tuple[int, ...]":
    try:
        time = tuple(int(local_iso[at:end]) for at, end in ((0, 4), (5, 7), (8, 10), (11, 13), (14, 16), (17, 19)))
    except (ValueError, TypeError):
        raise ValueError("The time must look like 2027-06-12T19:00:00.")
    if not is_moment(time):
        raise ValueError("There is no such date or time.")
    return time
