"""Which three columns are the acceleration, and in what unit. No other sensor's x, y and z may pass for it."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.readers.tabular import choices
from anchorlog.readers.tabular.headings import Unit, unit_of
from anchorlog.readers.tabular.rows import NUMBER, TEXT
from anchorlog.readers.tabular.table import Column, Table
from anchorlog.readers.tabular.values import ValueReader
from anchorlog.readers.tabular.words import (
    ACCELERATION,
    GRAVITY,
    MAGNITUDE,
    OTHER_SENSOR,
    VERTICAL,
    WITH_OR_WITHOUT,
    words_of,
)
from anchorlog.records import Floats
from anchorlog.results import Notice
from anchorlog.units import GRAVITY_MS2

AXES = "xyz"
_COUNTS = ("counts", "lsb", "adc")
_SENSOR_FILE = re.compile(
    r"\b(gyroscope|gyro|magnetometer|magnetic field|magfield|orientation|orient|angular velocity|angvel|compass)"
    r"( uncalibrated)?$"
)


@dataclass(frozen=True, eq=False)
class Vector:
    table: Table
    stem: str  # the columns' words without the axis
    columns: dict[str, Column]  # by axis
    options: ReadOptions

    @cached_property
    def only(self) -> tuple[int, str] | None:
        """Some loggers write all sensors into the same columns, and name the sensor on each row."""
        for column in self.table.columns:
            names = {cell: words_of(cell) for cell in dict.fromkeys(column.cells)} if column.form == TEXT else {}
            if len(names) < 30 and any(re.search("gyr|magn|grav", words) for words in names.values()):
                own = [cell for cell, words in names.items() if ACCELERATION.search(words) and "angular" not in words]
                if own or not self.stem:
                    return column.index, min(own, key=len, default="acceleration")
        return None

    @cached_property
    def sample(self) -> Floats:
        values = ValueReader(self.table, list(self.columns.values()), self.options, only=self.only).first_rows()
        return values[~np.isnan(values).any(axis=1) & values.any(axis=1)]

    @cached_property
    def gravity_unit(self) -> Unit | None:
        """The unit in which the values hold one g, if there is one."""
        if not len(self.sample):
            return None
        low, middle, high = np.percentile(np.linalg.norm(self.sample, axis=1), [25, 50, 75])
        mean = float(np.linalg.norm(self.sample.mean(axis=0)))
        counts = choices.given_unit("acceleration", self.options) if self.options.counts_per_g else None
        for unit in filter(None, [counts, self.stated_unit, *map(unit_of, ("m/s2", "g", "mg"))]):
            one_g = GRAVITY_MS2 / unit.size
            turned_about = low > 0.8 * one_g and high < 1.25 * one_g and abs(middle / one_g - 1) < 0.06
            if abs(mean / one_g - 1) < 0.15 or turned_about:
                return unit
        return None

    @property
    def steady_size(self) -> float | None:
        """The length of the mean reading, if that stands out as gravity does."""
        if len(self.columns) < 3 or len(self.sample) < 10:
            return None
        size = float(np.linalg.norm(self.sample.mean(axis=0)))
        return size if size > 2 * np.linalg.norm(self.sample.std(axis=0)) else None

    @property
    def in_counts(self) -> bool:
        """By its headings."""
        return any(column.unit and column.unit.text.lower() in _COUNTS for column in self.columns.values())

    @property
    def stated_unit(self) -> Unit | None:
        return choices.stated_unit("acceleration", next(iter(self.columns.values())))

    @property
    def file_words(self) -> str:
        name = (self.table.sheet.part or self.table.sheet.file).rpartition("/")[2]
        return re.sub(r"[0-9]+ ?", "", words_of(re.sub(r"\.\w{3,4}$", "", name))).strip()

    @cached_property
    def is_gravity(self) -> bool:
        """A phone's estimate of gravity alone, which shows no shaking."""
        words = self.stem or self.file_words
        if GRAVITY.search(words) and not WITH_OR_WITHOUT.search(words):
            return bool(self.stem) or bool(re.search(r"(^| )gravity$", words) and not ACCELERATION.search(words))
        if self.stem or self.stated_unit or len(self.sample) < 50 or not self.gravity_unit:
            return False
        lengths = np.linalg.norm(self.sample, axis=1)
        return bool(lengths.std() < 1e-6 * lengths.mean() and lengths.std() < 1e-3 * self.sample.std(axis=0).max())

    @property
    def is_acceleration(self) -> bool:
        named = bool(ACCELERATION.search(self.stem))
        foreign = [word for word in OTHER_SENSOR.findall(self.stem) if len(word) > 1 or not (named or self.stated_unit)]
        if foreign and not (
            self.stated_unit and self.stated_unit.size == 1 and not {"bias", "std", "rms", "mean"} & {*foreign}
        ):
            return False
        if not self.in_counts and any(c.unit and c.unit.kind != "acceleration" for c in self.columns.values()):
            return False
        if self.is_gravity or (not self.stem and not self.stated_unit and _SENSOR_FILE.search(self.file_words)):
            return False
        if self.stated_unit or named:
            return True
        return len(self.columns) == 3 and (self.stem in ("", "value", "values", "axis") or bool(self.gravity_unit))

    def __str__(self) -> str:
        return ", ".join(f"{axis}: {column}" for axis, column in self.columns.items())


