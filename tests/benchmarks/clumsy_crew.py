"""Three-pin jobs by a clumsy crew, on the real firmware: its counts against the plan's, and against the truth."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tests.instrument.clumsy_jobs import clumsy_job, good_ground

JOBS = 1000
CAREFUL_JOBS = 30
MOST_MINUTES = 12
MOST_PRESSES = 12


def attempt(seed):
    try:
        return clumsy_job(seed)
    except RuntimeError as error:  # the crew is stuck
        print(f"job {seed}: {error}", flush=True)
        return None


def careful(seed):
    return clumsy_job(seed, mishap_chance=0.0, ground=good_ground)


def main(count=JOBS, first_seed=0):
    with ProcessPoolExecutor() as pool:
        endings = list(pool.map(attempt, range(first_seed, first_seed + count), chunksize=5))
        easy = list(pool.map(careful, range(CAREFUL_JOBS)))
    return report(endings, easy)


def report(endings, easy):
    finished = [ending for ending in endings if ending]
    wrong = [ending for ending in finished if ending.unexplained or not ending.agreed]
    for ending in wrong:
        print(ending)
    mishaps = Counter(mishap for ending in finished for mishap in ending.mishaps)
    print(f"{mishaps.total()} mishaps:", ", ".join(f"{name} {count}" for name, count in sorted(mishaps.items())))
    print(f"Finished from the buttons alone: {len(finished)} of {len(endings)}")
    print(f"Rig and plan disagree: {sum(not ending.agreed for ending in finished)}")
    too_few = [ending for ending in finished if ending.too_few]
    print(f"Too few pins: {len(too_few)}, of them unexplained: {sum(ending.unexplained for ending in too_few)}")
    counted = [ending for ending in finished if None not in ending.on_rig.values()]
    print(f"No count, since a pin failed: {len(finished) - len(counted)}")
    for name, some in (("with", [e for e in counted if e.mishaps]), ("without", [e for e in counted if not e.mishaps])):
        ratios = np.percentile([sum(e.on_rig.values()) / sum(e.needed.values()) for e in some], [50, 95])
        minutes = np.median([ending.minutes for ending in some])
        print(f"{len(some)} jobs {name} a mishap: pins over those needed {ratios.round(2)}, {minutes:.1f} min")
    minutes, presses = [ending.minutes for ending in easy], [ending.presses for ending in easy]
    print(f"Careful, on good ground: {np.median(minutes):.1f} min, at most {max(minutes):.1f} (goal {MOST_MINUTES});")
    print(f"{np.median(presses):.0f} presses from menu to menu, at most {max(presses)} (goal {MOST_PRESSES})")
    quick = np.median(minutes) <= MOST_MINUTES and np.median(presses) <= MOST_PRESSES
    return len(finished) == len(endings) and not wrong and quick


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
