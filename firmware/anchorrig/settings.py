"""What the rig remembers: small JSON files in internal flash, with a copy of the lasting ones on the card.

Writing flash stops interrupts for up to 400 ms, so nothing is saved while a log is being recorded.
"""

import json
import os

from anchorrig import calibrating, jobs
from anchorrig.results import check_results

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from anchorrig.drivers.card import Card

CARD_FOLDER = "/SETTINGS"
COPIED = ("calibration", "job", "utc_offset_min", "gear_kn")  # a failed mount reformats the flash
LONGEST_FILE_BYTES = 40000
DEFAULT_GEAR_KN = 20  # what the gear of hardware/set-up.md may carry at any angle


def _check_offset(minutes: object) -> None:
    if not isinstance(minutes, int) or not -840 <= minutes <= 840:
        raise ValueError("The offset from UTC must be whole minutes, within 14 hours.")


def _check_gear(load_kn: object) -> None:
    if not isinstance(load_kn, int) or not 1 <= load_kn <= 200:
        raise ValueError("The gear's limit must be from 1 to 200 kN.")


def _check_watch(watch: dict) -> None:
    jobs.check_stand(watch["stand"])
    if not all(isinstance(watch[key], str) for key in ("position", "series")):
        raise ValueError("not a watch")


CHECKS: "dict[str, Callable]" = {
    "calibration": calibrating.check,
    "job": jobs.check,
    "utc_offset_min": _check_offset,
    "gear_kn": _check_gear,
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
        path = f"{self._flash_dir}/{name}.json"
        try:
            with open(path + ".new", "wb") as file:
                file.write(json.dumps(value).encode())
            getattr(os, "replace", os.rename)(path + ".new", path)
        except OSError:
            raise ValueError("The rig's own memory is full or worn out.")
        self._values[name] = value
        self.copied = self.copied and name not in COPIED

    def keep(self, name: str, value: "Any") -> None:
        """Save if possible. Worn-out flash must not stop a test or a watch."""
        try:
            self.save(name, value)
        except ValueError:
            self._values[name] = value

    def copy(self, card: "Card") -> "Iterator[None]":
        """Take from the card what flash has lost, and give it what has changed."""
        on_card = [name.lower() for name in card.listdir(CARD_FOLDER)]
        for name in COPIED:
            yield
            file_name = f"{self._serial}-{name}.json".lower()
            path, copy = f"{CARD_FOLDER}/{file_name}", b""
            if file_name in on_card:
                with card.open(path, "rb") as file:
                    copy = file.read(min(card.size(path), LONGEST_FILE_BYTES))
            ours = self._read(name)
            if self._values[name] is None:
                value = _parse(name, copy)
                if value is not None:
                    self.keep(name, value)
            elif ours != copy and _parse(name, ours) is not None:
                with card.open(path, "wb") as file:
                    file.write(ours)
        self.copied = True

    def _read(self, name: str) -> bytes:
        try:
            with open(f"{self._flash_dir}/{name}.json", "rb") as file:
                return file.read()
        except OSError:
            return b""


def _parse(name: str, data: bytes) -> "Any":
    try:
        value = json.loads(data.decode())
        CHECKS[name](value)
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    return value
