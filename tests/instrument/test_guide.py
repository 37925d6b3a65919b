"""The guide, driven through its prompts by a simulated crew. A pin's capacity is known by construction."""

import random
import statistics

import pytest

from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorrig import prompts
from anchorrig.guide import Guide
from anchorrig.prompts import EASE, HANDS_OFF, RAISE, RELEASE
from anchorsim.hands import Puller
from anchorsim.quick import quick_pull
from anchorsim.rigging import Rigging
from anchorsim.soil import Pin, pin_holding
from anchorsim.viscous import ViscousPin, hardening, peaking
from tests.benchmarks import pull_safety


class Pull:
    """One guided test. `gauge(t_s, gauge_mm)` spoils the wire, and `meddle(pull)` acts before each sample."""

    def __init__(self, pin, kind="strap", *, gauge=None, meddle=None, pumps=False, rig=None, **options):
        self.rigging = Rigging(pin, kind, **(rig or {}))
        rule = PeakRule if options.get("procedure") == "peak" else CreepRule
        self.guide = steer = Guide(rule(options.get("movement_limit_mm"), 150.0), **options)
        self.puller, self.asked, self.warnings, self.troubles = Puller(self.rigging, pumps=pumps), [], set(), {}
        for t_ms in range(0, 3_600_000, 500):
            self.t_s = t_ms / 1000
            if not (meddle and meddle(self)):
                self.puller.act(steer.prompt, steer.next_kn, 0.5)
            self.rigging.advance(0.5)
            gauge_mm = self.rigging.gauge_mm
            steer.add(t_ms, self.rigging.load_kn, gauge(self.t_s, gauge_mm) if gauge else gauge_mm)
            self.warnings.add(steer.warning)
            self.troubles.setdefault(steer.trouble, self.t_s)
            if steer.prompt in (RAISE, EASE) and self.asked[-1:] != [(steer.prompt, steer.next_kn)]:
                self.asked.append((steer.prompt, steer.next_kn))
            if steer.done:
                self.outcome = steer.rule.finish()
                return
        raise AssertionError("the test never ends")


def loose_pin():
    return ViscousPin(10.0, hardening(4.0), rate_gain=0.12)


def test_a_modest_target_is_proved_with_one_hold_in_four_minutes():
    pull = Pull(pin_holding(20.0), expected_kn=20.0, target_kn=10.0)
    assert (pull.guide.reason, len(pull.outcome.holds)) == ("Target reached", 1)
    assert 10.0 <= pull.outcome.failure_load_kn < 11.5 and pull.t_s < 240


def test_the_lowest_test_so_far_is_enough():
    pull = Pull(pin_holding(20.0), expected_kn=20.0, target_kn=15.0, enough_kn=8.0)
    assert pull.guide.reason == "Target reached" and 8.0 <= pull.outcome.failure_load_kn < 9.5


def test_more_goes_to_the_next_load_that_saves_a_pin_and_then_to_failure():
    offers = []

    def more(pull):
        if pull.guide.prompt == RELEASE and pull.guide.reason == "Target reached":
            offers.append((pull.guide.proved_kn, pull.guide.more_kn))
            pull.guide.go_on(pull.guide.more_kn)

    pull = Pull(pin_holding(20.0), expected_kn=20.0, target_kn=8.0, aims_kn=[12.0, 6.0, 8.0, 60.0], meddle=more)
    assert [more_kn for _, more_kn in offers] == [12.0, None] and 12.0 <= offers[1][0] < 13.5
    assert pull.outcome.status == "measured" and 17.0 < pull.outcome.failure_load_kn <= 20.0


def test_a_pin_that_cannot_reach_its_target_is_held_just_over_an_aim():
    pin = ViscousPin(10.0, peaking(4.0, 0.4, 15.0), 0.05)
    pull = Pull(pin, "dead weight", expected_kn=12.0, target_kn=16.0, aims_kn=[4.0, 5.3, 8.0, 16.0])
    assert 8.0 <= pull.outcome.failure_load_kn <= 10.0


