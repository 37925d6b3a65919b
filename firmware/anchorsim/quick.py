"""A pull test without a board: the same soil, crew, guide and rule, sample by sample. For thousands of tests."""

from anchorcore.peak import PeakRule
from anchorcore.pull import CreepRule
from anchorrig.guide import Guide
from anchorsim.hands import Puller
from anchorsim.prng import Random

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorcore.outcome import Outcome
    from anchorsim.rigging import Rigging

TRAVEL_MM = 150.0
LONGEST_MS = 2 * 3600 * 1000
LOAD_NOISE_KN = 0.002
GAUGE_NOISE_MM = 0.005


def quick_pull(
    rigging: "Rigging",
    *,
    expected_kn: float,
    target_kn: "float | None" = None,
    procedure: str = "creep",
    movement_limit_mm: "float | None" = None,
    period_ms: int = 500,
    spike_chance: float = 0.0,
    gap_chance: float = 0.0,
    pumps: bool = False,
    seed: int = 1,
) -> "tuple[Outcome, float]":
    """The outcome and the minutes it took. Chances are for each sample; a gap lasts up to 12 s."""
    rule = (PeakRule if procedure == "peak" else CreepRule)(movement_limit_mm, TRAVEL_MM)
    guide = Guide(
        rule, expected_kn=expected_kn, target_kn=target_kn, procedure=procedure, movement_limit_mm=movement_limit_mm
    )
    puller, random = Puller(rigging, seed, pumps), Random(seed + 7919)
    t_ms = silent_until_ms = 0
    while not guide.done and t_ms < LONGEST_MS:
        puller.act(guide.prompt, guide.next_kn, period_ms / 1000)
        rigging.advance(period_ms / 1000)
        load_kn = rigging.load_kn + random.gauss(LOAD_NOISE_KN)
        gauge_mm = rigging.gauge_mm + random.gauss(GAUGE_NOISE_MM)
        chance = random.random()
        if chance < spike_chance:
            load_kn = random.uniform(-50.0, 50.0)
        elif chance < spike_chance + gap_chance:
            silent_until_ms = t_ms + random.below(12000)
        if t_ms >= silent_until_ms:
            guide.add(t_ms, load_kn, gauge_mm)
        t_ms += period_ms
    return rule.finish(), t_ms / 60000
