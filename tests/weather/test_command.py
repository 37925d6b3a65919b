import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from anchorcore.wind import WindMonitor
from anchorlog import AnchorlogError, edit_log, import_files
from anchorlog.job.load import load_job
from anchorlog.live.mock_weather import hourly, met_reply
from anchorlog.reports.weather_pages import weather_pages
from anchorlog.rig.job_weather import rig_entries
from anchorlog.workflows.assess import assess_job
from anchorlog.workflows.weather import check_weather
from tests.weather.logs import event, guy_log, log_id, wind_log
from tests.weather.winds import breeze, rung, write_job

ONE_DAY = 'start = 2026-06-12\nend = 2026-06-12\ntime_zone = "Europe/Copenhagen"'
TWO_MASTS = '[weather.masts.north]\nheight = "7 m"\n[weather.masts.south]\nheight = "10 m"'
MIDNIGHT, NOON = "2026-06-12T00:00:00", "2026-06-12T12:00:00"
FRONT = breeze(700) + [25] * 6 + breeze(200)
TENT = ["tent"]


def codes(notices):
    return [notice.code for notice in notices]


def table(folder, speeds_ms):
    path = folder / "wind.csv"
    path.write_text("Time (s),Wind (m/s)\n" + "".join(f"{at},{speed}\n" for at, speed in enumerate(speeds_ms)))
    return path


def archived(job, *paths):
    import_files(paths, db=job.parent / "anchorlog.db")
    return check_weather(job=job)


def test_the_command_gives_the_verdict_the_limit_and_a_plot(run, tmp_path):
    job = write_job(tmp_path)
    assert run("weather", table(tmp_path, breeze(900)), "--job", job).exit_code == 0
    result = run("weather", table(tmp_path, FRONT), "--job", job, "--json", "--plot", "wind.svg")
    found = result.json
    assert (result.exit_code, found["verdict"], found["gust_max_ms"]) == (3, "exceeded", 25)
    assert found["mean_max_ms"] == pytest.approx(8 + 6 * 17 / 600, abs=0.01)
    assert (found["limit"]["gust_ms"], found["limit"]["mean_ms"]) == pytest.approx((23.02, 14.81), abs=0.01)
    assert [(one["start_s"], one["end_s"]) for one in found["exceedances"]] == [(702, 705)]
    assert [one["code"] for one in found["warnings"]] == ["inspect_anchors"]
    assert "limit passed" in run("weather", "wind.csv", "--job", job).stdout
    assert (tmp_path / "wind.svg").stat().st_size


@pytest.mark.parametrize(
    ("job", "reason"),
    [
        ({"weather": 'anemometer = "4 m"'}, "mast_too_low"),
        ({"terrain": "IV"}, "mast_too_low"),
        ({"point": '[[points]]\nname = "Corner"\nforce = "2 kN"\nangle = 45'}, "wind_limit_unknown"),
    ],
)
def test_a_low_mast_or_an_unknown_limit_is_never_within(tmp_path, job, reason):
    result = check_weather(table(tmp_path, breeze(900)), job=write_job(tmp_path, **job))
    assert (result.verdict, codes(result.reasons)) == ("incomplete", [reason])


@pytest.mark.parametrize(
    ("speeds_ms", "reason"), [([8], "wind_too_short"), (breeze(200, 16), "wind_mean_unknown"), (FRONT, "wind_exceeded")]
)
def test_a_record_that_is_too_short_to_show_a_gust_or_a_mean_says_so(tmp_path, speeds_ms, reason):
    result = check_weather(wind_log(tmp_path / "a.alg", NOON, speeds_ms), job=write_job(tmp_path))
    assert not result.ok and reason in codes(result.reasons)


def test_a_file_is_of_the_lowest_mast_unless_another_is_named(tmp_path):
    path, job = table(tmp_path, breeze(60)), write_job(tmp_path, TWO_MASTS)
    assert [check_weather(path, job=job, mast=mast).limit.height_m for mast in (None, "South", "12 m")] == [7, 10, 12]
    with pytest.raises(AnchorlogError, match="north, south"):
        check_weather(path, job=job, mast="east")
    unstated = check_weather(path, job=write_job(tmp_path, ""))
    assert (unstated.limit.height_m, codes(unstated.warnings)) == (5, ["mast_height_assumed"])


