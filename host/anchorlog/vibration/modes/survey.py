"""All that one log shows: its modes, its other peaks, and the lines along which it was pushed."""

from dataclasses import dataclass, field, replace

import numpy as np

from anchorlog.records import Floats
from anchorlog.vibration.modes.ambient import ambient_mode, is_beat
from anchorlog.vibration.modes.decays import Decay, Heard, free_decay
from anchorlog.vibration.modes.motion import Motion
from anchorlog.vibration.modes.ringdowns import Ringdown, find_ringdowns
from anchorlog.vibration.modes.rings import apart_deg, azimuth_deg, main_line, vertical_share
from anchorlog.vibration.modes.spectrum import Noise, Peak, Spectrum
from anchorlog.vibration.modes.strikes import Strike, find_strikes

_SAME = 0.03  # frequencies this close are one mode
_SWING_DOUBT = 0.05  # the cleanest decay may be a faint one, and a real frame is softer in a wide swing
_MAX_SHAKING_S = 10.0  # a crew may build a sway up for this long before letting go


@dataclass(frozen=True)
class Sighting:
    """A frequency, seen once or more."""

    frequency_hz: float
    spread: Floats
    damping: float = 0.0
    doubt: float = 0.0  # three standard errors of the frequency, as a share of it
    decays: int = 0
    shaken: bool = False  # known only from ringing on after shaking

    @property
    def vertical(self) -> bool:
        return vertical_share(self.spread) > 0.5


@dataclass(frozen=True)
class Survey:
    modes: list[Sighting] = field(default_factory=list)
    peaks: list[Sighting] = field(default_factory=list)  # everything above the noise, a mode or not
    pushes_deg: list[float] = field(default_factory=list)
    drops: int = 0  # strikes after which it rang mostly vertically
    spectrum: Spectrum | None = None


def survey(motion: Motion) -> Survey:
    if not motion.runs:
        return Survey()
    rate_hz, noise = motion.rate_hz, Noise(motion.runs, motion.rate_hz, motion.step_ms2)
    decays: list[Decay] = []
    rests, unshaken = [], []
    for run in motion.runs:
        struck = [(one, free_decay(run, one, rate_hz, noise)) for one in find_strikes(run, rate_hz, motion.step_ms2)]
        decays += [decay for _, decay in struck]
        # With the decays taken out, a weak peak no longer hides beside a strong one.
        rests.append(_without(struck, run, rate_hz, shaking_s=0))
        unshaken.append(_without(struck, run, rate_hz, _MAX_SHAKING_S))
    whole = Spectrum(motion.runs, rate_hz)
    all_peaks = whole.peaks()
    groups = _grouped([one for decay in decays for one in decay.modal])
    groups = [
        group
        for group in groups
        if _share(group, unshaken, rate_hz, noise) >= (0.9 if is_beat(_mean(group).frequency_hz, all_peaks) else 0.4)
        and not any(_outweighs(other, group) for other in groups)
    ]
    proven = {id(one) for group in groups for one in group}
    modes = [_mean(group) for group in groups]
    spreads = [np.sum([one.ring.spread for one in each.heard], axis=0) for each in decays if _is_mostly(proven, each)]
    rests = rests if modes else motion.runs
    left = Spectrum(rests, rate_hz)
    leftovers = [peak for peak in left.peaks() if not _is_leak(peak, modes)]
    unexplained = [one for one in leftovers if left.height(one.frequency_hz) > 0.5 * whole.height(one.frequency_hz)]
    modes += _ambient_modes(rests, rate_hz, unexplained, modes)
    modes = _with_ringdowns(modes, find_ringdowns(motion.runs, rate_hz, all_peaks))

    heard = sorted((one for decay in decays for one in decay.heard), key=lambda one: -one.clarity)
    peaks = [Sighting(peak.frequency_hz, np.outer(peak.line, peak.line)) for peak in leftovers]
    peaks += [_mean([one]) for one in heard]
    return Survey(
        modes,
        peaks,
        pushes_deg=[azimuth_deg(spread) for spread in spreads if _is_sway(spread)],
        drops=sum(vertical_share(spread) > 0.5 for spread in spreads),
        spectrum=whole,
    )


def _is_mostly(proven: set[int], decay: Decay) -> bool:
    """A strike shows a direction only if modes are most of what followed it."""
    modal_energy = sum(one.ring.energy for one in decay.modal if id(one) in proven)
    return modal_energy > sum(one.ring.energy for one in decay.heard) / 2


def _without(struck: list[tuple[Strike, Decay]], run: Floats, rate_hz: float, shaking_s: float) -> Floats:
    """The run without its decays, the strikes that began them, or any shaking this short that led up to one."""
    rest = run.copy()
    for strike, decay in struck:
        for one in decay.modal:
            rest[:, decay.start : decay.start + one.ring.wave.shape[1]] -= one.ring.wave
        if decay.modal and (strike.sudden or decay.start - strike.onset < shaking_s * rate_hz):
            forced = slice(max(0, strike.onset - round(rate_hz / 3)), decay.start)
            rest[:, forced] = np.median(rest[:, forced.start : strike.end], axis=1, keepdims=True)
    return rest


