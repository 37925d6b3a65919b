"""A guided record of heel drops and pushes, from which the host finds the stand's natural frequencies."""

from anchorrig import faults, screen
from anchorrig.activities.dialogs import Message, fault_view
from anchorrig.activities.watch import OnTheStand, choose_place, motion_header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

STILL = "KEEP STILL"
STEPS = (
    [("HEEL DROP", "Rise on your toes by the box, then drop on your heels.")] * 3
    + [("PUSH ALONG", "Shove the frame once along the rows, and let go.")] * 2
    + [("PUSH FRONT", "Shove the frame once from back to front, and let go.")] * 2
)
FIRST_STILL_MS = 10000  # the host takes the direction of gravity from these
STILL_MS = 8000
FELT_G = 0.02  # ten times the sensor's noise
SENSOR_FAULTS = ("sensor_unplugged", "sensor_stuck")


def record_modes(rig: "Rig") -> "Flow":
    job_id, stand, position = yield from choose_place(rig)
    words = "Clamp the box to the frame. Nobody else may move on the stand. It takes two minutes."
    if position is None or not (yield Message(rig, "HEEL DROPS", words, "START", "BACK")):
        return
    header = motion_header("modes", job_id, stand, position)
    if (yield Modes(rig, header, rig.hardware.system.random_bytes(8))):
        yield Message(rig, "RECORDED", "Sync the rig, then run anchorlog modes for the frequencies.")


class Modes(OnTheStand):
    """Answers True once every step is recorded."""

    kind = "modes"

    def __init__(self, rig: "Rig", header: dict, log_id: bytes) -> None:
        super().__init__(rig, header, log_id)
        self.signal = "HANDS OFF"
        self._step = 0
        self._still_until_ms: int | None = rig.now_ms + FIRST_STILL_MS
        self._rest_g: list[float] = []
        self._stopped_by: str | None = None

    def add(self, x_g: float, y_g: float, z_g: float) -> None:
        rest_g = self._rest_g
        if not rest_g:
            rest_g += [x_g, y_g, z_g]
        x_g, y_g, z_g = x_g - rest_g[0], y_g - rest_g[1], z_g - rest_g[2]
        rest_g[0] += x_g / 200
        rest_g[1] += y_g / 200
        rest_g[2] += z_g / 200
        if self._still_until_ms is None and x_g * x_g + y_g * y_g + z_g * z_g > FELT_G * FELT_G:
            self._step_done()

    def sense(self) -> bool:
        more = super().sense()
        if self._stopped_by:
            return more
        self._stopped_by = faults.first_of(self.rig.faults, SENSOR_FAULTS + faults.NO_RECORD)
        if self._stopped_by:
            self.signal = "FAULT"
        elif self._still_until_ms is not None and self.rig.now_ms >= self._still_until_ms:
            if self._step == len(STEPS):
                self.log.end("finished")
                self.finish(True)
            else:
                self._still_until_ms, self.signal = None, "RAISE"
                self.log.event("prompt", prompt=STEPS[self._step][0])
        return more

    def press(self, button: str) -> None:
        if button in ("up", "back"):
            self.log.end("stopped")
            self.finish()
        elif button == "ok" and self._still_until_ms is None and not self._stopped_by:
            self._step_done()  # too gentle for the rig to feel

    def view(self) -> "list[tuple]":
        if self._stopped_by:
            return fault_view(self._stopped_by, screen.keys("STOP"))
        top = self.top_line(self.header["position"], f"{self._step} of {len(STEPS)} done")
        if self._still_until_ms is None:
            prompt, words = STEPS[self._step]
            return [top, screen.word(prompt)] + screen.lines(words, 4) + [screen.keys("STOP", "", "DONE")]
        left_s = max(0, self._still_until_ms - self.rig.now_ms + 999) // 1000
        return [top, screen.word(STILL, True), screen.BLANK, screen.figure(str(left_s), "s"), screen.keys("STOP")]

    def live(self) -> dict:
        prompt = STEPS[self._step][0] if self._still_until_ms is None else STILL
        return {"position": self.header["position"], "stand": self.header["stand"], "prompt": prompt}

    def _step_done(self) -> None:
        self._step += 1
        self._still_until_ms, self.signal = self.rig.now_ms + STILL_MS, "HANDS OFF"
