"""Guides a person through a sensor's calibration. The arithmetic is the firmware's own."""

import json
import statistics
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from anchorlog.errors import AnchorlogError
from anchorlog.rig.client import RigClient
from anchorlog.units import positive_quantity
from anchorrig import calibrating

# Shows an instruction, waits until it is carried out, and returns what the person typed.
Ask = Callable[[str], str]
Value = TypeVar("Value")

READING_PERIOD_S = 0.1  # the load cell's
_READINGS = 20
_TRIES = 5
_LONGEST_FILE_BYTES = 65_536
# How far the middle half of the readings may spread: some 50 N, 0.5 mm and 4 % g.
_STEADY = {"force": 4000, "movement": 0.003, "accel": 10}
_SENSORS = {"force": "load cell", "movement": "draw-wire", "accel": "accelerometer"}


def measure(rig: RigClient, sensor: str, ask: Ask) -> dict[str, Any]:
    """That sensor's part of a calibration."""
    guide = _Guide(rig, sensor, ask)
    try:
        return {"force": guide.force, "movement": guide.movement, "accel": guide.accel}[sensor]()
    except ValueError as error:
        raise AnchorlogError(f"{error} The rig keeps the calibration that it had.") from error


def read_file(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        text = file.read(_LONGEST_FILE_BYTES)
    try:
        calibration = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise AnchorlogError(f"{path} is not JSON. Give a file from `anchorlog rig calibrate --save`.") from error
    try:
        calibrating.check(calibration)
    except ValueError as error:
        raise AnchorlogError(f"{path}: {error} Give a file from `anchorlog rig calibrate --save`.") from error
    if not any(calibration.get(sensor) for sensor in _SENSORS):
        raise AnchorlogError(f"{path} calibrates no sensor. Give a file from `anchorlog rig calibrate --save`.")
    return calibration


def check_target(path: Path) -> None:
    """Before the work is done: the file can be written, and replaces nothing but another calibration."""
    if not path.parent.is_dir():
        raise AnchorlogError(f"There is no folder {path.parent} to save the calibration in.")
    try:
        if path.exists() and path.stat().st_size:
            read_file(path)
    except AnchorlogError as error:
        raise AnchorlogError(f"{path} exists and is not a calibration. Choose another name.") from error


class _Guide:
    def __init__(self, rig: RigClient, sensor: str, ask: Ask) -> None:
        self._rig = rig
        self._sensor = sensor
        self._ask = ask
        self._today = date.today().isoformat()

    def force(self) -> dict[str, Any]:
        range_kn = self._quantity("force", "What is the load cell rated for? Enter alone means 50 kN.", "50 kN")
        (zero_counts,) = self._when_ready("Take all load off the cell, then press Enter.")
        load_kn = self._quantity(
            "force", "Hang a known load on the cell: the nearer to your test loads the better. Type it, like 1000 kg."
        )
        (loaded_counts,) = self._when_ready("Let it hang still, then press Enter.")
        reference = self._ask("What was the load checked against? The report prints this.").strip()[:80]
        reference = reference or f"known load of {load_kn:.2f} kN"
        return calibrating.force_part(
            zero_counts, loaded_counts, load_kn, date=self._today, reference=reference, range_kn=range_kn
        )

    def movement(self) -> dict[str, Any]:
        (in_ratio,) = self._when_ready("Let the wire go fully in, then press Enter.")
        mark_mm = self._quantity("length", "Pull the wire out along a rule and clamp it. Type how far, like 100 mm.")
        (mark_ratio,) = self._when_ready("Keep it still, then press Enter.")
        (out_ratio,) = self._when_ready("Pull it gently out to its stop and hold it there, then press Enter.")
        return calibrating.movement_part(in_ratio, mark_ratio, mark_mm, out_ratio, date=self._today)

    def accel(self) -> dict[str, Any]:
        sides: dict[str, list[float]] = {}
        remark = ""
        for _ in range(6 * _TRIES):
            counts = self._when_ready(
                f"{remark}Lay the box on a level table, on side {len(sides) + 1} of its 6, then press Enter."
            )
            side = calibrating.face(counts)
            remark = "It lay askew. " if side is None else "That side is done already. " if side in sides else ""
            if side:
                sides[side] = counts
            if len(sides) == 6:
                break
        return calibrating.accel_part(list(sides.values()), date=self._today)

    def _quantity(self, kind: str, question: str, default: str = "") -> float:
        return self._until_usable(question, lambda typed: positive_quantity(kind, typed.strip() or default))

    def _when_ready(self, instruction: str) -> list[float]:
        return self._until_usable(instruction, lambda _: self._steady_reading())

    def _until_usable(self, instruction: str, use: Callable[[str], Value]) -> Value:
        """A slip must not cost the steps before it: the load may have taken an hour to hang."""
        trouble = ""
        for _ in range(_TRIES):
            typed = self._ask(f"{trouble} {instruction}".strip())
            try:
                return use(typed)
            except AnchorlogError as error:
                if type(error) is not AnchorlogError:  # the link's trouble, not the person's
                    raise
                trouble = str(error)
        raise ValueError(trouble)

    def _steady_reading(self) -> list[float]:
        """The mean of the middle half of two seconds' readings, which leaves out spikes."""
        readings = []
        for _ in range(_READINGS):
            if reading := self._reading():
                readings.append(reading)
            time.sleep(READING_PERIOD_S)
        if len(readings) < _READINGS // 2:
            raise AnchorlogError(f"The {_SENSORS[self._sensor]} gives no readings. Check its plug and cable.")
        quarter = len(readings) // 4
        middles = [sorted(values)[quarter:-quarter] for values in zip(*readings, strict=True)]
        if any(middle[-1] - middle[0] > _STEADY[self._sensor] for middle in middles):
            raise AnchorlogError("The reading was not steady.")
        return [statistics.fmean(middle) for middle in middles]

    def _reading(self) -> list[float] | None:
        match self._sensor, self._rig.ask("raw"):
            case "force", {"load_counts": int(counts)}:
                return [counts]
            case "movement", {"wiper": int(wiper), "excitation": int(excitation)} if excitation > 0:
                return [wiper / excitation]
            case "accel", {"accel": [int(x), int(y), int(z)]}:
                return [x, y, z]
        return None
