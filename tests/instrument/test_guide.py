import pytest

from anchorcore.pull import CreepRule
from anchorrig import guide
from anchorsim.crew import Puller
from anchorsim.quick import quick_pull
from anchorsim.rigging import Rigging
from anchorsim.soil import Pin, pin_holding


def follow(pin, *, gauge_start_mm=20.0, wire_on_pin=True, more=False, **options):
    """The guide at the end, the loads that it asked for, and its warnings."""
    rigging = Rigging(pin, gauge_start_mm=gauge_start_mm)
    steer = guide.Guide(CreepRule(options.get("movement_limit_mm"), 150.0), **options)
    puller, asked_kn, warnings = Puller(rigging), [], set()
    for t_ms in range(0, 3_600_000, 500):
        puller.act(steer.prompt, steer.next_kn, 0.5)
        rigging.advance(0.5)
        steer.add(t_ms, rigging.load_kn, rigging.gauge_mm if wire_on_pin else gauge_start_mm)
        warnings.add(steer.warning)
        if more and steer.reason == "Target reached":
            steer.go_on()
        if steer.prompt == guide.RAISE and steer.next_kn not in asked_kn:
            asked_kn.append(steer.next_kn)
        if steer.done:
            return steer, asked_kn, warnings
    raise AssertionError("the test never ends")


def test_five_steps_lead_to_a_little_over_the_target_and_prove_it():
    steer, asked_kn, _ = follow(pin_holding(20.0), expected_kn=20.0, target_kn=10.0)
    assert asked_kn == pytest.approx([2.2, 4.4, 6.6, 8.8, 11.0])
    assert steer.reason == "Target reached"
    assert 10.0 <= steer.rule.finish().failure_load_kn < 11.3


def test_beyond_the_target_a_step_is_a_tenth_of_the_expected_capacity():
    steer, asked_kn, _ = follow(pin_holding(20.0), expected_kn=20.0, target_kn=10.0, more=True)
    assert asked_kn[5:8] == pytest.approx([13.0, 15.0, 17.0], abs=0.2)
    assert steer.rule.finish().status == "measured"


def test_without_a_job_every_step_is_a_tenth():
    assert follow(pin_holding(10.0), expected_kn=12.0)[1][:4] == pytest.approx([1.2, 2.4, 3.6, 4.8], abs=0.1)


def test_it_warns_and_then_stops_before_the_cells_range_ends():
    steer, _, warnings = follow(pin_holding(40.0), expected_kn=20.0, range_kn=20.0)
    assert "CELL NEAR ITS LIMIT" in warnings
    assert steer.reason == "Cell at its limit" and steer.rule.peak_kn < 20.0


def test_it_warns_and_then_stops_before_the_wire_ends():
    pin = Pin(10.0, stretch_mm=20.0)
    steer, _, warnings = follow(pin, gauge_start_mm=128.0, expected_kn=10.0)
    assert "WIRE NEAR ITS END" in warnings
    assert steer.reason == "Wire at its end" and steer.rule.furthest_mm < 22.0


def test_a_wire_that_is_not_on_the_pin_is_pointed_out_and_proves_nothing():
    steer, _, warnings = follow(pin_holding(60.0), wire_on_pin=False, expected_kn=20.0, range_kn=5.0)
    assert "WIRE DOES NOT MOVE" in warnings
    assert steer.rule.finish().status == "void"


def test_the_movement_limit_ends_the_test():
    steer, *_ = follow(pin_holding(20.0), expected_kn=20.0, movement_limit_mm=4.0)
    assert steer.reason == "The pin gave" and steer.rule.peak_kn < 15.0


def test_a_pin_that_comes_out_on_the_first_step_has_failed():
    outcome, minutes = quick_pull(Rigging(pin_holding(1.0)), expected_kn=20.0)
    assert outcome.status == "failed" and minutes < 2
