"""The verdict that the report would give. A stand's records take long to read, so it is worked out behind the page."""

import time
from concurrent.futures import Executor, Future, wait
from dataclasses import replace

from anchorlog.errors import AnchorlogError
from anchorlog.web.desk import Desk, State
from anchorlog.workflows.assess import assess_job

PATIENCE_S = 0.4
AFRESH_S = 60.0  # while a watch adds to its logs


class WholeSite:
    def __init__(self, desk: Desk, pool: Executor) -> None:
        self._desk = desk
        self._pool = pool
        self._work: Future[State] | None = None
        self._found: State | None = None
        self._record_bytes = 0
        self._begun_s = 0.0

    def of(self, state: State) -> State | None:
        """None until it is known."""
        if state.job is None or state.plan is None:
            return state
        record_bytes = self._desk.archived().record_bytes
        if not (state.job.stands or record_bytes):
            return state
        self._collect()
        grown = record_bytes != self._record_bytes and time.monotonic() - self._begun_s > AFRESH_S
        if self._work is None and (grown or not self._is_of(state)):
            self._record_bytes, self._begun_s = record_bytes, time.monotonic()
            self._work = work = self._pool.submit(self._assessed, state)
            wait([work], PATIENCE_S)
            self._collect()
        return self._found if self._is_of(state) else None

    def _is_of(self, state: State) -> bool:
        if self._found is None or self._found.version != state.version:
            return False
        logs = self._found.plan.site.wind_logs if self._found.plan else None
        if logs is None:
            return True
        from anchorlog.workflows.gather.wind import use_has_ended_since  # numpy

        return not use_has_ended_since(logs)

    def _collect(self) -> None:
        work = self._work
        if work and work.done():
            self._work = None
            self._found = work.result()

    def _assessed(self, state: State) -> State:
        assert state.job
        try:
            return replace(state, plan=assess_job(state.job, self._desk.db, stands=True))
        except (AnchorlogError, OSError) as error:
            return replace(state, plan=None, problem=error)
