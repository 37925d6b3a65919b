"""The life of any watch: start, pause, resuming after a reset, and the summary.

A watch stays in flash until it is stopped. Each stretch between pauses and resets has a log of its own.
"""

import math

from anchorcore import calibration
from anchorcore.folding import const
from anchorrig import screen
from anchorrig.activities.dialogs import Message, Pages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig

GRAVITY_SAMPLES = const(200)


def card_room(rig: "Rig", blocks_per_s: float) -> str:
    """For the message before a start."""
    if not rig.store.ready:
        return "No card is ready: there will be no log."
    return f"The card is ready for {len(rig.store.spares) * rig.store.file_blocks / blocks_per_s / 3600:.0f} h."


def watch_header(watch: dict, kind: str) -> dict:
    """The keys that the logs of all watches have."""
    header = {"kind": kind, "job": watch.get("job"), "position": watch["position"], "watch_id": watch["id"]}
    header.update({"series": None, "offset_ms": 0})
    if watch["resumes"]:
        header["resumes"] = watch["resumes"]
    return header


def keep_watch(rig: "Rig", watch: dict, make: "Any") -> "Flow":
    """`make` is the kind's Watch. `series` in `watch` is the id of the log that a reset has cut off, or else empty."""
    random_bytes = rig.hardware.system.random_bytes
    watch.setdefault("id", watch["series"] or random_bytes(8).hex())
    tally = watch.setdefault("tally", {"watched_s": 0, "highest": 0, "exceedances": 0, "whole": True})
    tally["restarted"] = tally.get("restarted") or bool(watch["series"])
    while not watch.get("paused") or (yield Paused(rig, watch)):
        log_id = random_bytes(8)
        watch.update({"paused": False, "resumes": watch["series"], "series": log_id.hex()})
        rig.settings.keep("watch", watch)
        if (yield make(rig, watch, log_id)) == "stopped":
            break
        watch.update({"paused": True, "series": ""})
        rig.settings.keep("watch", watch)
    rig.settings.keep("watch", None)
    yield Summary(rig, watch, make.unit)


def _unwatched(watch: dict, why: str) -> dict:
    stand = watch.get("stand") or {}
    return {"watch": why, "watch_id": watch["id"], "position": watch["position"], "stand": stand.get("name")}


class Ready(Message):
    """The last message before a watch runs. It notes how the box lies, since flash cannot be written later."""

    def __init__(
        self, rig: "Rig", watch: dict, heading: str, words: str, ok: str = "START", back: str = "BACK"
    ) -> None:
        super().__init__(rig, heading, words, ok, back)
        self._watch = watch
        self._count = self._x = self._y = self._z = 0  # the mean of about the last second, in 256ths of a count

    def sense(self) -> bool:
        sensor = self.rig.hardware.accelerometer
        while sensor.take():
            self._count = min(self._count + 1, GRAVITY_SAMPLES)
            self._x += (256 * sensor.x - self._x) // self._count
            self._y += (256 * sensor.y - self._y) // self._count
            self._z += (256 * sensor.z - self._z) // self._count
        while self.rig.hardware.pull_sampler.take():
            pass
        return False

    def finish(self, answer: "Any" = None) -> None:
        accel = calibration.section(self.rig.calibration, "accel")
        means = zip((self._x, self._y, self._z), accel["zero_counts"], accel["counts_per_g"])
        gravity = [(mean / 256 - zero) / per_g for mean, zero, per_g in means]
        size_g = math.sqrt(sum(part * part for part in gravity))
        self._watch["gravity"] = [round(part / size_g, 4) for part in gravity] if size_g > 0.5 else None
        super().finish(answer)


class Paused(Ready):
    """Answers True for going on."""

    signal = "paused"

    def __init__(self, rig: "Rig", watch: dict) -> None:
        words = f"Nothing is watched or logged. Is all in place at {watch['position']}?"
        super().__init__(rig, watch, "PAUSED", words, "GO ON", "STOP")

    def live(self) -> dict:
        return _unwatched(self._watch, "paused")


class Summary(Pages):
    """What the rig saw. The verdict is the host's."""

    def __init__(self, rig: "Rig", watch: dict, unit: str) -> None:
        tally = watch["tally"]
        minutes = tally["watched_s"] // 60
        doubt = "" if tally["whole"] else "Part of the time has no sound record."
        if tally["restarted"]:
            doubt = "Restarted: only the logs hold it all."
        rows = [
            screen.text("Watched", f"{minutes // 60} h {minutes % 60:02d} min"),
            screen.text("Highest", f"{tally['highest']:.1f} {unit}"),
            screen.text("Exceedances", str(tally["exceedances"])),
            screen.BLANK,
        ]
        super().__init__(rig, "Watch stopped", [rows + screen.lines(doubt or "Sync for the verdict.", 2)])
        self._watch = watch

    def live(self) -> dict:
        return _unwatched(self._watch, "stopped")
