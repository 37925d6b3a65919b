"""What a user can say about a table that reads two ways."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is also a command-line option: `force_unit` is `--force-unit`."""

    sheet: str | None = None  # a workbook's sheet, or a member of a zip or folder
    decimal: str | None = None  # "point" or "comma"
    force_unit: str | None = None
    movement_unit: str | None = None
    time_unit: str | None = None
    accel_unit: str | None = None
    speed_unit: str | None = None
    counts_per_g: float | None = None  # for an acceleration in a sensor's raw counts
    time_zone: str | None = None  # of dated times that give no offset, such as "Europe/Copenhagen"
    test: str | None = None  # one pin of a sheet that holds several
    rate_hz: float | None = None  # for a record without a time column
    # time, load, movement, x, y or z -> the column's heading, or its number from 1
    columns: dict[str, str] = field(default_factory=dict)
