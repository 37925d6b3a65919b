"""Results and samples as tables. A column is named like its JSON key."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import numpy as np

from anchorlog.anchoring.allowed_wind import AllowedWind
from anchorlog.anchoring.anchorage import PointResult
from anchorlog.anchoring.capacity import PinTest
from anchorlog.anchoring.ladder import Rung
from anchorlog.anchoring.pulltest import PullResult
from anchorlog.assessment.result import Assessment
from anchorlog.records import MotionRecord
from anchorlog.reports.findings import Findings
from anchorlog.reports.sheets import Sheet
from anchorlog.results import Notice, Step, json_fields
from anchorlog.vibration.event import VibrationResult
from anchorlog.vibration.modes.check import ModesResult
from anchorlog.weather.result import WeatherResult

_DECIMALS = 6  # finer than any sensor, and half as long as a float in full

# The columns that come first, in this order for good. A result's other keys follow them by themselves.
_POINT = (
    "name count pin pins installed ballast_kg design_force_kn angle_deg basis capacity_kn utilisation target_kn "
    "allowed_pressure_pa case ballast_case condition"
)
_TEST = "name pin angle_deg position failure_load_kn status procedure tested_on other_job excluded"
_WIND = "allowed_pressure_pa basic_speed_ms beaufort mean_ms gust_ms anemometer_m return_period_years governing_point"
_PULL = (
    "name status failure_load_kn peak_load_kn procedure movement_limit_mm job pin angle_deg position excluded reason"
)
_HOLD = "load_kn start_s end_s movement_mm permanent_mm rate_mm_h noise_mm_h passed reason"
_EVENT = "name position verdict started duration_s sample_rate_hz limit_pct_g measure"


def _values(item: Any, keys: list[str]) -> list[Any]:
    return [getattr(item, key) for key in keys]


def _sheet(name: str, keys: str, items: Iterable[Any]) -> Sheet:
    return Sheet(name, keys.split(), [_values(item, keys.split()) for item in items])


def _keys(kind: type, first: str = "") -> str:
    """Every key of a flat result."""
    return " ".join(dict.fromkeys([*first.split(), *(key.name for key in json_fields(kind) if key.name != "warnings")]))


def _sheet_by(name: str, owner: str, keys: str, owned: Iterable[tuple[str, Iterable[Any]]]) -> Sheet:
    """The items of several owners, each row starting with its owner's name."""
    rows = [[title, *_values(item, keys.split())] for title, items in owned for item in items]
    return Sheet(name, [owner, *keys.split()], rows)


def _closing(steps: list[tuple[str, list[Step]]], warnings: list[Notice]) -> list[Sheet]:
    return [
        _sheet_by("arithmetic", "subject", "what arithmetic source", steps),
        _sheet("warnings", "code message", warnings),
    ]


def job_sheets(findings: Findings) -> list[Sheet]:
    plan, stands = findings.plan, findings.plan.stands
    pulls = [test.pull for test in plan.tests if test.pull]
    events = [event for stand in stands for event in stand.events]
    several = len(plan.structures) > 1
    steps = [(f"{point.structure}: {point.name}" if several else point.name, point.steps) for point in plan.points]
    steps.append(("Allowed wind", plan.wind.steps))
    steps += [(pull.name, pull.steps) for pull in pulls] + [(event.name, event.steps) for event in events]
    steps += [(stand.name, stand.modes.steps) for stand in stands if stand.modes]
    corrections = [
        [item.name, _moment(one.made), one.author, one.field, _scalar(one.value), one.reason]
        for item in findings.evidence
        for one in item.corrections
    ]
    return [
        _sheet("points", _keys(PointResult, _POINT), plan.points),
        _sheet("stands", "name verdict start end action", stands),
        _sheet("tests", _keys(PinTest, _TEST), plan.tests),
        _sheet("checks", "subject state finding", findings.plan.checks),
        _sheet("wind", _keys(AllowedWind, _WIND), [plan.wind] if plan.points else []),
        _sheet_by("holds", "log", _HOLD, [(pull.name, pull.holds) for pull in pulls]),
        _sheet_by("events", "stand", _EVENT, [(stand.name, stand.events) for stand in stands]),
        *_happenings(events),
        _modes([(stand.name, stand.modes) for stand in stands if stand.modes]),
        *_wind_in_use(plan.weather),
        *_closing(steps, findings.plan.warnings),
        _sheet("records", "name role sha256 excluded", findings.evidence),
        Sheet("corrections", ["log", "made_utc", "author", "field", "value", "reason"], corrections),
        *_verdict_sheets(plan),
        *_site_sheets(plan),
    ]


