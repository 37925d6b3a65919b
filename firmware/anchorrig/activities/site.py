"""Where the rig is: which job it works on, whether the crew has said so today, and what its card holds of it."""

from anchorrig import results
from anchorrig.activities.dialogs import NO, YES, Menu, Message, Task, question
from anchorrig.card_check import check_card
from anchorrig.recording import Recording
from anchorrig.results import DAY, JOB, LOAD, LOG_ID, NOTES, POSITION, STATUS
from anchorrig.tally import Tally, zones_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig
    from anchorrig.writer import Log

BY_HAND = {"id": None, "name": "No job", "pins": [{"name": name} for name in "ABCD"]}


class Site:
    """Lasts from a start of the rig, or the loading of a job, to the next."""

    def __init__(self, rig: "Rig") -> None:
        self.rig = rig
        self.missing: list[list] | None = None  # tests that the card lacks; None if it could not be checked
        self.wire_mm: float | None = None  # where the last test left the wire
        self._confirmed: tuple | None = None

    @property
    def job(self) -> dict:
        """Tests by hand belong to no job, and count together until the crew starts a new site."""
        job = self.rig.job
        return job if job and job.get("pins") and not self.rig.settings.get("no_job") else BY_HAND

    @property
    def name(self) -> str:
        """The job's, as the crew knows it."""
        return self.job.get("name") or self.job["id"]

    @property
    def confirmed(self) -> bool:
        """Whether it is known, today, that this is the job's site."""
        return self._confirmed == self._here_and_now()

    def results(self) -> "list[list]":
        """The job's tests on this rig, oldest first."""
        return [result for result in self._all_results() if result[JOB] == self.job["id"]]

    def tally(self, line: dict) -> Tally:
        """What the tests so far prove for one line of the job."""
        return Tally(self.job, line, self.results())

    def remember(self, result: list) -> None:
        """Keep a new or changed result through a power cut."""
        self.rig.settings.keep("results", results.with_result(self._all_results(), result))

    def enter(self) -> "Flow":
        """Before any test is made or counted. Answers True once it is sure that earlier tests are of this site."""
        while True:
            yield from self.check_card()
            tests = self.results()
            earlier = tests or any(line.get("tests") for line in self.job["pins"])
            if earlier and not self.confirmed:
                when = f"on {tests[-1][DAY]}" if tests and tests[-1][DAY] else "before"
                what = "without a job" if self.job is BY_HAND else "for " + self.name[:30]
                answer = yield question(self.rig, "SAME SITE?", f"Pins were tested {when} {what}. Is this that ground?")
                if answer == NO and (yield from self.choose_job(leaving=True)):
                    continue
                if answer != YES:
                    return False
            self._confirmed = self._here_and_now()
            return True

    def choose_job(self, leaving: bool = False) -> "Flow":
        """Answers True if one was chosen. A crew that is `leaving` a site is not offered its job."""
        rig, loaded = self.rig, self.rig.job
        jobs = [job for job in rig.settings.get("jobs") or [] if not loaded or job["id"] != loaded["id"]]
        if loaded and not (leaving and self.job is loaded):
            jobs.insert(0, {"id": loaded["id"], "name": loaded.get("name") or loaded["id"]})
        index = yield Menu(rig, "Job for this site", [job["name"] for job in jobs] + ["No job"])
        if index is None:
            return False
        if index == len(jobs):
            if leaving:
                rig.settings.keep("results", [result for result in self._all_results() if result[JOB] is not None])
            rig.settings.keep("no_job", True)
        elif loaded and jobs[index]["id"] == loaded["id"]:
            rig.settings.keep("no_job", False)
        else:
            try:
                rig.settings.take_up_job(jobs[index]["id"])
            except ValueError as error:
                yield Message(rig, "NOT LOADED", str(error))
                return False
        self._confirmed = None
        return True

    def choose_line(self, always: bool = False) -> "Flow":
        """Answers with a line of the job, or None. Unless `always`, the only pin type is not asked for."""
        zones = zones_of(self.job)
        index = 0 if len(zones) == 1 else (yield Menu(self.rig, "Zone", [zone or "No zone" for zone in zones]))
        if index is None:
            return None
        lines = [line for line in self.job["pins"] if line.get("zone") == zones[index]]
        if len(lines) == 1 and not always:
            return lines[0]
        index = yield Menu(self.rig, "Pin type", [line["name"] for line in lines])
        return None if index is None else lines[index]

    def check_card(self) -> "Flow":
        """Sets `missing`."""
        steps = check_card(self.rig.store, self.job, self.results(), self.remember)
        self.missing = yield Task(self.rig, "Reading the card.", steps)

    def note(self, result: list, changes: dict, reason: str) -> "Flow":
        """Correct a test. It holds only once it is on the card, as a log of its own. Answers whether it is."""
        rig = self.rig
        note = {
            "kind": "note",
            "job": result[JOB],
            "position": result[POSITION],
            "about": result[LOG_ID],
            "number": result[NOTES] + 1,
            "changes": changes,
            "reason": reason,
            "shown": {"status": result[STATUS], "failure_load_kn": result[LOAD]},
        }
        if not (yield Task(rig, "Saving the note.", self._write(note))):
            yield Message(rig, "NOT SAVED", "The card did not take the note. Put in a card with room, and try again.")
            return False
        results.apply_note(result, note)
        self.remember(result)
        yield from self.check_card()
        return True

    def _write(self, note: dict) -> "Generator[None, None, bool]":
        rig, store = self.rig, self.rig.store
        while not store.fault and (not store.ready or store.making_files):
            yield
        if store.fault:
            return False
        recording = Recording(rig, note, rig.hardware.system.random_bytes(8))
        recording.end("finished")
        return (yield from saved(rig, recording.log))

    def _all_results(self) -> "list[list]":
        return self.rig.settings.get("results") or []

    def _here_and_now(self) -> tuple:
        return self.job["id"], (self.rig.local_time() or "")[:10]


def saved(rig: "Rig", log: "Log") -> "Generator[None, None, bool]":
    """Waits for the card, and returns whether all of the log reached it."""
    while log.written < log.blocks and not log.failed and rig.store.attached:
        yield
    return log.written == log.blocks and not log.failed


def line_name(line: dict) -> str:
    """The pin type, with its zone if it has one."""
    return f"{line['name']}, {line['zone']}" if line.get("zone") else line["name"]
