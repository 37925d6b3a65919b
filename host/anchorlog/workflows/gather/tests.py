"""Finds and reads a job's pull tests: those in its file, those recorded under its id, and other jobs'."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from anchorlog.anchoring.capacity import PinTest, typed_test, without_doubles
from anchorlog.archive.entries import Entry
from anchorlog.archive.notes import missing_tests
from anchorlog.assessment.site import Site
from anchorlog.errors import AnchorlogError
from anchorlog.header import LogKind
from anchorlog.job.model import Job, ListedTest
from anchorlog.printing import some_of
from anchorlog.readers.source import source_from_path
from anchorlog.results import Notice
from anchorlog.states import PullStatus
from anchorlog.workflows.gather.pulls import tests_in, without_pins_taken
from anchorlog.workflows.gather.strays import stray_pulls
from anchorlog.workflows.logs import OpenedLog, open_entry

if TYPE_CHECKING:
    from anchorlog.archive.store import Archive


def missing_archive(job: Job, archive: "Archive | None", path: Path) -> Notice | None:
    """A job with an id may have been tested, and then copied away from its logs."""
    if job.id is None or (archive and archive.logs(job=job.id)):
        return None
    found = f'{path.name} has no log of "{job.id}"' if archive else f"There is no {path.name} beside the job"
    message = (
        f"{found}, so any recorded test is left out. Sync the rig or fetch the archive. If no test was recorded, "
        "accept this condition."
    )
    return Notice("no_archive", message)


class TestGatherer:
    def __init__(self, job: Job, site: Site, archive: "Archive | None", path: Path) -> None:
        self._job = job
        self._site = site
        self._archive = archive
        self._path = path
        self._pulls = archive.logs(kind=LogKind.PULL) if archive else []
        self._pin_names = list(site.pins)
        self._zone_names = [name for name in site.zones if name]
        self.notices: list[Notice] = []

    def gather(self) -> list[PinTest]:
        listed = [test for number, entry in enumerate(self._job.tests, 1) for test in self._listed(entry, number)]
        named = {test.log for test in listed}
        own = [entry for entry in self._of_job(self._job.id) if entry.short_id not in named]
        recorded = [test for entry in own for test in self._archived(entry, ListedTest())]
        tests, doubles = without_doubles(without_pins_taken(listed + recorded))
        self.notices += doubles + (missing_tests(self._archive.logs(), self._job.id) if self._archive else [])
        counted_logs = {test.log for test in listed + recorded}
        self.notices += stray_pulls((entry for entry in self._pulls if entry.short_id not in counted_logs), self._job)
        return tests

    @property
    def seen_logs(self) -> list[str]:
        """Pulls and the crew's notes on them; also those that a correction has since moved to another job."""
        logs = self._pulls + (self._archive.logs(kind=LogKind.NOTE) if self._archive else [])
        return [entry.id for entry in logs if self._job.id and entry.recorded.get("job") == self._job.id]

    def _of_job(self, job_id: str | None) -> list[Entry]:
        return [entry for entry in self._pulls if job_id and (entry.job or "").casefold() == job_id.casefold()]

    def _listed(self, listed: ListedTest, number: int) -> list[PinTest]:
        key = next(key for key in ("load", "file", "log", "job") if key in listed.stated)
        try:
            if listed.load_kn is not None:
                test = replace(typed_test(listed.load_kn, f"Test {number}"), movement_mm=listed.movement_mm)
                return [_described(replace(test, excluded=listed.exclude), listed)]
            if listed.file is not None:
                return self._read(OpenedLog([source_from_path(listed.file)]), listed)
            return [test for entry in self._named(listed) for test in self._archived(entry, listed)]
        except AnchorlogError as error:
            raise listed.place.error(key, str(error)) from None

    def _named(self, listed: ListedTest) -> list[Entry]:
        if self._archive is None:
            raise AnchorlogError(f"It needs the archive, and there is none at {self._path}. Name it with --db.")
        if listed.log:
            return [self._archive.find(listed.log)]
        entries = self._of_job(listed.job)
        if not entries:
            raise AnchorlogError(f'The archive has no pull test of the job "{listed.job}". See `anchorlog list`.')
        if listed.pin is None:
            return entries
        others = [entry for entry in entries if _spelt(entry.header.pin, self._pin_names) not in (None, listed.pin)]
        types = some_of(sorted({entry.header.pin or "" for entry in others}))
        if len(others) == len(entries):
            raise AnchorlogError(f'Its tests are of other pins ({types}). Call the pin what "{listed.job}" calls it.')
        wanted = {test.pin for test in self._job.tests if test.job == listed.job}
        if left := [entry.short_id for entry in others if _spelt(entry.header.pin, self._pin_names) not in wanted]:
            message = f'These tests of "{listed.job}" are of other pins ({types}), and do not count: {some_of(left)}.'
            self.notices.append(Notice("other_pins_left_out", message))
        return [entry for entry in entries if entry not in others]

    def _archived(self, entry: Entry, listed: ListedTest) -> list[PinTest]:
        assert self._archive
        try:
            tests = self._read(open_entry(self._archive, entry), listed)
        except AnchorlogError as error:
            remedy = f"If it is not to count, run `anchorlog edit {entry.short_id} --exclude` with a reason."
            raise AnchorlogError(f"Log {entry.short_id}: {error} {remedy}") from None
        decisions = [one for one in entry.corrections if one.field == "excluded"]
        on_rig = bool(entry.excluded) and not listed.exclude and decisions[-1].author.startswith("rig ")
        moved_from = self._moved_on_rig_from(entry)
        return [replace(test, log=entry.short_id, discarded_on_rig=on_rig, moved_from=moved_from) for test in tests]

    def _moved_on_rig_from(self, entry: Entry) -> tuple[str | None, str | None] | None:
        moves = [one for one in entry.corrections if one.field in ("pin", "zone")]
        if not moves or not moves[-1].author.startswith("rig "):
            return None
        return _spelt(entry.recorded.get("pin"), self._pin_names), _spelt(entry.recorded.get("zone"), self._zone_names)

    def _read(self, opened: OpenedLog, listed: ListedTest) -> list[PinTest]:
        rules = self._site.rules
        excluded = listed.exclude or (opened.entry.excluded if opened.entry else None)
        try:
            found = tests_in(
                opened,
                procedure=listed.procedure or rules.procedure,
                movement_limit_mm=rules.movement_limit_mm,
                peak_limit_mm=rules.peak_limit_mm,
                resolution_mm=listed.resolution_mm,
                options=listed.options,
            )
        except AnchorlogError:
            if excluded is None:
                raise
            found = [PinTest(name=opened.parts[0].name, status=PullStatus.VOID, failure_load_kn=None)]
        tests, filed_under = [], opened.entry.job if opened.entry else None
        for test in found:
            job_id = test.pull.job if test.pull else filed_under
            is_ours = not job_id or job_id.casefold() == (self._job.id or "").casefold()
            pin, zone = _spelt(test.pin, self._pin_names), _spelt(test.zone, self._zone_names)
            if listed.pin and pin != listed.pin and pin in self._site.pins:
                raise AnchorlogError(f'{test.name} was recorded on pin "{pin}", not "{listed.pin}". Correct one.')
            if listed.pin and pin and pin != listed.pin:
                message = f'{test.name} was recorded on pin "{pin}", and counts for "{listed.pin}". Confirm that.'
                test = replace(test, warnings=[*test.warnings, Notice("test_pin_differs", message)])
            if listed.zone and zone != listed.zone and zone in self._zone_names and is_ours:
                raise AnchorlogError(f'{test.name} was recorded in zone "{zone}", not "{listed.zone}". Correct one.')
            test = replace(test, pin=pin, zone=zone, excluded=excluded, other_job=None if is_ours else job_id)
            tests.append(_described(test, replace(listed, position=None) if len(found) > 1 else listed))
        return tests


