"""The start, the site at a glance, one structure, and the files to download."""

import secrets
import time
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from aiohttp import web

from anchorlog.errors import AnchorlogError
from anchorlog.job import values
from anchorlog.job.editing import Change, table_at
from anchorlog.job.model import Job
from anchorlog.job.schema import keys_of
from anchorlog.reports import point_blocks, site_blocks, verdict_blocks, wind_blocks
from anchorlog.reports.blocks import Block, Label, Steps
from anchorlog.web.desk import Desk
from anchorlog.web.folders import is_structure, toml_files
from anchorlog.web.guidance import links_for, next_step
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, reply
from anchorlog.web.targets import address_of
from anchorlog.web.tasks import Task
from anchorlog.workflows.new import new_job

MOST_RUNGS = 8
MOST_WORKED = 20
DEMO_FOLDER = "anchorlog-demo"
_ENDINGS = {"report": "-report.pdf", "crew sheet": "-crew.pdf", "spreadsheet": ".xlsx"}


class SitePages:
    def __init__(self, office: Office) -> None:
        self._office = office
        self._downloads: dict[str, Path] = {}

    def start(self, asked: Asked) -> web.Response:
        return self._office.page("start.html", "", jobs=self._jobs(), folder=self._office.folder)

    def open_job(self, asked: Asked) -> web.Response:
        file = asked.typed.get("file", "")
        if file not in self._jobs():
            raise AnchorlogError("That job is no longer in this folder.")
        self._office.open(self._office.folder / file)
        return reply(go="./")

    def new_job(self, asked: Asked) -> web.Response:
        office = self._office
        if not asked.typed.get("name", "").strip():
            return reply(problems={"name": "Give the job a name."})
        name = values.name(asked.typed["name"])
        stem = "-".join("".join(char if char.isalnum() else " " for char in name.lower()).split())[:40] or "job"
        paths = (office.folder / (f"{stem}-{number}.toml" if number > 1 else f"{stem}.toml") for number in count(1))
        office.check_idle()
        desk = Desk(new_job(next(path for path in paths if not path.exists())).path, office.db)
        document, named = desk.document(), [Change(("job",), {"name": name})]
        desk.save(document, named, "the name", desk.trial(document, named))
        office.open(desk.path)
        return reply(go="./")

    def open_demo(self, asked: Asked) -> web.Response:
        def make(task: Task) -> dict[str, Any]:
            from anchorlog.workflows.demo import run_demo

            job = self._office.folder / DEMO_FOLDER / "job.toml"
            if not job.with_name("crew-sheet.pdf").exists():  # which the demo writes last
                with self._office.drawing:
                    run_demo(job.parent, progress=task.progress)
            self._office.open(job)
            return {"go": "./"}

        self._office.check_idle()
        return self._office.tasks.start("Making the demo", make)

    def status(self, asked: Asked) -> web.Response:
        """It changes whenever a page would, and each minute, since inspections fall due."""
        office = self._office
        if office.opened is None:
            return reply(version="")
        state = office.desk.state()
        changed = state.version if state.plan else state.problem
        return reply(version=f"{changed} {office.watching} {office.desk.undoable} {time.time() // 60}")

    def glance(self, asked: Asked) -> web.Response:
        state, job, anchors = self._office.assessed()
        whole = self._office.current.whole.of(state)
        if whole and whole.plan is None:
            raise AnchorlogError(str(whole.problem))
        plan = whole.plan if whole and whole.plan else anchors
        checks = verdict_blocks.other_checks(plan)
        return self._office.page(
            "glance.html",
            "site",
            job=job,
            plan=plan,
            is_empty=not plan.structures and not job.stands and not plan.tests,
            is_pending=whole is None,
            waiting=[one.name for one in self._office.current.waiting.values()],
            banner=verdict_blocks.banner(plan),
            links_for=lambda notice: links_for(notice, job),
            next_step=next_step(job, plan),
            structures=site_blocks.structure_table(plan.structures),
            structure_links=["structure?" + urlencode({"name": one.name}) for one in plan.structures],
            materials=site_blocks.material_table(plan),
            wind=wind_blocks.limit(plan.wind, name_structure=len(plan.structures) > 1),
            ladder=wind_blocks.ladder(plan, MOST_RUNGS),
            checks=[verdict_blocks.check_table(checks)] if checks else [],
            rest=[*verdict_blocks.accepted(plan), verdict_blocks.notes(plan)],
        )

    def structure(self, asked: Asked) -> web.Response:
        _, job, plan = self._office.assessed()
        one = next((one for one in plan.structures if one.name == asked.query.get("name")), None)
        if one is None:
            raise web.HTTPSeeOther("./")
        arithmetic: list[Block] = point_blocks.worked(one.points, MOST_WORKED, "the report has more")
        for stage in (stage for stage in one.limits if stage.wind.steps):
            arithmetic += [Label(", ".join(filter(None, ["Allowed wind", stage.name]))), Steps(stage.wind.steps)]
        rungs = [rung for rung in plan.ladder if rung.structure == one.name]
        return self._office.page(
            "structure.html",
            "site",
            structure=one,
            verdict=verdict_blocks.verdict_cell(one.verdict),
            edit=_where_edited(job, one.name),
            points=[*point_blocks.point_table(one.points), point_blocks.legend()],
            wind=wind_blocks.limit(one.wind) + wind_blocks.ladder(replace(plan, structures=[one], ladder=rungs)),
            classes=wind_blocks.class_table(one, plan.site.rules.terrain) if one.load_classes else [],
            arithmetic=arithmetic,
        )

    def write(self, asked: Asked) -> web.Response:
        office, what = self._office, asked.query.get("what", "")
        if what not in _ENDINGS:
            raise web.HTTPNotFound
        if office.current.waiting:
            raise AnchorlogError(f"The {what} would lack the files that wait under Tests. Add or discard them first.")
        desk, key = office.desk, secrets.token_hex(8)

        def work(task: Task) -> dict[str, Any]:
            path = office.scratch / key / (desk.path.stem + _ENDINGS[what])
            path.parent.mkdir()
            with office.drawing:
                _write(what, desk, path, task)
            self._downloads[key] = path
            return {"download": f"download?id={key}", "say": f"{path.name} is among your downloads."}

        return office.tasks.start(f"Writing the {what}", work)

    def download(self, asked: Asked) -> web.StreamResponse:
        path = self._downloads.get(asked.query.get("id", ""))
        if path is None:
            raise web.HTTPNotFound
        name = quote(path.name, errors="replace")
        return web.FileResponse(path, headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"})

    def undo(self, asked: Asked) -> web.Response:
        return reply(go="", say=f"Undone: {self._office.desk.undo()}.")

    def _jobs(self) -> dict[str, str]:
        """The job files in the folder, each with its name."""
        folder = self._office.folder
        paths = sorted(path for path in folder.glob("*.toml") if not path.name.startswith("."))
        return {
            path.name: str(table_at(tables, ("job", "name")) or path.stem)
            for path, tables in toml_files(paths).items()
            if tables.keys() & keys_of(Job).keys() and not is_structure(tables)
        }


def _write(what: str, desk: Desk, path: Path, task: Task) -> None:
    from anchorlog.workflows.export import export_data
    from anchorlog.workflows.report import write_report

    if what == "spreadsheet":
        export_data(desk.path, output=path, db=desk.db)
    else:
        audience = "crew" if what == "crew sheet" else "engineer"
        write_report(desk.path, output=path, db=desk.db, audience=audience, progress=task.progress)


def _where_edited(job: Job, name: str) -> str:
    trail = next((placement.place.trail for placement in job.structures if placement.title == name), None)
    return address_of(trail or ("points" if job.points else "reactions",))