@pytest.mark.parametrize("kind", ["strap", "chain", "dead weight"])
def test_a_pin_that_creeps_is_eased_and_held_again(kind):
    pull = Pull(loose_pin(), kind, expected_kn=10.0)
    eased = [
        (before[1], after[1]) for before, after in zip(pull.asked, pull.asked[1:], strict=False) if after[0] == EASE
    ]
    assert eased and all(to_kn < from_kn for from_kn, to_kn in eased)
    assert prompts.CREEP in pull.troubles and 8.0 < pull.outcome.failure_load_kn <= 10.0


def test_a_ratchet_that_lets_go_of_everything_is_tightened_again():
    def let_go(pull):
        if pull.guide.prompt == EASE:
            pull.rigging.slacken(99.0)

    assert 8.0 < Pull(loose_pin(), expected_kn=10.0, meddle=let_go).outcome.failure_load_kn <= 10.0


def test_a_crew_that_never_eases_still_comes_to_an_end():
    pull = Pull(loose_pin(), expected_kn=10.0, meddle=lambda pull: pull.guide.prompt == EASE)
    assert 0 < pull.outcome.failure_load_kn <= 10.0


def test_a_hoist_at_its_end_proves_what_it_reached():
    def stuck(pull):
        if pull.guide.proved_kn > 6.5 and pull.guide.prompt != RELEASE:
            pull.guide.release("Ended by the crew")
        return pull.guide.prompt == RAISE and pull.rigging.load_kn > 7.0

    assert Pull(pin_holding(30.0), expected_kn=30.0, target_kn=12.0, meddle=stuck).outcome.failure_load_kn > 6.5


def test_a_load_that_is_taken_off_is_asked_for_again():
    def drop(pull):
        dropping = 100 <= pull.t_s < 110
        pull.rigging.slacken(5.0 * dropping)
        return dropping

    assert Pull(pin_holding(20.0), expected_kn=20.0, target_kn=10.0, meddle=drop).guide.reason == "Target reached"


def test_pumping_is_named_and_does_not_end_in_nothing():
    pull = Pull(loose_pin(), "jack", expected_kn=10.0, pumps=True)
    assert "DO NOT PUMP" in pull.warnings and 5.0 < pull.outcome.failure_load_kn <= 10.0


def test_a_crew_that_never_stops_pumping_is_stopped_before_it_fails_the_pin():
    def pump(pull):
        if pull.guide.prompt == HANDS_OFF and pull.guide.next_kn and pull.t_s % 10 == 0:
            more_kn = 0.06 * pull.rigging.load_kn
            pull.rigging.tighten(more_kn if pull.t_s % 20 else -more_kn, 0.5)

    pull = Pull(pin_holding(10.0), expected_kn=10.0, meddle=pump)
    assert (pull.guide.reason, pull.guide.advice) == ("Pumping spoils holds", "Let go of the handle")
    assert pull.outcome.status == "void" and pull.guide.can_go_on and pull.t_s < 600


def test_a_gale_on_the_wire_is_named_and_ends_the_test():
    pull = Pull(pin_holding(20.0), expected_kn=20.0, target_kn=10.0, rig={"wind_mm": 0.8})
    assert pull.guide.reason == "Too much wind" and "WIND ON THE WIRE" in pull.warnings
    assert pull.outcome.status != "failed" and pull.t_s < 1500


def test_a_boot_on_the_gauge_shows_at_once_and_the_test_goes_on():
    pull = Pull(pin_holding(20.0), expected_kn=9.0, target_kn=10.0, gauge=lambda t_s, mm: mm - 7 * (t_s >= 50))
    assert 50 < pull.troubles[prompts.GAUGE_DISTURBED] <= 54 and "GAUGE WAS MOVED" in pull.warnings
    assert pull.guide.reason == "Target reached" and pull.guide.movement_mm > 0


def test_heaving_ground_ends_the_test():
    pull = Pull(pin_holding(20.0), expected_kn=20.0, gauge=lambda t_s, mm: mm - t_s / 100)
    assert (pull.guide.reason, pull.guide.can_go_on, pull.outcome.status) == ("Gauge was moved", False, "void")


def test_a_wire_that_is_not_on_the_pin_is_pointed_out_before_the_pin_is_spent():
    pull = Pull(pin_holding(10.0), expected_kn=20.0, gauge=lambda t_s, mm: 20.0)
    assert "WIRE DOES NOT MOVE" in pull.warnings and pull.guide.reason == "Wire does not move"
    assert pull.outcome.status == "void" and not pull.rigging.pin.pulled_out


