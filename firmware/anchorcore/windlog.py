"""Wind readings as a log holds them, for the rig and the laptop alike. See docs/formats.md."""

import struct

from anchorcore.windmeter import centimetres

WIND_SAMPLES = 19  # the block type
WIND_SAMPLE = "<IHHH"  # time_ms, speed and gust in cm/s, the source's stated interval in s
WIND_SAMPLE_BYTES = 10
NO_SPEED = 0xFFFF


def pack_reading(
    block: bytearray, at: int, t_ms: int, speed_ms: "float | None", gust_ms: "float | None" = None, interval_ms: int = 0
) -> None:
    """Write what `WindMonitor.add` was given. The host then finds just what the watch found."""
    speed_cms, gust_cms = centimetres(speed_ms), centimetres(gust_ms)
    struct.pack_into(
        WIND_SAMPLE,
        block,
        at,
        t_ms,
        NO_SPEED if speed_cms is None else speed_cms,
        NO_SPEED if gust_cms is None else gust_cms,
        min(interval_ms // 1000, 0xFFFF),
    )
