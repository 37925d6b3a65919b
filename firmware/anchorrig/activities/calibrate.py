"""Calibration in the field: force against a known load, movement against a rule, the accelerometer on six sides."""

from anchorcore import calibration
from anchorcore.logformat import LOAD_FAULT, MOVEMENT_FAULT
from anchorrig import calibrating, faults, loads, screen
from anchorrig.activities.dialogs import Activity, Menu, Message, Number, fault_view
from anchorrig.loads import KG_PER_KN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

CHECK_SHARE, CHECK_KG = 0.02, 1.0  # how far off a check weight may read
SETTLE_MS = {"force": 1000, "movement": 1000, "accel": 4000}  # time to let go, or to lay the box on its buttons
MEASURE_MS = 3000
# part: (the faults that stop it, the widest spread of readings that counts as steady)
PARTS = {
    "force": (("cell_unplugged", "cell_stuck", "cell_overloaded"), 4000),
    "movement": (("gauge_unplugged", "wire_broken"), 0.003),
    "accel": (("sensor_unplugged", "sensor_stuck"), 8),
}


class Measure(Activity):
    """Answers with the mean of each channel over 3 s: counts of force, the gauge's ratio, or x, y and z."""

    def __init__(self, rig: "Rig", part: str, heading: str, words: str) -> None:
        super().__init__(rig)
        self.parts = ("accel",) if part == "accel" else ("force", "movement")
        self._part, self._heading, self._words = part, heading, words
        self._from_ms: int | None = None
        self._readings: list[tuple] = []
        self._unsteady = False

    def sense(self) -> bool:
        reading = self._take()
        if self._fault():
            self._from_ms = None
        if self._from_ms is None or self.rig.now_ms < self._from_ms:
            return False
        if reading:
            self._readings.append(reading)
        if self.rig.now_ms >= self._from_ms + MEASURE_MS:
            self._conclude()
        return False

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.finish()
        elif button == "ok":
            self._from_ms, self._readings = self.rig.now_ms + SETTLE_MS[self._part], []

    def view(self) -> "list[tuple]":
        code = self._fault()
        if code:
            return fault_view(code, screen.keys("BACK"))
        if self._from_ms is not None:
            return [screen.word("KEEP STILL", True)] + screen.lines("Measuring.", 5) + [screen.keys("BACK")]
        words = "It moved. Try again. " + self._words if self._unsteady else self._words
        return [screen.word(self._heading)] + screen.lines(words, 5) + [screen.keys("BACK", "", "READ")]

    def _fault(self) -> "str | None":
        return faults.first_of(self.rig.faults, PARTS[self._part][0])

    def _take(self) -> "tuple | None":
        """The newest reading of this pass."""
        hardware, reading = self.rig.hardware, None
        while hardware.accelerometer.take():
            reading = (hardware.accelerometer.x, hardware.accelerometer.y, hardware.accelerometer.z)
        sample = hardware.pull_sampler.take()
        if self._part == "accel":
            return reading
        if not sample or sample[4] & (LOAD_FAULT if self._part == "force" else MOVEMENT_FAULT):
            return None
        return (sample[1],) if self._part == "force" else (sample[2] / sample[3],)

    def _conclude(self) -> None:
        """A tenth at either end is left out, with any spikes."""
        self._from_ms, self._unsteady = None, True
        cut = len(self._readings) // 10
        if cut:
            channels = [sorted(values)[cut:-cut] for values in zip(*self._readings)]
            if all(values[-1] - values[0] <= PARTS[self._part][1] for values in channels):
                self.finish([sum(values) / len(values) for values in channels])


def calibrate(rig: "Rig") -> "Flow":
    index = yield Menu(rig, "Calibrate", ["Force", "Movement", "Vibration", "Check cell"])
    if index is None:
        return
    if index == len(PARTS):
        yield from check_cell(rig)
        return
    name, flow = (("force", _force), ("movement", _movement), ("accel", _accel))[index]
    try:
        part = yield from flow(rig, (rig.local_time() or "")[:10] or None)
        if part:
            whole = dict(rig.calibration)
            whole[name] = part
            rig.settings.save("calibration", whole)
            yield Message(rig, "SAVED", "Every log from now on carries this calibration.")
    except ValueError as error:
        yield Message(rig, "NOT SAVED", str(error))


