"""`watch --demo`: a simulated rig and two simulated phones, under a crowd that goes over the limit in every song."""

import math
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain

import numpy as np

from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.stand import Agreements
from anchorlog.rig.watching import watching_rig

# Seconds into the song, and the level then as a share of the limit.
_SONG_S = (0, 8, 14, 18, 20, 32, 35, 60, 90)
_SHARES = (0.3, 0.5, 0.85, 0.85, 1.4, 1.3, 0.2, 0.55, 0.3)
_POSITIONS = ("front edge", "top row", "stairs")
_PHONE_SHARES = (0.62, 0.4)  # of the level at the rig


@contextmanager
def demo_sources(agreements: Agreements) -> Iterator[list[str]]:
    """As the operator would type them. With a job, they are on its first stand."""
    stand = next(iter(agreements.stands.values()), None)
    names = list(dict.fromkeys(chain(stand.positions if stand else (), _POSITIONS)))
    typed = [f"{stand.name}/{name}" if stand else name for name in names]
    _, agreed = agreements.place(typed[0])
    started_s = time.monotonic()

    def level_pct_g() -> float:
        time_s = time.monotonic() - started_s
        share = np.interp(time_s % _SONG_S[-1], _SONG_S, _SHARES) * (1 + 0.06 * math.sin(time_s))
        return float(share) * agreed.limit_pct_g / (math.sqrt(2) if agreed.measure == "peak" else 1)

    def phone(share: float) -> MockPhone:
        phone = MockPhone()
        phone.vertical_pct_g = lambda _: share * level_pct_g()
        phone.horizontal_pct_g = lambda _: 0.3 * share * level_pct_g()
        return phone

    rig_stand = vars(agreed) | {"name": agreed.stand or "demo", "positions": names[:1]}
    with ExitStack() as stack:
        addresses = [stack.enter_context(watching_rig(rig_stand, level_pct_g)).address]
        addresses += [stack.enter_context(served_in_thread(phone(share).application())) for share in _PHONE_SHARES]
        started_s = time.monotonic()
        yield [f"{name}={address}" for name, address in zip(typed, addresses, strict=False)]
