"""The crew's entries as every face shows them."""

from collections.abc import Sequence
from datetime import datetime, tzinfo

from anchorlog.archive.crew import Count, CrewEntry, Tick
from anchorlog.printing import counted, down
from anchorlog.reports.blocks import NONE, Cell, Table, Toned


def site_time(moment: datetime, zone: tzinfo | None) -> str:
    """By the site's clock, or else by this computer's."""
    return moment.astimezone(zone).strftime("%Y-%m-%d %H:%M")


def amount(count: Count) -> str:
    pins = [counted(count.pins or 0, "pin")] if count.planned.pin else []
    return " and ".join(pins + ([] if count.ballast_kg is None else [f"{down(count.ballast_kg, 0)} kg"]))


def count_table(entries: Sequence[CrewEntry], zone: tzinfo | None) -> Table:
    rows: list[list[Cell]] = []
    for entry in entries:
        if isinstance(count := entry.facts, Count):
            copy = [Toned(f"{count.structure}, copy {count.copy}", "quiet")] if count.structure else []
            places = f"no. {count.first}" + ("" if count.first == count.last else f" to {count.last}")
            found = Toned(amount(count), "strong")
            rows.append(
                [
                    site_time(entry.made, zone),
                    [count.point, *copy],
                    places,
                    found,
                    count.planned.pin or NONE,
                    entry.author,
                ]
            )
    return Table(["When", "Point", "Places", "At each", "Pin", "By"], rows, "<3<<22")


def tick_table(entries: Sequence[CrewEntry], zone: tzinfo | None, photo_numbers: dict[str, int]) -> Table:
    rows: list[list[Cell]] = []
    for entry in entries:
        if isinstance(tick := entry.facts, Tick):
            found = Toned("in order", "good") if tick.in_order else Toned("fault", "bad")
            remark: list[Cell] = [tick.remark] if tick.remark else []
            if entry.has_photo:
                remark.append(Toned(f"Photo C{photo_numbers[entry.id]}", "quiet"))
            rows.append([site_time(entry.made, zone), tick.what, found, remark or NONE, entry.author])
    return Table(["When", "Inspection", "Found", "Remark", "By"], rows, "<4<42")


def photo_numbers(entries: Sequence[CrewEntry]) -> dict[str, int]:
    """By the entry's id."""
    return {entry.id: number for number, entry in enumerate((one for one in entries if one.has_photo), 1)}
