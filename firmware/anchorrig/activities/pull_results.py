"""What the tests add up to: the capacity, the pins at each point, the doubts, and a summary to photograph."""

from anchorcore import pins
from anchorcore.outcome import GAVE
from anchorcore.pins import FLATTEST_DEG, MIN_TESTS
from anchorrig import loads, results, screen
from anchorrig.activities.dialogs import Message, Pages, in_pages
from anchorrig.results import DAY, DISCARDED, LOAD, LOG_ID, POSITION, STATUS, WIRE_UNMOVED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorrig.activities.dialogs import Flow
    from anchorrig.activities.site import Site
    from anchorrig.tally import Tally

SUMMARY_TEST_ROWS = 4


def show_capacity(site: "Site", line: dict) -> "Flow":
    """No count is given that the host would not find from this card."""
    rig, tally = site.rig, site.tally(line)
    if site.missing is None:
        yield Message(rig, "NO COUNT", "The card could not be read or written. Put in the one that has the tests.")
    elif missing := [result for result in site.missing if any(result is own for own in tally.own)]:
        words = (
            f"This card lacks {len(missing)} of the logs. Put theirs back, or discard them under Tests and pull anew."
        )
        yield Message(rig, "NO COUNT", words)
    elif tally.places < pins.MIN_TESTS:
        yield Message(rig, f"{tally.places} OF {MIN_TESTS}", "A capacity needs three pins, each at a place of its own.")
    else:
        doubts = _doubts(tally)
        rows = [screen.banner("ASK THE ENGINEER")] if doubts else []
        for words in doubts:
            rows += [screen.text(row) for row in screen.wrap(words, screen.SMALL_COLUMNS)]
        pages = in_pages(rows)
        if short := tally.cut_short():
            words = (
                f"The pin at {short[POSITION]} did not give, but is the lowest. Redoing it under Tests may save pins."
            )
            pages.append(screen.lines(words, 6))
        pages += [_capacity_page(tally, loads.unit_of(rig))] + _pin_pages(tally)
        yield Pages(rig, site.label(line["name"], line.get("zone"), 16), pages + _summaries(site, tally, bool(doubts)))


def _capacity_page(tally: "Tally", unit: str) -> "list[tuple]":
    share = "" if tally.share == 1 else f"x{tally.share:g}"
    angles_deg = sorted({round(angle_deg) for _, angle_deg, _ in tally.tests if angle_deg <= FLATTEST_DEG})
    angles = f"{angles_deg[0]}-{angles_deg[-1]}" if len(angles_deg) > 1 else str(angles_deg[0])
    return [
        screen.text("Design capacity"),
        loads.proved_figure(tally.capacity_kn() or 0.0, unit),
        screen.text(f"lowest {loads.proved(min(tally.loads_kn), unit)}{share}/{pins.SAFETY_FACTOR:g}"),
        screen.text(f"{len(tally.tests)} tests at {angles}°"),
    ]


def _pin_pages(tally: "Tally") -> "list[list[tuple]]":
    rows = [
        screen.text(screen.elide(point["name"], 18), "?" if n is None else str(n))
        for point, n in tally.pins_at_points()
    ]
    return [[screen.banner("PINS AT EACH POINT")] + rows[at : at + 5] for at in range(0, len(rows), 5)]


def _doubts(tally: "Tally") -> "list[str]":
    counts = [needed for _, needed in tally.pins_at_points()]
    doubts = []
    if tally.weak_discards():
        doubts.append("A weaker pin was discarded. These counts leave it out.")
    if tally.weak_moves():
        doubts.append("A weaker pin was moved to another zone or pin type.")
    if any(result[WIRE_UNMOVED] and results.counts(result) for result in tally.results):
        doubts.append("Two tests may be of one pin: the wire had not moved.")
    if None in counts:
        doubts.append("?: the tests are too flat for that point, or a pin failed.")
    if any((needed or 0) > pins.LARGEST_GROUP for needed in counts):
        doubts.append("Over six pins at a point need a proof.")
    if max(tally.loads_kn) > pins.UNEVEN_RATIO * min(tally.loads_kn):
        doubts.append("Uneven ground: one pin held over twice the lowest.")
    return doubts


def _summaries(site: "Site", tally: "Tally", in_doubt: bool) -> "list[list[tuple]]":
    """A whole screen for each eight tests. Loads are in kN, as the office has them."""
    days = sorted(filter(None, [day for _, _, day in tally.host_logs] + [result[DAY] for result in tally.results]))
    counts = tally.pins_at_points()
    in_all = sum((needed or 0) * point.get("count", 1) for point, needed in counts)
    pins_in_all = "?" if any(needed is None for _, needed in counts) else str(in_all)
    head = [
        screen.text(site.job["id"] or site.name, days[-1][2:] if days else ""),
        screen.text(site.label(tally.line["name"], tally.line.get("zone"))),
    ]
    foot = [
        screen.text(f"Zd {loads.proved(tally.capacity_kn() or 0.0, 'kN')} kN", f"{pins_in_all} pins" if counts else ""),
        screen.banner("ASK THE ENGINEER" if in_doubt else "PHOTO FOR OFFICE"),
    ]
    tests = [
        (log_id or "office", _tenths(load_kn, gave))
        for (load_kn, _, _), (log_id, gave, _) in zip(tally.from_host, tally.host_logs)
    ]
    tests += [(result[LOG_ID][:8], _marked_load(result)) for result in tally.own]
    if len(tests) <= SUMMARY_TEST_ROWS:
        rows = [screen.text(log_id, load) for log_id, load in tests]
    else:
        cells = [log_id[:4] + (" " * 6 + load)[-6:] for log_id, load in tests] + [""]
        rows = [screen.text(cells[at], cells[at + 1]) for at in range(0, len(tests), 2)]
    rows += [screen.BLANK] * (-len(rows) % SUMMARY_TEST_ROWS)
    return [head + rows[at : at + SUMMARY_TEST_ROWS] + foot for at in range(0, len(rows), SUMMARY_TEST_ROWS)]


def _marked_load(result: list) -> str:
    """`>` for at least, and `x` for discarded."""
    if result[STATUS] in (None, "void"):
        return "void"
    return "x" + _tenths(result[LOAD], True) if result[DISCARDED] else _tenths(result[LOAD], result[STATUS] in GAVE)


def _tenths(load_kn: float, gave: bool) -> str:
    return ("" if gave else ">") + loads.proved(load_kn, "kN")[:-1]
