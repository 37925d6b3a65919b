"""Holds what the rig remembers of a job against the card, which is all that the host will see."""

from anchorcore.outcome import GAVE
from anchorrig import results
from anchorrig.judge import Judge
from anchorrig.readback import LogReader
from anchorrig.results import CAME_OUT, DISCARDED, FILE, LOAD, LOG_ID, NOTES, STATUS, UNREAD, WHY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from anchorrig.storage import Store

NEWEST_FILES = 40  # that are searched for tests which the rig does not remember


class Lacking:
    """The results whose log is not on the card, and those whose notes are not all on it."""

    def __init__(self, own: "list[list]", logged: "set[str]", noted: "dict[str, int]") -> None:
        self.logs = [result for result in own if result[LOG_ID] not in logged and not result[DISCARDED]]
        self.notes = [
            result
            for result in own
            if noted.get(result[LOG_ID], 0) < result[NOTES] and (result[LOG_ID] in logged or result[DISCARDED])
        ]


def check_card(
    store: "Store", job: dict, remembered: "list[list]", remember: "Callable[[list], None]"
) -> "Generator[None, None, Lacking]":
    """Takes in the job's tests and notes that only the card has, and judges tests that were cut short."""
    while not store.attached and not store.fault:
        yield
    seen = job.get("logs") or []
    own = {result[LOG_ID]: result for result in remembered if not results.is_with_office(result, job)}
    logged = {log_id for log_id in own if log_id in seen}
    noted: dict[str, int] = {}  # how far each test's notes go without a gap
    for name in _files_to_read(store, list(own.values())):
        yield
        reader = LogReader(store, name)
        try:
            header = yield from reader.header()
        except OSError:
            continue  # one bad sector must not hide the other logs
        if header is None or reader.log_id is None or header.get("job") != job["id"]:
            continue
        log_id = reader.log_id.hex()
        if header["kind"] == "pull" and log_id not in seen:
            # Nothing tells one site without a job from the next.
            if log_id not in own and job["id"] is not None:
                own[log_id] = results.new_result(log_id, name, header, header.get("started"))
            if log_id in own:
                own[log_id][FILE] = name
                logged.add(log_id)
        elif header["kind"] == "note" and header["about"] in own:
            _take_note(own[header["about"]], header, log_id, noted)
    for result in sorted(own.values(), key=lambda result: result[FILE]):
        if result[UNREAD] and result[LOG_ID] in logged:
            yield from _read_back(store, result)
            remember(result)
    return Lacking(list(own.values()), logged, noted)


def _take_note(result: list, note: dict, note_id: str, noted: "dict[str, int]") -> None:
    if note.get("restates") or note["number"] == noted.get(result[LOG_ID], 0) + 1:
        noted[result[LOG_ID]] = note["number"]
    if note["number"] > result[NOTES]:
        results.apply_note(result, note, note_id)


def _files_to_read(store: "Store", own: "list[list]") -> "list[str]":
    names = [name for name in store.logs() if name not in store.spares]
    # A note may lie in any file after its test's.
    oldest = min(names[-NEWEST_FILES:] + [result[FILE] for result in own if result[NOTES]] or [""])
    own_files = {result[FILE] for result in own}
    return [name for name in names if name >= oldest or name in own_files]


def _read_back(store: "Store", result: list) -> "Generator[None, None, None]":
    reader = LogReader(store, result[FILE])
    header = yield from reader.header()
    if header is None or reader.log_id is None or reader.log_id.hex() != result[LOG_ID]:
        return  # the office has this log, and the card no longer does
    judge = Judge(header)
    logged_answer = yield from reader.pull_samples(judge.add)
    verdict = judge.verdict(result[CAME_OUT] or logged_answer)
    result[STATUS], result[LOAD], result[UNREAD] = verdict["status"], verdict["failure_load_kn"], False
    result[WHY] = None if result[LOAD] else result[WHY] or "cut short, and " + verdict["reason"]
    if result[CAME_OUT] is None:
        result[CAME_OUT] = False if result[STATUS] in GAVE or not judge.calibrated else logged_answer
