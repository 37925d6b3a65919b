"""Random crowds whose true level is known from their phasors, not from any filter."""

import numpy as np

from tests.vibration.signals import CALIBRATION, G, counts_of, ring, sensed, streamed, times

LOUD_S = 10.0


def first_alarm_s(seed, times_limit, held):
    """The delay from the start of 10 loud seconds to the alarm, or None if there was none.

    With `held`, the level is at least `times_limit` throughout (at most, under 1). Otherwise that is its RMS.
    """
    rng = np.random.default_rng(seed)
    rate_hz, limit_pct_g = 200 * rng.uniform(0.96, 1.04), rng.uniform(10, 20)
    start_s = rng.uniform(0, 14)
    time_s = times(start_s + LOUD_S + 3, rate_hz)
    loud = (time_s >= start_s) & (time_s < start_s + LOUD_S)
    swaying = rng.random() < 0.3
    beat_hz = rng.uniform(0.6, 1.4) if swaying else rng.uniform(1.5, 3.2)
    harmonics = np.array([1, 0, 0.2] if swaying else [1, 0.6, 0.2]) * rng.uniform(0.3, 2, 3)

    # Groups that hold the level lag and lead the music a little; the others have a beat of their own.
    groups = rng.integers(1, 7)
    drift = 2 * np.pi * rng.uniform(-0.2, 0.2, (groups, 1)) * time_s + rng.uniform(0, 2 * np.pi, (groups, 1))
    phases = 2 * np.pi * beat_hz * time_s + (0.3 * np.sin(drift) if held else drift)
    phasors = np.array([size * np.exp(1j * n * phases).sum(axis=0) for n, size in enumerate(harmonics, 1)])
    level = np.sqrt((np.abs(phasors) ** 2).sum(axis=0) / 2)[loud]
    reference = (level.min() if times_limit > 1 else level.max()) if held else np.sqrt(np.mean(level**2))
    outside = rng.uniform(0, 0.4) * reference / level.max() / times_limit
    motion = phasors.imag.sum(axis=0) * np.where(loud, 1, outside) * times_limit * limit_pct_g / 100 * G / reference

    if times_limit < 1:
        motion += ring(time_s, start_s + rng.uniform(0, LOUD_S), rng.uniform(8, 20), 0.05, rng.uniform(0, 1) * G)
    heading = rng.uniform(0, np.pi)
    parts = (0, motion * np.cos(heading), motion * np.sin(heading)) if swaying else (motion, 0, 0)
    counts = counts_of(sensed(time_s, *parts, noise_ms2=0.02, mounting=seed, seed=seed))
    accel_ms2 = (counts - CALIBRATION["accel"]["zero_counts"]) / CALIBRATION["accel"]["counts_per_g"] * G
    _, events = streamed(accel_ms2, rate_hz, limit_pct_g=limit_pct_g)
    return next((at_s - start_s for at_s, event, _ in events if event == "alarm"), None)
