"""The watch on a stand: level against limit, the alarm, and the relay that is energised only while all is well."""

from anchorcore import calibration
from anchorcore.alarm import DEFAULT_ACTION, DEFAULT_LIMIT_PCT_G, DIRECTIONS, DOUBTS, Monitor
from anchorrig import faults, screen
from anchorrig.activities.dialogs import Activity, Menu, Message, Number
from anchorrig.drivers.adxl345 import RANGE_G
from anchorrig.readback import LogReader
from anchorrig.recording import MotionRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

SAMPLES_PER_PASS = 12
FRESH_MS = 1000
REMINDER_MS = 10000
CONFIRM_MS = 5000
TURN_MS = 4000
ACTION_LINES = 4
POSITIONS = ["front", "middle", "top", "left", "right"] + [str(number) for number in range(6, 13)]
STATES = {"starting": "WAIT", "ok": "OK", "warning": "WARNING", "sensor_moved": "MOVED", "wrong_scale": "FAULT"}


def choose_place(rig: "Rig") -> "Flow":
    """Answers (job id, stand, position); no position for going back."""
    job = rig.job or {}
    stands = job.get("stands") or []
    index = (yield Menu(rig, "Stand", [stand["name"] for stand in stands] + ["No job"])) if stands else 0
    if index is None:
        return None, None, None
    job_id = job["id"] if index < len(stands) else None
    stand: dict = stands[index] if index < len(stands) else {"name": "stand"}
    positions = stand.get("positions") or POSITIONS
    index = yield Menu(rig, "Position", positions)
    place = {key: stand.get(key) for key in ("name", "limit_pct_g", "measure", "action")}
    return job_id, place, None if index is None else positions[index]


def motion_header(kind: str, job_id: "str | None", stand: dict, position: str) -> dict:
    return {
        "kind": kind,
        "job": job_id,
        "position": position,
        "stand": stand["name"],
        "limit_pct_g": stand.get("limit_pct_g") or DEFAULT_LIMIT_PCT_G,
        "measure": stand.get("measure") or "rms",
        "action": stand.get("action"),
        "range_g": RANGE_G,
        "series": None,
        "offset_ms": 0,
    }


def watch_stand(rig: "Rig") -> "Flow":
    job_id, stand, position = yield from choose_place(rig)
    if position is None:
        return
    if job_id is None:
        note = "Agree it beforehand: 10 to 20 is usual."
        stand["limit_pct_g"] = yield Number(rig, "Limit", int(DEFAULT_LIMIT_PCT_G), "%g", (1, 50), (1,), note)
        if stand["limit_pct_g"] is None:
            return
    room_h = len(rig.store.spares) * rig.store.file_blocks / 2.6 / 3600
    room = f"The card is ready for {room_h:.0f} h." if rig.store.ready else "No card is ready: there will be no log."
    words = f"Clamp the box to the frame, never to a deck board. {room}"
    if (yield Message(rig, f"{stand['limit_pct_g']:g} %g", words, "START", "BACK")):
        yield from keep_watch(rig, {"job": job_id, "stand": stand, "position": position, "series": ""})


def keep_watch(rig: "Rig", watch: dict) -> "Flow":
    """`watch` stays in flash until the operator stops, so that a reset resumes it."""
    log_id = rig.hardware.system.random_bytes(8)
    header = motion_header("stand", watch.get("job"), watch["stand"], watch["position"])
    if watch["series"]:
        header["resumes"] = watch["series"]
    watch["series"] = log_id.hex()
    rig.settings.keep("watch", watch)
    yield Watch(rig, header, log_id)
    rig.settings.keep("watch", None)


