"""The crew's sheet on a phone, which can add entries and nothing else, and the office's view of those entries."""

import hashlib
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import msgspec
from aiohttp import web

from anchorlog.anchoring.anchorage import PointResult
from anchorlog.archive.store import open_archive
from anchorlog.assessment.result import VERDICT_WORDS, Assessment
from anchorlog.errors import AnchorlogError
from anchorlog.printing import counted, down, some_of, up
from anchorlog.reports import entry_blocks, site_blocks, verdict_blocks, wind_blocks
from anchorlog.web.desk import State
from anchorlog.web.office import Office
from anchorlog.web.serving import Asked, html, qr_code, rendered, reply
from anchorlog.workflows.crew import Sent, check_entry, record_entry
from anchorlog.workflows.gather.as_built import Tally

MOST_SHOWN = 200  # of the newest entries, in the office
MOST_REASONS = 3
_FOR_THE_CREW = ("too_few_installed", "too_little_ballast", "inspection_fault", "counted_other_pin")
_NO_SHEET = "The office's job has a fault just now, so there is no verdict and no wind limit. Entries are still taken."


@dataclass(frozen=True)
class _Row:
    """A point on the sheet."""

    name: str
    places: int
    needs: str
    has: list[str]
    tone: str
    state: str
    data: str  # JSON, for static/crew.js


class CrewPages:
    def __init__(self, office: Office) -> None:
        self._office = office
        self._structures: tuple[int, str] = 0, ""  # as drawn for one version of the state

    def page(self, asked: Asked) -> web.Response:
        return html(rendered("crew.html"))

    def sheet(self, asked: Asked) -> web.Response:
        """Nothing is sent if the phone has it already."""
        parts, job_id = self._parts()
        version = hashlib.sha256(repr((parts, job_id)).encode()).hexdigest()[:16]
        if version == asked.query.get("version"):
            return reply(version=version)
        response = reply(version=version, parts=parts, job=job_id)
        response.enable_compression()
        return response

    def enter(self, asked: Asked) -> web.Response:
        """Only 400 tells the phone that sending it again is of no use."""
        sent, opened = asked.sent(Sent), self._office.opened
        job = (opened.desk.state().job or opened.desk.last_job) if opened else None
        if opened is None or job is None:
            raise web.HTTPServiceUnavailable(text="The office has no job open.")
        try:
            check_entry(job, sent)
        except AnchorlogError as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        record_entry(job, opened.desk.archive, sent)
        return reply(stored=sent.id)

    def in_office(self, asked: Asked) -> web.Response:
        state, job, plan = self._office.assessed()
        links, zone, entries = self._office.links, job.about.time_zone, state.entries[::-1]
        numbers = entry_blocks.photo_numbers(state.entries)
        return self._office.page(
            "field.html",
            "field",
            job=job,
            links=links,
            code=links.shared_crew and qr_code(links.shared_crew),
            is_local=(links.shared_crew or "").startswith("http://127."),
            round=self._round(state),
            spots=sum(tally.spots for row in state.tallies for tally in row),
            counted=sum(len(tally.counts) for row in state.tallies for tally in row),
            short=some_of([f"{point.structure}, {point.name}" for point in plan.points if point.short], 8),
            counts=entry_blocks.count_table(entries[:MOST_SHOWN], zone),
            ticks=entry_blocks.tick_table(entries[:MOST_SHOWN], zone, numbers),
            photos=[(entry.id, numbers[entry.id]) for entry in entries[:MOST_SHOWN] if entry.has_photo],
            left_out=max(0, len(entries) - MOST_SHOWN),
        )

    def photo(self, asked: Asked) -> web.Response:
        with open_archive(self._office.desk.archive) as archive:
            jpeg = archive.crew.photo(asked.query.get("id", ""))
        if jpeg is None:
            raise web.HTTPNotFound
        return web.Response(body=jpeg, content_type="image/jpeg")

    def _parts(self) -> tuple[dict[str, str], str | None]:
        """With a fault in the job, the phone keeps the lists that it has. The fault's words may name files."""
        opened = self._office.opened
        state = opened.desk.state() if opened else State()
        if state.job is None or state.plan is None:
            problem = _NO_SHEET if opened else "The office has no job open yet."
            return {"status": rendered("crew_status.html", plan=None, problem=problem)}, None
        plan, no_id = state.plan, "The job has no id, so nothing can be entered. Ask the office to give it one."
        status = rendered(
            "crew_status.html",
            plan=plan,
            problem="" if state.job.id else no_id,
            banner=verdict_blocks.banner(plan),
            verdict=VERDICT_WORDS[plan.verdict],
            reasons=[notice.message for notice in plan.blockers if notice.code in _FOR_THE_CREW][:MOST_REASONS],
            gust=None if plan.wind.gust_ms is None else down(plan.wind.gust_ms, 1),
            forecast=wind_blocks.limit_in_words(plan.wind),
        )
        if self._structures[0] != state.version:
            self._structures = state.version, rendered("crew_structures.html", **_structures(state, plan))
        round_ = rendered("crew_round.html", round=self._round(state))
        return {"status": status, "round": round_, "structures": self._structures[1]}, state.job.id

    def _round(self, state: State) -> dict[str, Any]:
        assert state.job
        round_, zone = self._office.current.round, state.job.about.time_zone
        return {
            "inspections": sorted(round_.of(state), key=lambda due: (not due.is_fault, due.why is None)),
            "wind_unread": round_.wind_unread,
            "when": lambda moment: entry_blocks.site_time(moment, zone),
        }


