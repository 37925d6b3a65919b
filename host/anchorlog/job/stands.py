"""What a job file says of its stands."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from pathlib import Path

from anchorcore.alarm import DEFAULT_LIMIT_PCT_G, LIMIT_RANGE_PCT_G
from anchorlog.errors import AnchorlogError
from anchorlog.job import values as v
from anchorlog.job.schema import Section, key, listed, required
from anchorlog.job.table_keys import FILE_REMEDY, RATE, TableKeys
from anchorlog.vibration.timetable import elapsed_s, in_zone

_MASS = v.quantity("mass", 1, 10_000_000, "kg")


@dataclass(frozen=True, kw_only=True)
class StandFile(TableKeys):
    file: Path = required(v.path, remedy=FILE_REMEDY, help="The record.")
    kind: str = key(v.choice("event", "modes"), default="event", help="An event, or modes for heel drops and pushes.")
    position: str | None = key(v.name, help="Where the sensor was.")
    start: datetime | None = key(v.moment, help="When the record began, by the site's clock.")
    vertical: str | None = key(
        v.choice("x", "y", "z"), help="The vertical axis of a record without gravity.", rare=True
    )
    accel_unit: str | None = key(v.name, label="Acceleration unit", help="g or m/s2.", rare=True)
    time_unit: str | None = key(v.name, help="Of the file's time column.", rare=True)
    rate_hz: float | None = key(RATE, "rate", help="Samples a second, for a file without times.", rare=True)


@dataclass(frozen=True, kw_only=True)
class Stand(Section):
    name: str
    description: str | None = key(v.text, help="For the report.")
    limit_pct_g: float = key(
        v.quantity("acceleration", *LIMIT_RANGE_PCT_G, "%g"),
        "limit",
        default=DEFAULT_LIMIT_PCT_G,
        help="The vibration limit that was agreed. Without it each log keeps its own.",
    )
    measure: str = key(v.choice("rms", "peak"), default="rms", help="Whether the limit is an RMS or a peak.")
    action: str | None = key(v.name, help="What the alarm tells the operator to do.")
    start: datetime | None = key(v.moment, help="From when the logs must cover it, by the site's clock.")
    end: datetime | None = key(v.moment, help="Until when.")
    positions: tuple[str, ...] = key(v.names, default=(), help="The places that the logs must cover.")
    structure: str = key(
        v.choice("stand", "footbridge"), default="stand", help="It decides the least natural frequencies.", rare=True
    )
    mass_kg: float | None = key(_MASS, "mass", help="Of the empty stand.", rare=True)
    crowd_mass_kg: float | None = key(_MASS, "crowd_mass", help="Of a full crowd.", rare=True)
    occupied: bool = key(
        v.flag, default=False, help="Whether the natural frequencies were measured with the crowd on.", rare=True
    )
    instrument: str | None = key(v.name, help="The phones or loggers used beside a rig.", rare=True)
    calibrated_on: date | None = key(v.day, "calibrated", help="When they were last checked.", rare=True)
    files: tuple[StandFile, ...] = listed(
        StandFile, label="Records", noun="record", help="Records that are not in the archive."
    )

    def check(self) -> None:
        for one, other in (("start", "end"), ("end", "start"), ("mass", "crowd_mass"), ("crowd_mass", "mass")):
            self.needs(one, other, why="Give both, or neither.")
        if self.occupied and self.mass_kg is not None:
            raise self.place.error("occupied", "The masses are for a stand measured empty. Remove them, or this.")

    def check_times(self, zone: tzinfo | None) -> None:
        """Raise if a time is not one moment on the site's clock, or the end is not after the start."""
        for file in self.files:
            if file.start and zone:
                _on_site(file, "start", file.start, zone)
        if self.start and self.end:
            start, end = _on_site(self, "start", self.start, zone), _on_site(self, "end", self.end, zone)
            if elapsed_s(start, end) <= 0:
                raise self.place.error("end", "It is not after start. Past midnight, write the next day's date.")


def _on_site(section: Section, name: str, moment: datetime, zone: tzinfo | None) -> datetime:
    if moment.tzinfo and zone is None:
        remedy = (
            'State time_zone = "Europe/Copenhagen", or your own, under [job]. Or write the site\'s time with no zone.'
        )
        raise section.place.error(name, f"It has an offset from UTC, but the job has no time zone. {remedy}")
    try:
        return in_zone(moment, zone or UTC)
    except AnchorlogError as error:
        raise section.place.error(name, str(error)) from None
