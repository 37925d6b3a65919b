"""An event at one position on a stand: levels, exceedances and the verdict. See docs/method-stands.md."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from anchorcore import band
from anchorcore.alarm import DEFAULT_LIMIT_PCT_G, DIRECTIONS, WARNING_SHARE
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.printing import counted
from anchorlog.records import Floats, MotionRecord
from anchorlog.results import Notice, Result, Step, private
from anchorlog.vibration.beat import Harmonic
from anchorlog.vibration.episodes import Exceedance, Knock
from anchorlog.vibration.logged import Alarm, last_sign_of_life_s, logged_alarms, logged_flaws, unexplained
from anchorlog.vibration.measure import Measurement
from anchorlog.vibration.overview import Overview
from anchorlog.vibration.readings import axis_number, gravity_flaws, plumb_warnings
from anchorlog.vibration.soundness import Flaw, Span

MEASURES = {"rms": "RMS", "peak": "peak"}


@dataclass(frozen=True)
class Limit:
    limit_pct_g: float
    measure: str

    def __str__(self) -> str:
        return f"{self.limit_pct_g:.4g} % g {MEASURES[self.measure]}"


@dataclass(frozen=True, kw_only=True)
class Levels:
    """One direction. All is None in a record without samples."""

    rms_max_pct_g: float | None = None
    rms_max_at_s: float | None = None
    peak_pct_g: float | None = None
    dominant_hz: float | None = None
    beat_hz: float | None = None
    harmonics: list[Harmonic] = field(default_factory=list)
    mtvv_ms2: float | None = None
    vdv: float | None = None  # m/s^1.75

    def highest_pct_g(self, measure: str) -> float | None:
        return self.peak_pct_g if measure == "peak" else self.rms_max_pct_g


@dataclass(frozen=True, kw_only=True)
class VibrationResult(Result):
    """Times are seconds from the log's start."""

    name: str
    verdict: str  # within, exceeded or incomplete
    reasons: list[Notice]  # all that keeps it from being within
    limit_pct_g: float
    measure: str
    overridden: Limit | None  # the limit in the log, where another was applied
    started: datetime | None
    position: str | None
    sample_rate_hz: float | None
    duration_s: float
    gaps: list[Span]
    exceedances: list[Exceedance]
    knocks: list[Knock]
    alarms: list[Alarm]
    vertical: Levels
    horizontal: Levels
    read_as: list[str]
    steps: list[Step]
    header: Header = private()
    events: list[dict[str, Any]] = private()
    flaws: list[Flaw] = private()
    overview: Overview = private()  # the monitored level in % g: vertical, horizontal
    spectrogram: Overview = private()  # (m/s2)^2/Hz at each of frequency_hz
    frequency_hz: Floats = private()

    @property
    def ok(self) -> bool:
        return self.verdict == "within"

    @property
    def limit(self) -> Limit:
        return Limit(self.limit_pct_g, self.measure)

    @property
    def highest_pct_g(self) -> list[float | None]:
        """The monitored level's maximum: vertical, horizontal."""
        return [levels.highest_pct_g(self.measure) for levels in (self.vertical, self.horizontal)]


def judge_event(
    record: MotionRecord,
    *,
    limit_pct_g: float | None = None,
    measure: str | None = None,
    vertical: str | None = None,
    comfort: bool = False,
) -> VibrationResult:
    """The limit and measure default to the log's own."""
    header = record.header
    agreed = Limit(header.limit_pct_g or DEFAULT_LIMIT_PCT_G, header.measure or "rms")
    limit = Limit(limit_pct_g or agreed.limit_pct_g, measure or agreed.measure)
    if limit.measure not in MEASURES or agreed.measure not in MEASURES:
        raise AnchorlogError(f"{record.name}: the measure must be rms or peak.")
    differs = abs(limit.limit_pct_g / agreed.limit_pct_g - 1) > 1e-5 or limit.measure != agreed.measure
    overridden = agreed if differs and header.limit_pct_g else None

    started = datetime.fromisoformat(header.started) if header.started else None
    measured = Measurement(record, limit.limit_pct_g, limit.measure, axis_number(vertical), comfort)
    inspector = measured.inspector
    inspector.expect_until(last_sign_of_life_s(record))
    duration_s = max([inspector.end_s, *(gap.end_s for gap in inspector.gaps[-1:])])
    alarms = logged_alarms(record.events)
    flaws, warnings = logged_flaws(record, alarms, duration_s)
    flaws = inspector.flaws() + gravity_flaws(measured.plumb) + flaws
    warnings += plumb_warnings(measured.plumb) + _band_warnings(inspector.rate_hz)

    exceedances = [one for episodes in measured.episodes for one in episodes.exceedances]
    disputed, notices = _disputed(unexplained(alarms, exceedances), limit, overridden)
    exceedances = sorted(exceedances + disputed, key=lambda one: one.start_s)
    reasons = [Notice(flaw.code, flaw.message) for flaw in flaws]
    if exceedances:
        reasons.insert(0, _exceeded(exceedances, limit, started))
    levels = [_levels(measured, direction) for direction in (0, 1)]
    return VibrationResult(
        name=record.name,
        verdict="exceeded" if exceedances else "incomplete" if flaws else "within",
        reasons=reasons,
        limit_pct_g=limit.limit_pct_g,
        measure=limit.measure,
        overridden=overridden,
        started=started,
        position=header.position,
        sample_rate_hz=inspector.rate_hz,
        duration_s=duration_s,
        gaps=inspector.gaps,
        exceedances=exceedances,
        knocks=sorted((one for episodes in measured.episodes for one in episodes.knocks), key=lambda one: one.start_s),
        alarms=alarms,
        vertical=levels[0],
        horizontal=levels[1],
        read_as=record.read_as,
        steps=_steps(limit, levels, inspector.rate_hz),
        warnings=warnings + notices,
        header=header,
        events=record.events,
        flaws=flaws,
        overview=measured.overview,
        spectrogram=measured.spectra.spectrogram,
        frequency_hz=measured.spectra.frequency_hz,
    )