def axis_of(words: str) -> tuple[str, str] | None:
    """The axis, and the other words: "acc x" and "accx" both give ("x", "acc")."""
    parts = words.split()
    letters = [part for part in parts if part in ("x", "y", "z")]
    if len(letters) == 1:
        return letters[0], " ".join(part for part in parts if part != letters[0])
    for index, part in enumerate(parts if not letters else []):
        match = re.fullmatch(
            r"(?P<rest>\w{1,2}|\w*(?:acc|accel|tion|meter|gyr|gyro|mag|grav|force))(?P<axis>[xyz])", part
        )
        match = match or re.fullmatch(r"(?P<axis>[xyz])(?P<rest>acc\w*|gyr\w*|mag|axis)", part)
        if match and part not in ("max", "by", "hz"):
            return match["axis"], " ".join([*parts[:index], match["rest"], *parts[index + 1 :]])
    return None


def vectors_in(table: Table, options: ReadOptions) -> list[Vector]:
    """Every set of columns that differ only in their axis."""
    given = {axis: column for axis in AXES if (column := choices.given_column(axis, table, options))}
    if given:
        return [Vector(table, "acceleration", given, options)]
    numeric = [column for column in table.columns if column.form == NUMBER]
    sets: dict[tuple[str, Unit | None], list[dict[str, Column]]] = {}
    for column in numeric:
        if found := axis_of(column.words):
            axis, stem = found
            group = (
                column.group if any(kind.search(column.group) for kind in (ACCELERATION, OTHER_SENSOR, GRAVITY)) else ""
            )
            alike = sets.setdefault((stem or group, column.unit), [{}])
            if axis in alike[-1]:
                alike.append({})
            alike[-1][axis] = column
    vectors = [
        Vector(table, stem, dict(sorted(columns.items())), options)
        for (stem, _), alike in sets.items()
        for columns in alike
    ][:30]
    return (
        vectors if any(vector.is_acceleration for vector in vectors) else vectors + _unlettered(table, numeric, options)
    )


def _unlettered(table: Table, numeric: list[Column], options: ReadOptions) -> list[Vector]:
    """Three columns without x, y and z will do if gravity or a name shows which way is up."""
    if table.section.names is None:
        timed = len(table.columns) > 3 or options.rate_hz
        columns = numeric[-3:] if timed and len(numeric) in (3, 4) else []
    else:
        columns = [c for c in numeric if choices.stated_unit("acceleration", c) and not axis_of(c.words)]
        columns = [c for c in columns if not MAGNITUDE.search(c.words) and not GRAVITY.search(c.words)]
    if len(columns) != 3 or len({column.unit for column in columns}) > 1:
        return []
    columns.sort(key=lambda column: bool(VERTICAL.search(column.words)))
    vector = Vector(table, "", dict(zip(AXES, columns, strict=True)), options)
    return [vector] if vector.gravity_unit or VERTICAL.search(columns[-1].words) else []


def best_vector(tables: list[Table], options: ReadOptions) -> Vector:
    fitting = choices.fitting_tables(tables, options)
    given = any(axis in options.columns for axis in AXES)
    found = [v for table in fitting for v in vectors_in(table, options) if given or v.is_acceleration]
    if not found:
        table = choices.largest(fitting)
        raise AnchorlogError(
            f"{table.name}: no columns are acceleration along x, y and z. It has {choices.listing(table.columns)}. "
            "Export the accelerometer's readings, or name the columns with --column x=NUMBER, y=NUMBER and z=NUMBER."
        )

    def merit(vector: Vector) -> tuple[bool, ...]:
        words = f"{vector.stem} {vector.file_words}"
        declared = bool(vector.stated_unit or ACCELERATION.search(vector.stem) or "accel" in words)
        return (
            len(vector.columns) == 3,
            len(vector.table.value_rows) > 5,
            declared or bool(vector.gravity_unit),
            not re.search(r"\b(watch|wrist|headphone)", words),
            not re.search(r"uncal|filter|smooth", words),
            bool(vector.gravity_unit),
            declared,
        )

    # Each folder is a recording of its own, and merit chooses only among the sensors of one.
    folders = {vector.table.sheet.folder for vector in found if len(vector.columns) == 3}
    best = {folder: max(merit(v) for v in found if v.table.sheet.folder == folder) for folder in folders}
    overall = max(map(merit, found))
    found = [vector for vector in found if merit(vector) == best.get(vector.table.sheet.folder, overall)]
    if len({vector.table for vector in found}) > 1:
        raise choices.several_tables("acceleration", list(dict.fromkeys(vector.table for vector in found)))
    # The same sensor is often given twice, in g and in m/s2.
    if len(found) > 1 and not (len(found) == 2 and _proportional(found[0].sample, found[1].sample)):
        raise AnchorlogError(
            f"{found[0].table.name}: it holds more than one acceleration ({'; '.join(map(str, found[:4]))}). "
            "Choose with --column x=NUMBER, y=NUMBER and z=NUMBER."
        )
    return found[0]


