"""Which of the rings after a strike are the structure's own: those that die away log-linearly to a third."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from anchorcore import band
from anchorlog.records import Floats
from anchorlog.vibration.modes.rings import Ring, fit_rings, main_line
from anchorlog.vibration.modes.spectrum import Noise, top_hz
from anchorlog.vibration.modes.strikes import MIN_FREE_S, Strike

MAX_DAMPING = 0.2
_MAX_FREE_S = 40.0
_MIN_CYCLES = 2
_SEEN = 40.0  # a ring's energy over the noise's variance: from here it is no accident,
_MEASURED = 100.0  # and from here its damping means something
_NEIGHBOURS = 1.12
_EXACT = 1.3  # a fit that leaves no more than this many times the noise
_MAX_MODES = 8
_NARROW = 0.015  # a ring that is damped less than this lasts too many cycles to be a chance part of shaking
_HEAVY = 0.08
_CLUTTER = 0.25  # of a ring's energy


@dataclass(frozen=True)
class Heard:
    ring: Ring
    clarity: float  # its energy over the variance of the noise at its frequency


@dataclass(frozen=True)
class Decay:
    """What followed one strike."""

    start: int
    modal: list[Heard]
    heard: list[Heard]  # every ring above the noise, dying or steady

    @property
    def modal_energy(self) -> float:
        return sum(one.ring.energy for one in self.modal)


def free_decay(run: Floats, strike: Strike, rate_hz: float, noise: Noise) -> Decay:
    """What followed this strike. Shaking that fades can be fitted with rings too: those are heard, but are no modes."""
    decay = _best_fit(run, strike, rate_hz, noise)
    if not decay.modal:
        return decay
    stretch = run[:, decay.start : decay.start + decay.modal[0].ring.wave.shape[1]]
    stretch = stretch - stretch.mean(axis=1, keepdims=True)
    modal = [
        one for one in decay.modal if strike.sharp or not any(_outlives(other.ring, one.ring) for other in decay.modal)
    ]
    while True:  # each ring that is dropped adds to the clutter around the others
        own = [one.ring.wave for one in decay.heard if any(_are_neighbours(one.ring, mode.ring) for mode in modal)]
        clutter = stretch - sum(own)
        clear = [one for one in modal if _is_clear_of(clutter, one.ring, strike, rate_hz, noise)]
        if len(clear) == len(modal):
            return Decay(decay.start, modal, decay.heard)
        modal = clear


def _outlives(other: Ring, ring: Ring) -> bool:
    """A structure's modes along one line are damped much alike. The shaking that stirred them dies far sooner."""
    return _share_a_line(other, ring) and ring.damping > max(_NARROW, 3 * other.damping)


def _is_clear_of(clutter: Floats, ring: Ring, strike: Strike, rate_hz: float, noise: Noise) -> bool:
    """Whether, while it lasts, it outweighs all that is neither mode nor noise within an octave of it."""
    if ring.damping < _NARROW:
        return True
    # The low edge of a burst of shaking looks like a few heavily damped swings. Those must outweigh all above them.
    reach = np.inf if ring.damping > _HEAVY and not strike.sharp else 2
    line = main_line(ring.spread)
    count = min(clutter.shape[1], round(2 * rate_hz / ring.decay_per_s))
    ratio = np.fft.rfftfreq(4 * count, 1 / rate_hz) / ring.frequency_hz
    power = np.abs(np.fft.rfft(line @ clutter[:, :count], 4 * count)[(ratio > 0.5) & (ratio < reach)]) ** 2
    energy = np.sum(power - count * line**2 @ noise.variance(ring.frequency_hz)) / (2 * count)
    return bool(energy < _CLUTTER * ring.energy)


def _are_neighbours(one: Ring, other: Ring) -> bool:
    return 1 / _NEIGHBOURS < one.frequency_hz / other.frequency_hz < _NEIGHBOURS


def _best_fit(run: Floats, strike: Strike, rate_hz: float, noise: Noise) -> Decay:
    """A slow push or an unnoticed second strike spoils a fit, so later starts and earlier ends are tried too."""
    tries: list[Decay] = []
    # A heel drop is over at once, but a push may outlast the sway's first swing.
    for delay_s in (0.5, 0.8, 0.15, 0.0) if strike.sideways else (0.0, 0.15, 0.4, 0.8):
        start = strike.free + round(delay_s * rate_hz)
        count = min(strike.end - start, round(_MAX_FREE_S * rate_hz))
        while count >= MIN_FREE_S * rate_hz:
            decay, unexplained = _fit(run[:, start : start + count], start, strike.sudden, rate_hz, noise)
            if decay.modal and unexplained < _EXACT and len(decay.modal) == len(decay.heard):
                return max([*tries, decay], key=lambda one: one.modal_energy * (4 if one is decay else 1))
            tries.append(decay)
            count = count // 2 if count >= 5 * rate_hz else 0
    return max(tries, key=lambda one: one.modal_energy)