class OnTheStand(Activity):
    """Records every sample, and hands each to `add` in g."""

    parts = ("accel",)

    def __init__(self, rig: "Rig", header: dict, log_id: bytes) -> None:
        super().__init__(rig)
        self.header = header
        self.last_sample_ms = rig.now_ms
        accel = calibration.section(rig.calibration, "accel")
        self._zeros = tuple(accel["zero_counts"])
        self._gains = tuple(1 / counts for counts in accel["counts_per_g"])
        while rig.hardware.accelerometer.take():
            pass
        self.log = MotionRecording(rig, header, log_id)
        self.recording = self.log

    def add(self, x_g: float, y_g: float, z_g: float) -> None:
        raise NotImplementedError

    def gap(self, gap_s: float) -> None:
        pass

    def sense(self) -> bool:
        sensor = self.rig.hardware.accelerometer
        zero_x, zero_y, zero_z = self._zeros
        gain_x, gain_y, gain_z = self._gains
        taken = 0
        while taken < SAMPLES_PER_PASS and sensor.take():
            taken += 1
            if sensor.after_gap:
                self.gap((self.rig.now_ms - self.last_sample_ms) / 1000)
            self.log.add(sensor)
            self.add((sensor.x - zero_x) * gain_x, (sensor.y - zero_y) * gain_y, (sensor.z - zero_z) * gain_z)
        if taken:
            self.last_sample_ms = self.rig.now_ms
        return taken == SAMPLES_PER_PASS