def check_cell(rig: "Rig") -> "Flow":
    """Weigh something known. No test starts after a check that failed, until one passes. Answers True if it did."""
    bare = yield Measure(rig, "force", "NO LOAD", "Let the cell hang with nothing on it.")
    if not bare:
        return False
    known_kg = yield Number(rig, "Check weight", 80, "kg", (20, 5000), (10, 1), "Ballast, or cans of water.")
    if not known_kg:
        return False
    loaded = yield Measure(rig, "force", f"{known_kg} KG", "Hang the weight on the cell, and let it come to rest.")
    if not loaded:
        return False
    force = calibration.section(rig.calibration, "force")
    read_kg = (loaded[0] - bare[0]) / force["counts_per_kn"] * KG_PER_KN
    words = f"It reads {read_kg:.0f} kg for {known_kg}. "
    if abs(read_kg - known_kg) > CHECK_SHARE * known_kg + CHECK_KG:
        loads.change_cell_state(rig, in_doubt=True)
        yield Message(rig, "WRONG CELL", words + "No tests until the right cell passes, or this one is calibrated.")
        return False
    zero_kn = (bare[0] - force["zero_counts"]) / force["counts_per_kn"]
    loads.change_cell_state(rig, zero_kn=zero_kn, tare_kn=0.0, in_doubt=False)
    rig.faults_seen.discard("cell_unplugged")
    yield Message(rig, "CELL OK", words)
    return True


def _force(rig: "Rig", date: "str | None") -> "Flow":
    known_kn = int((rig.calibration.get("force") or {}).get("range_kn", 50))
    range_kn = yield Number(rig, "The cell's rating", known_kn, "kN", (5, 200), (5,), "As on its label. 5 t is 50 kN.")
    if not range_kn:
        return None
    zero = yield Measure(rig, "force", "NO LOAD", "Let the cell hang with nothing on it.")
    if not zero:
        return None
    load_kg = yield Number(rig, "Known load", 500, "kg", (0, 20000), (100, 10, 1), "The heavier, the better.")
    if not load_kg:
        return None
    loaded = yield Measure(rig, "force", f"{load_kg} KG", "Hang the load on the cell, and let it come to rest.")
    return loaded and calibrating.force_part(
        zero[0], loaded[0], load_kg / KG_PER_KN, date=date, reference=f"{load_kg} kg", range_kn=range_kn
    )


def _movement(rig: "Rig", date: "str | None") -> "Flow":
    mark_mm = yield Number(rig, "Length on the rule", 100, "mm", (20, 500), (10,), "Most of the wire's travel.")
    if not mark_mm:
        return None
    ratios = []
    for heading, words in (
        ("WIRE IN", "Let the wire all the way in. Lay a rule beside its end."),
        (f"{mark_mm} MM", "Pull the wire out by just that length, and hold it there."),
        ("WIRE OUT", "Pull the wire gently out to its stop, and hold it there."),
    ):
        ratio = yield Measure(rig, "movement", heading, words)
        if not ratio:
            return None
        ratios.append(ratio[0])
    return calibrating.movement_part(ratios[0], ratios[1], mark_mm, ratios[2], date=date)


def _accel(rig: "Rig", date: "str | None") -> "Flow":
    sides: dict[str, list[float]] = {}
    remark = ""
    while len(sides) < len(calibrating.FACES):
        words = remark + "Press, then let the box lie on a new side on a level table."
        mean = yield Measure(rig, "accel", f"SIDE {len(sides) + 1}", words)
        if not mean:
            return None
        face = calibrating.face(mean)
        remark = "It lay askew. " if face is None else "That side is done. " if face in sides else ""
        if face:
            sides[face] = mean
    return calibrating.accel_part(list(sides.values()), date=date)
