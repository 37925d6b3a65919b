"""Lays the crew's entries over the planned site, so that every verdict is of the site as it is built.

Each place of a point, on each copy of a structure, has the newest count that covers it. The lowest place governs.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from anchorlog.anchoring.anchorage import Anchorage, PointResult
from anchorlog.archive.crew import Count, CrewEntry, Planned, Tick, file_mark
from anchorlog.assessment.anchors import anchor
from anchorlog.assessment.evidence import counted_tests, weigh
from anchorlog.assessment.site import Site, Structure
from anchorlog.assessment.structures import planned_for
from anchorlog.job.model import Job
from anchorlog.printing import some_of
from anchorlog.results import Notice

if TYPE_CHECKING:
    from anchorlog.archive.store import Archive

Amount = TypeVar("Amount", int, float)


@dataclass(frozen=True)
class PointKey:
    """How an entry names a point."""

    structure: str
    point: str

    @property
    def folded(self) -> "PointKey":
        return PointKey(self.structure.casefold(), self.point.casefold())

    def __str__(self) -> str:
        return f"{self.structure}, {self.point}" if self.structure else self.point


@dataclass(frozen=True, order=True)
class Spot:
    copy: int
    place: int


@dataclass(frozen=True)
class Tally:
    """One point of the plan, and the newest count at each of its spots that has one."""

    key: PointKey
    planned: Planned
    spots: int
    counts: dict[Spot, Count]
    has_shrunk: bool = False  # a count is for a copy or a place that the job no longer has

    @property
    def is_whole(self) -> bool:
        return len(self.counts) == self.spots

    def is_of_this_pin(self, count: Count) -> bool:
        """False if the job has since named another type, or made this one larger."""
        then, now = count.planned, self.planned
        sizes = [(then.diameter_mm, now.diameter_mm), (then.depth_mm, now.depth_mm), (then.thread_mm, now.thread_mm)]
        grown = any(then_mm and now_mm and now_mm > then_mm * (1 + 1e-9) for then_mm, now_mm in sizes)
        return (then.pin or "").casefold() == (now.pin or "").casefold() and not grown

    def pins(self, count: Count) -> int:
        found = (count.pins or 0) if self.is_of_this_pin(count) else 0
        return _unless_restated(found, count.planned.installed, self.planned.installed)

    def ballast_kg(self, count: Count) -> float:
        """Ballast beside pins need not be entered: it is then the job's."""
        stated_kg = self.planned.installed_ballast_kg
        if count.ballast_kg is None:
            return (stated_kg or 0.0) if self.is_of_this_pin(count) else 0.0
        return _unless_restated(count.ballast_kg, count.planned.installed_ballast_kg, stated_kg)


def _unless_restated(counted: Amount, stated_then: Amount | None, stated_now: Amount | None) -> Amount:
    """A count is newer than the job's figure, unless that has changed since. Then the lower is taken."""
    return counted if stated_now is None or stated_now == stated_then else min(counted, stated_now)


def tallies(structures: list[Structure], site: Site, entries: list[CrewEntry]) -> list[list[Tally]]:
    """For each structure as it is planned, one for each point. `entries` are oldest first."""
    by_point: dict[PointKey, list[Count]] = {}
    for count in (entry.facts for entry in entries if isinstance(entry.facts, Count)):
        by_point.setdefault(PointKey(count.structure, count.point).folded, []).append(count)
    found = []
    for structure in structures:
        row = []
        for key, point in zip(_keys(structure), structure.points, strict=True):
            entered = by_point.get(key.folded, [])
            counts = {
                Spot(count.copy, place): count
                for count in entered
                if count.copy <= structure.count
                for place in range(count.first, min(count.last, point.count) + 1)
            }
            has_shrunk = any(count.copy > structure.count or count.last > point.count for count in entered)
            row.append(Tally(key, _planned(point, site), structure.count * point.count, counts, has_shrunk))
        found.append(row)
    return found


def open_faults(entries: list[CrewEntry]) -> list[Tick]:
    """The inspections whose newest tick found a fault."""
    newest = {entry.facts.what: entry.facts for entry in entries if isinstance(entry.facts, Tick)}
    return [tick for tick in newest.values() if not tick.in_order]


def as_built(site: Site, job: Job, archive: "Archive") -> Site:
    """The site with what the crew has counted as its `installed`, and with the doubts that their entries raise."""
    everyones = archive.crew.all()
    if not everyones:
        return site
    entries = [entry for entry in everyones if entry.is_of(job.id)]
    rows = tallies(site.structures, site, entries)
    evidence = weigh(site, counted_tests(site))
    structures = []
    for structure, row in zip(site.structures, rows, strict=True):
        if any(tally.counts for tally in row):
            needs = anchor(structure, site, evidence[structure.zone], *planned_for(structure, site))
            points = list(map(_built, structure.points, row, needs))
            structure = replace(structure, points=points, warnings=structure.warnings + _doubts(row))
        structures.append(structure)
    notices = _strays(job, everyones, entries, [tally for row in rows for tally in row])
    for tick in open_faults(entries):
        found = f": {tick.remark.rstrip('.')}" if tick.remark else ""
        message = f'The inspection "{tick.what}" found a fault{found}. Mend it, and inspect again.'
        notices.append(Notice("inspection_fault", message))
    return replace(site, structures=structures, warnings=site.warnings + notices)


