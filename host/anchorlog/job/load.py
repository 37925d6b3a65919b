"""Reads a job file, and checks what its tables say about each other."""

from pathlib import Path

from anchorlog.job import values
from anchorlog.job.model import JOB_VERSION, Job, ListedTest, Point, Reactions
from anchorlog.job.schema import Place, homes_of, read_section
from anchorlog.job.text import read_toml


def load_job(path: str | Path) -> Job:
    place = Place(Path(path))
    given = read_toml(place.file)
    # Before any key is judged: a later format has keys that this release does not know.
    if type(given.get("version")) is int and given["version"] > JOB_VERSION:
        raise place.error("version", f"This anchorlog reads job files up to version {JOB_VERSION}. Upgrade it.")
    job = read_section(Job, given, place, homes_of(Job))
    _check_factor(job)
    _check_pins(job)
    return job


def _check_factor(job: Job) -> None:
    if job.loads.factor is None and (job.points or any(table.factor is None for table in job.reactions)):
        raise Place(job.path, "[loads]").error(
            "factor",
            "It is missing, and is never guessed. Write factor = 1.0 if the forces are design values, or 1.2 for "
            "wind under EN 13782; Denmark asks 1.5 without a weather plan.",
        )


def _check_pins(job: Job) -> None:
    users: list[ListedTest | Point | Reactions] = [*job.tests, *job.points, *job.reactions]
    for user in users:
        if user.pin is not None and user.pin not in job.pins:
            remedy = values.suggestion(user.pin, job.pins) if job.pins else f"Describe it under [pins.{user.pin}]."
            raise user.place.error("pin", f'The job has no pin type "{user.pin}". {remedy}')
