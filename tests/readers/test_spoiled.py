"""No slip in a sound pull record may give a higher failure load than the record itself."""

import random
from dataclasses import dataclass

import numpy as np
import pytest

from anchorlog import AnchorlogError
from anchorlog.anchoring.pulltest import judge_pull
from anchorlog.readers.wild_loads import wild_loads
from tests.readers.truth import pull

SEEDS = 40
NOISE_KN = 0.03  # losing or doubling a sample moves a median by less


@dataclass
class Sheet:
    rows: list  # of [time_s, load_kn, movement_mm], as text
    procedure: str
    movement_limit_mm: float | None = None
    columns: tuple = (0, 1, 2)

    def text(self, rows):
        lines = [["Time (s)", "Load (kN)", "Dial (mm)"], *rows]
        return "".join(",".join(line[column] for column in self.columns) + "\n" for line in lines)

    def failure_load_kn(self, text):
        return judge_pull(pull(text), self.procedure, self.movement_limit_mm).failure_load_kn or 0.0


def dial_sheet(chance):
    """Steps that come to rest, then one that creeps or speeds up, read by hand. Some pins go past 20 mm."""
    step_kn, spring, readings = chance.choice([1.5, 2, 4, 5]), chance.uniform(0.5, 1.5), chance.choice([4, 5, 6])
    slip_mm, zero_mm, steps = chance.choice([0, 0, 7]), chance.choice([0, 0, 10]), chance.randint(2, 4)
    last = chance.choice([[0.8] * 5, [0.6, 0.7, 0.9, 1.2, 1.6], [0.2, 0.05, 0.02, 0.01, 0.01]])
    rows, time_s, set_mm = [(0, 0, 0)], 0, 0.0
    for step in range(1, steps + 1):
        set_mm += slip_mm
        for crept_mm in [0, *(last if step == steps else [0.2, 0.05, 0.02, 0.01, 0.01])][:readings]:
            time_s, set_mm = time_s + 60, set_mm + crept_mm
            rows.append((time_s, step * step_kn, set_mm + spring * step))
    rows.append((time_s + 60, 0, set_mm))
    procedure = chance.choice(["creep", "creep", "peak"])
    movement_limit_mm = chance.choice([None, 1.5 * (spring + slip_mm) + 0.4])
    return Sheet([[str(t), f"{kn:.1f}", f"{mm + zero_mm:.2f}"] for t, kn, mm in rows], procedure, movement_limit_mm)


def logged_peak(chance):
    """A ramp, a stay at the top and an unloading: fast or slow, with times or without."""
    peak_kn, count, interval_s = chance.uniform(2, 30), chance.choice([15, 40, 300]), chance.choice([0.1, 1, 5])
    loads_kn = [0] * 5 + [peak_kn * row / count for row in range(count)] + [peak_kn] * 8 + [peak_kn / 2] + [0] * 5
    rows = [[f"{row * interval_s:.1f}", f"{kn + chance.gauss(0, 0.003):.3f}", ""] for row, kn in enumerate(loads_kn)]
    return Sheet(rows, "peak", columns=chance.choice([(0, 1), (1,)]))


def spike(sheet, rows, chance):
    at, word = chance.randrange(len(rows)), chance.choice(["99.273", "-99.273", "838.861"])
    for row in rows[at : at + chance.choice([1, 1, 2, 3])]:
        row[1] = word


