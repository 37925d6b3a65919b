"""Where the rig is: which job it works on, whether the crew has said so today, and what its card holds of it."""

from anchorrig import results, screen
from anchorrig.activities.dialogs import NO, YES, Menu, Message, Task, question
from anchorrig.card_check import check_card
from anchorrig.recording import Recording
from anchorrig.results import DAY, DISCARDED, JOB, LOAD, LOG_ID, NOTES, POSITION, STATUS
from anchorrig.tally import Tally, zones_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from anchorrig.activities.dialogs import Flow
    from anchorrig.app import Rig
    from anchorrig.writer import Log

PUT_ASIDE = ""  # in the place of a job's id
RESTATED = "Noted again after a change of card"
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
        names = [job["name"] for job in jobs] + ["No job"]
        if any(result[JOB] == PUT_ASIDE for result in self._all_results()):
            names.append("No job, the site before")
        index = yield Menu(rig, "Job for this site", names)
        if index is None:
            return False
        if index >= len(jobs):
            if leaving or index > len(jobs):
                self._change_site_without_job(go_back=index > len(jobs))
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
        """Sets `missing`. Notes that went onto another card are written again on this one."""
        steps = check_card(self.rig.store, self.job, self.results(), self.remember)
        lacking = yield Task(self.rig, "Reading the card.", steps)
        self.missing = lacking and lacking.logs
        for result in lacking.notes if lacking else ():
            note = self._new_note(result, results.restated(result), result[DISCARDED] or RESTATED)
            note["restates"] = True
            if not (yield from self._save_note(result, note)):
                self.missing = None

    def note(self, result: list, changes: dict, reason: str) -> "Flow":
        """Correct a test. It holds only once it is on the card, as a log of its own. Answers whether it is."""
        if not (yield from self._save_note(result, self._new_note(result, changes, reason))):
            yield Message(self.rig, "NOT SAVED", "The card did not take the note. Put in one with room, and try again.")
            return False
        yield from self.check_card()
        return True

    def label(self, pin: str, zone: "str | None", columns: int = screen.SMALL_COLUMNS) -> str:
        """Zone and pin type in so many letters. A zone that must be cut gets its number, so that no two look alike."""
        if not zone:
            return screen.elide(pin, columns)
        zones, room = zones_of(self.job), max(columns - len(pin) - 2, 2 * columns // 3)
        if len(zone) > room:
            zone = f"{zones.index(zone) + 1 if zone in zones else '?'} {screen.elide(zone, room - 2)}"
        return f"{zone}, {screen.elide(pin, columns - len(zone) - 2)}"

    def _new_note(self, result: list, changes: dict, reason: str) -> dict:
        return {
            "kind": "note",
            "job": result[JOB],
            "position": result[POSITION],
            "about": result[LOG_ID],
            "number": result[NOTES] + 1,
            "changes": changes,
            "reason": reason,
            "shown": {"status": result[STATUS], "failure_load_kn": result[LOAD]},
        }

    def _save_note(self, result: list, note: dict) -> "Flow":
        note_id = self.rig.hardware.system.random_bytes(8)
        if not (yield Task(self.rig, "Saving the note.", self._write(note, note_id))):
            return False
        results.apply_note(result, note, note_id.hex())
        self.remember(result)
        return True

    def _write(self, note: dict, note_id: bytes) -> "Generator[None, None, bool]":
        rig, store = self.rig, self.rig.store
        while not store.fault and (not store.ready or store.making_files):
            yield
        if store.fault:
            return False
        recording = Recording(rig, note, note_id)
        recording.end("finished")
        return (yield from saved(rig, recording.log))

    def _change_site_without_job(self, go_back: bool) -> None:
        """The tests without a job are put aside, so that a wrong answer can be taken back."""
        here = [result for result in self._all_results() if result[JOB] is None]
        kept = [r for r in self._all_results() if r[JOB] != PUT_ASIDE or go_back or not here]
        for result in kept:
            if go_back and result[JOB] == PUT_ASIDE:
                result[JOB] = None
        for result in here:
            result[JOB] = PUT_ASIDE
        self.rig.settings.keep("results", kept)

    def _all_results(self) -> "list[list]":
        return self.rig.settings.get("results") or []

    def _here_and_now(self) -> tuple:
        return self.job["id"], (self.rig.local_time() or "")[:10]


def saved(rig: "Rig", log: "Log") -> "Generator[None, None, bool]":
    """Waits for the card, and returns whether all of the log reached it."""
    while log.written < log.blocks and not log.failed and rig.store.attached:
        yield
    return log.written == log.blocks and not log.failed
