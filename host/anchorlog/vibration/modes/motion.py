"""A short record as three signed directions in memory: vertical, and two horizontal ones at right angles."""

from dataclasses import dataclass

import numpy as np

from anchorcore.mounting import TURN_DEG
from anchorlog.errors import AnchorlogError
from anchorlog.header import Header
from anchorlog.records import Floats, MotionRecord
from anchorlog.results import Notice
from anchorlog.vibration.batches import even_batches, gathered
from anchorlog.vibration.logged import logged_flaws
from anchorlog.vibration.readings import Plumb, plumb_warnings
from anchorlog.vibration.soundness import Flaw, Inspector

MAX_DURATION_S = 3600.0
_RATE_HZ = 62.5  # enough for the band's 25 Hz, and it keeps the fits small
_MIN_RUN_S = 3.0
_COARSEST_STEP_MS2 = 0.2


@dataclass(frozen=True)
class Motion:
    rate_hz: float
    runs: list[Floats]  # the stretches between gaps; three rows each, in m/s2
    flaws: list[Flaw]
    warnings: list[Notice]
    step_ms2: float = 0.0  # the sensor's resolution, where it shows


def upright_motion(record: MotionRecord, axis: int | None) -> Motion:
    inspector, plumb = Inspector(record.range_ms2, origin_s=None if record.header == Header() else 0.0), Plumb(axis)
    rate_hz, batches = even_batches(inspector.watch(gathered(record.chunks())))
    runs: list[list[Floats]] = []
    ups = []
    for batch in batches:
        if batch.time_s[-1] > MAX_DURATION_S:
            raise AnchorlogError(
                f"{record.name} is over an hour long. Natural frequencies need a short record of heel drops and "
                "pushes; for an event, use `anchorlog vibration`."
            )
        if batch.gap_s is not None:
            runs.append([])
        runs[-1].append(batch.axes)
        ups.append(plumb.follow(batch)[:, batch.starts])
    flaws, warnings = logged_flaws(record, [], inspector.end_s)
    flaws = inspector.flaws() + flaws
    if not runs:
        return Motion(rate_hz, [], flaws, warnings)

    up = np.concatenate(ups, axis=1)
    frame = _frame(up.mean(axis=1))
    if (frame[0] @ up).min() < np.cos(np.radians(TURN_DEG)):
        flaws.append(Flaw("sensor_moved", "The sensor was turned during the record. Fix it, then start the record."))
    steps_ms2 = [np.diff(np.unique(values)).min(initial=np.inf) for values in runs[0][0]]
    step_ms2 = float(min(*steps_ms2, _COARSEST_STEP_MS2))
    thinning = max(1.0, rate_hz / _RATE_HZ)
    whole = (frame @ np.concatenate(run, axis=1) for run in runs)
    thinned = [_thinned(run, thinning) for run in whole if run.shape[1] >= _MIN_RUN_S * rate_hz]
    return Motion(rate_hz / thinning, thinned, flaws, warnings + plumb_warnings(plumb), step_ms2)


def _frame(up: Floats) -> Floats:
    """Rows: up, the first of the sensor's axes that lies fairly flat, and a quarter turn from that."""
    up = up / np.linalg.norm(up) if np.linalg.norm(up) > 0.1 else np.array([0.0, 0.0, 1.0])
    ahead = np.eye(3)[0 if abs(up[0]) < 0.8 else 1]
    ahead -= (ahead @ up) * up
    ahead /= np.linalg.norm(ahead)
    return np.stack([up, ahead, np.cross(up, ahead)])


def _thinned(run: Floats, thinning: float) -> Floats:
    """Without gravity, and with fewer samples. Mirrored first, so that its ends do not ring."""
    run = run - np.median(run, axis=1, keepdims=True)
    if thinning == 1:
        return run
    # Of the lengths that would do, take the one that comes out nearest to a whole number of samples.
    lengths = 2 * run.shape[1] + np.arange(200)
    length = int(lengths[np.argmin(np.abs(lengths / thinning - np.round(lengths / thinning)))])
    mirrored = np.pad(run, ((0, 0), (0, length - run.shape[1])), mode="symmetric")
    return np.fft.irfft(np.fft.rfft(mirrored), round(length / thinning))[:, : int(run.shape[1] / thinning)] / thinning
