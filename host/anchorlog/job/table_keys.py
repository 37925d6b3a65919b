"""The job file's keys for reading a table."""

from dataclasses import dataclass

from anchorlog.job import values as v
from anchorlog.job.schema import Section, key
from anchorlog.options import ReadOptions

RATE = v.number(0.0001, 100_000, " samples a second")
FILE_REMEDY = 'Name the file, such as file = "records/north.csv".'


@dataclass(frozen=True, kw_only=True)
class TableKeys(Section):
    """What settles a table that reads two ways. Each key is a field of ReadOptions."""

    sheet: str | None = key(v.name, help="The workbook's sheet, or the zip's file.", rare=True)
    decimal: str | None = key(
        v.choice("point", "comma"), label="Decimal mark", help="The file's, if it reads two ways.", rare=True
    )
    columns: dict[str, str] | None = key(
        v.named(v.name, '{ load = "Channel 2" }'),
        help="Which column is which, by heading or number, such as load = 2.",
        rare=True,
    )
    test: str | None = key(v.name, help="One pin of a sheet that holds several.", rare=True)
    counts_per_g: float | None = key(
        v.number(1, 100_000_000, " counts"), help="What one g reads, for an acceleration in raw counts.", rare=True
    )

    @property
    def options(self) -> ReadOptions:
        given = {name: getattr(self, name, None) for name in ReadOptions.__dataclass_fields__}
        return ReadOptions(**{name: value for name, value in given.items() if value is not None})