# Over the 23.02 m/s that hold at 7 m, and under the 24.2 at 10 m.
BETWEEN_MASTS = breeze(60) + [23.5] * 5 + breeze(60)


@pytest.mark.parametrize(
    ("logged_m", "stated_m", "verdict"), [(10, 7, "exceeded"), (7, 10, "exceeded"), (10, 10, "within")]
)
def test_the_lower_of_the_logs_mast_and_the_jobs_governs(tmp_path, logged_m, stated_m, verdict):
    job = write_job(tmp_path, f'anemometer = "{stated_m} m"')
    result = archived(job, wind_log(tmp_path / "a.alg", NOON, BETWEEN_MASTS, mast_m=logged_m))
    assert (result.verdict, result.limit.height_m) == (verdict, min(logged_m, stated_m))
    assert ("mast_height_differs" in codes(result.warnings)) == (logged_m != stated_m)


def test_a_person_can_say_that_the_mast_really_stood_higher(tmp_path):
    job, log = write_job(tmp_path), wind_log(tmp_path / "a.alg", NOON, BETWEEN_MASTS, mast_m=10)
    assert archived(job, log).verdict == "exceeded"
    edit_log(log_id(log).hex(), mast="10 m", reason="Lowered the day after", db=tmp_path / "anchorlog.db")
    result = check_weather(job=job)
    assert (result.verdict, "mast_height_differs" in codes(result.warnings)) == ("within", True)


@pytest.mark.parametrize(
    ("mean_ms", "gust_factor", "verdict", "warnings"),
    [
        (11, 1.5, "within", []),
        (11, None, "within", ["forecast_without_gusts"]),
        (14.5, 1.2, "within", ["forecast_calls_for_action"]),
        (16, 1.2, "exceeded", ["forecast_calls_for_action"]),
        (11, 2.3, "exceeded", ["forecast_calls_for_action"]),
    ],
)
def test_a_saved_forecast(run, tmp_path, mean_ms, gust_factor, verdict, warnings):
    outlooks = hourly([5, 5, 5, mean_ms, 5], gust_factor, datetime(2026, 6, 12, 12, tzinfo=UTC))
    (tmp_path / "saved.json").write_text(json.dumps(met_reply(outlooks), indent=2), "utf-16")
    job = write_job(tmp_path, about=ONE_DAY)
    result = check_weather("saved.json", job=job)
    assert (result.verdict, codes(result.warnings)) == (verdict, warnings)
    assert ("2026-06-12 15:15:00" in run("weather", "saved.json", "--job", job).stdout) == bool(result.calls)


def test_the_archive_must_cover_the_days_of_use(tmp_path):
    job = write_job(tmp_path, about=ONE_DAY)
    assert codes(check_weather(job=job).reasons) == ["no_wind_record"]
    morning = archived(job, wind_log(tmp_path / "a.alg", MIDNIGHT, breeze(720), step_s=60))
    assert (codes(morning.reasons), morning.gaps[0].start_s, morning.gaps[0].end_s) == (["wind_gap"], 43140, 86400)
    whole = archived(job, wind_log(tmp_path / "b.alg", "2026-06-12T10:00:00", breeze(720), step_s=60, utc_offset_min=0))
    assert whole.verdict == "within"
    assert archived(job, wind_log(tmp_path / "false start.alg", NOON, [8])).verdict == "within"
    later = archived(job, wind_log(tmp_path / "c.alg", "2026-06-13T09:00:00", FRONT))
    assert (later.verdict, later.gust_max_ms) == ("within", 12.75)
    assert {"wind_exceeded_outside_use", "inspect_anchors"} <= set(codes(later.warnings))


