"""What the rig remembers: small JSON files in internal flash, with a copy of the lasting ones on the card.

Writing flash stops interrupts for up to 400 ms, so nothing is saved while a log is being recorded.
"""

import json
import os
from binascii import crc32

from anchorrig import calibrating, jobs
from anchorrig.results import check_results

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from anchorrig.drivers.card import Card

CARD_FOLDER = "/SETTINGS"
COPIED = (
    "calibration",
    "job",
    "utc_offset_min",
    "gear_kn",
    "unit",
    "cell",
    "jobs",
)  # a failed mount reformats the flash
LONGEST_FILE_BYTES = 40000
DEFAULT_GEAR_KN = 29  # the weakest part of the gear in hardware/set-up.md
MOST_EARLIER_JOBS = 12


def _check_offset(minutes: object) -> None:
    if not isinstance(minutes, int) or not -840 <= minutes <= 840:
        raise ValueError("The offset from UTC must be whole minutes, within 14 hours.")


def _check_gear(load_kn: object) -> None:
    if not isinstance(load_kn, int) or not 1 <= load_kn <= 200:
        raise ValueError("The gear limit must be from 1 to 200 kN.")


def _check_unit(unit: object) -> None:
    if unit not in ("kN", "kg"):
        raise ValueError("not a unit")


def _check_cell(cell: dict) -> None:
    if not (calibrating.is_number(cell["zero_kn"]) and calibrating.is_number(cell["tare_kn"]) and "in_doubt" in cell):
        raise ValueError("not a cell's state")


def _check_earlier_jobs(listed: list) -> None:
    if not all(isinstance(job["id"], str) and isinstance(job["name"], str) for job in listed):
        raise ValueError("not a list of jobs")


def _check_watch(watch: dict) -> None:
    kind = watch.get("kind", "stand")
    if kind == "stand":
        jobs.check_stand(watch["stand"])
    elif kind not in ("wind", "guy") or not isinstance(watch[kind], dict):
        raise ValueError("not a watch")
    if not all(isinstance(watch[key], str) for key in ("position", "series")):
        raise ValueError("not a watch")


CHECKS: "dict[str, Callable]" = {
    "calibration": calibrating.check,
    "job": jobs.check,
    "utc_offset_min": _check_offset,
    "gear_kn": _check_gear,
    "unit": _check_unit,
    "cell": _check_cell,
    "jobs": _check_earlier_jobs,  # id and name of each; the job itself has a file of its own
    "no_job": bool,  # the crew has put the loaded job aside
    "results": check_results,
    "watch": _check_watch,
}


class Settings:
    def __init__(self, flash_dir: str, serial: str) -> None:
        self._flash_dir = flash_dir
        self._serial = serial  # a card that moves to another rig must not bring this one's calibration
        self._values = {name: _parse(name, self._read(name)) for name in CHECKS}
        self.copied = False

    def get(self, name: str) -> "Any":
        """None for what was never saved, or is damaged."""
        return self._values[name]

    def save(self, name: str, value: "Any") -> None:
        """All or nothing, also when the power fails. Raises ValueError for what the rig cannot use or keep."""
        if value is not None:
            CHECKS[name](value)
        old = self._values[name]
        if name == "job" and old and old["id"] != value["id"]:
            self._shelve(old)
        self._write(name, json.dumps(value).encode())
        self._values[name] = value
        self.copied = self.copied and name not in COPIED
        if name == "job" and self._values["no_job"]:
            self.keep("no_job", False)
        if name == "calibration" and self._values["cell"] and old and old.get("force") != value.get("force"):
            self.keep("cell", {"zero_kn": 0.0, "tare_kn": 0.0, "in_doubt": False})

    def keep(self, name: str, value: "Any") -> None:
        """Save if possible. Worn-out flash must not stop a test or a watch."""
        try:
            self.save(name, value)
        except ValueError:
            self._values[name] = value

    def take_up_job(self, job_id: str) -> None:
        """Make one of the earlier jobs the loaded one. Raises ValueError if it is damaged."""
        job = _parse("job", self._read(_job_file(job_id)))
        if job is None or job["id"] != job_id:
            raise ValueError("That job is damaged. Load it again.")
        self.save("job", job)

    def copy(self, card: "Card") -> "Iterator[None]":
        """Take from the card what flash has lost, and give it what has changed."""
        on_card = [name.lower() for name in card.listdir(CARD_FOLDER)]
        for name in COPIED:
            yield
            ours, copy = self._read(name), self._read_copy(card, name, on_card)
            if self._values[name] is None:
                value = _parse(name, copy)
                if value is not None:
                    self.keep(name, value)
            elif ours != copy and _parse(name, ours) is not None:
                self._write_copy(card, name, ours)
        for job in self._values["jobs"] or []:
            yield
            name = _job_file(job["id"])
            ours, copy = self._read(name), self._read_copy(card, name, on_card)
            if ours and ours != copy:
                self._write_copy(card, name, ours)
            elif copy and not ours:
                try:  # noqa: SIM105
                    self._write(name, copy)
                except ValueError:
                    pass  # choosing that job will say so
        self.copied = True

    def _shelve(self, job: dict) -> None:
        self._write(_job_file(job["id"]), self._read("job"))
        listed = [{"id": job["id"], "name": job.get("name") or job["id"]}]
        for earlier in self._values["jobs"] or []:
            if earlier["id"] != job["id"]:
                listed.append(earlier)
        self.save("jobs", listed[:MOST_EARLIER_JOBS])
        for dropped in listed[MOST_EARLIER_JOBS:]:
            try:  # noqa: SIM105
                os.remove(f"{self._flash_dir}/{_job_file(dropped['id'])}.json")
            except OSError:
                pass

    def _read_copy(self, card: "Card", name: str, on_card: "list[str]") -> bytes:
        file_name = self._copy_name(name)
        if file_name not in on_card:
            return b""
        path = f"{CARD_FOLDER}/{file_name}"
        with card.open(path, "rb") as file:
            return file.read(min(card.size(path), LONGEST_FILE_BYTES))

    def _write_copy(self, card: "Card", name: str, data: bytes) -> None:
        with card.open(f"{CARD_FOLDER}/{self._copy_name(name)}", "wb") as file:
            file.write(data)

    def _copy_name(self, name: str) -> str:
        return f"{self._serial}-{name}.json".lower()

    def _write(self, name: str, data: bytes) -> None:
        path = f"{self._flash_dir}/{name}.json"
        try:
            with open(path + ".new", "wb") as file:
                file.write(data)
            getattr(os, "replace", os.rename)(path + ".new", path)
        except OSError:
            raise ValueError("The rig's own memory is full or worn out.")

    def _read(self, name: str) -> bytes:
        try:
            with open(f"{self._flash_dir}/{name}.json", "rb") as file:
                return file.read()
        except OSError:
            return b""


def _job_file(job_id: str) -> str:
    """An id may hold any letters; a file's name may not."""
    return f"job-{crc32(job_id.encode()):08x}"


def _parse(name: str, data: bytes) -> "Any":
    try:
        value = json.loads(data.decode())
        CHECKS[name](value)
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    return value
