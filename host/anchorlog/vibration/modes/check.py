"""Natural frequencies against the minimums of DK 3.7. See docs/method-modes.md."""

import math
from dataclasses import dataclass
from enum import StrEnum

from threadpoolctl import threadpool_limits

from anchorlog.errors import AnchorlogError
from anchorlog.printing import down
from anchorlog.records import MotionRecord
from anchorlog.results import Notice, Result, Step, private
from anchorlog.vibration.modes.ambient import is_multiple
from anchorlog.vibration.modes.motion import upright_motion
from anchorlog.vibration.modes.rings import apart_deg, azimuth_deg, vertical_share
from anchorlog.vibration.modes.spectrum import Spectrum
from anchorlog.vibration.modes.survey import Sighting, Survey, survey
from anchorlog.vibration.readings import axis_number


class StandKind(StrEnum):
    STAND = "stand"
    FOOTBRIDGE = "footbridge"


class Direction(StrEnum):
    VERTICAL = "vertical"
    HORIZONTAL = "horizontal"


class ModesVerdict(StrEnum):
    MET = "met"
    NOT_MET = "not_met"
    UNKNOWN = "unknown"


MINIMUMS_HZ = {
    StandKind.STAND: {Direction.VERTICAL: 3.0, Direction.HORIZONTAL: 1.5},
    StandKind.FOOTBRIDGE: {Direction.VERTICAL: 2.5, Direction.HORIZONTAL: 1.3},
}
SWAYS_APART_DEG = 45.0
# Other flaws cost a record some of its strikes. These make it show wrong frequencies or directions.
_MISLEADING = {"too_slow", "patchy", "sensor_moved", "axes_missing"}
_CLOCK_DOUBT = 0.002


@dataclass(frozen=True)
class Mode:
    frequency_hz: float  # as measured
    damping_pct: float
    direction: Direction
    azimuth_deg: float | None  # a sway's line, from the sensor's x axis (y, where x points up)
    decays: int  # how many free decays showed it; 0 if it is from ambient motion
    log: str

    @property
    def heading(self) -> str:
        if self.azimuth_deg is None:
            return self.direction
        return f"{self.direction}, {round(self.azimuth_deg) % 180}° from the sensor's axis"


@dataclass(frozen=True)
class OtherPeak:
    """Above the noise and under the minimum, but not shown to be a mode."""

    frequency_hz: float
    direction: Direction


@dataclass(frozen=True, kw_only=True)
class ModesResult(Result):
    verdict: ModesVerdict
    reasons: list[Notice]  # all that keeps it from being met
    modes: list[Mode]
    lowest_vertical_hz: float | None
    lowest_horizontal_hz: float | None
    low_peaks: list[OtherPeak]
    structure: StandKind
    minimum_vertical_hz: float
    minimum_horizontal_hz: float
    crowd_factor: float | None  # what the crowd's mass does to a frequency: 1 if it was on, None if not known
    logs: list[str]
    read_as: list[str]
    steps: list[Step]
    spectra: list[tuple[str, Spectrum]] = private()

    @property
    def ok(self) -> bool:
        return self.verdict is ModesVerdict.MET