@pytest.mark.parametrize(("resumed", "gaps"), [("12:10:19", []), ("12:29:59", [(4199, 5399)])])
def test_a_coarse_table_hides_no_hole_between_other_logs(tmp_path, resumed, gaps):
    station = wind_log(tmp_path / "a.alg", "2026-06-12T11:00:00", breeze(7), step_s=600)
    before = wind_log(tmp_path / "b.alg", NOON, breeze(600))
    after = wind_log(tmp_path / "c.alg", f"2026-06-12T{resumed}", breeze(600))
    assert [(gap.start_s, gap.end_s) for gap in archived(write_job(tmp_path), station, before, after).gaps] == gaps


def test_only_the_opening_hours_must_be_covered_but_a_gust_at_night_counts(tmp_path):
    job = write_job(tmp_path, 'anemometer = "7 m"\nopens = "12:00"\ncloses = "2:00"', ONE_DAY)
    short = archived(job, wind_log(tmp_path / "a.alg", NOON, breeze(13 * 60), step_s=60))
    assert [(gap.start_s, gap.end_s) for gap in short.gaps] == [(25 * 3600 - 60, 26 * 3600)]
    whole = archived(job, wind_log(tmp_path / "b.alg", "2026-06-13T01:00:00", breeze(61), step_s=60))
    assert (whole.verdict, codes(whole.warnings)) == ("within", ["wind_unwatched_when_closed"])
    assert archived(job, wind_log(tmp_path / "c.alg", "2026-06-12T04:00:00", FRONT)).verdict == "exceeded"


def checks(job):
    assessment = assess_job(load_job(job), stands=True)
    return {check.subject: check.state for check in assessment.checks[1:]}, assessment.verdict


def test_during_the_days_of_use_the_wind_is_a_condition_and_blocks_nothing(tmp_path):
    today = datetime.now(UTC).date()
    job = write_job(tmp_path, about=f'start = {today - timedelta(1)}\nend = {today + timedelta(1)}\ntime_zone = "UTC"')
    log = wind_log(tmp_path / "a.alg", f"{today - timedelta(1)}T00:00:00", breeze(60), step_s=60, utc_offset_min=0)
    result = archived(job, log)
    assert (result.verdict, codes(result.reasons)) == ("incomplete", ["days_of_use_not_over"])
    assert checks(job) == ({"Wind in use": "not_made"}, "conditional")


@pytest.mark.parametrize(
    ("speeds_ms", "state", "verdict"),
    [
        (breeze(99), "met", "conditional"),
        (breeze(9) + [None] * 40, "not_established", "not_established"),
        (FRONT, "not_met", "not_met"),
    ],
)
def test_the_wind_goes_into_the_sites_verdict(tmp_path, speeds_ms, state, verdict):
    job = write_job(tmp_path)
    assert checks(job)[0] == {}
    archived(job, wind_log(tmp_path / "a.alg", NOON, speeds_ms))
    assert checks(job) == ({"Wind in use": state}, verdict)


@pytest.mark.parametrize(
    ("loads_kn", "state", "verdict"),
    [
        (breeze(20, 2), "met", "conditional"),
        (breeze(20, 2) + [0] * 120, "not_made", "conditional"),
        (breeze(20, 10), "not_met", "not_met"),
    ],
)
def test_a_guy_needs_no_anemometer_beside_it(tmp_path, loads_kn, state, verdict):
    job = write_job(tmp_path)
    archived(job, guy_log(tmp_path / "a.alg", NOON, loads_kn))
    assert checks(job) == ({"Wind in use": "not_made", "Guys in use": state}, verdict)


def test_each_listed_mast_must_cover_and_a_watch_goes_on_across_its_files(tmp_path):
    job = write_job(tmp_path, TWO_MASTS)
    first = wind_log(tmp_path / "a.alg", NOON, breeze(600), position="north")
    more = {"position": "north", "series": log_id(first).hex(), "offset_ms": 600_000}
    north = archived(job, first, wind_log(tmp_path / "b.alg", "2026-06-12T12:10:00", breeze(300), **more))
    assert (north.verdict, north.duration_s, codes(north.warnings)) == ("incomplete", 899, ["days_of_use_unknown"])
    assert archived(job, wind_log(tmp_path / "c.alg", NOON, breeze(900), position="south")).verdict == "within"


