"""The job that the host loads: checked once, so that nothing in it can stop the rig in the field."""

from anchorrig.calibrating import is_number

JOB_VERSIONS = (1, 2)  # 2 has zones or a share of the load, which the first firmware would overlook
LONGEST_TEXT = 200
LONGEST_ACTION = 1000


def check(job: object) -> None:
    if not isinstance(job, dict) or job.get("version") not in JOB_VERSIONS:
        raise ValueError(f"This rig reads jobs up to version {JOB_VERSIONS[-1]}. Run `anchorlog rig install`.")
    _need(_is_text(job.get("id")), "id")
    for key in ("name", "stamp"):
        _need(_is_text_or_absent(job.get(key)), key)
    _need(job.get("procedure") in (None, "creep", "peak"), "procedure")
    _need(_is_positive_or_absent(job.get("movement_limit_mm")), "movement limit")
    _need(_is_angle(job.get("steeper_allowed_deg", 0)), "allowance for steeper pulls")
    _need(all(_is_text(log_id) for log_id in _list(job, "logs", 500)), "logs")
    for line in _named(job, "pins", 60):
        _check_line(line)
    for point in _named(job, "points", 200):
        usable = is_number(point.get("design_force_kn")) and _is_angle(point.get("angle_deg"))
        usable = usable and is_number(point.get("count", 1)) and _is_text_or_absent(point.get("zone"))
        _need(usable, "point " + point["name"])
    for stand in _named(job, "stands", 20):
        check_stand(stand)
    for guy in _named(job, "guys", 30):
        check_guy(guy)
    if job.get("wind") is not None:
        _check_wind(job["wind"])


def check_stand(stand: dict) -> None:
    name = stand.get("name")
    _need(_is_text(name), "stands")
    _need(is_number(stand.get("limit_pct_g")) and stand["limit_pct_g"] > 0, f"limit of stand {name}")
    _need(stand.get("measure") in (None, "rms", "peak"), f"measure of stand {name}")
    _need(stand.get("action") is None or _is_text(stand["action"], LONGEST_ACTION), f"action of stand {name}")
    _need(all(_is_text(position) for position in _list(stand, "positions", 50)), f"positions of stand {name}")


def check_guy(guy: dict) -> None:
    name = guy.get("name")
    _need(_is_text(name), "guys")
    _need(_is_within(guy.get("limit_kn"), 1e-3, 1e6), f"limit of guy {name}")
    usable = all(_is_positive_or_absent(guy.get(key)) for key in ("force_kn", "basic_speed_ms"))
    _need(usable and (guy.get("permanent_kn") is None or is_number(guy["permanent_kn"])), f"forces of guy {name}")


def check_mast(mast: dict) -> None:
    name = mast.get("name")
    _need(_is_text(name), "masts")
    _need(_is_positive_or_absent(mast.get("mast_m")), f"height of mast {name}")
    _need(all(_is_within(mast.get(key), 0, 1) for key in ("warning_share", "action_share")), f"shares of mast {name}")
    _need(all(_is_text(doubt, LONGEST_ACTION) for doubt in _list(mast, "doubts", 20)), f"doubts of mast {name}")
    for stage in _named(mast, "stages", 8):
        usable = all(_is_within(stage.get(key), 0, 1000) for key in ("gust_ms", "mean_ms"))
        usable = usable and (stage.get("action") is None or _is_text(stage["action"], LONGEST_ACTION))
        _need(usable and is_number(stage.get("more", 0)), "wind stage " + stage["name"])


def _check_wind(wind: dict) -> None:
    _need(isinstance(wind, dict) and _is_positive_or_absent(wind.get("cup_constant_ms")), "wind")
    for mast in _named(wind, "masts", 3):
        check_mast(mast)


def _check_line(line: dict) -> None:
    of_pin = " of pin " + line["name"]
    _need(_is_text_or_absent(line.get("zone")), "zone" + of_pin)
    _need(line.get("angle_deg") is None or _is_angle(line["angle_deg"]), "angle" + of_pin)
    for key in ("target_kn", "expected_kn", "diameter_mm", "depth_mm"):
        _need(line.get(key) == 0 or _is_positive_or_absent(line.get(key)), key + of_pin)
    _need(_is_within(line.get("load_share", 1), 0.01, 1), "load_share" + of_pin)
    _need(all(_is_test(test) for test in _list(line, "tests", 200)), "tests" + of_pin)
    logs = _list(line, "test_logs", 200)
    _need(len(logs) in (0, len(line.get("tests") or [])) and all(map(_is_test_log, logs)), "test_logs" + of_pin)
    _need(all(_is_pull(pull) for pull in _list(line, "pulls", 50)), "pulls" + of_pin)
    _need(all(_is_saving(saving) for saving in _list(line, "saves", 500)), "saves" + of_pin)


def _need(holds: bool, what: str) -> None:
    if not holds:
        raise ValueError(f"The rig cannot use the job's {what}: missing, impossible or too long.")


def _list(record: dict, key: str, most: int) -> list:
    values = record.get(key) or []
    _need(isinstance(values, list) and len(values) <= most, f"{key} (at most {most})")
    return values


def _named(job: dict, key: str, most: int) -> "list[dict]":
    records = _list(job, key, most)
    _need(all(isinstance(record, dict) and _is_text(record.get("name")) for record in records), key)
    return records


def _is_text(value: object, longest: int = LONGEST_TEXT) -> bool:
    return isinstance(value, str) and len(value) <= longest


def _is_text_or_absent(value: object) -> bool:
    return value is None or _is_text(value)


def _is_positive_or_absent(value: "float | None") -> bool:
    return value is None or (is_number(value) and value > 0)


def _is_angle(value: "float | None") -> bool:
    return _is_within(value, 0, 180)


def _is_within(value: "float | None", least: float, most: float) -> bool:
    return value is not None and is_number(value) and least <= value <= most


def _is_test(test: object) -> bool:
    if not isinstance(test, (list, tuple)) or len(test) != 3:
        return False
    return is_number(test[0]) and test[0] >= 0 and _is_angle(test[1]) and _is_text_or_absent(test[2])


def _is_test_log(log: object) -> bool:
    return (
        isinstance(log, (list, tuple)) and len(log) == 3 and _is_text_or_absent(log[0]) and _is_text_or_absent(log[2])
    )


def _is_pull(pull: object) -> bool:
    if not isinstance(pull, dict) or not _is_angle(pull.get("angle_deg")):
        return False
    return is_number(pull.get("target_kn")) and pull["target_kn"] >= 0


def _is_saving(saving: object) -> bool:
    return isinstance(saving, (list, tuple)) and len(saving) == 2 and all(is_number(n) and n > 0 for n in saving)
