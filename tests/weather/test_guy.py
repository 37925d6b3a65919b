import math

import pytest

from anchorcore.guy import GuyMonitor


def watch(seconds, load_kn=lambda s: 2.0, gauge_mm=lambda s: 40.0, **stated):
    """Ten samples a second with a little noise, against a limit of 8 kN. Gives when each cause first sounded."""
    monitor, raised_s = GuyMonitor(8, **stated), {}
    for tenth in range(10 * seconds):
        load = load_kn(tenth / 10)
        monitor.add(100 * tenth, load and load + tenth % 2 / 1000, gauge_mm(tenth / 10))
        for _, cause in monitor.latch.take_events():
            raised_s.setdefault(cause, tenth / 10)
    return monitor, raised_s


@pytest.mark.parametrize(("load_kn", "state"), [(5.9, "ok"), (6.1, "warning"), (7.9, "warning"), (8.1, "overload")])
def test_it_warns_at_three_quarters_and_alarms_past_the_limit_within_two_seconds(load_kn, state):
    monitor, _ = watch(12, lambda s: load_kn if s >= 10 else 2)
    assert (monitor.state, monitor.all_well) == (state, state != "overload")


def test_a_lone_spike_and_a_pin_that_springs_back_raise_nothing():
    def gusting(s):
        return 1 + math.sin(s / 3)

    _, raised_s = watch(900, lambda s: 50 if s == 20 else 2 + gusting(s), lambda s: 40 + 2.5 * gusting(s))
    assert raised_s == {}


@pytest.mark.parametrize(("rate_mm_h", "by_s"), [(25, 660), (-25, 660), (3600, 11), (15, 2401)])
def test_creep_is_an_alarm_by_its_rate_or_by_how_far_it_has_gone(rate_mm_h, by_s):
    _, raised_s = watch(by_s + 1, gauge_mm=lambda s: 40 + rate_mm_h * s / 3600)
    assert 0.7 * by_s < raised_s["creep"] <= by_s


def test_a_resumed_watch_counts_from_where_the_pin_first_stood():
    assert watch(2, start_mm=25)[0].state == "creep"


def test_ten_seconds_of_slack_are_an_alarm():
    assert watch(30, lambda s: 0.3 if 5 < s < 12 else 2)[1] == {}
    assert watch(30, lambda s: 0.3 if s > 5 else 2)[1] == {"slack": pytest.approx(16, abs=0.3)}
    assert "slack" in watch(12, lambda s: 0.02)[1]


def test_a_failed_or_frozen_sensor_is_an_alarm():
    assert watch(9, lambda s: None if s > 5 else 2)[1] == {"sensor": 7.1}
    assert watch(9, gauge_mm=lambda s: math.nan if s > 5 else 40)[1] == {"sensor": 7.1}
    frozen = GuyMonitor(8)
    for tenth in range(610):
        frozen.add(100 * tenth, 2.0, 40.0)
    assert frozen.state == "sensor"