def test_there_is_no_movement_before_the_zero():
    steer = Guide(CreepRule(), expected_kn=10.0)
    for t_ms in range(0, 9000, 100):
        steer.add(t_ms, 0.0, 20.0)
        assert steer.movement_mm == 0


@pytest.mark.parametrize(("limit", "weakest"), [({"range_kn": 20.0}, "Cell"), ({"gear_kn": 20.0}, "Gear")])
def test_it_warns_and_then_stops_before_the_gear_does(limit, weakest):
    pull = Pull(pin_holding(40.0), expected_kn=20.0, **limit)
    assert weakest.upper() + " NEAR ITS LIMIT" in pull.warnings and pull.guide.reason == weakest + " at its limit"
    assert 17.5 < pull.outcome.failure_load_kn < pull.guide.rule.peak_kn < 20.0


def test_it_warns_and_then_stops_before_the_wire_ends():
    pull = Pull(Pin(10.0, stretch_mm=20.0), expected_kn=10.0, rig={"gauge_start_mm": 128.0})
    assert "WIRE NEAR ITS END" in pull.warnings
    assert pull.guide.reason == "Wire at its end" and pull.guide.rule.furthest_mm < 22.0


def test_the_movement_limit_ends_the_test():
    # 5.7 mm of stretch and set at 11.5 kN, and 3.6 mm at 9 kN.
    pull = Pull(Pin(20.0), expected_kn=20.0, movement_limit_mm=4.0)
    assert pull.guide.reason == "The pin gave" and 7.5 < pull.outcome.failure_load_kn < 10.0


@pytest.mark.parametrize(("target_kn", "reason"), [(5.0, "Target reached"), (None, "The pin gave")])
def test_a_peak_is_pulled_in_one_go(target_kn, reason):
    pull = Pull(pin_holding(10.0), expected_kn=10.0, target_kn=target_kn, procedure="peak", movement_limit_mm=10.0)
    assert (len(pull.asked), pull.guide.reason) == (1, reason) and pull.guide.proved_kn >= 5.0


def test_a_pin_that_holds_next_to_nothing_has_failed():
    outcome, minutes = quick_pull(Rigging(pin_holding(0.05), "dead weight"), expected_kn=20.0)
    assert outcome.status == "failed" and minutes < 2


def test_a_pin_far_weaker_than_expected_is_still_measured():
    outcome, _ = quick_pull(Rigging(pin_holding(2.0)), expected_kn=20.0)
    assert 1.5 < outcome.failure_load_kn <= 2.0


def test_on_random_ground_the_answer_is_near_the_truth_and_never_over_it():
    ratios = [pull_safety.pull("simulator", seed, 1.5).ratio for seed in range(20)]
    assert min(ratios) > 0 and statistics.median(ratios) > 0.85 and max(ratios) <= 1.02


def test_a_stiff_pin_on_a_jack_is_not_taken_for_a_dead_gauge():
    assert pull_safety.pull("threshold", 5_002_173, 0.6).ratio >= 0.6


def test_every_line_fits_the_screen():
    lines = [*prompts.WARNINGS.values(), *prompts.ADVICE.values(), *prompts.REASONS_TO_STOP.values()]
    assert max(map(len, lines)) <= 21


@pytest.mark.parametrize("seed", range(20))
def test_any_samples_keep_the_guide_within_the_gear(seed):
    chance, t_ms = random.Random(seed), 0
    steer = Guide(CreepRule(None, 150.0), expected_kn=chance.choice([0.0, 5.0, 500.0]), aims_kn=[3.0], gear_kn=20.0)
    load_kn, gauge_mm = 0.0, 20.0
    for _ in range(60):
        for _ in range(chance.choice([1, 8, 30, 70])):
            t_ms += chance.choice([0, 1000, 1000, 9000])
            steer.add(t_ms, load_kn, gauge_mm)
            assert 0 <= steer.next_kn <= 19.0 and not (steer.prompt == EASE and steer.next_kn == 0)
        steer.go_on()
        load_kn = chance.choice([steer.next_kn] * 6 + [0.0, -0.5, 0.05, None, chance.uniform(0, 19)])
        gauge_mm = chance.choice([None] + [20.0 + t_ms / 1e6 + chance.uniform(0, 0.1)] * 9)
