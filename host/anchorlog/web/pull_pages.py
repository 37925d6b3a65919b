"""The job's pull tests: their curves, corrections with a reason, and the rig."""

import re
from datetime import datetime
from functools import partial
from typing import Any

from aiohttp import web

from anchorlog.anchoring.capacity import PinTest
from anchorlog.archive.entries import Entry
from anchorlog.archive.store import open_archive
from anchorlog.assessment.result import Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.job.model import Job
from anchorlog.printing import counted
from anchorlog.reports import pull_blocks
from anchorlog.reports.blocks import Cell, Notices, Table
from anchorlog.reports.entry_blocks import site_time
from anchorlog.results import Notice
from anchorlog.states import PullStatus
from anchorlog.web import log_fields
from anchorlog.web.dropped import Dropped
from anchorlog.web.fields import Field, text_of
from anchorlog.web.guidance import Link, links_for
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, reply
from anchorlog.web.targets import address_of
from anchorlog.web.tasks import Task
from anchorlog.web.uploads import LARGEST_UPLOAD_BYTES
from anchorlog.workflows.archive import edit_log

_COUNTS = {"yes": "It counts", "no": "It is excluded"}


class PullPages:
    def __init__(self, office: Office, dropped: Dropped) -> None:
        self._office = office
        self._dropped = dropped

    def tests(self, asked: Asked) -> web.Response:
        """It also shows with a log that cannot be read, since here is where that log is excluded."""
        state = self._office.desk.state()
        if state.job is None:
            raise AnchorlogError(str(state.problem))
        job, plan = state.job, state.plan
        tests = plan.tests if plan else []
        others = [entry for entry in self._logs() if all(test.log != entry.short_id for test in tests)]
        return self._office.page(
            "tests.html",
            "tests",
            problem=state.problem,
            waiting=[(one, one.fields(job)) for one in list(self._dropped.waiting.values())],
            table=pull_blocks.pull_table(tests),
            links=[f"test?log={test.log or ''}&number={number}" for number, test in enumerate(tests)],
            void=Notices("Why a test is void", _of_void(tests), "warn"),
            links_for=partial(_links_away, job),
            others=_log_table(others),
            other_links=[f"test?log={entry.short_id}" for entry in others],
            programme=pull_blocks.programme(plan.programme) if plan and plan.programme else [],
            typed=address_of(("tests",), new={}),
            largest_mb=LARGEST_UPLOAD_BYTES // 10**6,
        )

    def test(self, asked: Asked) -> web.Response:
        state, log = self._office.desk.state(), asked.query.get("log")
        test = _numbered(state.plan, asked)
        entry = self._entry(log) if log else None
        if state.job is None or not (test or entry):
            raise web.HTTPSeeOther("tests")
        job, tests = state.job, state.plan.tests if state.plan else []
        return self._office.page(
            "test.html",
            "tests",
            title=" · ".join(filter(None, [test.position, test.name])) if test else entry and entry.name,
            test=test,
            entry=entry,
            query=f"log={log or ''}&number={asked.query.get('number', '')}",
            row=pull_blocks.pull_table([test]) if test else _log_table([entry] if entry else []),
            holds=pull_blocks.hold_table(test.pull) if test and test.pull and test.pull.holds else None,
            warnings=Notices("Warnings", _warnings(state.plan, test) if state.plan and test else [], "warn"),
            fields=_correction_fields(job, entry, _texts(entry)) if entry else [],
            in_file=sum(one.log == log for one in tests) if log else 1,
            corrections=_corrections(entry, job) if entry else None,
            typed=_where_typed(job, test),
            links_for=partial(_links_away, job),
        )

    def curve(self, asked: Asked) -> web.Response:
        from anchorlog.reports.figures import figure_svg
        from anchorlog.reports.pull_plot import pull_figure

        test = _numbered(self._office.desk.state().plan, asked)
        if test is None or test.pull is None:
            raise web.HTTPNotFound
        with self._office.drawing:
            svg = figure_svg(pull_figure(test.pull, 8.0, 3.8, title=False))
        return web.Response(body=svg, content_type="image/svg+xml")

    def correct(self, asked: Asked) -> web.Response:
        desk, typed = self._office.desk, asked.typed
        job, entry = desk.state().job, self._entry(asked.query.get("log", ""))
        if job is None:
            raise AnchorlogError("Mend the job first.")
        shown = _correction_fields(job, entry, _texts(entry))
        changed = {one.name for one in shown if one.differs(typed.get(one.name, one.text))} - {"reason", "by"}
        fields = [one for one in _correction_fields(job, entry, typed) if one.name in changed - {"counts"}]
        stated = log_fields.arguments(fields)
        if "counts" in changed:
            stated["excluded"] = typed["counts"] == "no"
        problems = {one.name: one.problem for one in fields if one.problem}
        if not typed.get("reason", "").strip():
            problems["reason"] = "Give the reason: the report prints it."
        if problems:
            return reply(problems=problems)
        if not stated:
            raise AnchorlogError("Nothing was changed.")
        edit_log(entry.id, reason=typed["reason"], by=typed.get("by", "").strip() or None, db=desk.archive, **stated)
        return reply(go="tests", say="The correction is on record.")

    def sync(self, asked: Asked) -> web.Response:
        desk, port = self._office.desk, asked.typed.get("port", "").strip() or None

        def work(task: Task) -> dict[str, Any]:
            from anchorlog.workflows.sync import sync_logs

            result = sync_logs(port=port, db=desk.archive, progress=task.progress)
            said = f"The rig had {counted(len(result.logs), 'new log')}, and {result.known} that were here already."
            return {"go": "", "say": said, "problem": " ".join(notice.message for notice in result.warnings)}

        return self._office.tasks.start("Looking for the rig", work)

    def load_rig(self, asked: Asked) -> web.Response:
        desk, port = self._office.desk, asked.typed.get("port", "").strip() or None

        def work(task: Task) -> dict[str, Any]:
            from anchorlog.workflows.rig import load_rig

            result = load_rig(desk.path, port=port, db=desk.db)
            said = f"The rig has the job, with {counted(len(result.pins), 'test')} to choose from."
            return {"say": said, "problem": " ".join(notice.message for notice in result.warnings)}

        return self._office.tasks.start("Putting the job on the rig", work)

    def _logs(self) -> list[Entry]:
        """One for each watch, however many files it filled."""
        if not self._office.desk.archive.is_file():
            return []
        with open_archive(self._office.desk.archive) as archive:
            return [entry for entry in archive.logs() if entry.kind != "note" and entry.series == entry.id]

    def _entry(self, log: str) -> Entry:
        with open_archive(self._office.desk.archive) as archive:
            return archive.find(log)