def _grouped(heard: list[Heard]) -> list[list[Heard]]:
    groups: list[list[Heard]] = []
    for one in sorted(heard, key=lambda one: -one.clarity):
        for group in groups:
            if _same(_mean(group[:1]), _mean([one])):
                group.append(one)
                break
        else:
            groups.append([one])
    return groups


def _outweighs(group: list[Heard], faint: list[Heard]) -> bool:
    """One faint decay just beside a mode that was seen more often is that mode, badly measured."""
    far_clearer = sum(one.clarity for one in group) > 10 * faint[0].clarity
    return len(faint) == 1 < len(group) and far_clearer and _same(_mean(group), _mean(faint), within=0.2)


def _same(one: Sighting, other: Sighting, within: float = _SAME) -> bool:
    near = abs(one.frequency_hz / other.frequency_hz - 1) <= max(within, one.doubt + other.doubt)
    in_line = one.vertical or apart_deg(azimuth_deg(one.spread), azimuth_deg(other.spread)) < 45
    return near and in_line and one.vertical == other.vertical


def _mean(group: list[Heard]) -> Sighting:
    clarity = [one.clarity for one in group]
    damping = float(np.average([one.ring.damping for one in group], weights=clarity))
    return Sighting(
        float(np.average([one.ring.frequency_hz for one in group], weights=clarity)),
        np.sum([one.ring.spread for one in group], axis=0),
        damping,
        doubt=3 * 2 * abs(damping) / float(np.sqrt(sum(clarity))),
        decays=len(group),
    )


def _share(group: list[Heard], rests: list[Floats], rate_hz: float, noise: Noise) -> float:
    """How much of the motion near their frequency these decays account for.

    A crowd's level also falls log-linearly now and then, by chance; but most of the time it does not.
    """
    mode = _mean(group)
    line = main_line(mode.spread)

    def energy_near(wave: Floats, less_variance: float = 0.0) -> float:
        size = max(wave.shape[1], round(16 * rate_hz))
        near = np.abs(np.fft.rfftfreq(size, 1 / rate_hz) / mode.frequency_hz - 1) <= 0.1
        power = np.abs(np.fft.rfft(line @ wave, size)[near]) ** 2
        return float(np.sum(power - less_variance * wave.shape[1])) / size

    left = sum(energy_near(rest, float(line**2 @ noise.variance(mode.frequency_hz))) for rest in rests)
    own = sum(energy_near(one.ring.wave) for one in group)
    return own / (own + max(left, 0))


def _is_sway(spread: Floats) -> bool:
    """Mostly horizontal, and mostly along one line."""
    across, along = np.linalg.eigvalsh(spread[1:, 1:])
    return vertical_share(spread) < 0.5 and along >= 2 * across


def _is_leak(peak: Peak, modes: list[Sighting]) -> bool:
    """A sway that is not quite level shows in the vertical too, and the other way about."""
    vertical = peak.line[0] == 1
    share = vertical_share(peak.spread) if vertical else 1 - vertical_share(peak.spread)
    return share < 0.25 and any(
        mode.vertical != vertical and abs(mode.frequency_hz / peak.frequency_hz - 1) < 0.05 for mode in modes
    )


def _ambient_modes(runs: list[Floats], rate_hz: float, peaks: list[Peak], known: list[Sighting]) -> list[Sighting]:
    found: list[Sighting] = []
    for peak in peaks:
        fitted = None if is_beat(peak.frequency_hz, peaks) else ambient_mode(runs, rate_hz, peak)
        if fitted:
            mode = Sighting(fitted[0], peak.spread, fitted[1], doubt=0.02)
            if not any(_same(mode, other) for other in known + found):
                found.append(mode)
    return found


def _with_ringdowns(known: list[Sighting], ringdowns: list[Ringdown]) -> list[Sighting]:
    """Shaking that goes on can pull a strike's fit off the mode. Where the two disagree, the lower figure stands."""
    ringing: list[Sighting] = []
    for one in ringdowns:
        mode = Sighting(one.frequency_hz, one.spread, one.damping, _SWING_DOUBT, one.decays, shaken=True)
        if not any(_same(mode, other) for other in ringing):
            ringing.append(mode)
    modes = list(known)
    for mode in ringing:
        lowest = min((one for one in known if _same(mode, one)), key=lambda one: one.frequency_hz, default=None)
        if lowest is None:
            modes.append(mode)
        elif mode.frequency_hz < 0.98 * lowest.frequency_hz:
            lowered = replace(lowest, frequency_hz=mode.frequency_hz, damping=mode.damping)
            modes = [lowered if one is lowest else one for one in modes]
    return modes