def _structures(state: State, plan: Assessment) -> dict[str, Any]:
    structures = []
    for one, tallies in zip(plan.structures, state.tallies, strict=True):
        pins = [plan.site.pins[name] for name in dict.fromkeys(point.pin for point in one.points) if name]
        structures.append(
            {
                "result": one,
                "verdict": verdict_blocks.verdict_cell(one.verdict),
                "rows": [
                    _row(point, tally, one.name, one.count) for point, tally in zip(one.points, tallies, strict=True)
                ],
                "counted": sum(len(tally.counts) for tally in tallies),
                "spots": sum(tally.spots for tally in tallies),
                "pins": [
                    ", ".join(filter(None, [f"Pin {pin.name}", pin.size, site_blocks.spacing(pin)])) for pin in pins
                ],
                "rungs": [rung for rung in plan.ladder if rung.structure == one.name],
            }
        )
    return {"structures": structures, "responsible": plan.site.weather.responsible, "down": down}


def _row(point: PointResult, tally: Tally, structure: str, copies: int) -> _Row:
    needs, has = _needs(point), _counted(tally, point.count, copies)
    tone, state = "quiet", "To count"
    if point.short:
        tone, state = "bad", "Too little"
    elif not point.established:
        tone, state = "bad", "Ask the office"
    elif tally.is_whole:
        tone, state = "good", "Counted"
    elif tally.counts:
        state = f"{tally.spots - len(tally.counts)} to count"
    data = {
        "title": structure,
        "structure": tally.key.structure,
        "point": tally.key.point,
        "places": point.count,
        "copies": copies,
        "planned": tally.planned,
        "needed": point.pins if point.pin else point.ballast_kg,
        "needs": needs,
        "has": has,
    }
    return _Row(tally.key.point, point.count, needs, has, tone, state, msgspec.json.encode(data).decode())


def _needs(point: PointResult) -> str:
    if not point.established:
        return "not established"
    if point.pin is None:
        return f"{up(point.ballast_kg or 0, 0)} kg of ballast"
    beside = f" and {up(point.installed_ballast_kg, 0)} kg" if point.installed_ballast_kg else ""
    return f"{counted(point.pins or 0, 'pin')} ({point.pin}){beside}"


def _counted(tally: Tally, places: int, copies: int) -> list[str]:
    """A line for each copy that has a count, with neighbours that have the same taken together."""
    lines = []
    for copy, spots in groupby(sorted(tally.counts), lambda spot: spot.copy):
        amounts = {}
        for spot in spots:
            count = tally.counts[spot]
            amounts[spot.place] = entry_blocks.amount(count) + (
                "" if tally.is_of_this_pin(count) else " of another kind"
            )
        runs = []
        for amount, run in groupby(range(1, places + 1), amounts.get):
            first, *rest = run
            where = f"no. {first}–{rest[-1]}" if rest else f"no. {first}"
            if amount:
                runs.append(amount + (f" at {'each' if len(rest) + 1 == places else where}" if places > 1 else ""))
        lines.append((f"Copy {copy} has " if copies > 1 else "Has ") + "; ".join(runs))
    return lines
