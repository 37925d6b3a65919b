"""Simulated days of wind with fronts, seen through a sensor that may fail. The truth is worked out with numpy."""

from dataclasses import dataclass, field

import numpy as np
from scipy.signal import lfilter

from anchorcore.wind import WindMonitor

DAY_S = 86_400
GUST_MS, MEAN_MS = 23.0, 14.8
LADDER = {"stages": [{"name": "tent", "gust_ms": GUST_MS, "mean_ms": MEAN_MS}]}
# Seconds between readings, and the share that is lost on the way.
SENSORS = {"cups": (1, 0.001), "ultrasonic": (3, 0.02), "station": (60, 0.01)}
FAULTS = ("silent", "void", "seized", "frozen", "slowed", "stuttering")
CUPS_START_MS = 0.7


@dataclass
class Outcome:
    sensor: str
    passings: list = field(default_factory=list)  # for each: its time, and the seconds until an alarm stood
    fault: str | None = None
    fault_span_s: tuple = (0, 0)
    fault_in_breeze: bool = False
    fault_delay_s: float | None = None
    relapse_s: int = 0  # for how much of its time it read as sound again, after it was told
    calls: int = 0
    calls_not_passed: int = 0  # the limit was not passed within the next hour
    false_calls: int = 0  # the true wind stayed under the action speed
    false_faults: int = 0


def _wandering(random, memory_s):
    """With unit variance."""
    kept = np.exp(-1 / memory_s)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=DAY_S), zi=[random.normal()])[0]


def true_wind_ms(random):
    """A Weibull day that drifts by the hour, with 20 % turbulence. Three days in ten have a front."""
    seconds = np.arange(DAY_S)
    mean_ms = 6 * random.weibull(2) * np.exp(0.25 * _wandering(random, 4 * 3600))
    if random.random() < 0.3:
        since_s = np.maximum(0, seconds - random.integers(3600, DAY_S - 7200))
        rise = np.minimum(1, since_s / random.uniform(20, 300))
        mean_ms = mean_ms + random.uniform(6, 18) * rise * np.exp(-since_s / random.uniform(300, 1800))
    return np.maximum(0, mean_ms * (1 + 0.2 * _wandering(random, 8)))


def _running(speeds_ms, seconds):
    sums = np.cumsum(speeds_ms)
    return (sums - np.append(np.zeros(seconds), sums[:-seconds])) / seconds


def _readings(random, wind_ms, sensor, fault, span_s):
    """Rows of time, speed and gust, to a tenth of a m/s."""
    step_s, lost = SENSORS[sensor]
    seen_ms = wind_ms if sensor == "ultrasonic" else np.where(wind_ms < CUPS_START_MS, 0, wind_ms)
    times_s = np.arange(step_s - 1, DAY_S, step_s)
    gusts_ms = _running(seen_ms, 3).reshape(-1, step_s).max(axis=1) if sensor == "station" else times_s * np.nan
    values = np.round(np.column_stack([seen_ms.reshape(-1, step_s).mean(axis=1), gusts_ms]), 1)
    arrives = random.random(len(times_s)) >= lost
    during = (times_s >= span_s[0]) & (times_s < span_s[1])
    if fault in ("void", "seized"):
        values[during] *= np.nan if fault == "void" else 0
    elif fault == "frozen":
        values[during] = values[np.argmax(during)]
    elif fault:
        number = np.arange(len(times_s))
        comes = {"silent": number < 0, "slowed": number % max(2, 6 // step_s) == 0, "stuttering": number % 9 < 2}
        arrives &= ~during | comes[fault]
    return np.column_stack([times_s, values])[arrives]


def _watch(rows, interval_ms):
    """For each second: whether a call stood, and whether a fault did. A person gives the all clear when it may be."""
    monitor = WindMonitor(LADDER)
    monitor.meter.expect(interval_ms)
    [stage] = monitor.stages
    called, faulty = np.zeros(DAY_S, bool), np.zeros(DAY_S, bool)
    readings = {int(second): (speed_ms, gust_ms) for second, speed_ms, gust_ms in rows.tolist()}
    for second in range(DAY_S):
        if reading := readings.get(second):
            monitor.add(1000 * second, *reading, interval_ms)
        else:
            monitor.tick(1000 * second)
        if stage.called:
            called[second] = True
            if not monitor.calm_left_ms(stage):
                monitor.all_clear()
        if monitor.fault:
            faulty[second] = True
    return called, faulty


def _onsets(holds, apart_s=1):
    seconds = np.flatnonzero(holds)
    return seconds[np.diff(seconds, prepend=-DAY_S) > apart_s]


def _delay_s(holds, from_s, until_s):
    return float(np.argmax(holds[from_s:until_s])) if holds[from_s:until_s].any() else None


def simulate_day(seed):
    random = np.random.default_rng(seed)
    wind_ms, outcome = true_wind_ms(random), Outcome(list(SENSORS)[seed % 3])
    if random.random() < 0.5:
        start_s = int(random.integers(3600, DAY_S - 5 * 3600))
        outcome.fault = FAULTS[random.integers(len(FAULTS))]
        outcome.fault_span_s = start_s, start_s + int(random.uniform(0.25, 4) * 3600)
    step_s, (start_s, end_s) = SENSORS[outcome.sensor][0], outcome.fault_span_s
    rows = _readings(random, wind_ms, outcome.sensor, outcome.fault, outcome.fault_span_s)
    called, faulty = _watch(rows, 60_000 if outcome.sensor == "station" else 0)

    means_ms = _running(wind_ms, 600)
    share = np.maximum(_running(wind_ms, 3) / GUST_MS, means_ms / MEAN_MS)
    for at_s in _onsets(share[:-600] > 1, 600):
        outcome.passings.append((int(at_s), _delay_s(called | faulty, at_s, at_s + 600)))
    if outcome.fault:
        outcome.fault_in_breeze = bool(means_ms[start_s] > 2.2)
        outcome.fault_delay_s = _delay_s(faulty, start_s, end_s)
        if outcome.fault_delay_s is not None:
            outcome.relapse_s = int(np.sum(~faulty[start_s + int(outcome.fault_delay_s) : end_s]))
    for at_s in _onsets(called):
        outcome.calls += 1
        outcome.calls_not_passed += bool(share[max(0, at_s - step_s) : at_s + 3600].max() <= 1)
        outcome.false_calls += bool(share[max(0, at_s - 600) : at_s + 600].max() < 0.89)
    outcome.false_faults = sum(not start_s <= at_s <= end_s + 600 for at_s in _onsets(faulty))
    return outcome