def _spelt(recorded: str | None, names: list[str]) -> str | None:
    """As the job spells it. A job and a tent book can have two names that differ only in capitals."""
    if not recorded:
        return None
    tidied = " ".join(recorded.split())
    alike = [name for name in names if name.casefold() == tidied.casefold()]
    return alike[0] if len(alike) == 1 else tidied


def _places_differ(test: PinTest, listed: ListedTest) -> list[Notice]:
    """The job's entry counts, since a zone may have been renamed. But that could also be a slip."""
    places = {"position": (test.position, listed.position)}
    if not test.other_job:
        places["zone"] = (test.zone, listed.zone)
    return [
        Notice(
            "test_place_differs", f'{test.name} has the {key} "{recorded}", and counts for "{stated}". Confirm that.'
        )
        for key, (recorded, stated) in places.items()
        if recorded and stated and recorded.casefold() != stated.casefold()
    ]


def _described(test: PinTest, listed: ListedTest) -> PinTest:
    """With the job's entry. Of two angles the flatter counts, of two sizes the larger, of two days the first."""
    angles_deg = {angle_deg for angle_deg in (test.angle_deg, listed.angle_deg) if angle_deg is not None}
    warnings = test.warnings + _places_differ(test, listed)
    if len(angles_deg) > 1:
        message = (
            f"{test.name} was recorded at {test.angle_deg:g}°, and the job says {listed.angle_deg:g}°. "
            "The flatter counts."
        )
        warnings.append(Notice("test_angle_differs", message))
    return replace(
        test,
        pin=listed.pin or test.pin,
        angle_deg=max(angles_deg, default=None),
        position=listed.position or test.position,
        zone=listed.zone or test.zone,
        diameter_mm=max(test.diameter_mm or 0.0, listed.diameter_mm or 0.0) or None,
        depth_mm=max(test.depth_mm or 0.0, listed.depth_mm or 0.0) or None,
        tested_on=min(filter(None, [test.tested_on, listed.tested_on]), default=None),
        instrument=listed.instrument,
        calibrated_on=listed.calibrated_on,
        warnings=warnings,
    )