def check_modes(
    records: list[tuple[MotionRecord, str | None]],
    *,
    structure: str = StandKind.STAND,
    occupied: bool = False,
    masses_kg: tuple[float, float] | None = None,
) -> ModesResult:
    """Each record comes with its vertical axis, if told. `masses_kg` is the empty structure's, then the crowd's."""
    if structure not in MINIMUMS_HZ:
        raise AnchorlogError(f"The structure is a stand or a footbridge, not {structure!r}.")
    minimums_hz = MINIMUMS_HZ[StandKind(structure)]
    factor = 1.0 if occupied else _crowd_factor(masses_kg)
    needed_hz = {direction: hz / (factor or 1.0) for direction, hz in minimums_hz.items()}  # as measured

    names = [record.name for record, _ in records]
    surveys = []
    warnings: list[Notice] = []
    doubts: list[Notice] = []
    for record, vertical in records:
        motion = upright_motion(record, axis_number(vertical))
        # The matrices are small: on a busy machine, threads that wait for each other make this ten times slower.
        with threadpool_limits(1, user_api="blas"):
            surveys.append(survey(motion))
        warnings += [notice for notice in motion.warnings if notice not in warnings]
        for flaw in motion.flaws:
            message = flaw.message if record.name in flaw.message else f"{record.name}: {flaw.message}"
            (doubts if flaw.code in _MISLEADING else warnings).append(Notice(flaw.code, message))

    modes = _listed(names, surveys)
    lowest_hz = {
        way: min((one.frequency_hz for one in modes if one.direction == way), default=None) for way in needed_hz
    }
    failures = [
        Notice("under_minimum", f"The {way} mode, {_loaded(hz, factor)}, is under {minimums_hz[way]} Hz.")
        for way, hz in lowest_hz.items()
        if hz is not None and hz < needed_hz[way]
    ]
    low_peaks = _low_peaks(surveys, modes, needed_hz)
    doubts += _unproven(surveys, low_peaks, needed_hz, factor)
    return ModesResult(
        verdict=_verdict(failures, doubts),
        reasons=failures or doubts,
        modes=modes,
        lowest_vertical_hz=lowest_hz[Direction.VERTICAL],
        lowest_horizontal_hz=lowest_hz[Direction.HORIZONTAL],
        low_peaks=low_peaks,
        structure=StandKind(structure),
        minimum_vertical_hz=minimums_hz[Direction.VERTICAL],
        minimum_horizontal_hz=minimums_hz[Direction.HORIZONTAL],
        crowd_factor=factor,
        logs=names,
        read_as=[line for record, _ in records for line in record.read_as],
        steps=_steps(lowest_hz, minimums_hz, factor, masses_kg),
        warnings=warnings,
        spectra=[(name, one.spectrum) for name, one in zip(names, surveys, strict=True) if one.spectrum],
    )


def _crowd_factor(masses_kg: tuple[float, float] | None) -> float | None:
    if masses_kg is None:
        return None
    mass_kg, crowd_kg = masses_kg
    return math.sqrt(mass_kg / (mass_kg + crowd_kg))


def _verdict(failures: list[Notice], doubts: list[Notice]) -> ModesVerdict:
    if failures:
        return ModesVerdict.NOT_MET
    return ModesVerdict.UNKNOWN if doubts else ModesVerdict.MET


def _direction(sighting: Sighting) -> Direction:
    return Direction.VERTICAL if sighting.vertical else Direction.HORIZONTAL


def _listed(names: list[str], surveys: list[Survey]) -> list[Mode]:
    """Rising. A mode that several logs show is listed once, at its lowest."""
    found = [(mode, index) for index, one in enumerate(surveys) for mode in one.modes]
    kept: list[tuple[Sighting, int]] = []
    for mode, index in sorted(found, key=lambda pair: pair[0].frequency_hz):
        if not any(
            index != at and mode.vertical == other.vertical and mode.frequency_hz < 1.02 * other.frequency_hz
            for other, at in kept
        ):
            kept.append((mode, index))
    return [
        Mode(
            mode.frequency_hz,
            100 * mode.damping,
            _direction(mode),
            None if mode.vertical else azimuth_deg(mode.spread),
            mode.decays,
            names[index],
        )
        for mode, index in kept
    ]


def _low_peaks(surveys: list[Survey], modes: list[Mode], needed_hz: dict[Direction, float]) -> list[OtherPeak]:
    """A peak at a slant is held to the vertical minimum: elsewhere on the stand it may well be vertical."""
    found = [OtherPeak(one.frequency_hz, one.direction) for one in modes if one.frequency_hz < needed_hz[one.direction]]
    known = len(found)
    for sighting in (sighting for one in surveys for sighting in one.modes + one.peaks):
        way = Direction.VERTICAL if vertical_share(sighting.spread) > 0.25 else Direction.HORIZONTAL
        seen = any(way == peak.direction and abs(sighting.frequency_hz / peak.frequency_hz - 1) < 0.3 for peak in found)
        if sighting.frequency_hz < needed_hz[way] and not seen:
            found.append(OtherPeak(sighting.frequency_hz, way))
    return sorted(found[known:], key=lambda peak: peak.frequency_hz)


