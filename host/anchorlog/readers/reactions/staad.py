"""Support reactions from STAAD's printed output (.anl), where they stand among other tables and page breaks."""

import re
from collections.abc import Iterator

from anchorlog.errors import AnchorlogError
from anchorlog.readers import limits
from anchorlog.readers.reactions.rows import CaseKind, Reaction
from anchorlog.readers.tabular.headings import Unit, unit_of
from anchorlog.readers.tabular.sheets import Sheet

_SIGN = re.compile(rb"SUPPORT REACTIONS +-UNIT|STAAD +(SPACE|PLANE|TRUSS|FLOOR).*PAGE NO|\* +STAAD\.Pro\b")
_TITLE = re.compile(r"SUPPORT REACTIONS +-UNIT +(\w+)")
_END = "END OF LATEST ANALYSIS RESULT"
_ECHO = re.compile(r" *[0-9]+\. +(.*)")  # a line of the input, with its number
_LOAD = re.compile(r"LOAD\w* +(?P<combination>COMB\w* +(?:SRSS +|ABS +)?)?(?P<number>[0-9]+)")
# Wide numbers run together, so each is told by its decimals.
_FIGURE = r" *(-?[0-9]*\.[0-9]{2,}(?:E[-+][0-9]+)?)"
_ROW = re.compile(rf" *(?:(?P<joint>[0-9]+) +)?(?P<load>[0-9]+)(?=[ -]){_FIGURE * 3}[-+0-9.E* ]+")
_UNITS = {
    "KN": "kN", "KNS": "kN", "NEWT": "N", "MN": "MN", "MNS": "MN", "DN": "daN", "DNS": "daN", "KG": "kg", "MTON": "t",
    "KIP": "kip", "KIPS": "kip", "POUN": "lbf",
}  # fmt: skip


def is_staad_output(sheet: Sheet) -> bool:
    """By its first pages."""
    return not sheet.from_workbook and bool(_SIGN.search(next(sheet.blocks(), b"")))


def staad_reactions(sheet: Sheet) -> tuple[list[Reaction], list[Unit]]:
    """The rows of every print of reactions, and the units that those were in."""
    rows: list[Reaction] = []
    units: list[Unit] = []
    kinds: dict[str, CaseKind] = {}
    load = joint = ""
    printing = False
    for number, line in enumerate(_lines(sheet), 1):
        if title := _TITLE.search(line):
            units.append(_unit(title[1], sheet, number))
            printing = True
        elif _END in line:
            printing, joint = False, ""
        elif echo := _ECHO.match(line):
            printing = False
            if named := _LOAD.match(echo[1]):
                load = named["number"]
                kinds[load] = "combination" if named["combination"] else "case"
            elif echo[1].startswith("REPEAT LOAD"):  # a combination that is analysed as one case
                kinds[load] = "combination"
        elif printing and re.match(r" *[0-9]", line):
            row = _ROW.fullmatch(line)
            if not row or not (joint := row["joint"] or joint):
                raise AnchorlogError(
                    f"{sheet.name}, row {number}: {line.strip()[:60]!r} is not a joint's load and forces. "
                    "Print the reactions again, in a larger unit if stars stand for a number."
                )
            fx_kn, fy_kn, fz_kn = (float(figure) * units[-1].size for figure in row.groups()[2:])
            case = row["load"]
            rows.append(Reaction(joint, "", case, kinds.get(case, "unknown"), "", fx_kn, fy_kn, fz_kn, number))
            limits.check(sheet.name, 80 * len(rows), limits.REACTION_BYTES, "bytes of reactions")
    if not rows:
        raise AnchorlogError(f"{sheet.name}: it has no reactions. Run STAAD again with PRINT SUPPORT REACTION.")
    if printing:
        raise AnchorlogError(
            f"{sheet.name}: it ends among the reactions, so some may be missing. Give the file up to {_END}."
        )
    return rows, list(dict.fromkeys(units))


def _lines(sheet: Sheet) -> Iterator[str]:
    for block in sheet.blocks():
        yield from block.decode().replace("\f", "").replace("\t", " ").removesuffix("\n").split("\n")


def _unit(word: str, sheet: Sheet, row: int) -> Unit:
    unit = unit_of(_UNITS.get(word, ""))
    if unit is None:
        raise AnchorlogError(f"{sheet.name}, row {row}: we do not know the unit {word}. Print the reactions in KN.")
    return unit
