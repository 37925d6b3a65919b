"""Another pin type or a lower wind for one structure, side by side with the plan before it is saved."""

import hashlib
from typing import Any
from urllib.parse import urlencode

from aiohttp import web

from anchorlog.assessment.options import StructureOptions, options_of
from anchorlog.assessment.result import Assessment
from anchorlog.assessment.structures import StructureResult
from anchorlog.errors import AnchorlogError
from anchorlog.job.editing import Change
from anchorlog.job.model import Job
from anchorlog.printing import down, up
from anchorlog.reports import point_blocks, site_blocks, verdict_blocks
from anchorlog.web.comparing import comparison
from anchorlog.web.desk import Document, State
from anchorlog.web.fields import Field
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, rendered, reply

BOOKS_WIND = "book"


class WhatIf:
    def __init__(self, office: Office) -> None:
        self._office = office

    def page(self, asked: Asked) -> web.Response:
        _, job, plan = self._office.assessed()
        if not plan.structures:
            return self._office.page("what_if.html", "what-if", structure=None)
        one = next((one for one in plan.structures if one.name == asked.query.get("name")), plan.structures[0])
        options = options_of(one.placed, plan.site, plan.evidence[one.zone])
        pin = Field("pin", "Pin type", choices={name: name for name in plan.site.pins}, blank="As planned")
        wind = Field("wind", "Anchored for", choices=_winds(options), blank="As planned")
        return self._office.page(
            "what_if.html",
            "what-if",
            structure=one,
            names=[one.name for one in plan.structures],
            query=urlencode({"name": one.name}),
            seen=_fingerprint(self._office.desk.document()),
            fields=[field for field in (pin, wind) if field.choices],
            options=site_blocks.option_tables([options])[1:-1],  # without the heading, and the remark on job files
            sides=_sides(plan, one, None),
        )

    def preview(self, asked: Asked) -> web.Response:
        _, job, plan = self._office.assessed()
        one, desk = _named(plan, asked), self._office.desk
        changes = _changes(job, one, asked.typed)
        outcome = desk.trial(desk.document(), changes) if changes else None
        return reply(parts={"outcome": rendered("sides.html", sides=_sides(plan, one, outcome))})

    def save(self, asked: Asked) -> web.Response:
        desk = self._office.desk
        with desk.lock:
            document = desk.document()
            _, job, plan = self._office.assessed()
            if asked.typed.get("seen") != _fingerprint(document):
                return reply(go="", problem="The job was changed meanwhile, so nothing was saved. Choose again.")
            one = _named(plan, asked)
            changes = _changes(job, one, asked.typed)
            if not changes:
                raise AnchorlogError("Choose another pin type or wind first.")
            outcome = desk.trial(document, changes)
            if outcome.problem:
                raise outcome.problem
            desk.save(document, changes, f"the change to {one.name}", outcome)
        return reply(go="", say="Saved.")


def _fingerprint(document: Document) -> str:
    return hashlib.sha256(document.data).hexdigest()


def _named(plan: Assessment, asked: Asked) -> StructureResult:
    for one in plan.structures:
        if one.name == asked.query.get("name"):
            return one
    raise AnchorlogError("The job no longer has that structure.")


def _winds(options: StructureOptions) -> dict[str, str]:
    winds = {}
    for option in options.options[1:]:
        pressure = f"{up(option.pressure_pa or 0, 1)} N/m2"  # any less would fall short of that Beaufort force
        speed = f"Beaufort {option.beaufort_allowed}, {down(option.basic_speed_ms or 0, 1)} m/s as forecast"
        winds[pressure] = speed if option.basic_speed_ms else pressure
    return {BOOKS_WIND: "The tent book's whole wind"} | winds if winds else {}


def _changes(job: Job, one: StructureResult, typed: dict[str, str]) -> list[Change]:
    pin: dict[str, Any] = {"pin": typed["pin"]} if typed.get("pin") else {}
    wind: dict[str, Any] = {}
    if typed.get("wind"):
        wind["design_pressure"] = None if typed["wind"] == BOOKS_WIND else typed["wind"]
    for placement in job.structures:
        if placement.title == one.name:
            keys = pin | wind | ({"load_class": None} if wind else {})
            return [Change(placement.place.trail, keys)] if keys else []
    pinned = [entry for entry in (*job.points, *job.reactions) if pin]
    return [Change(entry.place.trail, pin) for entry in pinned] + ([Change(("job",), wind)] if wind else [])


def _sides(plan: Assessment, one: StructureResult, outcome: State | None) -> dict[str, Any]:
    then = outcome.plan if outcome else None
    other = next((each for each in then.structures if each.name == one.name), None) if then else None
    known = set(plan.blockers + plan.conditions)
    return {
        "table": comparison(plan, then) if then else comparison(plan),
        "legend": [point_blocks.legend()],
        "problem": str(outcome.problem or "") if outcome else "",
        "new": [notice for notice in then.blockers + then.conditions if notice not in known] if then else [],
        "now": {"verdict": verdict_blocks.verdict_cell(one.verdict), "points": point_blocks.point_table(one.points)},
        "then": other
        and {"verdict": verdict_blocks.verdict_cell(other.verdict), "points": point_blocks.point_table(other.points)},
    }
