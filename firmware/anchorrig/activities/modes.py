"""A guided record of heel drops and pushes, from which the host finds the stand's natural frequencies."""

import math
from array import array

from anchorcore.folding import const
from anchorrig import faults, ringing, screen
from anchorrig.activities.dialogs import Activity, Message, Task, fault_view
from anchorrig.activities.motion import ONE_G, SAMPLES_PER_PASS, Samples, choose_place, stand_keys
from anchorrig.recording import MotionRecording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

STILL = "KEEP STILL"
HEEL_DROP = "HEEL DROP"
STEPS = (
    [(HEEL_DROP, "Rise on your toes by the box, then drop on your heels.")] * 3
    + [("PUSH ALONG", "Shove the frame once along the rows, and let go.")] * 2
    + [("PUSH FRONT", "Shove the frame once from back to front, and let go.")] * 2
)
AGAIN = "That felt like steps. Stand still by the box, then drop."
FIRST_STILL_MS = const(10000)  # the host takes the direction of gravity from these
STILL_MS = const(8000)
FELT = ONE_G // 50  # ten times the sensor's noise
SWAY_SAMPLES = const(64)  # over which sway and bounce are compared
RING_SAMPLES = const(400)
SENSOR_FAULTS = ("sensor_unplugged", "sensor_stuck")


def record_modes(rig: "Rig") -> "Flow":
    """From the menu to the first look at the frequency."""
    job_id, stand, position = yield from choose_place(rig)
    words = "Clamp the box to the frame. Nobody else may move on the stand. It takes two minutes."
    if position is None or not (yield Message(rig, "HEEL DROPS", words, "START", "BACK")):
        return
    header = {"kind": "modes", "job": job_id, "position": position, "series": None, "offset_ms": 0}
    header.update(stand_keys(stand))
    rings = yield Modes(rig, header, rig.hardware.system.random_bytes(8))
    if rings is None:
        return
    rate_hz = 1e9 / rig.hardware.accelerometer.period_ns
    frequency_hz = yield Task(rig, "Finding the frequency.", ringing.lowest_hz(rings, rate_hz))
    found = f"It bounces at about {frequency_hz:.1f} Hz, empty." if frequency_hz else "No frequency stands out."
    yield Message(rig, "RECORDED", f"{found} For sway and the verdict, sync and run anchorlog modes.")


class Modes(Activity):
    """Answers with the vertical ringing after each heel drop that it felt, once every step is recorded.

    Footsteps are told from a shove by being mostly vertical, and from a heel drop by not dying away.
    """

    kind = "modes"
    parts = ("accel",)

    def __init__(self, rig: "Rig", header: dict, log_id: bytes) -> None:
        super().__init__(rig)
        self.signal = "HANDS OFF"
        self._header = header
        self._samples = Samples(rig)
        self.recording = self._log = MotionRecording(rig, header, log_id)
        self._step = 0
        self._again = False
        self._still_until_ms: int | None = rig.now_ms + FIRST_STILL_MS
        self._stopped_by: str | None = None
        self._resting = 0  # samples in the sums, which show gravity
        self._sum_x = self._sum_y = self._sum_z = 0
        self._rest = self._up = (0.0, 0.0, 0.0)
        self._bounce = self._sway = 0.0  # running mean squares
        self._ring: array | None = None
        self._rings: list[array] = []

    def sense(self) -> bool:
        left = SAMPLES_PER_PASS
        while left and self._samples.take():
            left -= 1
            self._log.add(self._samples.sensor)
            self._add(self._samples)
        if not self._stopped_by:
            self._go_on()
        return not left

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self._log.end("stopped")
            self.finish()
        elif button == "ok" and self._still_until_ms is None and not self._stopped_by:
            self._step_done()  # too gentle for the rig to feel

    def view(self) -> "list[tuple]":
        if self._stopped_by:
            return fault_view(self._stopped_by, screen.keys("STOP"))
        top = self.top_line(self._header["position"], f"{self._step} of {len(STEPS)} done")
        if self._still_until_ms is None:
            prompt, words = STEPS[self._step]
            lines = screen.lines(AGAIN if self._again else words, 4)
            return [top, screen.word(prompt)] + lines + [screen.keys("STOP", "", "DONE")]
        left_s = max(0, self._still_until_ms - self.rig.now_ms + 999) // 1000
        return [top, screen.word(STILL, True), screen.BLANK, screen.figure(str(left_s), "s"), screen.keys("STOP")]

    def live(self) -> dict:
        prompt = STEPS[self._step][0] if self._still_until_ms is None else STILL
        return {"position": self._header["position"], "stand": self._header["stand"], "prompt": prompt}

    def _go_on(self) -> None:
        self._stopped_by = faults.first_of(self.rig.faults, SENSOR_FAULTS + faults.NO_RECORD)
        if self._stopped_by:
            self.signal = "FAULT"
        elif self._still_until_ms is not None and self.rig.now_ms >= self._still_until_ms:
            if self._step == len(STEPS):
                self._log.end("finished")
                self.finish(self._rings)
            else:
                self._take_rest()
                self._still_until_ms, self.signal = None, "RAISE"
                self._log.event("prompt", prompt=STEPS[self._step][0])

    def _take_rest(self) -> None:
        count = max(1, self._resting)
        self._rest = x, y, z = self._sum_x / count, self._sum_y / count, self._sum_z / count
        size = max(1, math.sqrt(x * x + y * y + z * z))
        self._up = (x / size, y / size, z / size)
        self._resting = self._sum_x = self._sum_y = self._sum_z = 0
        self._bounce = self._sway = 0.0

    def _add(self, sample: Samples) -> None:
        if self._still_until_ms is not None and self._ring is None:
            self._resting += 1
            self._sum_x += sample.x
            self._sum_y += sample.y
            self._sum_z += sample.z
        elif not self._stopped_by:
            self._feel(sample.x - self._rest[0], sample.y - self._rest[1], sample.z - self._rest[2])

    def _feel(self, x: float, y: float, z: float) -> None:
        vertical = x * self._up[0] + y * self._up[1] + z * self._up[2]
        if self._ring is not None:
            self._follow_ring(self._ring, vertical)
        elif STEPS[self._step][0] != HEEL_DROP:
            self._follow_sway(vertical * vertical, x * x + y * y + z * z)
        elif abs(vertical) > FELT:
            self._ring = array("f", [vertical])
            self._step_done()

    def _follow_sway(self, vertical_square: float, square: float) -> None:
        self._bounce += (vertical_square - self._bounce) / SWAY_SAMPLES
        self._sway += (square - vertical_square - self._sway) / SWAY_SAMPLES
        if self._sway > max(FELT * FELT // 4, 2 * self._bounce):
            self._step_done()

    def _follow_ring(self, ring: array, vertical: float) -> None:
        ring.append(vertical)
        if len(ring) < RING_SAMPLES:
            return
        self._ring = None
        # Two close modes swell and fade as footsteps do, so a second try is always taken.
        self._again = not self._again and not ringing.dies_away(ring)
        if self._again:
            self._step -= 1
        else:
            self._rings.append(ring)

    def _step_done(self) -> None:
        self._step += 1
        self._again = self._again and self._ring is not None
        self._still_until_ms, self.signal = self.rig.now_ms + STILL_MS, "HANDS OFF"
