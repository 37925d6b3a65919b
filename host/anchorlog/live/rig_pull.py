"""A rig's pull test on the page."""

from anchorlog.live.channel import Reading
from anchorlog.live.rig_reply import Reply
from anchorlog.live.states import State

_CURVE_POINTS = 400
_SHOWN = ("load_kn", "movement_mm", "prompt", "next_kn", "countdown_s", "rate_mm_h")


class PullCurve:
    """A long test's curve is thinned, so that it stays whole."""

    def __init__(self) -> None:
        self._points: list[dict[str, float | None]] = []
        self._step_s = 0.5
        self._due_s = 0.0

    def reading(self, reply: Reply) -> Reading:
        """Add this reply to the curve."""
        figures = {key: getattr(reply, key) for key in _SHOWN}
        time_s = reply.t_ms / 1000
        if not self._points and not reply.next_kn:  # until it has its zero, the rig tells where the wire happens to be
            figures |= {"load_kn": 0.0, "movement_mm": 0.0} if reply.prompt == "HANDS OFF" else {}
        elif time_s >= self._due_s:
            load_kn, movement_mm = _rounded(reply.load_kn), _rounded(reply.movement_mm)
            self._points.append({"time_s": time_s, "load_kn": load_kn, "movement_mm": movement_mm})
            self._due_s = time_s + self._step_s
        if len(self._points) > _CURVE_POINTS:
            self._points, self._step_s = self._points[::2], 2 * self._step_s
        return Reading(State.PULL, figures=figures | {"curve": self._points})


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
