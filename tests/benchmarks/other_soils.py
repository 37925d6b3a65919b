"""Two soils shaped unlike the simulator's, to see that the guide does not merely fit that one.

The guide was tuned on the logarithmic soil too. The threshold soil was kept out of the tuning.
"""

import math

from anchorsim.viscous import ViscousPin


class LogarithmicPin(ViscousPin):
    def decades(self, share):
        # Under a tenth of its strength, the logarithm would still let a pin creep.
        return (share - 1) / self.rate_gain if share > 0.1 else -9.0


def logarithmic_pin(random, peaks):
    """Strength rises with the logarithm of the rate. The peak is sharp, and the hardening follows a root."""
    peak_mm, loss, loss_mm = random.uniform(1.5, 6), random.uniform(0.3, 0.5), random.uniform(12, 30)
    rounding, root = random.uniform(1, 3), random.uniform(0.2, 0.6)

    def peaking(slip_mm):
        if slip_mm < peak_mm:
            return math.expm1(-rounding * slip_mm / peak_mm) / math.expm1(-rounding)
        return 1 + loss * math.expm1(-2.5 * (slip_mm - peak_mm) / loss_mm)

    def hardening(slip_mm):
        return min(1.1, (slip_mm / 20) ** root)

    capacity_kn, rate_gain = random.uniform(3, 25), random.uniform(0.03, 0.3)
    return LogarithmicPin(capacity_kn, peaking if peaks else hardening, rate_gain, random.uniform(0.5, 8))


class ThresholdPin(ViscousPin):
    def decades(self, share):
        # The rate goes as the sinh of the load beyond a threshold: no creep under it, and a logarithm far over it.
        threshold = 1 - 1.5 * self.rate_gain
        if share <= threshold:
            return -9.0
        scale = math.log(10) / self.rate_gain
        return math.log10(math.sinh(min(50, scale * (share - threshold))) / math.sinh(scale * (1 - threshold)))


def threshold_pin(random, peaks):
    """Nothing creeps under a threshold. The peak is round and falls as an S; the hardening is an arctangent."""
    peak_mm, loss, loss_mm = random.uniform(2, 6), random.uniform(0.3, 0.5), random.uniform(12, 30)
    knee_mm = random.uniform(2, 10)

    def peaking(slip_mm):
        if slip_mm < peak_mm:
            return math.sin(math.pi / 2 * slip_mm / peak_mm) ** 0.8
        return 1 - loss * math.sin(math.pi / 2 * min(1, (slip_mm - peak_mm) / loss_mm)) ** 2

    def hardening(slip_mm):
        return math.atan(slip_mm / knee_mm) / math.atan(20 / knee_mm)

    capacity_kn, rate_gain = random.uniform(2, 30), random.uniform(0.03, 0.3)
    return ThresholdPin(capacity_kn, peaking if peaks else hardening, rate_gain, random.uniform(0.3, 6))
