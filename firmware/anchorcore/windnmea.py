"""The wind speed in NMEA 0183's MWV sentence: `$WIMWV,angle,R|T,speed,unit,A|V*checksum`."""

BAUD = 4800
LONGEST_LINE_BYTES = 200  # a sentence has at most 82, but a logger may put its own stamp in front

_UNITS_MS = {b"M": 1.0, b"N": 1852 / 3600, b"K": 1 / 3.6, b"P": 0.44704, b"S": 0.44704, b"F": 0.3048 / 60}
_VALID = (b"A", b"00")  # Gill's sensors can send a numeric status
_HEX = b"0123456789ABCDEF"


def checksum(body: bytes) -> bytes:
    """Of what stands between the $ and the *."""
    total = 0
    for byte in body:
        total ^= byte
    return bytes((_HEX[total >> 4], _HEX[total & 15]))


def sentence(speed_ms: "float | None", angle_deg: int = 0) -> bytes:
    """What an anemometer would send. None gives a void reading."""
    body = (f"WIMWV,{angle_deg},R," + (",M,V" if speed_ms is None else f"{speed_ms:.2f},M,A")).encode()
    return b"$" + body + b"*" + checksum(body) + b"\r\n"


def fields_of(line: bytes) -> "list[bytes]":
    """The fields of the line's last sentence. None of them unless its checksum holds: a cut line reads too low."""
    start, star = line.rfind(b"$"), line.rfind(b"*")
    if not 0 <= start < star or line[star + 1 : star + 3].upper() != checksum(line[start + 1 : star]):
        return []
    return line[start + 1 : star].split(b",")


def _speed_ms(fields: "list[bytes]") -> "float | None":
    digits = fields[3].replace(b".", b"", 1)
    if not digits.isdigit() or fields[4] not in _UNITS_MS or (len(fields) > 5 and fields[5] not in _VALID):
        return None
    return float(fields[3].decode()) * _UNITS_MS[fields[4]]


class MwvReader:
    """Boats send each reading twice, as R and as T. So T counts only until an R has been seen."""

    def __init__(self) -> None:
        self._rest = b""
        self._has_relative = False

    def feed(self, data: bytes) -> "list[float | None]":
        """The speed in m/s of each MWV sentence that these bytes complete; None for a void one."""
        lines = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        self._rest = lines.pop()[-LONGEST_LINE_BYTES:]
        speeds_ms: list[float | None] = []
        for line in lines:
            if line:
                speeds_ms += self.take(fields_of(line[-LONGEST_LINE_BYTES:]))
        return speeds_ms

    def take(self, fields: "list[bytes]") -> "list[float | None]":
        """The speed in one sentence, or nothing if it is not ours to read."""
        if len(fields) < 5 or fields[0][2:] != b"MWV":
            return []
        speed_ms = _speed_ms(fields)
        if fields[2] == b"R":
            self._has_relative = True
        elif self._has_relative:
            return []
        return [speed_ms]
