"""The job's tables as lists and forms, with the result beside each."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
from aiohttp import web

from anchorlog.errors import AnchorlogError
from anchorlog.job.editing import Change, table_at
from anchorlog.job.schema import KeyProblem, keys_of
from anchorlog.web.comparing import comparison
from anchorlog.web.desk import State, files_of
from anchorlog.web.fields import label_of, text_of
from anchorlog.web.folders import STRUCTURES
from anchorlog.web.forms import Form, submitted
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, rendered, reply
from anchorlog.web.targets import FILLED, Target, address_of, parts_of, target_at
from anchorlog.workflows.new import EXAMPLES, new_structure

# As a job is filled in. A part that is not named here comes last.
_ORDER = (
    "job", "site", "ground", "zones", "pins", "structures", "loads", "weather", "tests", "stands", "inspections",
    "photos", "engineer", "accepted",
)  # fmt: skip
_OF_ONE_STRUCTURE = ("structure", "points", "stages", "reactions")
_SUMMARY_KEYS = 5


class _Sent(msgspec.Struct):
    shown: dict[str, str]
    typed: dict[str, str]


@dataclass(frozen=True)
class _Choice:
    """A structure file that can be placed."""

    title: str
    about: str
    file: str


class EditPages:
    def __init__(self, office: Office) -> None:
        self._office = office

    def edit(self, asked: Asked) -> web.Response:
        desk, target = self._office.desk, self._target(asked)
        state, is_member = desk.state(), target.parent is not target
        if is_member and table_at(target.document.tables, target.trail) is None:
            raise web.HTTPSeeOther(target.parent.address())
        form = None
        if not target.is_list or "new" in asked.query:
            form = Form(desk, target)
            form.typed = form.first_guesses()
            form.typed |= {name: asked.query[FILLED + name] for name in form.slots if FILLED + name in asked.query}
            if isinstance(state.problem, KeyProblem) and state.problem.place.trail == target.trail:
                form.place(state.problem)
        parts = parts_of(target.document, target.file)
        parts.sort(key=lambda part: _ORDER.index(part.key) if part.key in _ORDER else len(_ORDER))
        own = [] if target.file else [part for key in _OF_ONE_STRUCTURE for part in parts if part.key == key]
        return self._office.page(
            "edit.html",
            "edit",
            target=target,
            form=form,
            parts=[part for part in parts if part not in own],
            own_parts=own,
            book=self._book_of(target),
            summary=_summary,
            outcome=_outcome(state, None),
        )

    def preview(self, asked: Asked) -> web.Response:
        form = self._submitted(asked)
        changes = form.changes() if form.is_sound else []
        outcome = form.attempt(changes) if form.is_sound and changes else None
        problems = [f"{one.label}: {one.problem}" for one in form.fields if one.problem]
        waiting = form.problem or next(iter(problems), "")
        html = rendered("outcome.html", outcome=_outcome(form.desk.state(), outcome, waiting))
        return reply(parts={"outcome": html}, hints=form.problems)

    def save(self, asked: Asked) -> web.Response:
        with self._office.desk.lock:
            form = self._submitted(asked)
            changes = form.changes() if form.is_sound else []
            if form.is_sound and not changes:
                return reply(go=form.target.parent.address(), say="Nothing was changed.")
            what = f"the new {form.target.noun}" if form.target.is_list else f"the change to {form.target.title}"
            return self._saved(form, changes, what, "Saved.")

    def remove(self, asked: Asked) -> web.Response:
        with self._office.desk.lock:
            form = self._submitted(asked)
            target = form.target
            if target.parent is target:
                return reply(go=target.address())
            what = f"the removal of {target.title}"
            return self._saved(form, [Change(target.trail, remove=True)], what, "Removed. Undo brings it back.")

    def structures(self, asked: Asked) -> web.Response:
        folders = self._office.desk.folders
        choices = [
            _Choice(
                _title(path.stem), text_of(table_at(tables, ("structure", "description"))), folders.as_written(path)
            )
            for path, tables in folders.structure_files().items()
        ]
        examples = [_Choice(_title(name), about, name) for name, about in EXAMPLES.items()]
        return self._office.page("structures.html", "edit", choices=choices, examples=examples)

    def place(self, asked: Asked) -> web.Response:
        """An example is copied into the job's folder first, so that the job stands alone."""
        folders, file = self._office.desk.folders, asked.typed.get("file", "")
        if (example := asked.typed.get("example")) in EXAMPLES:
            with tempfile.TemporaryDirectory() as scratch:
                written = new_structure(Path(scratch, f"{example}.toml"), example=example).path
                file = folders.as_written(folders.keep(written, STRUCTURES))
        return reply(go=address_of(("structures",), new={"file": file}))

    def _target(self, asked: Asked) -> Target:
        file = asked.query.get("in", "")
        return target_at(self._office.desk.document(file), file, asked.steps or ["points" if file else "job"])

    def _submitted(self, asked: Asked) -> Form:
        sent = asked.sent(_Sent)
        return submitted(self._office.desk, self._target(asked), sent.shown, sent.typed)

    def _saved(self, form: Form, changes: list[Change], what: str, said: str) -> web.Response:
        if form.is_sound and (outcome := form.attempt(changes)):
            try:
                form.desk.save(form.target.document, changes, what, outcome)
                return reply(go=form.target.parent.address(), say=said)
            except AnchorlogError as error:
                form.problem = str(error)
        return reply(parts={"form": rendered("form.html", form=form)}, refused=True)

    def _book_of(self, target: Target) -> str | None:
        """The address of a placed structure's own file, if that may be edited here."""
        desk, file = self._office.desk, target.table.get("file")
        if target.key != "structures" or not isinstance(file, str):
            return None
        path = desk.path.parent / file.replace("\\", "/")
        is_editable = desk.folders.is_own(path) and path in files_of(target.document)
        return address_of(("points",), desk.folders.as_written(path)) if is_editable else None


def _outcome(now: State, then: State | None, waiting: str = "") -> dict[str, Any]:
    plan = then.plan if then else now.plan
    problem = then.problem if then else now.problem
    return {
        "table": comparison(now.plan, then.plan) if then else comparison(now.plan),
        "waiting": waiting or str(problem or ""),
        "notices": (plan.blockers + plan.conditions) if plan and not waiting else [],
    }


def _summary(member: Target) -> list[str]:
    """Its first few values, beside its title."""
    keys = keys_of(member.kind)
    pairs = [
        (label_of(key, keys[key]), text_of(value))
        for key, value in member.table.items()
        if key in keys and "reader" in keys[key].metadata and not isinstance(value, list | dict)
    ]
    return [f"{label}: {text[:60]}" for label, text in pairs if text != member.title][:_SUMMARY_KEYS]


def _title(stem: str) -> str:
    return stem.removesuffix(".structure").replace("-", " ").capitalize()
