import math

import numpy as np
import pytest

from anchorsim.prng import Random
from anchorsim.quick import quick_pull
from anchorsim.rigging import KINDS, Rigging
from anchorsim.soil import CREEP_LAWS, Pin, pin_holding, random_pin
from anchorsim.stand import Crowd, Mode, Stand


def loaded(pin, kind, load_kn):
    rigging = Rigging(pin, kind)
    for _ in range(2000):
        rigging.tighten(load_kn - pin.load_kn, 0.1)
        rigging.advance(1e-6)
    return rigging


def wait(rigging, seconds):
    for _ in range(seconds * 2):
        rigging.advance(0.5)


@pytest.mark.parametrize(
    ("law", "crept_mm"), [("logarithmic", 0.25 * math.log(1 + 60 / 10)), ("exponential", 1 - math.exp(-60 / 40))]
)
def test_a_pin_stretches_sets_and_creeps_by_its_law(law, crept_mm):
    pin = Pin(20.0, stretch_mm=6.0, set_mm=2.0, law=law, creep_mm=1.0, creep_time_s=10.0)
    rigging = loaded(pin, "dead weight", 10.0)
    wait(rigging, 60)
    assert pin.movement_mm == pytest.approx(3.0 + 2.0 + crept_mm, abs=0.01)
    rigging.slacken(11.0)
    wait(rigging, 1)
    assert (pin.load_kn, pin.movement_mm) == (0.0, pytest.approx(2.0 + crept_mm, abs=0.02))


@pytest.mark.parametrize("seed", range(8))
def test_a_dead_weight_holds_just_under_the_true_capacity_and_never_just_over(seed):
    def holds(share):
        pin = random_pin(Random(seed))
        rigging = loaded(pin, "dead weight", share * pin.true_capacity_kn())
        while pin.permanent_mm <= 20:
            before_mm = pin.permanent_mm
            wait(rigging, 2)
            if (pin.permanent_mm - before_mm) * 1800 <= 20:
                return True
        return False

    assert holds(0.98) and not holds(1.02)


def test_a_strap_sags_more_than_a_chain_and_a_dead_weight_not_at_all():
    loads_kn = []
    for kind in ("strap", "chain", "dead weight"):
        rigging = loaded(Pin(20.0, creep_mm=1e-6), kind, 10.0)
        wait(rigging, 300)
        loads_kn.append(rigging.load_kn)
    assert 9.4 < loads_kn[0] < 9.7 < loads_kn[1] < 9.99 < loads_kn[2]


def test_a_pin_pulled_on_and_on_lets_go():
    rigging = loaded(Pin(10.0), "hoist", 12.0)
    assert rigging.pin.pulled_out and rigging.load_kn == 0


def test_wind_shakes_the_wire_by_its_size():
    rigging, readings_mm = Rigging(Pin(10.0), wind_mm=0.15), []
    for _ in range(8000):
        rigging.advance(0.5)
        readings_mm.append(rigging.gauge_mm)
    assert np.std(readings_mm) == pytest.approx(0.15, rel=0.06)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", CREEP_LAWS)
def test_a_crew_that_follows_the_guide_finds_a_little_less_than_the_truth(kind, law):
    outcome, minutes = quick_pull(Rigging(pin_holding(12.0, law=law), kind), expected_kn=13.0, spike_chance=0.01)
    assert outcome.status == "measured"
    assert 0.8 * 12 < outcome.failure_load_kn <= 12
    assert minutes < 20


def test_a_crowd_has_the_level_that_it_is_given_and_sways_at_half_the_beat():
    stand = Stand()
    stand.crowd = Crowd(stand, beat_hz=2.0, groups=3)
    stand.crowd.play(0.0, 15.0, 4.0)
    x, y, z = np.array([stand.acceleration_g(2 + n / 200) for n in range(2000)]).T
    assert (z.std(), math.hypot(x.std(), y.std())) == pytest.approx((0.15, 0.04), rel=1e-3)
    assert np.abs(np.fft.rfft(x)).argmax() == 10


def test_two_groups_drift_out_of_step_and_back():
    stand = Stand([Mode(3.0, 5.0)])
    stand.crowd = Crowd(stand, groups=2, out_of_step_hz=0.05)
    stand.crowd.play(0.0, 10.0)
    levels = [np.std([stand.acceleration_g(t_s + n / 200)[2] for n in range(-100, 100)]) for t_s in (10, 20)]
    assert levels[0] < 0.09 and levels[1] == pytest.approx(0.1, rel=0.02)