def _verdict_sheets(plan: Assessment) -> list[Sheet]:
    conditions = [[one.code, one.message, None, None] for one in plan.conditions]
    conditions += [[one.code, message, one.by, one.reason] for one in plan.accepted for message in one.messages]
    return [
        _sheet("verdict", "verdict headline total_pins total_ballast_kg", [plan]),
        _sheet("blockers", "code message", plan.blockers),
        Sheet("conditions", ["code", "message", "accepted_by", "reason"], conditions),
    ]


def _site_sheets(plan: Assessment) -> list[Sheet]:
    own = ["name", "count", "zone", "verdict", "total_pins", "total_ballast_kg", "load_class"]
    of_stage, wind = ["name", "action", "lead_time_min"], [*_WIND.split(), "beaufort_allowed"]
    of_cell = ["load_class", "pressure_pa", "factor", "allowed", "total_pins", "total_ballast_kg"]
    cells = [
        (one.name, terrain, cell)
        for one in plan.structures
        for terrain, row in one.load_classes.items()
        for cell in row
    ]
    structures = [_values(one, own) + _values(one.wind, wind) for one in plan.structures]
    stages = [
        [one.name, *_values(stage, of_stage), *_values(stage.wind, wind)]
        for one in plan.structures
        for stage in one.stages
    ]
    classes = [[name, terrain, *_values(cell, of_cell)] for name, terrain, cell in cells]
    class_points = [
        [name, terrain, cell.load_class, need.name, need.pins, need.ballast_kg]
        for name, terrain, cell in cells
        for need in cell.points
    ]
    programme = [
        [line.zone, line.pin, pull.angle_deg, pull.target_kn, line.guessed, line.proved, "; ".join(pull.points)]
        for line in plan.programme
        for pull in line.pulls
    ]
    savings = [
        [line.zone, line.pin, one.load_kn, one.total_pins, one.saved] for line in plan.programme for one in line.saves
    ]
    return [
        Sheet("structures", own + wind, structures),
        Sheet("stages", ["structure", *of_stage, *wind], stages),
        _sheet("ladder", _keys(Rung), plan.ladder),
        _sheet("materials", "pin count", plan.materials),
        _sheet("plates", "side_cm count", plan.plates),
        Sheet("programme", ["zone", "pin", "angle_deg", "target_kn", "guessed", "proved", "points"], programme),
        Sheet("savings", ["zone", "pin", "load_kn", "total_pins", "saved"], savings),
        Sheet("load_classes", ["structure", "terrain", *of_cell], classes),
        Sheet("class_points", ["structure", "terrain", "load_class", "point", "pins", "ballast_kg"], class_points),
    ]


def _wind_in_use(weather: WeatherResult | None) -> list[Sheet]:
    """Times count from the `started` of the first sheet."""
    if weather is None:
        return []
    passing = "start_s end_s structure stage height_m gust_max_ms mean_max_ms gust_limit_ms mean_limit_ms"
    return [
        _sheet("wind_in_use", "verdict started duration_s gust_max_ms mean_max_ms", [weather]),
        _sheet("wind_exceedances", passing, weather.exceedances),
        _sheet("wind_secured", passing, weather.secured),
        _sheet("wind_gaps", "start_s end_s cause", weather.gaps),
        _sheet("wind_events", "at_s event source cause stage_list by acknowledged_s", weather.events),
        _sheet("guys", "name verdict start_s end_s limit_kn force_max_kn movement_max_mm book_share", weather.guys),
    ]


def _moment(text: str) -> datetime | str:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text


