"""A structure's points as every face shows them: one table, and the arithmetic behind it."""

from anchorlog.anchoring.anchorage import PointResult, most_demanding
from anchorlog.printing import down, up
from anchorlog.reports.blocks import (
    NONE,
    TABLE_PT,
    Block,
    Cell,
    Column,
    Label,
    Steps,
    Together,
    Toned,
    clipped,
    quiet,
    table_of,
)

_BASES = {"test": "tests", "table": "table", "stated": "book", None: NONE}
_LONGEST_CASE_CHARS = 8
_LEGEND = (
    "F_d is the design force, at its pull angle from the vertical, Z_d one pin's capacity, and Util. the share used."
)
_LEGEND_OF_INPUTS = (
    "F, or its components, is the force before the factor, and P its permanent part. Where they are shown, ballast "
    'with "or" can stand in for the pins, and Wind is the wind pressure that a point allows.'
)


def point_table(points: list[PointResult], *, in_full: bool = False, size_pt: float = TABLE_PT) -> list[Block]:
    """`in_full` adds what went in, which takes the width of a page."""
    cases = [_case(point) for point in points] + [point.ballast_case for point in points if in_full]
    keys = _keys(list(dict.fromkeys(filter(None, cases))))
    several_winds = len({point.allowed_pressure_pa for point in points} - {None}) > 1
    columns: list[Column[PointResult]] = [
        Column("Point", "1", lambda p: p.title if in_full else clipped(p.title, 70)),
        Column("No.", ">", lambda p: str(p.count), any(point.count > 1 for point in points)),
        Column("Pins\neach", ">", _pins_cell),
        Column("Type", "<", lambda p: clipped(p.pin or NONE, 16), len({point.pin for point in points} - {None}) > 1),
        Column("Ballast\nkg", ">", _ballast_cell),
        Column("in\ncase", "<", lambda p: keys.get(p.ballast_case or "", NONE) if p.pin else NONE, in_full),
        Column("Plate\ncm", ">", _plate_cell),
        Column("Case", "<", lambda p: keys.get(_case(p) or "", NONE)),
        Column("F\nkN", ">", lambda p: _given(p.load.force_kn), in_full),
        Column("Up\nkN", ">", lambda p: _given(p.load.uplift_kn), in_full),
        Column("Side\nkN", ">", lambda p: _given(p.load.horizontal_kn), in_full),
        Column("Down\nkN", ">", lambda p: _given(p.load.downforce_kn), in_full),
        Column("P\nkN", ">", lambda p: _given(p.load.permanent_kn), in_full),
        Column("F_d\nkN", ">", lambda p: up(p.design_force_kn)),
        Column("Angle", ">", _angle_cell),
        Column("Z_d\nkN", ">", lambda p: _at_most(p.capacity_kn, 2)),
        Column("From", "<", lambda p: _BASES[p.basis]),
        Column("Util.", ">", lambda p: NONE if p.utilisation is None else up(p.utilisation)),
        Column("Wind\nN/m²", ">", lambda p: _at_most(p.allowed_pressure_pa, 0), in_full and several_winds),
    ]
    blocks: list[Block] = [table_of(points, columns, size_pt)]
    if named := [f"{key}: {case}" for case, key in keys.items() if key != case]:
        blocks.append(quiet(f"The cases are {'; '.join(named)}."))
    return blocks


def legend(*, in_full: bool = False) -> Block:
    return quiet(f"{_LEGEND} {_LEGEND_OF_INPUTS}" if in_full else _LEGEND)


def _case(point: PointResult) -> str | None:
    return ", ".join(filter(None, [point.stage, point.case])) if point.design_force_kn else None


def _keys(cases: list[str]) -> dict[str, str]:
    """A combination's name can be a whole formula."""
    if all(len(case) <= _LONGEST_CASE_CHARS for case in cases):
        return {case: case for case in cases}
    return {case: f"C{number}" for number, case in enumerate(cases, 1)}


def _given(force_kn: float | None) -> str:
    return f"{force_kn:.2f}" if force_kn else NONE


def _at_most(value: float | None, decimals: int) -> str:
    return NONE if value is None else down(value, decimals)


def _angle_cell(point: PointResult) -> str:
    return f"{point.angle_deg:.0f}°" if point.design_force_kn else NONE


def _pins_cell(point: PointResult) -> Cell:
    if point.pin is None:
        return NONE
    if point.pins is None:
        return Toned("unknown", "bad")
    has = "" if point.installed in (None, point.pins) else f", has {point.installed}"
    return Toned(f"{point.pins}{has}", "bad" if point.short else "strong")


def _ballast_cell(point: PointResult) -> Cell:
    if point.pin and point.installed_ballast_kg:
        return Toned(f"and {up(point.installed_ballast_kg, 0)}", "strong")
    if point.pin:
        return f"or {up(point.ballast_kg, 0)}" if point.ballast_kg else NONE
    if point.ballast_kg is None:
        return Toned("unknown", "bad")
    has = "" if point.installed_ballast_kg is None else f", has {down(point.installed_ballast_kg, 0)}"
    return Toned(up(point.ballast_kg, 0) + has, "bad" if point.short else "strong")


def _plate_cell(point: PointResult) -> Cell:
    if not point.max_downforce_kn:
        return NONE
    return Toned("unknown", "warn") if point.plate_side_cm is None else "×".join([str(point.plate_side_cm)] * 2)


def worked(points: list[PointResult], most: int, see: str) -> list[Block]:
    """The arithmetic of the most demanding points. `see` says where that of the others is."""
    chosen = most_demanding(points, most)
    blocks: list[Block] = [Together([Label(point.title), Steps(point.steps)], 12) for point in chosen]
    if len(chosen) < len(points):
        blocks.append(quiet(f"The most demanding {len(chosen)} of {len(points)} points are worked out; {see}."))
    return blocks
