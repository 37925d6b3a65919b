"""A rig's watch on a stand, held to what was agreed."""

import math
from dataclasses import replace

from anchorcore.alarm import DIRECTIONS, ExceedanceRule
from anchorlog.live.channel import Channel, Reading
from anchorlog.live.rig_reply import Reply
from anchorlog.live.stand import Agreement, Agreements, stand_reading
from anchorlog.live.states import Cause, State

_FAULT_CAUSES = {
    State.SENSOR: Cause.SENSOR,
    State.NO_DATA: Cause.SENSOR,
    State.SENSOR_MOVED: Cause.SENSOR_MOVED,
    State.WRONG_SCALE: Cause.WRONG_SCALE,
}


class RigOnStand:
    """Where the rig has not been told of the agreed limit, the rule runs here as well."""

    def __init__(self, channel: Channel, agreements: Agreements) -> None:
        self._channel = channel
        self._agreements = agreements
        self._rules: dict[Cause, ExceedanceRule] = {}
        self._direction: Cause | None = None  # of the rig's own exceedance
        self._lacks_peaks = False  # the agreed limit is a peak, and the rig measures RMS

    def place(self, name: str, reply: Reply) -> None:
        """Give the channel its position and the lower of the two limits."""
        own = Agreement(stand=reply.stand, measure=reply.measure, action=reply.action)
        own = replace(own, limit_pct_g=reply.limit_pct_g or own.limit_pct_g)
        name, agreed = self._agreements.place(name, own)
        self._lacks_peaks = (agreed.measure, own.measure) == ("peak", "rms")
        # A sine's peak is √2 times its RMS. A crowd's is more, so this catches some exceedances but proves no calm.
        limit_pct_g = agreed.limit_pct_g / math.sqrt(2) if self._lacks_peaks else agreed.limit_pct_g
        in_use = replace(agreed, limit_pct_g=min(limit_pct_g, own.limit_pct_g), measure=own.measure)
        self._agreements.apply(self._channel, name, in_use)
        notes = _disagreements(own, agreed, reply.position, name) if reply.watching else []
        self._channel.note("settings", " ".join(notes))
        if limit_pct_g < own.limit_pct_g - 0.01 and not self._rules:
            self._rules = {Cause(direction): ExceedanceRule(limit_pct_g) for direction in DIRECTIONS}

    def rigs_causes(self, reply: Reply) -> set[Cause]:
        """What the rig itself holds to be so."""
        if reply.state is not State.EXCEEDED:
            self._direction = None
            return {cause for state, cause in _FAULT_CAUSES.items() if state is reply.state}
        if reply.alarm in DIRECTIONS:
            self._direction = reply.alarm
        elif self._direction is None:
            sideways = (reply.horizontal_pct_g or 0.0) > (reply.vertical_pct_g or 0.0)
            self._direction = Cause.HORIZONTAL if sideways else Cause.VERTICAL
        return {self._direction} if self._direction else set()

    @property
    def own_causes(self) -> set[Cause]:
        """Exceedances of the agreed limit, by the readings so far."""
        return {cause for cause, rule in self._rules.items() if rule.active}

    def reading(self, reply: Reply, now_s: float) -> Reading:
        """Call it once for each reply."""
        state = State.SENSOR if reply.state in (State.NO_DATA, None) else State(reply.state)
        if reply.vertical_pct_g is None or reply.horizontal_pct_g is None:
            return Reading(state)
        levels_pct_g = (reply.vertical_pct_g, reply.horizontal_pct_g)
        for rule, level_pct_g in zip(self._rules.values(), levels_pct_g, strict=False):
            rule.add(now_s, level_pct_g)
        limit = self._channel.limit
        if self.own_causes:
            state = State.EXCEEDED
        elif state is State.OK and limit and max(levels_pct_g) >= limit.warning_level:
            state = State.WARNING
        elif state is State.OK and self._lacks_peaks:
            state = State.UNPROVEN
        return stand_reading(state, *levels_pct_g, reply.beat_hz)


def _disagreements(own: Agreement, agreed: Agreement, own_position: str | None, position: str) -> list[str]:
    """The rig's card is its record, and that goes by the rig's own settings."""
    notes = []
    if abs(agreed.limit_pct_g - own.limit_pct_g) > 0.01 or agreed.measure != own.measure:
        notes.append(
            f"The rig is set to {own.limit_pct_g:g} % g {own.measure}, not {agreed.limit_pct_g:g} {agreed.measure}. "
            "Set it again, or load the job on it."
        )
    if agreed.stand != own.stand:
        notes.append("The rig has not got this job.")
    elif own_position and own_position.casefold() != position.casefold():
        notes.append(f"The rig logs this as “{own_position}”.")
    return notes