def junk(sheet, rows, chance):
    at = chance.randrange(len(rows))
    for row in rows[at : at + len(rows) // 6]:
        row[1] = f"{chance.choice([-1, 1]) * chance.uniform(60, 200):.3f}"


def slipped_point(sheet, rows, chance):
    # The gauge's zero has nothing before it to be checked against.
    row, column = chance.choice(rows[1:]), chance.choice([column for column in sheet.columns if column])
    row[column] = f"{float(row[column]) * chance.choice([0.1, 10, 100]):.3f}"


def gauge_turned_back(sheet, rows, chance):
    at = chance.randrange(2, len(rows) - 1)
    if 2 in sheet.columns:
        rows[at][2] = f"{float(rows[at - 1][2]) - chance.choice([0.3, 1, 3]):.2f}"


def swapped(sheet, rows, chance):
    at = chance.randrange(len(rows) - 1)
    rows[at], rows[at + 1] = rows[at + 1], rows[at]


def repeated(sheet, rows, chance):
    at = chance.randrange(len(rows))
    rows.insert(at, rows[at])


def cut(sheet, rows, chance):
    text = sheet.text(rows)
    return text[: chance.randrange(len(text) // 2, len(text))]


def spoiled_and_clean(make, spoil, seed):
    chance = random.Random(seed)
    sheet = make(chance)
    rows = [list(row) for row in sheet.rows]
    text = spoil(sheet, rows, chance) or sheet.text(rows)
    clean = pull(sheet.text(sheet.rows))
    assert clean.warnings == []
    clean_kn = sheet.failure_load_kn(sheet.text(sheet.rows))
    assert clean_kn > 0
    if spoil is cut and sheet.movement_limit_mm:
        # Cut between two rows, a record is a sound, shorter one, and a limit is interpolated with less creep.
        clean_kn = max(clean_kn, sheet.failure_load_kn(text[: text.rindex("\n") + 1]))
    try:
        return sheet.failure_load_kn(text), clean_kn, text
    except AnchorlogError:
        return 0.0, clean_kn, text


@pytest.mark.parametrize("make", [dial_sheet, logged_peak])
@pytest.mark.parametrize("spoil", [spike, junk, slipped_point, gauge_turned_back, swapped, repeated, cut])
def test_a_spoiled_record_is_never_stronger(make, spoil):
    for seed in range(SEEDS):
        spoiled_kn, clean_kn, text = spoiled_and_clean(make, spoil, seed)
        assert spoiled_kn <= clean_kn + NOISE_KN, f"seed {seed}:\n{text}"


def stepped_log(chance):
    """Steps of any size and speed, as a logger sees them: rows of time, load and movement."""
    interval_s, times_s, loads_kn = chance.choice([0.2, 1, 2, 5]), [0, 20], [0, 0]
    for _ in range(chance.randint(1, 6)):
        times_s += [times_s[-1] + chance.choice([1, 3, 10, 30])]
        times_s += [times_s[-1] + chance.choice([20, 60, 120])]
        top_kn = max(loads_kn) + chance.choice([1, 2, 4])
        loads_kn += [top_kn, top_kn * chance.choice([1, 0.97])]
    time_s = np.arange(0, times_s[-1] + 30, interval_s)
    load_kn = np.interp(time_s, [*times_s, times_s[-1] + chance.choice([1, 8])], [*loads_kn, 0])
    noise = np.random.default_rng(chance.randrange(1000)).normal(0, 0.004, (2, len(time_s)))
    return time_s, load_kn + noise[0], 0.3 * load_kn + 0.1 * np.maximum.accumulate(load_kn) + noise[1]


def doubted_and_spiked(seed):
    chance = random.Random(seed)
    time_s, load_kn, movement_mm = stepped_log(chance)
    spikes = sorted(chance.sample(range(3, len(time_s), 6), min(len(time_s) // 12, chance.choice([0, 0, 1, 8]))))
    load_kn[spikes] = 97.3
    if len(time_s) > 200 and chance.random() < 0.3:
        load_kn[chance.sample(range(0, len(time_s), 6), 5)] = 0  # dropouts, which do no harm
    return np.flatnonzero(wild_loads(load_kn, chance.choice([movement_mm, None]), time_s)).tolist(), spikes


def test_every_spike_of_a_sound_log_is_doubted_and_seldom_anything_else():
    found = [doubted_and_spiked(seed) for seed in range(400)]
    assert all(set(spikes) <= set(doubted) for doubted, spikes in found)
    # Without a gauge, a step that is taken between two samples can look like a leap.
    assert sum(doubted != spikes for doubted, spikes in found) <= 4
