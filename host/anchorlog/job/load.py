"""Reads a job file and the structure files that it places, and checks what their tables say about each other."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from anchorlog.errors import AnchorlogError
from anchorlog.job import values
from anchorlog.job.book import STRUCTURE_VERSION, Book, Pin, Point, Reactions
from anchorlog.job.model import JOB_VERSION, Job, ListedTest, Placement
from anchorlog.job.schema import Place, homes_of, keys_of, read_section
from anchorlog.job.text import read_toml

AnyBook = TypeVar("AnyBook", bound=Book)


def load_job(path: str | Path) -> Job:
    return job_from(read_toml(Path(path)), Path(path))


def job_from(given: dict[str, Any], path: Path, drafts: Mapping[Path, dict[str, Any]] | None = None) -> Job:
    """A job from TOML that is read already, as if it stood in the file at `path`.

    `drafts` stand in for structure files in the same way, by their resolved paths.
    """
    job = _read(Job, given, path, JOB_VERSION)
    books: dict[Path, Book] = {}
    for placement in job.structures:
        if placement.file not in books:
            books[placement.file] = _load_book(placement, drafts or {})
    job = replace(job, books=books)
    _check_names(job)
    _check_factor(job)
    _check_pins(job)
    _check_zones(job)
    return job


def _read(kind: type[AnyBook], given: dict[str, Any], path: Path, newest: int) -> AnyBook:
    # Before any key is judged: a later format has keys that this release does not know.
    if type(given.get("version")) is int and given["version"] > newest:
        raise Place(path).error("version", f"This anchorlog reads such files up to version {newest}. Upgrade it.")
    return read_section(kind, given, Place(path), homes_of(kind))


def _load_book(placement: Placement, drafts: Mapping[Path, dict[str, Any]]) -> Book:
    if not placement.file.is_file():
        remedy = "Check its name, or write one with `anchorlog new --structure`."
        raise placement.place.error("file", f"There is no file {placement.file}. {remedy}")
    try:
        draft = drafts.get(placement.file.resolve())
        given = read_toml(placement.file) if draft is None else draft
    except AnchorlogError as error:
        raise placement.place.error("file", str(error)) from None
    if strays := [name for name in given if name in keys_of(Job) and name not in keys_of(Book)]:
        message = f"{placement.file.name} is no structure file: it has [{strays[0]}], which belongs in a job."
        raise placement.place.error("file", message)
    book = _read(Book, given, placement.file, STRUCTURE_VERSION)
    if not book.has_forces:
        raise placement.place.error(
            "file", f"{placement.file.name} has no [[points]] and no [[reactions]]. Add its forces."
        )
    return book


def _check_names(job: Job) -> None:
    taken = {job.name.casefold()} if job.has_forces else set()
    for placement in job.structures:
        if placement.title.casefold() in taken:
            remedy = "Give each a name of its own or, for copies, use count."
            raise placement.place.error("name", f'Another structure is called "{placement.title}". {remedy}')
        taken.add(placement.title.casefold())


def _check_factor(job: Job) -> None:
    if job.loads.factor is not None:
        return
    for book in (job, *job.books.values()):
        if book.loads.factor is None and (book.points or any(table.factor is None for table in book.reactions)):
            raise Place(book.path, "[loads]", trail=("loads",)).error(
                "factor",
                "It is missing, and is never guessed. Write factor = 1.0 if the forces are design values, or 1.2 for "
                "wind under EN 13782; Denmark asks 1.5 without a weather plan.",
            )


def all_pins(job: Job) -> dict[str, Pin]:
    """The job's pin types, and those that its books prescribe. A name means one pin on the whole site."""
    pins = dict(job.pins)
    for book in job.books.values():
        for name, pin in book.pins.items():
            known = pins.setdefault(name, pin)
            if name not in job.pins and replace(known, description=None) != replace(pin, description=None):
                remedy = f"Rename one, or say under [pins.{name}] in the job which is used."
                raise pin.place.error(None, f"{known.place.file.name} has another pin of this name. {remedy}")
    return pins


def _check_pins(job: Job) -> None:
    known = all_pins(job)
    users: list[ListedTest | Point | Reactions | Placement] = [*job.tests, *job.structures, *job.points, *job.reactions]
    for path in dict.fromkeys(placement.file for placement in job.structures if placement.pin is None):
        users += [*job.books[path].points, *job.books[path].reactions]
    for user in users:
        if user.pin is not None and user.pin not in known:
            remedy = values.suggestion(user.pin, known) if known else f"Describe it under [pins.{user.pin}]."
            raise user.place.error("pin", f'The job has no pin type "{user.pin}". {remedy}')


def _check_zones(job: Job) -> None:
    users: list[ListedTest | Placement] = [*job.tests, *job.structures]
    for user in users:
        if user.zone is not None and user.zone not in job.zones:
            remedy = values.suggestion(user.zone, job.zones) if job.zones else f"Describe it under [zones.{user.zone}]."
            raise user.place.error("zone", f'The job has no zone "{user.zone}". {remedy}')
    if len(job.zones) < 2 or job.ground.stated:
        return
    for placement in job.structures:
        if placement.zone is None:
            raise placement.place.error("zone", f"It is missing. Use one of: {', '.join(job.zones)}.")
    if job.has_forces:
        remedy = "Move them to a structure file, and give that a zone under [[structures]]."
        raise Place(job.path).error(None, f"Its own points stand in none of its zones. {remedy}")