def _numbered(plan: Assessment | None, asked: Asked) -> PinTest | None:
    """The number holds only while it is still that log's."""
    log, number = asked.query.get("log") or None, asked.query.get("number")
    of_log = {str(place): test for place, test in enumerate(plan.tests if plan else []) if test.log == log}
    return of_log.get(number or "") or (next(iter(of_log.values()), None) if log else None)


def _links_away(job: Job, notice: Notice) -> list[Link]:
    return [link for link in links_for(notice, job) if link.address != "tests"]


def _of_void(tests: list[PinTest]) -> list[Notice]:
    void = [test for test in tests if test.status is PullStatus.VOID and not test.excluded]
    return [notice.about(test.name) for test in void for notice in test.warnings]


def _warnings(plan: Assessment, test: PinTest) -> list[Notice]:
    """Its own, and those of the site that name it."""
    name = re.compile(rf"(?<!\w){re.escape(test.name)}(?!\w)")
    own = {notice.code for notice in test.warnings}
    return [one for one in plan.warnings if one.code not in own and name.search(one.message)] + test.warnings


def _where_typed(job: Job, test: PinTest | None) -> str:
    for number, listed in enumerate(job.tests, 1):
        if test and test.name == (listed.file.name if listed.file else f"Test {number}"):
            return address_of(listed.place.trail)
    return address_of(("tests",))


def _log_table(entries: list[Entry]) -> Table:
    rows: list[list[Cell]] = [
        [
            entry.name if entry.format == "table" else entry.short_id,
            entry.kind,
            entry.job or "none",
            entry.header.position or "",
            (entry.started or "").replace("T", " ")[:16],
            "excluded" if entry.excluded else "",
        ]
        for entry in entries
    ]
    return Table(["Log", "Kind", "Job", "Position", "When", ""], rows, "2<22<<")


def _texts(entry: Entry) -> dict[str, str]:
    header = entry.header
    return {
        "job": header.job or "",
        "pin": header.pin or "",
        "angle": "" if header.angle_deg is None else f"{header.angle_deg:g}",
        "position": header.position or "",
        "zone": header.zone or "",
        "stand": header.stand or "",
        "started": (header.started or "")[:16],
        "diameter": f"{header.diameter_mm:g} mm" if header.diameter_mm else "",
        "depth": f"{header.depth_mm:g} mm" if header.depth_mm else "",
        "mast": f"{header.mast_m:g} m" if header.mast_m else "",
        "counts": "no" if entry.excluded else "yes",
    }


def _correction_fields(job: Job, entry: Entry, texts: dict[str, str]) -> list[Field]:
    details = [one for one in log_fields.detail_fields(job, entry.kind, texts) if one.name != "kind"]
    jobs = {job.id: f"{job.id} (this job)"} if job.id else {}
    return [
        Field("counts", "Does it count?", texts.get("counts", ""), choices=_COUNTS, required=True),
        *details,
        Field("job", "Job", texts.get("job", ""), "The job that it was made for.", choices=jobs),
        Field("reason", "Reason", help="The report prints it beside the correction.", required=True),
        Field("by", "Your name", job.engineer.name or ""),
    ]


def _corrections(entry: Entry, job: Job) -> Table:
    rows: list[list[Cell]] = [
        [
            site_time(datetime.fromisoformat(one.made), job.about.time_zone),
            one.author,
            one.field,
            text_of(one.value),
            one.reason,
        ]
        for one in entry.corrections
    ]
    return Table(["When", "By", "What", "Now", "Reason"], rows, "<1<12")