def _scalar(value: Any) -> Any:
    return str(value) if isinstance(value, dict | list) else value


def _happenings(events: list[VibrationResult]) -> list[Sheet]:
    def listed(name: str, keys: str) -> Sheet:
        return _sheet_by(name, "log", keys, [(event.name, getattr(event, name)) for event in events])

    keys = ["rms_max_pct_g", "rms_max_at_s", "peak_pct_g", "dominant_hz", "beat_hz"]
    levels = [
        [event.name, direction, *(getattr(getattr(event, direction), key) for key in keys)]
        for event in events
        for direction in ("vertical", "horizontal")
    ]
    return [
        Sheet("levels", ["log", "direction", *keys], levels),
        listed("exceedances", "start_s end_s direction level_max_pct_g"),
        listed("alarms", "start_s end_s cause acknowledged_s acknowledged_by"),
        listed("knocks", "start_s end_s direction level_max_pct_g"),
        listed("gaps", "start_s end_s"),
        listed("unwatched", "start_s end_s"),
        listed("exceedances_outside", "start_s end_s direction level_max_pct_g"),
    ]


def _modes(results: list[tuple[str, ModesResult]]) -> Sheet:
    keys = "frequency_hz damping_pct direction azimuth_deg log"
    return _sheet_by("modes", "subject", keys, [(name, result.modes) for name, result in results])


def pull_sheets(pulls: list[PullResult], warnings: list[Notice]) -> list[Sheet]:
    """With several tests, each hold and sample starts with its test's name."""
    closing = _closing([(pull.name, pull.steps) for pull in pulls], warnings)
    samples = [_pull_samples(pull) for pull in pulls]
    if len(pulls) == 1:
        return [_sheet("result", _PULL, pulls), _sheet("holds", _HOLD, pulls[0].holds), *closing, *samples]
    holds = _sheet_by("holds", "test", _HOLD, [(pull.name, pull.holds) for pull in pulls])
    columns = ["time_s", "load_kn", "movement_mm"]
    rows = (
        [pull.name, *map(dict(zip(sheet.columns, row, strict=True)).get, columns)]
        for pull, sheet in zip(pulls, samples, strict=True)
        for row in sheet.rows
    )
    return [_sheet("result", _PULL, pulls), holds, *closing, Sheet("samples", ["test", *columns], rows)]


def _pull_samples(pull: PullResult) -> Sheet:
    record = pull.record
    movement_mm = None if record.movement_mm is None else record.movement_mm - pull.zero_mm
    columns = {"time_s": record.time_s, "load_kn": record.load_kn, "movement_mm": movement_mm}
    present = {name: values for name, values in columns.items() if values is not None}
    return Sheet("samples", list(present), _rows(np.column_stack(list(present.values()))), numbers_only=True)


def event_sheets(event: VibrationResult) -> list[Sheet]:
    closing = _closing([(event.name, event.steps)], event.reasons + event.warnings)
    return [_sheet("result", _EVENT, [event]), *_happenings([event]), *closing]


def modes_sheets(name: str, modes: ModesResult) -> list[Sheet]:
    keys = "verdict lowest_vertical_hz lowest_horizontal_hz structure minimum_vertical_hz minimum_horizontal_hz"
    closing = _closing([(name, modes.steps)], modes.reasons + modes.warnings)
    return [_sheet("result", keys, [modes]), _modes([(name, modes)]), *closing]


def motion_samples(record: MotionRecord) -> Sheet:
    def rows() -> Iterator[list[float | None]]:
        for chunk in record.chunks():
            yield from _rows(np.column_stack([chunk.time_s, chunk.accel_ms2]))

    return Sheet("samples", ["time_s", "x_ms2", "y_ms2", "z_ms2"], rows(), numbers_only=True)


def _rows(values: np.ndarray) -> Iterator[list[float | None]]:
    """A faulty reading is an empty cell."""
    for start in range(0, len(values), 10_000):
        block = np.round(values[start : start + 10_000], _DECIMALS) + 0.0
        sound = np.isfinite(block)
        yield from (block if sound.all() else np.where(sound, block, np.array(None))).tolist()
