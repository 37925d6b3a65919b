"""1,000 power cuts under real MicroPython on a FAT32 image, each turning the sector being written into garbage."""

import itertools
import statistics
import sys
import tempfile
from pathlib import Path

from tests.instrument.boards import find_micropython
from tests.instrument.endurance import cut_power

CUTS = 1000
CUTS_PER_CARD = 10
GOAL_MS = 2000


def main():
    micropython, cuts, blocks_gone, cards = find_micropython(), [], 0, 0
    for cards, where in enumerate(itertools.cycle(("recording", "anywhere")), 1):
        with tempfile.TemporaryDirectory() as folder:
            made, gone = cut_power(micropython, Path(folder), cards, min(CUTS_PER_CARD, CUTS - len(cuts)), where)
        cuts, blocks_gone = cuts + made, blocks_gone + gone
        if len(cuts) >= CUTS:
            break
    lost_ms = [cut["lost_ms"] for cut in cuts if cut["series"]]
    making = sum(cut["making_files"] for cut in cuts)
    print(f"{len(cuts)} cuts on {cards} cards: {len(lost_ms)} in a running log, {making} while files were being made")
    print(f"Lost of the running log: median {statistics.median(lost_ms) / 1000:.2f} s, ", end="")
    print(f"at most {max(lost_ms) / 1000:.2f} s (goal: {GOAL_MS / 1000:g} s)")
    print(f"Blocks of any log that had been written and are gone: {blocks_gone} (goal: 0)")
    return max(lost_ms) <= GOAL_MS and not blocks_gone


if __name__ == "__main__":
    sys.exit(not main())
