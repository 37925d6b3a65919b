"""Job files and pull logs whose results are known by construction."""

import hashlib
import json
import struct

from anchorcore import logformat

LONG = {"diameter": "35 mm", "depth": "120 cm"}  # 7.14 kN at 45° in dense sand, and 2.73 kN at 0°
SHORT = {"diameter": "25 mm", "depth": "80 cm"}
WIND = {"factor": 1.2, "wind_pressure": "500 N/m2", "height": "5 m", "terrain": "II"}
WEATHER = {"action": "Clear the tent", "lead_time": "45 min", "responsible": "Site manager", "service": "DMI"}
CALIBRATION = {
    "version": 1,
    "force": {"zero_counts": 0, "counts_per_kn": 100_000, "range_kn": 50, "date": "2027-01-10", "reference": "R-7"},
    "movement": {"zero_ratio": 0, "mm_per_ratio": 150, "travel_mm": 150, "date": "2027-01-10"},
}


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{toml(key)} = {toml(item)}" for key, item in value.items() if item is not None) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def guy(force="10 kN", angle=45, **keys):
    return {"name": "Guy", "pin": "long", "force": force, "angle": angle} | keys


def typed(*loads_kn, angle=45, **keys):
    return [{"pin": "long", "angle": angle, "load": f"{load_kn} kN"} | keys for load_kn in loads_kn]


def write_job(folder, soil="dense-sand", **tables):
    """One guy on long pins in dense sand, with whichever tables are given in place of those."""
    job = {
        "job": {"id": "fair"},
        "ground": {"soil": soil},
        "loads": {"factor": 1.2},
        "pins": {"long": LONG},
        "points": [guy()],
    } | tables
    path = folder / "job.toml"
    path.write_text("".join(f"{key} = {toml(table)}\n" for key, table in job.items() if table is not None), "utf-8")
    return path


def sound_job(folder, **changes):
    """A job that lacks nothing, and so is green. A table's keys are changed one by one, and None takes one away."""
    job = {
        "job": {"id": "fair", "procedure": "peak", "start": "2027-06-10", "end": "2027-06-14"},
        "ground": {"soil": "dense-sand", "groundwater": "deep", "tested": "wet", "in_use": "wet"},
        "loads": WIND,
        "weather": WEATHER,
        "tests": dated(17, 16, 18),
    }
    for name, table in changes.items():
        job[name] = job[name] | table if isinstance(table, dict) and name in job else table
    return write_job(folder, **job)


def dated(*loads_kn, **keys):
    return typed(*loads_kn, **{"date": "2027-06-08"} | keys)


def write_book(folder, name="tent.toml", **tables):
    """A structure file: six guys of 10 kN, of which 3 kN are pretension, for 500 N/m²."""
    loads = {"factor": 1.2, "wind_pressure": "500 N/m2", "height": "5 m"} | tables.pop("loads", {})
    book = {"loads": loads, "points": [guy(pin=None, count=6, permanent="3 kN")]} | tables
    text = "".join(f"{key} = {toml(table)}\n" for key, table in book.items() if table is not None)
    (folder / name).write_text(text, "utf-8")
    return {"name": "Bar", "file": name, "pin": "long"}


def write_reactions(folder, rows, name="reactions.csv", heading="Combination"):
    lines = [f"{heading},Node,Fx [kN],Fy [kN],Fz [kN]", *(",".join(map(str, row)) for row in rows)]
    (folder / name).write_text("\n".join(lines) + "\n")
    return {"file": name, "uplift": "-z", "pin": "long"}


def write_pull_log(folder, name, top_kn, steps=2, hold_s=80, **header):
    """A rig's log of an elastic pin that rests under each step, so that it holds at least `top_kn`."""
    header = {
        "kind": "pull",
        "started": "2027-06-10T09:00:00",
        "rig": "A1",
        "firmware": "0.1.0",
        "job": "fair",
        "pin": "long",
        "angle_deg": 45,
        "position": name,
        "calibration": CALIBRATION,
    } | header
    held_kn = [top_kn * step / steps for step in range(1, steps + 1) for _ in range(hold_s * 10)]
    samples = b"".join(
        struct.pack(logformat.PULL_SAMPLE, 100 * n, round(load_kn * 100_000), round(2000 + 100 * load_kn), 30_000, 0)
        for n, load_kn in enumerate([0] * 100 + held_kn + [0] * 150)
    )
    size = logformat.PAYLOAD_BYTES // logformat.PULL_SAMPLE_BYTES * logformat.PULL_SAMPLE_BYTES
    end = {"t_ms": 100 * (len(held_kn) + 250), "reason": "finished"}
    blocks = [(logformat.HEADER, payload) for payload in logformat.header_payloads(header)]
    blocks += [(logformat.PULL_SAMPLES, samples[at : at + size]) for at in range(0, len(samples), size)]
    blocks += [(logformat.END, payload) for payload in logformat.json_payloads(end)]
    path = folder / f"{name}.alg"
    path.write_bytes(b"".join(logformat.make_block(log_id(name), n, *block) for n, block in enumerate(blocks)))
    return path


def log_id(name):
    return hashlib.sha256(name.encode()).digest()[:8]


def open_codes(result):
    """Those that decide the verdict."""
    return {notice.code for notice in result.blockers + result.conditions}


def codes(holder):
    return {notice.code for notice in holder.warnings}