def _disputed(alarms: list[Exceedance], limit: Limit, agreed: Limit | None) -> tuple[list[Exceedance], list[Notice]]:
    """Alarms that the samples do not bear out govern, unless they were raised against a stricter limit."""
    notices = []
    if agreed:
        notices.append(Notice("limit_overridden", f"Judged against {limit}, but the log was made with {agreed}."))
    if not alarms:
        return [], notices
    when = f"{counted(len(alarms), 'logged alarm')}, the first at {alarms[0].start_s:.1f} s"
    if agreed and (limit.limit_pct_g > agreed.limit_pct_g or (agreed.measure, limit.measure) == ("peak", "rms")):
        return [], [*notices, Notice("alarm_set_aside", f"The new limit sets aside {when}.")]
    return alarms, [*notices, Notice("alarm_disagrees", f"The samples do not bear out {when}. The alarm governs.")]


def _exceeded(exceedances: list[Exceedance], limit: Limit, started: datetime | None) -> Notice:
    first = exceedances[0]
    count = f"{len(exceedances)} times, first " if len(exceedances) > 1 else ""
    clock = clock_time(started, first.start_s)
    when = f"{clock:%Y-%m-%d %H:%M:%S}" if clock else f"{first.start_s:.1f} s"
    length = f"{first.end_s - first.start_s:.0f} s"
    return Notice("exceeded", f"Over {limit} {count}at {when}: {first.direction}, for {length}.")


def clock_time(started: datetime | None, time_s: float) -> datetime | None:
    """To the second. None without a start, or past the calendar's end, as a damaged time may be."""
    try:
        return started and started + timedelta(seconds=round(time_s))
    except OverflowError:
        return None


def _band_warnings(rate_hz: float | None) -> list[Notice]:
    if rate_hz is None or round(rate_hz, 1) >= 2 * band.HIGH_HZ:
        return []
    message = f"At {rate_hz:.3g} samples/s the band ends at {rate_hz / 2:.3g} Hz, not 25 Hz. Record at 50 or more."
    return [Notice("band_cut", message)]


def _levels(measured: Measurement, direction: int) -> Levels:
    if not measured.inspector.samples:
        return Levels()
    dominant_hz, harmonics = measured.spectra.beat(direction)
    return Levels(
        rms_max_pct_g=float(measured.rms_max_pct_g[direction]),
        rms_max_at_s=float(measured.rms_max_at_s[direction]),
        peak_pct_g=float(measured.peak_pct_g[direction]),
        dominant_hz=dominant_hz,
        beat_hz=harmonics[0].frequency_hz if harmonics else None,
        harmonics=harmonics,
        mtvv_ms2=float(measured.comfort.mtvv_ms2[direction]) if measured.comfort else None,
        vdv=float(measured.comfort.vdv[direction]) if measured.comfort else None,
    )


def _steps(limit: Limit, levels: list[Levels], rate_hz: float | None) -> list[Step]:
    top_hz = min(band.HIGH_HZ, (rate_hz or 2 * band.HIGH_HZ) / 2)
    level = f"unweighted running {MEASURES[limit.measure]} over 1 s, 0.25-{top_hz:.3g} Hz, read every 0.25 s"
    warning = f"{WARNING_SHARE} × {limit.limit_pct_g:.4g} = {WARNING_SHARE * limit.limit_pct_g:.4g} % g"
    steps = [
        Step("Level", level, "ours"),
        Step("Limit", f"{limit}, vertical and horizontal each", "DK 3.7"),
        Step("Exceedance", f"12 of 24 readings over the limit, until 3 s under {warning}", "ours"),
    ]
    for direction, one in zip(DIRECTIONS, levels, strict=True):
        highest_pct_g = one.highest_pct_g(limit.measure)
        if highest_pct_g is not None:
            share = f"{highest_pct_g:.2f} / {limit.limit_pct_g:.4g} = {highest_pct_g / limit.limit_pct_g:.2f}"
            steps.append(Step(f"Highest {direction} level", f"{share} of the limit", "ours"))
    if levels[0].mtvv_ms2 is not None:
        comfort = "Wk vertical, Wd horizontal; MTVV = highest 1 s RMS; VDV = (integral of a^4 dt)^(1/4)"
        steps.append(Step("Comfort", comfort, "ISO 2631-1"))
    return steps
