"""The streaming rule that rig and live view share."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import anchorcore
from anchorcore.alarm import ExceedanceRule, Monitor
from anchorcore.band import FINE_BITS, RIG_BITS, BandFilter
from tests.vibration.crowds import first_alarm_s
from tests.vibration.signals import G, ring, sensed, streamed, times, tone


def feed(monitor, seconds, rms_pct_g=0.0):
    time_s = times(seconds)
    for sample in (sensed(time_s, tone(time_s, rms_pct_g)) / G).tolist():
        monitor.add(*sample)


@pytest.mark.parametrize("rate_hz", [20, 50, 100, 192, 208, 500])
def test_the_band_is_scipys_butterworth(rate_hz):
    sections = signal.butter(2, 0.25, "highpass", fs=rate_hz, output="sos")
    if rate_hz > 50:
        sections = np.vstack([sections, signal.butter(2, 25, fs=rate_hz, output="sos")])
    noise, band, one = np.random.default_rng(0).normal(size=2000), BandFilter(rate_hz, FINE_BITS), 2**FINE_BITS
    filtered = [band.gain * band.step(int(value * one)) / one for value in noise]
    assert filtered == pytest.approx(signal.sosfilt(sections, noise), abs=1e-7)


@pytest.mark.parametrize("measure", ["rms", "peak"])
@pytest.mark.parametrize("level_pct_g", [9.9, 300])
def test_the_rigs_few_bits_give_the_same_levels(measure, level_pct_g):
    time_s = times(30, 206)
    motion = tone(time_s, level_pct_g, 2.1, 12), tone(time_s, level_pct_g / 2, 0.7, 12)
    accel_ms2 = sensed(time_s, *motion, noise_ms2=1e-4, mounting=3)
    coarse, fine = (streamed(accel_ms2, 206.0, measure=measure, bits=bits)[0] for bits in (RIG_BITS, FINE_BITS))
    assert np.max(coarse[:47]) < 0.05
    assert coarse[52:] == pytest.approx(fine[52:], abs=0.03, rel=0.002)


@pytest.mark.parametrize("beat_hz", [1.0, 1.7, 2.0, 2.4, 3.0])
def test_a_watch_that_starts_under_a_steady_level_reads_no_higher_than_later(beat_hz):
    for phase_s in np.arange(8) / 8 / beat_hz:
        time_s = times(12)
        levels_pct_g = streamed(sensed(time_s, tone(time_s + phase_s, 15, beat_hz)), 100.0)[0][:, 0]
        assert levels_pct_g.max() < levels_pct_g[-20:].max() * (1.025 if beat_hz > 1 else 1.07)


def test_an_exceedance_is_12_of_24_readings_and_starts_at_the_first():
    rule = ExceedanceRule(10)
    assert not any(rule.add(n, 11 if n % 24 < 11 else 9) for n in range(96))
    rule = ExceedanceRule(10)
    assert [n for n in range(40) if rule.add(n, 11 if n % 2 else 9)] == [23]
    assert rule.first_crossing == 1


def test_it_ends_after_3_s_under_the_warning_level_and_does_not_begin_again():
    rule = ExceedanceRule(10)
    levels = [11] * 12 + [7.6] * 30 + [7.4] * 11 + [7.6] + [7.4] * 30
    assert [n for n, level in enumerate(levels) if rule.add(n, level)] == [11, 65]


@pytest.mark.parametrize("start_s", [0.0, 1.3, 7.0, 9.0])
@pytest.mark.parametrize("direction", ["vertical", "horizontal"])
def test_the_first_10_s_are_watched_too(start_s, direction):
    time_s = times(16, 194)
    motion = tone(time_s, 12, 1.1, start_s, start_s + 5)
    accel_ms2 = sensed(time_s, **{"vertical" if direction == "vertical" else "across": motion}, mounting=5)
    (at_s, *event), *_ = streamed(accel_ms2, 194.0)[1]
    assert event == ["alarm", direction]
    assert start_s + 2.7 < at_s < start_s + 4.1


def test_a_knock_passes_and_the_peak_measure_sees_what_the_rms_does_not():
    time_s = times(12)
    assert not streamed(sensed(time_s, ring(time_s, 3, 15, 0.05, 2 * G)), 100.0)[1]
    lively = sensed(time_s, tone(time_s, 9))
    assert not streamed(lively, 100.0)[1]
    assert streamed(lively, 100.0, measure="peak")[1][0][1:] == ("alarm", "vertical")


def test_the_alarm_stays_until_acknowledged():
    monitor = Monitor(100.0)
    assert (monitor.state, monitor.all_well) == ("starting", False)
    feed(monitor, 4, 8)
    assert (monitor.state, monitor.all_well) == ("warning", True)
    feed(monitor, 5, 15)
    feed(monitor, 6)
    assert (monitor.state, monitor.alarm, monitor.all_well) == ("ok", "vertical", False)
    assert monitor.take_events() == [("alarm", "vertical"), ("alarm_end", "vertical")]
    assert not monitor.acknowledge(monitor.alarm_number - 1)
    assert monitor.acknowledge(monitor.alarm_number)
    assert monitor.all_well


def test_acknowledging_does_not_make_an_exceedance_well_and_a_fault_does_not_hide_one():
    monitor = Monitor(100.0)
    feed(monitor, 5, 15)
    monitor.lost()
    assert (monitor.state, monitor.alarm, monitor.alarm_number) == ("no_data", "vertical", 2)
    monitor.acknowledge()
    feed(monitor, 2, 15)
    assert (monitor.state, monitor.alarm, monitor.all_well) == ("exceeded", None, False)


@pytest.mark.parametrize("reading", [(0.0, 0.1, 1.0), (float("nan"), 0.0, 1.0), (float("inf"), 0.0, 1.0)])
def test_a_dead_sensor_has_its_own_alarm(reading):
    monitor = Monitor(100.0)
    feed(monitor, 2)
    for _ in range(102):
        monitor.add(*reading)
    assert (monitor.state, monitor.alarm) == ("sensor", "sensor")
    feed(monitor, 4)
    assert (monitor.state, monitor.alarm) == ("ok", "sensor")


def test_a_source_that_stutters_still_alarms():
    monitor = Monitor(100.0)
    for _ in range(3):
        feed(monitor, 2, 15)
        monitor.gap(1.5)
    assert monitor.alarm == "vertical"


@pytest.mark.parametrize(("rate_hz", "beat_hz"), [(25, 1.6), (100, 2.2), (206, 3.1)])
def test_the_beat_is_found_under_its_harmonic_and_forgotten_after(rate_hz, beat_hz):
    time_s, monitor, beats = times(20, rate_hz), Monitor(rate_hz), []
    for sample in sensed(time_s, tone(time_s, 5, beat_hz, 0, 10) + tone(time_s, 3, 2 * beat_hz, 0, 10), mounting=2) / G:
        if monitor.add(*sample.tolist()):
            beats.append(monitor.levels.beat_hz)
    assert beats[38] == pytest.approx(beat_hz, rel=0.03)
    assert beats[-1] is None


@pytest.mark.parametrize("harmonic_pct_g", [8, 10, 20])
def test_a_harmonic_that_the_stand_amplifies_is_not_taken_for_the_beat(harmonic_pct_g):
    time_s, monitor = times(8, 200), Monitor(200)
    for sample in sensed(time_s, tone(time_s, 3, 2.1) + tone(time_s, harmonic_pct_g, 4.2)) / G:
        monitor.add(*sample.tolist())
    assert monitor.levels.beat_hz == pytest.approx(2.1, rel=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_crowds_alarm_at_1_2_times_the_limit_and_not_at_0_8(seed):
    assert first_alarm_s(seed, 1.2, held=True) < 5
    assert first_alarm_s(seed, 0.8, held=True) is None


_ON_MICROPYTHON = """
import gc, json, math
from anchorcore.alarm import Monitor
monitor, heap, raised_s = Monitor(206.0), [0, 0], None
for n in range(206 * 240):
    jump = 0.15 * math.sqrt(2) * math.sin(4 * math.pi * n / 206) * (n % (206 * 20) < 206 * 10)
    if monitor.add(0.6 * (1 + jump) + n % 3 / 256, 0.0, 0.8 * (1 + jump)) and monitor.alarm and not raised_s:
        raised_s = n / 206
    if n in (206 * 159, 206 * 239):
        gc.collect()
        heap[n > 206 * 200] = gc.mem_alloc()
print(json.dumps([raised_s, monitor.alarm_number, heap[1] - heap[0]]))
"""


def test_under_micropython_it_alarms_in_time_in_a_small_flat_heap(micropython):
    environment = os.environ | {"MICROPYPATH": str(Path(anchorcore.__file__).parent.parent)}
    printed = subprocess.check_output([micropython, "-X", "heapsize=100k", "-c", _ON_MICROPYTHON], env=environment)
    raised_s, alarms, growth_bytes = json.loads(printed)
    assert 3 <= raised_s < 4
    assert alarms == 12
    assert growth_bytes < 512