def _proportional(one: Floats, other: Floats) -> bool:
    if one.shape != other.shape or not one.size:
        return False
    return bool(np.allclose(one / np.abs(one).max(), other / np.abs(other).max(), atol=2e-3))


def gravity_beside(vector: Vector, tables: list[Table]) -> Vector | None:
    """The gravity that a phone took out of this acceleration, if the export has it."""
    if vector.gravity_unit or len(vector.columns) < 3 or any(axis in vector.options.columns for axis in AXES):
        return None
    near = [table for table in tables if table.sheet.folder == vector.table.sheet.folder]
    near = [table for table in near if choices.has_given_columns(table, vector.options)]
    found = [v for table in near for v in vectors_in(table, vector.options) if v.is_gravity and v.gravity_unit]
    found = [v for v in found if len(v.columns) == 3 and (v.table is vector.table or v.file_words == "gravity")]
    return min(found, key=lambda other: other.table is not vector.table, default=None)


def acceleration_unit(vector: Vector, gravity: Vector | None, warnings: list[Notice]) -> tuple[Unit, str]:
    table, column = vector.table, next(iter(vector.columns.values()))
    unit = choices.known_unit("acceleration", table, column, vector.options, warnings)
    told = vector.gravity_unit if len(vector.columns) == 3 else None
    if unit and re.search(r"\b(lin\w*|user|free|without)\b", vector.stem):
        told = None
    _check_counts(vector, unit, told)
    given = choices.given_unit("acceleration", vector.options)
    if unit and told and abs(unit.size / told.size - 1) > 0.5 and not given:
        raise AnchorlogError(
            f"{table.name}: {column} says {unit.text}, but gravity in it reads as if it were {told.text}. "
            "Say which is right with --accel-unit."
        )
    if unit:
        return unit, f"in {unit.text}"
    if told := told or (gravity.gravity_unit if gravity else None):
        return told, f"in {told.text}, told from gravity"
    if app := _app_in_ms2(vector):
        return Unit("m/s2", "acceleration", 1), f"in m/s2, as {app} writes it"
    raise AnchorlogError(
        f"{table.name}: {column} has no unit, and no gravity to tell it from. "
        "Give it with --accel-unit (g, mg or m/s2), or for raw counts with --counts-per-g."
    )


def _check_counts(vector: Vector, unit: Unit | None, told: Unit | None) -> None:
    """Raw counts need their scale from the user, and gravity must bear it out."""
    name, size, counts_per_g = vector.table.name, vector.steady_size, vector.options.counts_per_g
    if counts_per_g:
        if size and not 0.8 < size / counts_per_g < 1.25:
            raise AnchorlogError(
                f"{name}: gravity in it reads {size:.0f} counts, not {counts_per_g:g}. "
                f"Check {choices.option('counts_per_g')} against the range that the sensor was set to."
            )
        return
    too_large = size and not told and size * (unit.size if unit else 1) > 3 * GRAVITY_MS2
    if too_large or (vector.in_counts and not unit):
        seen = f"gravity in it reads about {size:.0f}" if size else "its headings say so"
        raise AnchorlogError(
            f"{name}: the acceleration seems to be in raw counts: {seen}. "
            f"Give the sensor's counts for one g with {choices.option('counts_per_g')}."
        )


def _app_in_ms2(vector: Vector) -> str | None:
    names = {column.words for column in vector.table.columns}
    is_early_export = [column.words for column in vector.table.columns] == ["time", "z", "y", "x"]
    if ("seconds elapsed" in names or is_early_export) and "accelerometer" in f"{vector.file_words} {vector.stem}":
        return "Sensor Logger"
    if vector.stem == "free acc":
        return "Xsens"
    if vector.stem == "a" and "time" in names and names & {"a t", "at", "atotal", "g fx"}:
        return "Physics Toolbox"
    return None
