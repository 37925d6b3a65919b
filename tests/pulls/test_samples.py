"""The host's vectorised readings and conversions against the rig's own, sample by sample."""

import random
import struct

import numpy as np
import pytest

from anchorcore import calibration, logformat
from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorlog.anchoring.pull_samples import Samples, feed_logger, peak_kn
from anchorlog.readers.log import pull as rig_pull
from tests.pulls.curves import CALIBRATION, Curve
from tests.pulls.test_gauge import nudged, windy


def spoilt_samples(seed):
    """Uneven times, gaps, faults, spikes, wind, a boot and a wire that meets its stop."""
    chance = random.Random(seed)
    rows = Curve().step(4).step(8, chance.choice([5, 60])).to(7).wait(70).unload().rows[chance.choice([0, 0, 17, 19]) :]
    rows = windy(nudged(rows, chance.uniform(0, 500), chance.choice([0.5, 7])), chance.choice([0.002, 0.05]), seed)
    keep, faulty, gap_s = chance.choice([1, 0.6, 0.3]), chance.choice([0, 0.02, 0.4]), chance.uniform(0, 500)
    start_mm, kept = chance.choice([20, 146]), []
    for t, kn, mm in rows:
        if chance.random() < keep and not gap_s < t < gap_s + 11:
            values = [
                chance.choice([np.nan, np.nan, 99]) if chance.random() < faulty else v for v in (kn, mm + start_mm)
            ]
            kept.append((round(1000 * (t - rows[0][0])) + chance.choice([0, 0, 499]), *values))
    time_ms, load_kn, gauge_mm = np.array(kept).T
    return Samples(time_ms.astype(np.int64), load_kn, gauge_mm)


def all_it_knows(rule):
    outcome = rule.finish()
    holds = [vars(hold) for hold in outcome.holds]
    return vars(outcome) | {"holds": holds}, vars(rule.gauge), rule.offset_kn, rule.zero_mm, rule.furthest_mm


@pytest.mark.parametrize("seed", range(60))
def test_all_at_once_gives_exactly_what_sample_by_sample_does(seed):
    samples = spoilt_samples(seed)
    on_rig, on_host, peak = CreepRule(None, 150.0), CreepRule(None, 150.0), PeakRule()
    for row in samples.rows():
        on_rig.add(*row)
        peak.add(*row)
    feed_logger(on_host, samples, 150.0)
    assert all_it_knows(on_host) == all_it_knows(on_rig)
    assert peak_kn(samples, by_hand=False) == peak.peak_kn


@pytest.mark.parametrize("count", [0, 1, 4])
def test_a_log_of_next_to_no_samples_is_void(count):
    samples, rule = Samples(np.arange(count), np.zeros(count), np.full(count, 20.0)), CreepRule()
    feed_logger(rule, samples, None)
    assert (rule.finish().status, peak_kn(samples, by_hand=False)) == ("void", 0)


def test_counts_become_exactly_the_values_that_the_rig_finds():
    chance, force, movement = random.Random(1), CALIBRATION["force"], CALIBRATION["movement"]
    raw = [
        (n, chance.randrange(-(2**23), 2**23), chance.randrange(-(2**15), 2**15), chance.choice([-1, 0, 26000]), n % 4)
        for n in range(400)
    ]
    samples = np.frombuffer(b"".join(struct.pack(logformat.PULL_SAMPLE, *each) for each in raw), rig_pull.SAMPLE)
    loads_kn = [calibration.load_kn(force, counts, flags) for _, counts, _, _, flags in raw]
    gauge_readings_mm = [calibration.gauge_mm(movement, *each[2:]) for each in raw]
    np.testing.assert_array_equal(rig_pull.loads_kn(force, samples), np.array(loads_kn, float))
    np.testing.assert_array_equal(rig_pull.gauge_readings_mm(movement, samples), np.array(gauge_readings_mm, float))
