"""Pull tests and logs made by formula, so that the right result is known by construction."""

import math
import struct

from anchorcore import logformat

COUNTS_PER_KN = 80_000
EXCITATION = 26_000
CALIBRATION = {
    "version": 1,
    "force": {"zero_counts": 1200, "counts_per_kn": COUNTS_PER_KN, "range_kn": 50, "date": "2027-05-01"},
    "movement": {"zero_ratio": 0.1, "mm_per_ratio": 200.0, "travel_mm": 150, "date": "2027-05-01"},
}


class Curve:
    """Rows of (time_s, load_kn, movement_mm), two a second, starting with 10 s at rest."""

    def __init__(self, spring_mm_per_kn=0.4):
        self.spring_mm_per_kn = spring_mm_per_kn
        self.rows = []
        self.load_kn = self.set_mm = 0.0
        self.wait(10)

    def _row(self):
        self.rows.append((len(self.rows) / 2, self.load_kn, self.set_mm + self.spring_mm_per_kn * self.load_kn))

    def wait(self, seconds):
        return self.hold(0, 0, seconds)

    def to(self, load_kn, set_mm=0.0, seconds=5):
        step_kn = (load_kn - self.load_kn) / (2 * seconds)
        for _ in range(2 * seconds):
            self.load_kn += step_kn
            self.set_mm += set_mm / (2 * seconds)
            self._row()
        return self

    def hold(self, first_mm_h, last_mm_h, seconds=120, sag=0.0):
        """The creep rate goes from the first to the last, most of the way within 15 s."""
        sag_kn = sag * self.load_kn / (2 * seconds)
        for half_seconds in range(2 * seconds):
            self.set_mm += (last_mm_h + (first_mm_h - last_mm_h) * math.exp(-half_seconds / 16)) / 7200
            self.load_kn -= sag_kn
            self._row()
        return self

    def step(self, load_kn, last_mm_h=5, set_mm=0.0):
        return self.to(load_kn, set_mm).hold(last_mm_h + 200, last_mm_h)

    def unload(self):
        return self.to(0).wait(15)


def proof(load_kn):
    return Curve().step(load_kn / 2).step(load_kn).unload().rows


def write_csv(path, rows):
    path.write_text("Time (s),Load (kN),Movement (mm)\n" + "".join(f"{t},{kn:.4f},{mm:.4f}\n" for t, kn, mm in rows))
    return path


def log_bytes(rows, log_id=b"\xa1\xb2\xc3\xd4\x00\x00\x00\x01", end=None, closed=True, **header):
    """A pull log with one block for each 2 s. Its gauge starts 20 mm out."""
    header = {"kind": "pull", "started": "2027-06-10T09:00:00", "rule": 1, "calibration": CALIBRATION} | header
    samples = [
        struct.pack(
            "<IihhB",
            round(time_s * 1000),
            round(1200 + load_kn * COUNTS_PER_KN),
            round(EXCITATION * (0.1 + (20 + movement_mm) / 200)),
            EXCITATION,
            0,
        )
        for time_s, load_kn, movement_mm in rows
    ]
    payloads = [(logformat.HEADER, payload) for payload in logformat.header_payloads(header)]
    payloads += [(logformat.PULL_SAMPLES, b"".join(samples[at : at + 4])) for at in range(0, len(samples), 4)]
    if closed:
        payloads += [(logformat.END, payload) for payload in logformat.json_payloads({"t_ms": 0, "result": end})]
    return b"".join(logformat.make_block(log_id, number, *each) for number, each in enumerate(payloads))
