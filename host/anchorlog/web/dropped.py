"""Files dropped on the page. A rig's log joins the job at once; a table waits until a person has said what it is."""

import shutil
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aiohttp import web

from anchorlog.archive.merge import is_archive
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.job.model import Job
from anchorlog.options import ReadOptions
from anchorlog.printing import counted
from anchorlog.readers.log.blocks import is_rig_log
from anchorlog.readers.source import source_from_path
from anchorlog.reports.blocks import Table, clipped
from anchorlog.web import log_fields
from anchorlog.web.fields import Field
from anchorlog.web.folders import STRUCTURES, is_structure, toml_files
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, explained, reply
from anchorlog.web.tasks import Task
from anchorlog.web.uploads import Uploads

FIRST_ROWS = 8
FIRST_COLUMNS = 12


@dataclass
class Waiting:
    key: str
    path: Path
    first_rows: Table | None
    texts: dict[str, str] = field(default_factory=dict)  # as typed
    kind: str | None = None
    read_as: list[str] = field(default_factory=list)
    problem: str = ""

    def fields(self, job: Job) -> list[Field]:
        details = log_fields.detail_fields(job, self.kind, self.texts)
        return [*log_fields.reading_fields(self.texts, self.problem), *details]

    @property
    def question(self) -> str:
        return log_fields.in_page_words(self.problem)


class Dropped:
    def __init__(self, office: Office, uploads: Uploads) -> None:
        self._office = office
        self._uploads = uploads
        self._seen: dict[str, Waiting] = {}

    @property
    def waiting(self) -> dict[str, Waiting]:
        files = self._office.current.waiting
        self._seen = {key: self._seen.get(key) or self._looked_at(key, path) for key, path in files.items()}
        return self._seen

    def take(self, asked: Asked) -> web.Response:
        keys, job = asked.sent(list[str]), self._job()

        def work(task: Task) -> dict[str, Any]:
            said, problems, place = [], [], "tests"
            for number, key in enumerate(keys):
                path = self._uploads.path(key)
                task.progress(f"Reading {path.name}", number, len(keys))
                try:
                    if path.suffix.lower() == ".toml":
                        said.append(self._keep_structure(path))
                        place = "structures"
                    elif is_archive(path):
                        said += self._import(path, {})
                    elif is_rig_log(source_from_path(path)):
                        said += self._import(path, {"job": job.id})
                    else:
                        self._let_wait(key, path)
                except (AnchorlogError, OSError) as error:
                    problems.append(_about(path, error))
                self._uploads.discard(key)
            return {"go": place, "say": " ".join(said), "problem": " ".join(problems)}

        return self._office.tasks.start("Reading the files", work)

    def add(self, asked: Asked) -> web.Response:
        key, job = asked.query.get("file", ""), self._job()
        waiting = self.waiting.get(key)
        if waiting is None:
            return reply(go="", problem="That file has been added or discarded already.")
        path = waiting.path
        waiting.texts = asked.typed
        fields = [one for one in waiting.fields(job) if one.text.strip()]
        stated = log_fields.arguments(fields)
        if problems := {one.name: one.problem for one in fields if one.problem}:
            return reply(problems=problems)

        def work(task: Task) -> dict[str, Any]:
            try:
                said = self._import(path, stated | {"job": job.id})
            except AnchorlogError as error:
                waiting.problem = _about(path, error)
                return {"go": "", "problem": f"{path.name} was not added: see its question."}
            self._forget(key)
            return {"go": "", "say": " ".join(said)}

        return self._office.tasks.start(f"Reading {path.name}", work)

    def discard(self, asked: Asked) -> web.Response:
        self._forget(asked.query.get("file", ""))
        return reply(go="")

    def keep(self, asked: Asked) -> web.Response:
        """For a form's field that names a file."""
        key, desk = asked.query.get("file", ""), self._office.desk
        path = self._uploads.path(key)
        kept = desk.folders.keep(path, STRUCTURES if path.suffix.lower() == ".toml" else "files")
        self._uploads.discard(key)
        return reply(path=desk.folders.as_written(kept, desk.document(asked.query.get("in", "")).path.parent))

    def _forget(self, key: str) -> None:
        if path := self._office.current.waiting.get(key):
            shutil.rmtree(path.parent)
            with suppress(OSError):  # others still wait
                path.parents[1].rmdir()
                path.parents[2].rmdir()

    def _let_wait(self, key: str, path: Path) -> None:
        """It is read here, where the page shows progress."""
        target = self._office.current.waiting_folder / key / path.name
        target.parent.mkdir(parents=True)
        with replacing(target) as draft:
            shutil.copyfile(path, draft)
        self._seen[key] = self._looked_at(key, target)

    def _job(self) -> Job:
        state = self._office.desk.state()
        if state.job is None:
            raise AnchorlogError(str(state.problem))
        if not state.job.id:
            raise AnchorlogError("Files join a job by its id, and this one has none. Give it one under Edit, Job.")
        return state.job

    def _import(self, path: Path, stated: dict[str, Any]) -> list[str]:
        from anchorlog.workflows.importing import import_files

        result = import_files([path], db=self._office.desk.archive, **stated)
        new = sum(log.outcome != "known" for log in result.logs)
        said = f"{path.name}: {counted(new, 'log')} added." if new else f"{path.name}: no log in it is new."
        return [said, *(notice.message for notice in result.warnings)]

    def _keep_structure(self, path: Path) -> str:
        if not is_structure(toml_files([path])[path]):
            raise AnchorlogError(f"{path.name} is not a structure file.")
        return f"{self._office.desk.folders.keep(path, STRUCTURES).name} is now among the job's structure files."

    def _looked_at(self, key: str, path: Path) -> Waiting:
        """It is tried on an archive that is thrown away."""
        from anchorlog.workflows.importing import import_files

        waiting = Waiting(key, path, _first_rows(path))
        try:
            with tempfile.TemporaryDirectory(dir=self._office.scratch) as scratch:
                (log,) = import_files([path], db=Path(scratch, "trial.db")).logs
            waiting.kind, waiting.read_as = log.kind, log.read_as
        except AnchorlogError as error:
            waiting.problem = _about(path, error)
        return waiting


def _about(path: Path, error: Exception) -> str:
    return explained(error).replace(str(path), path.name)


def _first_rows(path: Path) -> Table | None:
    from anchorlog.readers.tabular.choices import largest, open_tables

    try:
        table = largest(open_tables(source_from_path(path), ReadOptions())[0])
        columns = table.columns[:FIRST_COLUMNS]
    except AnchorlogError:
        return None
    headings = [f"Column {column.index + 1}\n{clipped(column.heading, 40)}" for column in columns]
    rows = [[clipped(row.cell(column.index), 40) for column in columns] for row in table.value_rows[:FIRST_ROWS]]
    return Table(headings, rows, ">" * len(columns))
