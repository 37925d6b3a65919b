import pytest

from anchorcore import calibration
from anchorcore.logformat import LOAD_FAULT, MOVEMENT_FAULT
from tests.drivers.running import pull_samples, steps_ms


@pytest.fixture
def sampling(board):
    board.load_kn, board.gauge_mm = 12.0, 40.0
    board.hardware.pull_sampler.start()
    pull_samples(board, 1000)
    return board


def gauge_mm(board, sample):
    return calibration.gauge_mm(board.true_calibration()["movement"], sample.wiper, sample.excitation, sample.flags)


@pytest.mark.parametrize("pass_ms", [1, 17, 40])
def test_every_conversion_arrives_with_the_load_and_position_that_were_set(sampling, pass_ms):
    samples = pull_samples(sampling, 5000, pass_ms)
    assert 49 <= len(samples) <= 51
    force = sampling.true_calibration()["force"]
    for sample in samples:
        assert calibration.load_kn(force, sample.counts, sample.flags) == pytest.approx(12.0, abs=0.002)
        assert gauge_mm(sampling, sample) == pytest.approx(40.0, abs=0.03)
    assert sampling.cell.power_downs == 0


def test_counts_below_zero_are_negative(sampling):
    sampling.load_kn = -3.0
    assert pull_samples(sampling, 300)[-1].counts == pytest.approx(12_000 - 3 * 84_500, abs=100)


def test_interrupts_are_masked_while_the_clock_is_high_and_only_then(board):
    masked, edge = [], board.cell.clock_pin.value

    def watched_edge(level):
        if level:
            masked.append(board.system.interrupts_masked)
        edge(level)

    board.cell.clock_pin.value = watched_edge
    board.restart().pull_sampler.start()
    pull_samples(board, 1000)
    assert masked == [True] * 25 * board.cell.conversions_read != []
    assert not board.system.interrupts_masked


@pytest.mark.parametrize("after_ms", range(0, 160, 20))
def test_a_fresh_start_opens_without_a_fault(sampling, after_ms):
    pull_samples(sampling, after_ms, 10)
    sampling.hardware.pull_sampler.start()
    samples = pull_samples(sampling, 600, 5)
    assert len(samples) >= 4
    assert [gauge_mm(sampling, sample) for sample in samples] == pytest.approx([40.0] * len(samples), abs=0.03)
    assert not any(sample.flags for sample in samples)


def test_a_sagging_supply_does_not_move_the_gauge(sampling):
    sampling.adc.excitation_v = 3.1
    assert gauge_mm(sampling, pull_samples(sampling, 500)[-1]) == pytest.approx(40.0, abs=0.03)


@pytest.mark.parametrize(
    ("cause", "word"),
    [
        ("unplugged", "unplugged"),
        ("open", "unplugged"),
        ("stuck_low", "stuck"),
        ("frozen", "stuck"),
        ("full_scale", "overload"),
    ],
)
def test_a_failed_cell_is_named_and_flagged_and_comes_back(sampling, cause, word):
    sampling.cell.fault = cause
    pull_samples(sampling, 1100)
    samples = pull_samples(sampling, 6000)
    assert sampling.hardware.load_cell.fault == word
    assert len(samples) >= 54 and max(steps_ms(samples)) <= 250
    assert {sample.flags for sample in samples} == {LOAD_FAULT}

    sampling.cell.fault = None
    assert pull_samples(sampling, 1000)[-1].flags == 0
    assert sampling.hardware.load_cell.fault is None


def test_sampling_starts_with_nothing_connected(board):
    board.cell.fault, board.adc.unplugged = "unplugged", True
    board.hardware.pull_sampler.start()
    assert {sample.flags for sample in pull_samples(board, 1500)} == {LOAD_FAULT | MOVEMENT_FAULT}


