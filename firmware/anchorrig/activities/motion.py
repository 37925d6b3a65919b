"""What a watch on a stand and a record of heel drops share: the place, the header, and calibrated samples."""

from anchorcore import calibration
from anchorcore.alarm import DEFAULT_LIMIT_PCT_G
from anchorcore.band import RIG_BITS
from anchorcore.folding import const
from anchorrig.activities.dialogs import Menu
from anchorrig.drivers.adxl345 import RANGE_G

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

SAMPLES_PER_PASS = const(12)
ONE_G = 1 << RIG_BITS
POSITIONS = ["front", "middle", "top", "left", "right"] + [str(number) for number in range(6, 13)]
_GAIN_BITS = const(8)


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


def stand_keys(stand: dict) -> dict:
    """For a log's header."""
    return {
        "stand": stand["name"],
        "limit_pct_g": stand.get("limit_pct_g") or DEFAULT_LIMIT_PCT_G,
        "measure": stand.get("measure") or "rms",
        "action": stand.get("action"),
        "range_g": RANGE_G,
    }


class Samples:
    """The accelerometer's samples from now on, calibrated so that 1 g is ONE_G. It allocates nothing."""

    def __init__(self, rig: "Rig") -> None:
        self.sensor = rig.hardware.accelerometer
        self.x = self.y = self.z = 0
        accel = calibration.section(rig.calibration, "accel")
        gains = [round((ONE_G << _GAIN_BITS) / counts) for counts in accel["counts_per_g"]]
        self._gain_x, self._gain_y, self._gain_z = gains
        self._zero_x, self._zero_y, self._zero_z = (round(gains[n] * accel["zero_counts"][n]) for n in range(3))
        while self.sensor.take():
            pass

    def take(self) -> bool:
        """Put the oldest sample into x, y and z; False if there is none."""
        sensor = self.sensor
        if not sensor.take():
            return False
        self.x = (sensor.x * self._gain_x - self._zero_x) >> _GAIN_BITS
        self.y = (sensor.y * self._gain_y - self._zero_y) >> _GAIN_BITS
        self.z = (sensor.z * self._gain_z - self._zero_z) >> _GAIN_BITS
        return True
