"""A site's ladder as the speeds that one anemometer, or a forecast, is compared with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from anchorcore.windstages import ACTION_SHARE, WARNING_SHARE
from anchorlog.anchoring.ladder import Rung
from anchorlog.anchoring.wind import least_mast_m, wind_from
from anchorlog.printing import some_of
from anchorlog.results import Notice, private

FORECAST_M = 10.0
FORECAST_GUST_FACTOR = 1.53  # gust over mean at 10 m in terrain II, which is what a forecast's mean stands for


@dataclass(frozen=True, kw_only=True)
class Limit:
    name: str  # by which logs and people refer to the stage
    structure: str
    stage: str | None
    action: str | None
    lead_time_min: float | None
    height_m: float
    gust_ms: float
    mean_ms: float
    basic_speed_ms: float
    last: bool = private(default=True)  # of its structure's stages
    until: str | None = private(default=None)  # that last stage, if another: once it is done, this one is silent


@dataclass(frozen=True, kw_only=True)
class Ladder:
    height_m: float | None
    limits: list[Limit]  # rising
    doubts: list[Notice]  # why a calm reading here does not show that the site is within its limits
    warning_share: float = WARNING_SHARE
    action_share: float = ACTION_SHARE

    def for_rule(self) -> dict[str, Any]:
        """As `anchorcore.windstages` takes it."""
        keys = ("name", "action", "gust_ms", "mean_ms", "last")
        return {
            "mast_m": self.height_m,
            "warning_share": self.warning_share,
            "action_share": self.action_share,
            "doubts": [doubt.code for doubt in self.doubts],
            "stages": [
                {key: getattr(limit, key) for key in keys} | ({"until": limit.until} if limit.until else {})
                for limit in self.limits
            ],
        }


@dataclass(frozen=True, kw_only=True)
class SiteLimits:
    rungs: Sequence[Rung]
    without_limit: Sequence[str] = ()  # structures
    guy_limits_kn: Mapping[str, float] | None = None  # by the names in `guy_names`. None: go by each log's own
    warning_share: float = WARNING_SHARE
    action_share: float = ACTION_SHARE

    def at_mast(self, mast_m: float | None) -> Ladder:
        """A mast of unstated height is taken to be as high as the lowest structure."""
        mast_m = mast_m or min((rung.height_m for rung in self.rungs), default=None)
        limits = []
        for rung, named in zip(self.rungs, self._named(), strict=True):
            wind = wind_from("pressure", rung.pressure_pa, rung.height_m, rung.terrain, mast_m)
            limits.append(Limit(**named, height_m=wind.anemometer_m, gust_ms=wind.gust_ms, mean_ms=wind.mean_ms))
        return self._ladder(mast_m, limits, self._too_low(mast_m) if mast_m else [])

    def for_forecast(self) -> Ladder:
        limits = []
        for rung, named in zip(self.rungs, self._named(), strict=True):
            site_gust_ms = wind_from("pressure", rung.pressure_pa, rung.height_m, rung.terrain, FORECAST_M).gust_ms
            gust_ms = min(FORECAST_GUST_FACTOR * rung.basic_speed_ms, site_gust_ms)
            limits.append(Limit(**named, height_m=FORECAST_M, gust_ms=gust_ms, mean_ms=rung.basic_speed_ms))
        return self._ladder(FORECAST_M, limits, [])

    def _named(self) -> list[dict[str, Any]]:
        last = {rung.structure: rung for rung in sorted(self.rungs, key=lambda rung: rung.stage_number)}
        return [
            {
                "name": _name(rung),
                "structure": rung.structure,
                "stage": rung.stage,
                "action": rung.action,
                "lead_time_min": rung.lead_time_min,
                "basic_speed_ms": rung.basic_speed_ms,
                "last": last[rung.structure] is rung,
                "until": None if last[rung.structure] is rung else _name(last[rung.structure]),
            }
            for rung in self.rungs
        ]

    def _ladder(self, height_m: float | None, limits: list[Limit], doubts: list[Notice]) -> Ladder:
        if self.without_limit or not limits:
            whose = some_of(list(self.without_limit)) or "this job"
            message = f"The allowed wind is not established for {whose}."
            doubts = [*doubts, Notice("wind_limit_unknown", message, {"command": "anchorlog plan JOB"})]
        return Ladder(
            height_m=height_m,
            limits=sorted(limits, key=lambda limit: limit.gust_ms),
            doubts=doubts,
            warning_share=self.warning_share,
            action_share=self.action_share,
        )

    def _too_low(self, mast_m: float) -> list[Notice]:
        needed_m = max((least_mast_m(rung.height_m, rung.terrain) for rung in self.rungs), default=0.0)
        if mast_m >= needed_m - 1e-9:
            return []
        message = (
            f"An anemometer at {mast_m:g} m is not in the free wind (DK 3.3): it can show that a limit was passed, "
            f"but not that none was. Mount it at {needed_m:g} m or more."
        )
        return [Notice("mast_too_low", message, values={"mast_m": mast_m, "needed_m": needed_m})]


def _name(rung: Rung) -> str:
    return f"{rung.structure[:120]}: {rung.stage[:70]}" if rung.stage else rung.structure