def test_a_load_beyond_the_converter_is_an_overload(sampling):
    sampling.load_kn = 120.0
    assert pull_samples(sampling, 500)[-1].flags == LOAD_FAULT
    assert sampling.hardware.load_cell.fault == "overload"


def test_spikes_are_flagged_and_nothing_else_is(sampling):
    sampling.cell.spike_chance = 0.1
    samples = pull_samples(sampling, 30_000)
    spikes = [abs(sample.counts - (12_000 + 12 * 84_500)) > 100 for sample in samples]
    assert sum(spikes) > 15
    assert [sample.flags == LOAD_FAULT for sample in samples] == spikes


@pytest.mark.parametrize(
    ("switch", "value", "word"),
    [("wire_broken", True, "broken"), ("excitation_v", 0.0, "broken"), ("unplugged", True, "unplugged")],
)
def test_a_failed_gauge_is_named_and_flagged_and_comes_back(sampling, switch, value, word):
    before = getattr(sampling.adc, switch)
    setattr(sampling.adc, switch, value)
    pull_samples(sampling, 300)
    assert {sample.flags for sample in pull_samples(sampling, 1000)} == {MOVEMENT_FAULT}
    assert sampling.hardware.gauge.fault == word

    setattr(sampling.adc, switch, before)
    assert gauge_mm(sampling, pull_samples(sampling, 400)[-1]) == pytest.approx(40.0, abs=0.03)
    assert sampling.hardware.gauge.fault is None


@pytest.mark.parametrize(("pulled_mm", "stop_mm"), [(-10, 0), (400, 150)])
def test_a_gauge_at_its_stop_is_not_broken(sampling, pulled_mm, stop_mm):
    sampling.gauge_mm = pulled_mm
    assert gauge_mm(sampling, pull_samples(sampling, 400)[-1]) == pytest.approx(stop_mm, abs=0.03)


@pytest.mark.parametrize("slowness", [0.9, 1.1, 1.6])
def test_a_late_or_reset_converter_never_swaps_the_channels(sampling, slowness):
    sampling.adc.slowness = slowness
    sampling.clock.every(730, sampling.adc.power_on)
    samples = pull_samples(sampling, 5000, 3)
    assert [gauge_mm(sampling, sample) for sample in samples] == pytest.approx([40.0] * len(samples), abs=0.03)


def test_a_stuck_bus_is_freed_before_a_sample_is_lost(sampling):
    sampling.panel_bus.jam()
    assert {sample.flags for sample in pull_samples(sampling, 1000)} == {0}


def test_a_shorted_bus_is_a_fault_and_costs_the_loop_little(sampling):
    sampling.panel_bus.jam(10**9)
    passes = []
    for _ in range(500):
        before_us = sampling.clock.now_us
        sampling.hardware.drain()
        sampling.hardware.display.step()
        passes.append(sampling.clock.now_us - before_us)
        sampling.clock.sleep_ms(5)
    assert sampling.hardware.gauge.fault == "unplugged"
    assert max(passes) < 20_000 and sum(passes) < 200_000


def test_a_full_ring_counts_what_it_drops(sampling):
    read_before = sampling.cell.conversions_read
    for _ in range(125):
        sampling.hardware.drain()
        sampling.clock.sleep_ms(40)
    kept = len(list(iter(sampling.hardware.pull_sampler.take, None)))
    assert kept > 20
    assert kept + sampling.hardware.pull_sampler.lost == sampling.cell.conversions_read - read_before


def test_the_cells_first_conversion_after_a_start_or_a_reset_is_dropped(board):
    board.hardware.pull_sampler.start()
    samples = pull_samples(board, 1500)
    board.cell.fault = "unplugged"
    samples += pull_samples(board, 2500)
    board.cell.fault = None
    samples += pull_samples(board, 1500)
    loads = [sample.counts for sample in samples if not sample.flags]
    assert board.cell.power_downs and len(loads) > 15
    assert loads == pytest.approx([board.cell.zero_counts] * len(loads), abs=200)