def _keys(structure: Structure) -> list[PointKey]:
    """A job without stages may use one name for several points."""
    uses, seen = Counter(point.name.casefold() for point in structure.points), Counter[str]()
    keys = []
    for point in structure.points:
        name, condition = point.name, point.loads[0].condition
        if uses[name.casefold()] > 1 and condition:
            name = f"{name}, {condition}"
        seen[name.casefold()] += 1
        if seen[name.casefold()] > 1:
            name = f"{name} ({seen[name.casefold()]})"
        keys.append(PointKey("" if structure.site_factor is None else structure.name, name))
    return keys


def _planned(point: Anchorage, site: Site) -> Planned:
    pin = site.pins[point.pin] if point.pin else None
    return Planned(
        pin=point.pin,
        diameter_mm=pin.diameter_mm if pin else None,
        depth_mm=pin.depth_mm if pin else None,
        thread_mm=pin.thread_mm if pin else None,
        installed=point.installed,
        installed_ballast_kg=point.installed_ballast_kg,
    )


def _built(point: Anchorage, tally: Tally, need: PointResult) -> Anchorage:
    """A spot that is not counted is as planned: extra pins at another spot must not be credited to it."""
    counts = set(tally.counts.values())
    if not counts:
        return point
    pins, ballast_kg = min(map(tally.pins, counts)), min(map(tally.ballast_kg, counts))
    if point.pin is None:
        planned_kg = need.ballast_kg if point.installed_ballast_kg is None else point.installed_ballast_kg
        return (
            point if _is_as_planned(tally, ballast_kg, planned_kg) else replace(point, installed_ballast_kg=ballast_kg)
        )
    if not tally.is_whole:
        ballast_kg = min(ballast_kg, point.installed_ballast_kg or 0.0)
        pins = pins if need.pins_there is None else min(pins, need.pins_there)
    return replace(point, installed=pins, installed_ballast_kg=ballast_kg or None)


def _is_as_planned(tally: Tally, counted_kg: float, planned_kg: float | None) -> bool:
    return not tally.is_whole and planned_kg is not None and counted_kg >= planned_kg


def _doubts(row: list[Tally]) -> list[Notice]:
    other_pin, over, partly = [], [], []
    for tally in row:
        counts, planned = set(tally.counts.values()), tally.planned
        if not all(map(tally.is_of_this_pin, counts)):
            other_pin.append(tally.key.point)
        if not tally.is_whole:
            partly.append(tally.key.point)
        elif (planned.installed is not None and min(map(tally.pins, counts)) > planned.installed) or (
            planned.installed_ballast_kg is not None
            and min(map(tally.ballast_kg, counts)) > planned.installed_ballast_kg * (1 + 1e-9)
        ):
            over.append(tally.key.point)
    notices = []
    if other_pin:
        message = (
            f"The job's anchor has changed since the crew counted at: {some_of(other_pin)}. None of the new kind is "
            "known to be in. Put them in and count again, or take the change back."
        )
        notices.append(Notice("counted_other_pin", message))
    if over:
        message = (
            f"The crew counted more than the job states as installed at: {some_of(over)}. Their count is used. "
            "Correct the job, or have them count again."
        )
        notices.append(Notice("count_over_job", message))
    if partly:
        message = f"The crew has not counted every place of: {some_of(partly)}. The others are taken as planned."
        notices.append(Notice("partly_counted", message))
    return notices


def _strays(job: Job, everyones: list[CrewEntry], entries: list[CrewEntry], points: list[Tally]) -> list[Notice]:
    """Renaming or splitting must not make a low count vanish. Once all is counted afresh, none can matter."""
    if all(tally.is_whole for tally in points):
        return []
    notices = []
    counts = [entry.facts for entry in entries if isinstance(entry.facts, Count)]
    known = {tally.key.folded for tally in points}
    named = dict.fromkeys(PointKey(count.structure, count.point) for count in counts)
    if gone := [str(key) for key in named if key.folded not in known]:
        message = (
            f"The crew counted at points that the job no longer has: {some_of(gone)}. If they were renamed, count "
            "the site again or give them their old names."
        )
        notices.append(Notice("entries_not_counted", message))
    if shrunk := [str(tally.key) for tally in points if tally.has_shrunk]:
        message = (
            f"The crew counted at more copies or places than the job now has of: {some_of(shrunk)}. If those stand "
            "under another name now, count the site again."
        )
        notices.append(Notice("entries_not_counted", message))
    mark = file_mark(job.path)
    if ids := sorted({one.job for one in everyones if one.job_file == mark and not one.is_of(job.id)}):
        message = (
            f"The crew made entries while this job's id was {some_of(ids)}, and they do not count. Give it that id "
            "again, or count the site again."
        )
        notices.append(Notice("entries_not_counted", message))
    return notices
