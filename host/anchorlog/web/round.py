"""The round of inspections as it stands now."""

import threading
import time
from datetime import UTC, datetime

from anchorlog.errors import AnchorlogError
from anchorlog.web.desk import Desk, State
from anchorlog.workflows.crew import Due, inspection_round, last_strong_wind

AFRESH_S = 15.0  # while a watch adds to its logs


class Round:
    """It remembers when the wind was last strong, since days of wind take a while to read."""

    def __init__(self, desk: Desk) -> None:
        self.wind_unread = False
        self._desk = desk
        self._lock = threading.Lock()
        self._strong: datetime | None = None
        self._version = 0
        self._record_bytes = 0
        self._read_s = 0.0

    def of(self, state: State) -> list[Due]:
        assert state.job and state.plan
        with self._lock:
            record_bytes = self._desk.archived().record_bytes
            grown = record_bytes != self._record_bytes and time.monotonic() - self._read_s > AFRESH_S
            if record_bytes and (grown or state.version != self._version):
                try:
                    self._strong, self.wind_unread = last_strong_wind(state.job, state.plan, self._desk.db), False
                except AnchorlogError:
                    self.wind_unread = True
                self._version, self._record_bytes, self._read_s = state.version, record_bytes, time.monotonic()
        return inspection_round(state.job, state.entries, self._strong, datetime.now(UTC))
