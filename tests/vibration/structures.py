"""Random stands, struck and pushed in random ways, with their true modes."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from tests.vibration.signals import record, sensed, tone

FINE_HZ = 400.0
# A mode under its minimum, or a record that could hide one.
FAULTS = ("low_vertical", "weak_low_vertical", "low_sway", "weak_low_sway", "one_way", "diagonal", "beat", "no_drops")


@dataclass
class Trial:
    record: object
    vertical_hz: float  # the lowest of each
    horizontal_hz: float
    modes: list  # (frequency, damping)


def response(force, frequency_hz, damping, rate_hz=FINE_HZ):
    """One mode's acceleration, with the force's own part in it."""
    omega = 2 * np.pi * frequency_hz
    top, bottom, _ = signal.cont2discrete(([1, 0, 0], [1, 2 * damping * omega, omega**2]), 1 / rate_hz, "foh")
    return signal.lfilter(top.ravel(), bottom, force)


def _pulse(time_s, at_s, length_s):
    share = (time_s - at_s) / length_s
    return np.where((share > 0) & (share < 1), np.sin(np.pi * share), 0.0)


def _struck(time_s, at_s, frequency_hz, damping, amplitude_ms2, length_s, slip):
    """`slip` is how much lower the frequency is at first, as with loose joints."""
    if slip or not length_s:
        since_s = np.maximum(time_s - at_s, 0)
        envelope = np.exp(-damping * 2 * np.pi * frequency_hz * since_s)
        turn = 2 * np.pi * frequency_hz * (since_s - slip * (1 - envelope) / (damping * 2 * np.pi * frequency_hz))
        return amplitude_ms2 * envelope * np.sin(turn)
    wave = response(_pulse(time_s, at_s, length_s), frequency_hz, damping)
    return amplitude_ms2 * wave / np.abs(wave[time_s > at_s + length_s]).max()


def trial(seed, fault=None):
    rng = np.random.default_rng(seed)
    vertical_hz = rng.uniform(3.15, 9) * np.array([1, rng.uniform(1.15, 2.4)])
    sway_hz = np.sort(rng.uniform(1.58, 5, 2))
    vertical_ms2, sway_ms2 = rng.uniform(0.3, 1.0, 2), rng.uniform(0.2, 0.6, 2)
    if fault in ("low_vertical", "weak_low_vertical"):
        vertical_hz = np.array([rng.uniform(2.0, 2.99), rng.uniform(3.3, 8)])
        vertical_ms2[0] *= 0.15 if fault.startswith("weak") else 1
    if fault in ("low_sway", "weak_low_sway"):
        sway_hz[0] = rng.uniform(0.7, 1.495)
        sway_ms2[0] *= 0.25 if fault.startswith("weak") else 1
    damping = rng.uniform(0.015, 0.08, 4)
    forced, slip = rng.random() < 0.5, rng.choice([0, 0, 0, 0.02])
    pushes = {"one_way": [(0, 1)] * 4, "diagonal": [(1, 1)] * 4}.get(fault, [(1, 0.1)] * 2 + [(0.1, 1)] * 2)

    drops_s = rng.uniform(0.5, 4) + np.arange(3 * (fault != "no_drops")) * rng.uniform(4, 8)
    pushes_s = 24 + np.arange(4) * rng.uniform(9, 14)
    time_s = np.arange(round((pushes_s[-1] + 12) * FINE_HZ)) / FINE_HZ
    vertical, sways = np.zeros_like(time_s), np.zeros((2, len(time_s)))
    for at_s in drops_s:
        for n in range(2):
            vertical += _struck(time_s, at_s, vertical_hz[n], damping[n], vertical_ms2[n], 0.04 * forced, slip)
    for at_s, shares in zip(pushes_s, pushes, strict=True):
        for n in range(2):
            length_s = forced * rng.uniform(0.3, 0.9) / sway_hz[n]
            sways[n] += _struck(time_s, at_s, sway_hz[n], damping[2 + n], sway_ms2[n] * shares[n], length_s, slip)
    vertical += rng.uniform(-0.15, 0.15, 2) @ sways  # a stand rocks a little as it sways
    if fault == "beat":
        vertical += tone(time_s, rng.uniform(0.1, 2), rng.uniform(1.6, 2.9))

    rate_hz = rng.choice([50, 64, 100, 120, 193.7, 206.3, 400])
    sample_s = np.arange(int(time_s[-1] * rate_hz)) / rate_hz
    sample_s += rng.choice([0, 0, 0.2]) * rng.uniform(-1, 1, len(sample_s)) / rate_hz
    motion = [np.interp(sample_s, time_s, row) for row in (vertical, *sways)]
    accel = sensed(sample_s, *motion, noise_ms2=rng.choice([0.002, 0.01, 0.02]), mounting=seed, seed=seed)
    modes = list(zip([*vertical_hz, *sway_hz], damping, strict=True))
    return Trial(record(sample_s, accel), vertical_hz[0], sway_hz[0], modes)