@pytest.mark.parametrize(
    ("starts", "step_s", "verdict"),
    [
        (["12:06:00"], 1, "exceeded"),
        (["12:06:20"], 1, "exceeded"),
        (["12:05:55"], 1, "exceeded"),
        (["12:02:00", "12:04:00", "12:06:00", "12:08:00", "12:10:00"], 1, "exceeded"),
        (["12:06:00"], 60, "exceeded"),
        (["12:20:00"], 1, "incomplete"),
    ],
)
def test_the_mean_runs_on_across_a_restart(tmp_path, starts, step_s, verdict):
    """Twelve minutes at 15.2 m/s, over the limit of 14.81 for the mean. No gust is over 23.02, and no log is long."""
    speeds_ms = [15.2 + number % 2 / 50 for number in range(720 // (len(starts) + 1) // step_s)]
    logs = [
        wind_log(tmp_path / f"{number}.alg", f"2026-06-12T{start}", speeds_ms, step_s=step_s)
        for number, start in enumerate(["12:00:00", *starts])
    ]
    result = archived(write_job(tmp_path), *logs)
    assert (result.verdict, result.mean_max_ms) == (verdict, pytest.approx(15.21, abs=0.02))


def test_a_strong_spell_between_calms_is_found_across_a_restart_but_not_across_masts(tmp_path):
    first = wind_log(tmp_path / "a.alg", NOON, breeze(900) + breeze(360, 16), position="north")
    second = "2026-06-12T12:21:00", breeze(360, 16) + breeze(900)
    job = write_job(tmp_path, TWO_MASTS.replace("10 m", "7 m"))
    assert archived(job, first, wind_log(tmp_path / "b.alg", *second, position="south")).exceedances == []
    [passing] = archived(job, wind_log(tmp_path / "c.alg", *second, position="north")).exceedances
    assert (passing.start_s, passing.mean_max_ms) == pytest.approx((900 + 600 * (14.81 - 8) / 8, 16), abs=1.5)


@pytest.mark.parametrize("step_s", [1, 60])
@pytest.mark.parametrize(("by", "verdict"), [("resumed", "within"), (None, "exceeded")])
def test_an_action_excuses_the_mean_across_a_restart_only_if_the_watch_resumed(tmp_path, step_s, by, verdict):
    storm_ms = breeze(900 // step_s, 16)
    done = [event(60, "action_done", stages=TENT)]
    first = wind_log(tmp_path / "a.alg", NOON, breeze(180 // step_s) + storm_ms, done, step_s)
    again = [event(0, "action_done", stages=TENT, by=by)] if by else []
    second = wind_log(tmp_path / "b.alg", "2026-06-12T12:18:00", storm_ms[:6], again, step_s)
    assert archived(write_job(tmp_path), first, second).verdict == verdict


def test_an_imported_table_counts_once_its_start_is_known(tmp_path):
    job, db = write_job(tmp_path, about=ONE_DAY), tmp_path / "anchorlog.db"
    rows = [f"{minute},{speed},{2 * speed}" for minute, speed in enumerate(breeze(1440))]
    (tmp_path / "station.csv").write_text("\n".join(["Time (min),Wind (m/s),Gust (m/s)", *rows, ""]))
    [log] = import_files([tmp_path / "station.csv"], job="tent", db=db).logs
    assert codes(check_weather(job=job).reasons) == ["wind_gap", "wind_start_unknown"]
    edit_log(log.id, started=MIDNIGHT, reason="From the station's display", db=db)
    assert check_weather(job=job).verdict == "within"


@pytest.mark.parametrize(
    ("events", "verdict"),
    [
        ([event(600, "action_done", stages=TENT)], "within"),
        ([event(703, "action_done", stages=TENT)], "exceeded"),
        ([event(600, "action_done", stages=["another"])], "exceeded"),
        ([event(100, "action_done", stages=TENT), event(600, "all_clear", stages=TENT)], "exceeded"),
    ],
)
def test_only_an_action_recorded_beforehand_excuses_a_gust(tmp_path, events, verdict):
    result = check_weather(wind_log(tmp_path / "a.alg", NOON, FRONT, events), job=write_job(tmp_path))
    assert result.verdict == verdict
    assert [one.start_s for one in result.exceedances or result.secured] == [702]


def test_an_action_done_in_yesterdays_watch_excuses_nothing(tmp_path):
    yesterday = wind_log(tmp_path / "a.alg", "2026-06-11T12:00:00", breeze(60), [event(9, "action_done", stages=TENT)])
    assert archived(write_job(tmp_path), yesterday, wind_log(tmp_path / "b.alg", NOON, FRONT)).verdict == "exceeded"


def test_an_action_counts_at_every_mast_and_a_gust_in_two_logs_is_one(tmp_path):
    job = write_job(tmp_path)
    twice = archived(job, wind_log(tmp_path / "a.alg", NOON, FRONT), wind_log(tmp_path / "b.alg", NOON, FRONT))
    assert len(twice.exceedances) == 1
    page = wind_log(tmp_path / "c.alg", "2026-06-12T12:10:00", breeze(200), [event(9, "action_done", stages=TENT)])
    assert archived(job, page).verdict == "within"


def test_the_report_tells_each_alarm_and_its_answer_and_asks_for_an_inspection(run, tmp_path):
    alarms = [
        event(10, "alarm", cause="no_data"),
        event(22, "acknowledged", by="page", name="Ann"),
        event(702, "alarm", cause="exceeded", stages=TENT),
    ]
    first = wind_log(tmp_path / "a.alg", NOON, FRONT, alarms)
    after = [event(4, "acknowledged", by="button"), event(30, "alarm", cause="stuck")]
    resumed = wind_log(tmp_path / "b.alg", "2026-06-12T12:15:10", breeze(60), after, resumes=log_id(first).hex())
    guy = guy_log(tmp_path / "c.alg", NOON, [speed_ms / 4 for speed_ms in FRONT])
    job = write_job(tmp_path)
    text = str(weather_pages(archived(job, first, resumed, guy)))
    for words in [
        "no readings; acknowledged by Ann (page) at 2026-06-12 12:00:22, after 12 s",
        "limit passed for tent; acknowledged by button at 2026-06-12 12:15:14",
        "stuck on one value; never acknowledged",
        "Inspect the anchors",
    ]:
        assert words in text
    assert text.count("Plot(") == 2
    run("report", job, "-o", "report.pdf")
    assert "acknowledged by Ann" in "".join(page.extract_text() for page in PdfReader("report.pdf").pages)
    run("export", job, "-o", "job.xlsx")
    assert "Ann (page)" in CalamineWorkbook.from_path("job.xlsx").get_sheet_by_name("Wind events").to_python()[1]


def test_an_uncalibrated_guy_shows_nothing(tmp_path):
    result = check_weather(guy_log(tmp_path / "a.alg", NOON, breeze(5), calibration={}), job=write_job(tmp_path))
    assert (result.guys[0].verdict, codes(result.warnings)) == ("incomplete", ["guy_uncalibrated"])


@pytest.mark.parametrize(
    ("times_book", "verdict", "found"),
    [(0.8, "within", []), (1.3, "within", ["guy_over_book"]), (3, "exceeded", ["guy_alarm", "guy_over_book"])],
)
def test_a_guys_force_is_held_against_the_tent_book(tmp_path, times_book, verdict, found):
    speeds_ms = breeze(300) + [15] * 5 + breeze(300)
    loads_kn = [times_book * (1 + 8 * (speed_ms / 23.02) ** 2) for speed_ms in speeds_ms]
    logs = wind_log(tmp_path / "a.alg", NOON, speeds_ms), guy_log(tmp_path / "b.alg", NOON, loads_kn)
    result = archived(write_job(tmp_path), *logs)
    assert (result.verdict, result.guys[0].book_share) == (verdict, pytest.approx(times_book, abs=0.01))
    assert [code for code in codes(result.reasons + result.warnings) if "guy" in code] == found


def test_the_rig_gets_the_ladder_of_each_mast_and_the_guys(tmp_path):
    job = load_job(write_job(tmp_path, 'cup_constant = "2.25 mph"\n' + TWO_MASTS, point='permanent = "1 kN"'))
    entries = json.loads(json.dumps(rig_entries(job, assess_job(job))))
    north, south = entries["wind"]["masts"]
    assert entries["wind"]["cup_constant_ms"] == pytest.approx(1.00584)
    assert (north["name"], WindMonitor(north).stages[0].gust_ms, south["mast_m"]) == ("north", 23.02, 10)
    assert entries["guys"] == [
        {"name": "Guy", "limit_kn": 9, "force_kn": 9, "permanent_kn": 1, "basic_speed_ms": 15.77}
    ]


def test_a_ladder_too_long_for_the_rig_keeps_its_lowest_stages(tmp_path):
    job = load_job(write_job(tmp_path))
    rungs = [rung("Tent", str(pressure_pa), pressure_pa) for pressure_pa in range(100, 1100, 100)]
    [mast] = rig_entries(job, replace(assess_job(job), ladder=rungs))["wind"]["masts"]
    assert [stage["name"] for stage in mast["stages"]] == [f"Tent: {100 * number}" for number in range(1, 9)]
    assert (mast["stages"][-1]["more"], any(stage["last"] for stage in mast["stages"])) == (2, False)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("latitude = 56.1", "longitude"),
        ('opens = "25:00"\ncloses = "02:00"', "time of day"),
        ("warning_share = 0.95", "after the action"),
        ("action_share = 90", "0.75"),
        ('ntfy = "ntfy.example/secret"', "https://"),
        ('[weather.masts.north]\nsource = "tempest"', "height"),
    ],
)
def test_a_slip_in_the_weather_keys_is_named(tmp_path, keys, says):
    with pytest.raises(AnchorlogError, match=says) as refusal:
        load_job(write_job(tmp_path, keys))
    assert "secret" not in str(refusal.value)


def test_the_jobs_file_may_stand_for_its_id(tmp_path, run):
    (tmp_path / "site").mkdir()
    job = write_job(tmp_path / "site")
    assert run("import", table(tmp_path, FRONT), "--job", job, "--started", NOON).exit_code == 0
    assert check_weather(job=job).verdict == "exceeded"
    assert len(json.loads(run("list", "--job", job, "--json").stdout)["logs"]) == 1
    assert "missing.toml" in run("import", table(tmp_path, FRONT), "--job", "missing.toml").stderr


def test_a_log_under_the_wrong_job_is_told_how_to_move(tmp_path, run):
    run("import", table(tmp_path, FRONT), "--job", "fiar")
    again = " ".join(run("import", table(tmp_path, FRONT), "--job", "fair").output.split())
    assert "--job ... --reason ..." in again


@pytest.mark.parametrize(
    ("under", "started", "named"),
    [(None, NOON, True), ("job.toml", NOON, True), (None, "2026-05-01T12:00:00", False), ("elsewhere", NOON, False)],
)
def test_a_watch_in_the_days_of_use_that_may_be_this_jobs_is_a_condition(tmp_path, under, started, named):
    job = write_job(tmp_path, about=ONE_DAY)
    import_files([wind_log(tmp_path / "a.alg", started, FRONT, job=under)], db=tmp_path / "anchorlog.db")
    assert ("logs_not_counted" in codes(assess_job(load_job(job), stands=True).conditions)) == named


def test_an_action_done_under_a_name_that_the_job_has_lost_is_named(tmp_path):
    log = wind_log(tmp_path / "a.alg", NOON, FRONT, [event(9, "action_done", stages=["Tipi"])])
    assert "recorded as done for Tipi" in archived(write_job(tmp_path), log).reasons[0].message