def _unproven(
    surveys: list[Survey], low_peaks: list[OtherPeak], needed_hz: dict[Direction, float], factor: float | None
) -> list[Notice]:
    doubts = []
    if low_peaks:
        listed = ", ".join(f"{down(peak.frequency_hz)} Hz {peak.direction}" for peak in low_peaks[:4])
        message = f"There is motion under the minimum, a beat or a mode: {listed}. Record again with all else still."
        doubts.append(Notice("low_peak", message))
    for mode in (mode for one in surveys for mode in one.modes):
        if 1 <= mode.frequency_hz / needed_hz[_direction(mode)] < 1 + mode.doubt + _CLOCK_DOUBT:
            message = f"The mode at {down(mode.frequency_hz)} Hz is nearer to its minimum than this record can tell."
            doubts.append(Notice("near_minimum", message))
    if not any(_has_vertical_mode(one) for one in surveys):
        message = "No vertical mode was found, harmonics aside. Record heel drops, and let each die away."
        doubts.append(Notice("no_vertical_mode", message))
    if not any(
        apart_deg(first, second) >= SWAYS_APART_DEG
        for one in surveys
        for first in one.pushes_deg
        for second in one.pushes_deg
    ):
        message = (
            "No log shows sway two ways, 45° or more apart. Within one log, push along the stand and then across it, "
            "and let each sway die away."
        )
        doubts.append(Notice("two_sways_needed", message))
    if factor is None:
        message = (
            "The minimums hold with the crowd on. Give the mass and the crowd's mass, or say that it was occupied."
        )
        doubts.append(Notice("crowd_mass_unknown", message))
    return doubts


def _has_vertical_mode(one: Survey) -> bool:
    """After a heel drop of its own, only a close multiple is suspect: one mode in four is a loose one by chance."""
    spectrum, (most, tolerance) = one.spectrum, (3, 0.01) if one.drops else (6, 0.03)
    return spectrum is not None and any(
        not any(
            is_multiple(mode.frequency_hz, other.frequency_hz, most, tolerance)
            and spectrum.height(other.frequency_hz) > spectrum.height(mode.frequency_hz)
            for other in one.modes + one.peaks
        )
        for mode in one.modes
        if mode.vertical and not mode.shaken  # shaking sideways leaves vertical harmonics that ring on too
    )


def _loaded(frequency_hz: float, factor: float | None) -> str:
    """Rounded down, so that one just under its minimum does not print as equal to it."""
    if factor in (None, 1.0):
        return f"{down(frequency_hz)} Hz"
    return f"{down(frequency_hz)} Hz × {factor:.3f} = {down(frequency_hz * (factor or 1))} Hz"


def _steps(
    lowest_hz: dict[Direction, float | None],
    minimums_hz: dict[Direction, float],
    factor: float | None,
    masses_kg: tuple[float, float] | None,
) -> list[Step]:
    meaning = "a frequency that dies away log-linearly when left alone; that slope is its damping"
    steps = [Step("Mode", meaning, "ours", code="mode_defined")]
    if masses_kg:
        mass_kg, crowd_kg = masses_kg
        arithmetic = f"f / f_empty = √({mass_kg:.0f} kg / ({mass_kg:.0f} kg + {crowd_kg:.0f} kg)) = {factor:.3f}"
        steps.append(Step("With the crowd on", arithmetic, "ours"))
    for way, hz in lowest_hz.items():
        sign = "<" if hz is not None and hz * (factor or 1) < minimums_hz[way] else "≥"
        found = "none found; it must be" if hz is None else _loaded(hz, factor) + (", empty," if factor is None else "")
        steps.append(Step(f"Lowest {way}", f"{found} {sign} {minimums_hz[way]} Hz", "DK 3.7"))
    return steps