class Watch(OnTheStand):
    kind = "stand"

    def __init__(self, rig: "Rig", header: dict, log_id: bytes) -> None:
        super().__init__(rig, header, log_id)
        rate_hz = 1e9 / rig.hardware.accelerometer.period_ns
        self.monitor = Monitor(rate_hz, header["limit_pct_g"], header["measure"])
        self._action = header["action"] or DEFAULT_ACTION
        self._period_ns = rig.hardware.accelerometer.period_ns
        self._alarm_ms = self._reminder_ms = self._confirm_until_ms = 0
        self._looking_back: Generator | None = None
        if "resumes" in header:
            self.log.event("reset", cause=rig.hardware.system.reset_cause)
            self._looking_back = self._look_back(header["resumes"])

    def add(self, x_g: float, y_g: float, z_g: float) -> None:
        if self.monitor.add(x_g, y_g, z_g):
            period_ns = self.rig.hardware.accelerometer.period_ns
            if abs(period_ns - self._period_ns) > 10000:
                self._period_ns = period_ns
                self.monitor.set_rate(1e9 / period_ns)
            self._decide()

    def gap(self, gap_s: float) -> None:
        self.monitor.gap(gap_s)

    def sense(self) -> bool:
        more = super().sense()
        if self.rig.now_ms - self.last_sample_ms > FRESH_MS:
            self.monitor.lost(self.monitor.fault or ("sensor" if self.rig.hardware.accelerometer.fault else "no_data"))
            self._decide()
        return more

    def work(self) -> bool:
        if self._looking_back is None:
            return False
        try:
            return bool(next(self._looking_back) is None)
        except (StopIteration, OSError, ValueError, KeyError):
            self._looking_back = None
        return True

    def acknowledge(self, by: str, alarm_number: "int | None" = None) -> bool:
        silenced = self.monitor.acknowledge(alarm_number)
        if silenced:
            self.log.event("acknowledged", by=by)
            self._decide()
        return silenced

    def press(self, button: str) -> None:
        """Stopping takes two different buttons, and neither is the one that acknowledges."""
        asked = self.rig.now_ms < self._confirm_until_ms
        self._confirm_until_ms = 0
        if self.monitor.alarm:
            if button in ("ok", "back"):
                self.acknowledge("button")
        elif button == "up":
            self._confirm_until_ms = self.rig.now_ms + CONFIRM_MS
        elif button == "down" and asked:
            self.log.end("stopped")
            self.finish()

    def view(self) -> "list[tuple]":
        monitor, levels = self.monitor, self.monitor.levels
        if self.rig.now_ms < self._confirm_until_ms and not monitor.alarm:
            words = "The watch ends, and the relay drops."
            return [screen.word("STOP?")] + screen.lines(words, 5) + [screen.keys("", "YES", "NO")]
        keys = screen.keys("", "", "ACK") if monitor.alarm else screen.keys("STOP")
        level_pct_g = max(levels.vertical_pct_g, levels.horizontal_pct_g)
        if monitor.alarm in DIRECTIONS or monitor.state == "exceeded":
            now = self.top_line(f"now {level_pct_g:.1f} %g", f"limit {monitor.limit_pct_g:g}")
            return [screen.word("OVER LIMIT", True)] + self._action_lines() + [now, keys]
        if monitor.alarm or monitor.fault:
            words = "The stand is not being watched. Check the sensor." if monitor.fault else "The sensor is back."
            return [screen.word("NO SENSOR", True)] + screen.lines(words, 4) + [self.top_line(""), keys]
        figure = screen.figure(
            f"{level_pct_g:.1f}",
            "%g",
            f"limit {monitor.limit_pct_g:g}",
            "vertical" if levels.vertical_pct_g >= levels.horizontal_pct_g else "sideways",
        )
        top = self.top_line(f"{self.header['stand']} {self.header['position']}")
        word = "WAIT" if self.rig.hardware.accelerometer.fault else STATES[monitor.state]
        state = screen.word(word, word == "WARNING")
        return [top, figure, screen.gauge(level_pct_g / monitor.limit_pct_g), state, keys]

    def live(self) -> dict:
        monitor, levels = self.monitor, self.monitor.levels
        blind = monitor.fault or monitor.state == "starting"
        return {
            "position": self.header["position"],
            "stand": self.header["stand"],
            "vertical_pct_g": None if blind else levels.vertical_pct_g,
            "horizontal_pct_g": None if blind else levels.horizontal_pct_g,
            "limit_pct_g": monitor.limit_pct_g,
            "measure": self.header["measure"],
            "state": monitor.state,
            "alarm": monitor.alarm,
            "alarm_number": monitor.alarm_number,
            "action": self.header["action"],
            "beat_hz": None if blind else levels.beat_hz,
        }

    def _action_lines(self) -> "list[tuple]":
        """A long action is shown a screenful at a time."""
        lines = screen.wrap(self._action, screen.SMALL_COLUMNS)
        turn = (self.rig.now_ms - self._alarm_ms) // TURN_MS % ((len(lines) + ACTION_LINES - 1) // ACTION_LINES)
        return screen.lines(" ".join(lines[turn * ACTION_LINES : (turn + 1) * ACTION_LINES]), ACTION_LINES)

    def _decide(self) -> None:
        monitor, now_ms = self.monitor, self.rig.now_ms
        self.all_well = monitor.all_well and self._looking_back is None
        for event, cause in monitor.take_events():
            self.log.event(event, cause=cause)
            if event == "alarm":
                self._alarm_ms, self._reminder_ms = now_ms, now_ms + REMINDER_MS
        if monitor.alarm and now_ms >= self._reminder_ms and self.rig.store.attached:
            self.log.event("unacknowledged", cause=monitor.alarm)  # so that a reset finds it near the log's end
            self._reminder_ms = now_ms + REMINDER_MS
        dead = monitor.fault == "sensor" and not self.rig.hardware.accelerometer.fault
        self.fault = "sensor_stuck" if dead else None
        if monitor.alarm:
            self.signal = "alarm" if monitor.alarm in DIRECTIONS else "dead alarm"
        else:
            blind = monitor.fault or monitor.state in DOUBTS
            self.signal = "dead" if blind else "quiet" if monitor.state == "starting" else monitor.state

    def _look_back(self, series: str) -> "Generator[bool | None, None, None]":
        """A reset is no acknowledgement: an alarm that was waiting sounds again. Yields False while it waits."""
        store = self.rig.store
        while not store.attached and not faults.first_of(self.rig.faults, faults.NO_RECORD):
            yield False
        if not store.attached or store.last_log is None:
            return
        reader = LogReader(store, store.last_log)
        header = yield from reader.header()
        if header and reader.log_id and series in (header.get("series"), reader.log_id.hex()):
            cause = yield from reader.waiting_alarm()
            if cause and self.monitor.alarm not in DIRECTIONS:
                self.monitor.latch.sound(cause, 0)
                self._reminder_ms = 0
