"""Holds what the rig remembers of a job against the card, which is all that the host will see."""

from anchorrig import results
from anchorrig.judge import Judge
from anchorrig.readback import LogReader
from anchorrig.results import CAME_OUT, DISCARDED, FILE, LOAD, LOG_ID, NOTES, STATUS, UNREAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from anchorrig.storage import Store

NEWEST_FILES = 40  # that are searched for tests which the rig does not remember


def check_card(
    store: "Store", job: dict, remembered: "list[list]", remember: "Callable[[list], None]"
) -> "Generator[None, None, list[list]]":
    """Takes in the job's tests and notes that only the card has, and judges tests that were cut short.

    Returns the tests whose log or last note is not on this card.
    """
    while not store.attached and not store.fault:
        yield
    seen = job.get("logs") or []
    own = {result[LOG_ID]: result for result in remembered if result[LOG_ID] not in seen}
    logged, noted = set(), {}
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
            result = own[header["about"]]
            noted[result[LOG_ID]] = header["number"]
            if header["number"] > result[NOTES]:
                results.apply_note(result, header)
    for result in sorted(own.values(), key=lambda result: result[FILE]):
        if result[UNREAD] and result[LOG_ID] in logged:
            yield from _read_back(store, result)
            remember(result)
    return [
        result
        for log_id, result in own.items()
        if not (log_id in logged or result[DISCARDED]) or noted.get(log_id, 0) < result[NOTES]
    ]


def _files_to_read(store: "Store", own: "list[list]") -> "list[str]":
    names = [name for name in store.logs() if name not in store.spares]
    # A note may lie in any file after its test's.
    oldest = min(names[-NEWEST_FILES:] + [result[FILE] for result in own if result[NOTES]] or [""])
    own_files = {result[FILE] for result in own}
    return [name for name in names if name >= oldest or name in own_files]


def _read_back(store: "Store", result: list) -> "Generator[None, None, None]":
    reader = LogReader(store, result[FILE])
    header = yield from reader.header()
    judge = Judge(header or {})
    logged_answer = yield from reader.pull_samples(judge.add)
    verdict = judge.verdict(result[CAME_OUT] or logged_answer)
    result[STATUS], result[LOAD], result[UNREAD] = verdict["status"], verdict["failure_load_kn"], False
    if result[CAME_OUT] is None:
        result[CAME_OUT] = False if result[STATUS] in results.GAVE or not judge.calibrated else logged_answer
