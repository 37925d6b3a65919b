"""Random multi-storey frames, shaken at the base and then left to ring, with their true modes.

The frame is built from masses and springs and run as a state-space model, so nothing here is a sum of damped sinusoids
by construction. The sensor reads one floor's whole acceleration, the shaking included.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, signal

from tests.vibration.signals import record, sensed, times

FINE_HZ = 400.0
SHAKINGS = ("noise", "quake", "sweep")
ENDINGS = ("abrupt", "fading")


@dataclass
class Frame:
    record: object
    frequencies_hz: np.ndarray  # rising
    dampings: np.ndarray
    label: str


def shaken_frame(seed, shaking=None, ending=None):
    """Successive seeds take each kind of shaking and of ending in turn, unless one is named."""
    rng = np.random.default_rng(seed)
    shaking, ending = shaking or SHAKINGS[seed % 3], ending or ENDINGS[seed // 3 % 2]
    storeys = rng.integers(1, 5)
    lowest_hz, damping = np.exp(rng.uniform(np.log([1.1, 0.004]), np.log([7.0, 0.04])))
    dampings = damping * np.array([1, *rng.uniform(0.5, 1.5, storeys - 1)])
    floor = storeys - 1 if rng.random() < 0.6 else rng.integers(storeys)
    model, frequencies_hz = _building(rng, lowest_hz, dampings, floor)

    bouts = [np.zeros(round(rng.uniform(0.5, 5) * FINE_HZ))]
    for _ in range(rng.integers(1, 4)):
        bouts += [_bout(rng, shaking, ending, lowest_hz), np.zeros(round(rng.uniform(8, 20) * FINE_HZ))]
    sway = _response(model, np.concatenate(bouts))
    sway *= rng.uniform(1, 8) / np.abs(sway).max()

    rate_hz, noise_ms2 = rng.choice([50, 60, 100, 120, 200]), rng.choice([0.003, 0.01, 0.02])
    time_s = np.arange(int(len(sway) / FINE_HZ * rate_hz)) / rate_hz
    smoothed = signal.sosfilt(signal.butter(4, 0.4 * rate_hz, fs=FINE_HZ, output="sos"), sway)  # the sensor's filter
    sway = np.interp(time_s, np.arange(len(sway)) / FINE_HZ, smoothed)
    accel = sensed(time_s, along=sway, noise_ms2=noise_ms2, mounting=seed, seed=seed)
    return Frame(record(time_s, accel), frequencies_hz, dampings, f"{shaking}, {ending}")


def bare_shaking(seed):
    """Three bursts that fade, as the sensor would read them on the shaking table itself. There is no mode."""
    rng, time_s = np.random.default_rng(seed), times(90)
    band_hz = rng.uniform(1.2, 3) * np.array([0.5, 3])
    noise = signal.sosfilt(signal.butter(2, band_hz, "band", fs=100, output="sos"), rng.normal(0, 3, len(time_s)))
    level = np.minimum(time_s % 30, 1) * np.exp(-(time_s % 30) / rng.uniform(1, 6))
    return record(time_s, sensed(time_s, along=noise * level, seed=seed))


def tiring_crowd(seed):
    """A beat that swells, holds and fades, exact or with each jump a little off. There is no mode."""
    rng, time_s = np.random.default_rng(seed), times(90)
    beat_hz = rng.uniform(1.2, 3)
    jumps_s = np.arange(0, 91, 1 / beat_hz)
    scatter = (0, 0.02, 0.06)[seed % 3]
    late, strong = (np.interp(time_s, jumps_s, rng.normal(0, scatter, len(jumps_s))) for _ in range(2))
    level = np.interp(time_s, np.sort(rng.uniform(0, 95, 8)), rng.choice([0, 0.3, 0.6, 1, 1], 8)) * (1 + strong)
    phase = 2 * np.pi * beat_hz * time_s + late
    return record(time_s, sensed(time_s, level * (np.sin(phase) + 0.3 * np.sin(2 * phase)), seed=seed))


def _building(rng, lowest_hz, dampings, floor):
    """From the ground's acceleration to the floor's, and the natural frequencies."""
    count = len(dampings)
    mass = np.diag(rng.uniform(0.7, 1.3, count))
    drift = np.eye(count) - np.eye(count, k=-1)
    stiffness = drift.T @ np.diag(rng.uniform(0.7, 1.3, count)) @ drift
    squares, shapes = linalg.eigh(stiffness, mass)
    scale = (2 * np.pi * lowest_hz) ** 2 / squares[0]
    omegas = np.sqrt(scale * squares)
    friction = mass @ shapes @ np.diag(2 * dampings * omegas) @ shapes.T @ mass
    pull = -linalg.solve(mass, np.hstack([scale * stiffness, friction]))
    dynamics = np.vstack([np.eye(count, 2 * count, count), pull])
    ground = np.repeat([0.0, -1.0], count)[:, None]
    return (dynamics, ground, pull[[floor]], np.zeros((1, 1))), omegas / (2 * np.pi)


def _response(model, ground):
    top, bottom = signal.ss2tf(*signal.cont2discrete(model, 1 / FINE_HZ, "foh")[:4])
    return signal.sosfilt(signal.tf2sos(top[0], bottom), ground)


def _bout(rng, shaking, ending, lowest_hz):
    """The ground's acceleration, over a band that holds the lowest mode."""
    strong_s = rng.uniform(1, 5) if shaking == "quake" else rng.uniform(3, 18)
    fade_s = rng.uniform(2, 7) if ending == "fading" else 0.01
    time_s = np.arange(round((strong_s + fade_s) * FINE_HZ)) / FINE_HZ
    band_hz = [lowest_hz * rng.uniform(0.3, 0.7), min(25, lowest_hz * rng.uniform(1.5, 6))]
    if shaking == "sweep":
        start_hz, end_hz = rng.permutation(band_hz)
        wave = signal.chirp(time_s, start_hz, time_s[-1], end_hz, rng.choice(["linear", "logarithmic"]), phi=-90)
    else:
        wave = signal.sosfilt(signal.butter(2, band_hz, "band", fs=FINE_HZ, output="sos"), rng.normal(size=len(time_s)))
    faded = np.clip((time_s - strong_s) / fade_s, 0, 1)
    if shaking == "quake":  # Jennings's envelope: a rise, a strong part and an exponential tail
        return wave * np.minimum(1, 3 * time_s / strong_s) ** 2 * np.exp(-3 * faded)
    return wave * (1 - faded)