def _fit(stretch: Floats, start: int, sudden: bool, rate_hz: float, noise: Noise) -> tuple[Decay, float]:
    """Also what is left over, as a multiple of the noise."""
    stretch = stretch - stretch.mean(axis=1, keepdims=True)
    rings = fit_rings(stretch, rate_hz)
    left = stretch - sum(ring.wave for ring in rings)
    left_power = np.abs(np.fft.rfft(left - left.mean(axis=1, keepdims=True))) ** 2 / left.shape[1]
    left_hz = np.fft.rfftfreq(left.shape[1], 1 / rate_hz)
    duration_s = stretch.shape[1] / rate_hz

    def hear(ring: Ring) -> Heard:
        near = np.abs(left_hz - ring.frequency_hz) <= max(0.25 * ring.frequency_hz, 2 / duration_s)
        variances = np.maximum(left_power[:, near].mean(axis=1), noise.variance(ring.frequency_hz))
        return Heard(ring, float(np.sum(np.diag(ring.spread) / variances)))

    def dies_away(ring: Ring) -> bool:
        fallen = ring.decay_per_s * duration_s >= np.log(3)
        return fallen and ring.damping <= MAX_DAMPING and ring.frequency_hz * duration_s >= _MIN_CYCLES

    in_band = [ring for ring in rings if band.LOW_HZ <= ring.frequency_hz <= top_hz(rate_hz)]
    swinging = [ring for ring in in_band if abs(ring.damping) < 0.3]
    heard = [one for one in map(hear, swinging) if one.clarity >= _SEEN]
    unexplained = float(left_power.mean() / noise.mean_variance)
    exact = sudden and unexplained < _EXACT and len(heard) <= _MAX_MODES
    tolerance = 0.25 if sudden else 0.004  # a crowd that tires is nearly log-linear too, but it was never struck
    modal = []
    for group in _groups([one.ring for one in heard]):
        if not (exact and all(map(dies_away, group)) and _distinct(group)):
            group = _as_one(group, rate_hz, tolerance)
        for ring in filter(dies_away, group):
            # A fit also uses rings to bend a stronger neighbour into shape. Those do not show in the spectrum.
            stronger = [one.ring for one in heard if _overshadows(one.ring, ring)]
            trusted = exact and all(dies_away(other) and not _is_faint(ring, other) for other in stronger)
            if (trusted or _stands_alone(ring, stretch, rate_hz, tolerance)) and hear(ring).clarity >= _MEASURED:
                modal.append(hear(ring))
    return Decay(start, modal, heard), unexplained


def _overshadows(other: Ring, ring: Ring) -> bool:
    return _share_a_line(other, ring) and other.energy > ring.energy


def _share_a_line(other: Ring, ring: Ring) -> bool:
    """Whether they swing much the same way, and are near enough in frequency to be mistaken."""
    in_line = np.sum(other.spread * ring.spread) > 0.25 * other.energy * ring.energy
    return bool(in_line and 0.4 < other.frequency_hz / ring.frequency_hz < 2.5)


def _is_faint(ring: Ring, beside: Ring) -> bool:
    return ring.energy < (0.02 if _are_neighbours(ring, beside) else 0.003) * beside.energy


def _stands_alone(ring: Ring, stretch: Floats, rate_hz: float, tolerance: float) -> bool:
    """Whether this ring is most of what there is around its frequency."""
    line = main_line(ring.spread)
    size = 4 * stretch.shape[1]
    width_hz = max(0.1, 2 * ring.damping) * ring.frequency_hz
    near = np.abs(np.fft.rfftfreq(size, 1 / rate_hz) - ring.frequency_hz) <= max(width_hz, rate_hz / size)
    own, others = np.abs(np.fft.rfft([line @ ring.wave, line @ (stretch - ring.wave)], size)[:, near]) ** 2
    return bool(others.sum() < tolerance * own.sum())


def _groups(rings: list[Ring]) -> Iterator[list[Ring]]:
    group: list[Ring] = []
    for ring in sorted(rings, key=lambda ring: ring.frequency_hz):
        if group and ring.frequency_hz > _NEIGHBOURS * group[-1].frequency_hz:
            yield group
            group = []
        group.append(ring)
    if group:
        yield group


def _distinct(group: list[Ring]) -> bool:
    """Separate modes have little in common. Rings that only shape one bent decay between them have much."""
    return len(group) <= 4 and all(
        abs(np.sum(one.wave * other.wave)) < 0.6 * np.sqrt(one.energy * other.energy)
        for index, one in enumerate(group)
        for other in group[:index]
    )


def _as_one(group: list[Ring], rate_hz: float, tolerance: float) -> list[Ring]:
    """A real frame's joints slip, so its frequency and damping change a little as it dies away."""
    if len(group) == 1:
        return group
    wave = np.sum([ring.wave for ring in group], axis=0)
    single = fit_rings(wave, rate_hz, order=2)
    return single if len(single) == 1 and single[0].energy >= (1 - tolerance) * np.sum(wave**2) else []
