"""What crews get wrong, and what they can do about it from the buttons. Rig and host must then agree."""

import json
import shutil

import pytest

from anchorlog import evaluate_pull, list_logs, plan_job, sync_logs
from anchorlog.archive.store import open_archive
from anchorlog.rig.simulator import ServedRig
from anchorlog.workflows.plan import job_for_rig
from anchorrig.guide import RELEASE
from anchorsim import scenarios
from anchorsim.mishaps import ExposedRigging
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from tests.instrument.boards import JOB, events, log_paths, logs, make_bench, pulling
from tests.instrument.clumsy_jobs import clumsy_job

# A peak test takes seconds, and these tests are about what comes before and after it.
QUICK = {**JOB, "procedure": "peak", "points": JOB["points"][:2]}


def quick_bench(folder, **job):
    return make_bench(folder, job={**QUICK, **job}, file_blocks=512)


def edit_test(bench, number, action):
    """Of the list's `number`th test, newest first."""
    crew = bench.crew
    crew.choose("Tests")
    crew.wait_for("Tests 1/")
    for _ in range(number):
        crew.push("down")
    crew.push("ok")
    crew.press("EDIT")
    crew.choose(action)


def back_to_the_menu(bench):
    bench.crew.wait_until_asked()
    while not bench.crew.sees("Pull test"):
        bench.crew.push("back")
        bench.crew.wait_until_asked()


def discard(bench, number, reason):
    edit_test(bench, number, "Discard")
    if bench.crew.sees("IT GAVE"):
        bench.crew.press("GO ON")
    bench.crew.choose(reason)
    back_to_the_menu(bench)


def move(bench, number, zone):
    edit_test(bench, number, "Pin, zone")
    bench.crew.choose(zone)
    bench.crew.choose("long")
    if bench.crew.sees("IT GAVE"):
        bench.crew.press("GO ON")
    back_to_the_menu(bench)


def sync(folder, card="card"):
    return sync_logs(card=folder / card, db=folder / "anchorlog.db")


def archived_pulls(folder):
    with open_archive(folder / "anchorlog.db") as archive:
        return archive.logs(kind="pull")


def codes(result):
    return [notice.code for notice in result.warnings]


def swap_card(bench, folder, keep_as, put_in=None):
    bench.board.card.present = False
    bench.run(2)
    (folder / "card").rename(folder / keep_as)
    (folder / put_in).rename(folder / "card") if put_in else (folder / "card").mkdir()
    bench.board.card.present = True
    bench.run(6)


def test_three_pins_take_a_dozen_presses_from_menu_to_menu(tmp_path):
    bench = quick_bench(tmp_path)
    crew = bench.crew
    for number, keys in enumerate((("OK",), ("YES",), ("YES",))):
        bench.rig_up(Rigging(pin_holding(18.0), gauge_start_mm=20.0 - 3 * number))
        for key in (*keys, "ZERO", "NEXT"):
            bench.run_until(lambda key=key: key in crew.labels(), 200)
            crew.press(key)
    assert "PINS AT EACH POINT\nSide 2\nHjørne på øen 2" in crew.read_pages()
    assert crew.presses == 12 and crew.chosen() == "Pull test"
    assert [log.header.position for log in logs(tmp_path)] == ["place 1", "place 2", "place 3"]


def test_the_summary_has_all_that_the_office_needs_on_one_screen(tmp_path):
    bench = quick_bench(tmp_path)
    said = scenarios.three_pulls(bench, (18.0, 18.0, 18.0))[-1]
    summary = said[said.index("harbour 27-06-12") :].split("\n")
    assert [row[:8] for row in summary[2:5]] == [log.log_id[:8] for log in logs(tmp_path)]
    lowest_kn = min(evaluate_pull(path).failure_load_kn for path in log_paths(tmp_path))
    assert summary[6] == f"Zd {int(lowest_kn / 1.6 * 100) / 100:.2f} kN {6 * 2 + 4 * 2} pins" and len(summary) == 8


def test_later_pins_are_asked_for_no_more_than_the_lowest_so_far(tmp_path):
    bench = quick_bench(tmp_path, pins=[{**JOB["pins"][0], "tests": [[9.5, 45, "a"]]}])
    pulling(bench).run(2)
    assert logs(tmp_path)[0].header.target_kn == 9.5


def test_more_says_what_it_would_save_and_goes_for_that_load(tmp_path):
    bench = quick_bench(tmp_path, pins=[{**JOB["pins"][0], "saves": [[14.0, 20], [17.6, 14], [28.0, 10]]}])
    pulling(bench, 30.0).crew.wait_for("17.6 saves 6 pins", 100)
    bench.crew.press("MORE")
    bench.crew.wait_for("Target reached", 100)
    assert not bench.crew.sees("saves")  # 28 kN is past the gear's limit
    scenarios.finish_pull(bench)
    assert 17.6 <= evaluate_pull(log_paths(tmp_path)[0]).failure_load_kn < 19


def test_without_a_job_a_load_can_be_proved_in_kilograms(tmp_path):
    bench = make_bench(tmp_path, job=None)
    crew = bench.crew
    bench.rig_up(Rigging(pin_holding(18.0)))
    for item in ("kg or kN", "kg", "Pull test", "A", "Prove load"):
        crew.choose(item)
    crew.dial(800)
    crew.press("OK")
    crew.press("ZERO")
    said = scenarios.finish_pull(bench)
    on_host = evaluate_pull(log_paths(tmp_path)[0])
    assert (
        800 <= on_host.failure_load_kn * 101.97 < 950
        and f"AT LEAST\n{int(on_host.failure_load_kn * 101.9716)} kg" in said
    )


def test_tests_count_in_their_own_zone_at_its_share(tmp_path):
    line = {**JOB["pins"][0], "diameter_mm": 35, "depth_mm": 1200, "tests": [[16.0, 45, "a"], [17.0, 45, "b"]]}
    point = JOB["points"][0]
    bench = quick_bench(
        tmp_path,
        version=2,
        stamp="5ca1ab1e",
        pins=[
            {**line, "zone": "lawn"},
            {**line, "zone": "meadow", "load_share": 0.5, "tests": [[12.0, 45, "a"]] + line["tests"]},
        ],
        points=[{**point, "zone": "lawn"}, {**point, "name": "Wet side", "zone": "meadow"}],
    )
    bench.rig_up(Rigging(pin_holding(25.0)))
    scenarios.start_pull(bench, zone="meadow")
    said = scenarios.finish_pull(bench)
    assert "Design capacity\n3.75 kN" in said and "Wet side 3" in said and "\nSide" not in said  # 12 x 0.5 / 1.6
    assert "2 OF 3" in scenarios.read_results(bench, zone="lawn")
    header = logs(tmp_path)[0].header
    assert (header.zone, header.diameter_mm, header.depth_mm, header.job_stamp) == ("meadow", 35, 1200, "5ca1ab1e")

    move(bench, 0, "lawn")
    assert "3 tests" in scenarios.read_results(bench, zone="lawn")
    sync(tmp_path)
    assert archived_pulls(tmp_path)[0].header.zone == "lawn"


def test_a_discard_and_a_correction_reach_the_archive_once_by_card_and_by_cable(tmp_path):
    bench = quick_bench(tmp_path)
    scenarios.three_pulls(bench, (18.0, 18.0, 18.0))
    discard(bench, 1, "Gauge hit")
    edit_test(bench, 0, "Angle")
    bench.crew.dial(60)
    back_to_the_menu(bench)
    bench.restart()
    assert "2 OF 3" in scenarios.read_results(bench)
    assert codes(sync(tmp_path)) == [] and sync(tmp_path).logs == []
    by_card = archived_pulls(tmp_path)
    assert [entry.excluded for entry in by_card] == [None, "The gauge was disturbed", None]
    assert [len(entry.corrections) for entry in by_card] == [0, 1, 1] and by_card[2].header.angle_deg == 60
    with ServedRig(bench) as rig:
        for db in ("anchorlog.db", "cable.db"):
            sync_logs(port=rig.address, db=tmp_path / db)
            listed = list_logs(kind="pull", db=tmp_path / db).logs
            assert [log.corrections for log in listed] == [entry.corrections for entry in by_card]


def test_a_discard_can_be_taken_back_even_if_the_clock_is_lost_between(tmp_path):
    bench = quick_bench(tmp_path)
    scenarios.finish_pull(pulling(bench))
    discard(bench, 0, "Pumped")
    bench.board.rtc.lose_time()
    edit_test(bench, 0, "Count it")
    back_to_the_menu(bench)
    sync(tmp_path)
    assert "1 OF 3" in scenarios.read_results(bench) and archived_pulls(tmp_path)[0].excluded is None


def test_discarding_the_weakest_pin_is_shown_before_any_count(tmp_path):
    bench = quick_bench(tmp_path)
    assert "MEASURED" in scenarios.finish_pull(pulling(bench, 5.0))
    discard(bench, 0, "Bad pin")
    said = scenarios.three_pulls(bench, (18.0, 18.0, 18.0))[-1]
    assert said.index("A weaker pin was\ndiscarded") < said.index("Design capacity") and said.endswith(
        "ASK THE ENGINEER"
    )


def test_after_a_swap_of_cards_rig_and_host_both_know_that_a_test_is_missing(tmp_path):
    bench = quick_bench(tmp_path)
    scenarios.finish_pull(pulling(bench, 5.0, "west"))
    swap_card(bench, tmp_path, "first card")
    said = scenarios.three_pulls(bench, (18.0, 18.0, 18.0))[-1]
    assert "NO COUNT" in said and "Design capacity" not in said
    assert codes(sync(tmp_path)) == ["tests_missing"]
    discard(bench, 3, "Card lost")
    assert "A weaker pin" in scenarios.read_results(bench)
    assert codes(sync(tmp_path)) == ["weak_test_lost"]
    assert codes(sync(tmp_path, "first card")) == []  # the note has waited for its test
    assert [bool(entry.excluded) for entry in archived_pulls(tmp_path)] == [True, False, False, False]


def test_a_rig_that_has_lost_its_memory_takes_jobs_tests_and_notes_from_the_card(tmp_path):
    bench = quick_bench(tmp_path, id="earlier", name="Earlier")
    bench.rig.set_job(QUICK)
    scenarios.finish_pull(pulling(bench, 5.0, "west"))
    discard(bench, 0, "Bad pin")
    before = scenarios.three_pulls(bench, (18.0, 18.0, 18.0))[-1]
    bench.run(5)
    for path in (tmp_path / "flash").iterdir():
        path.unlink()
    bench.restart()
    bench.run(5)
    assert before.endswith(scenarios.read_results(bench))
    bench.crew.choose("Job")
    bench.crew.choose("Earlier")
    assert bench.rig.job["id"] == "earlier"


@pytest.mark.parametrize("new", ["start", "day"])
def test_the_next_site_does_not_inherit_the_last_ones_tests(tmp_path, new):
    bench = quick_bench(tmp_path, id="fair", name="Fair")
    bench.rig.set_job(QUICK)
    scenarios.finish_pull(pulling(bench))
    bench.restart() if new == "start" else bench.rig.set_clock("2027-06-13T08:00:00", None)
    bench.crew.choose("Results")
    bench.crew.wait_for("SAME SITE?")
    for _ in range(3):
        bench.crew.push("ok")
    bench.crew.press("NO")
    assert not bench.crew.sees("Æblefest")
    bench.crew.choose("Fair")
    assert "0 OF 3" in bench.crew.read_pages() and bench.rig.job["id"] == "fair"


def test_a_rig_left_on_overnight_between_two_pins_asks_about_the_site(tmp_path):
    bench = pulling(quick_bench(tmp_path))
    bench.run_until(lambda: "NEXT" in bench.crew.labels(), 200)
    bench.crew.press("NEXT")
    bench.rig.set_clock("2027-06-13T08:00:00", None)
    bench.rig_up(Rigging(pin_holding(18.0), gauge_start_mm=10.0))
    bench.crew.press("YES")
    bench.crew.press("ZERO")
    bench.crew.wait_for("SAME SITE?", 3)


def test_a_pin_beside_an_earlier_one_is_the_same_test_and_a_pulled_pin_is_none(tmp_path):
    bench = quick_bench(tmp_path)
    crew = bench.crew
    scenarios.finish_pull(pulling(bench))
    bench.rig_up(Rigging(pin_holding(18.0), gauge_start_mm=10.0))
    crew.choose("Pull test")
    for choice, words in (("Was pulled", "NO TEST"), ("north", "ONE TEST")):
        crew.press("NO")
        crew.choose(choice)
        assert words in crew.read_pages()
    crew.press("ZERO")
    assert "1 OF 3" in scenarios.finish_pull(bench)
    assert [log.header.position for log in logs(tmp_path)] == ["north", "north"]


def test_a_wire_that_has_not_moved_is_asked_about_and_marked_on_rig_and_host(tmp_path):
    bench = quick_bench(tmp_path)
    bench.rig_up(Rigging(pin_holding(18.0)))
    for position in scenarios.POSITIONS:
        scenarios.start_pull(bench, position=position)  # it says "fresh pin" each time
        said = scenarios.finish_pull(bench)
    assert "Two tests may be of" in said
    suspected = ["same_pin_suspected" in codes(evaluate_pull(path)) for path in log_paths(tmp_path)]
    assert suspected == [False, True, True]


@pytest.mark.parametrize("power_cut", [False, True])
def test_a_pin_that_comes_out_with_the_wire_off_does_not_drop_out(tmp_path, power_cut):
    bench = pulling(make_bench(tmp_path))
    bench.rigging = bench.puller = None
    bench.run(8)
    for load_kn in (2.0, 4.0, 0.0):
        bench.board.load_kn = load_kn
        bench.run(20)
    if power_cut:
        bench.restart()
        bench.crew.choose("Tests")  # where it could otherwise be discarded unasked
    else:
        if "END" in bench.crew.labels():
            bench.crew.press("END")
        bench.crew.push("down")
    bench.crew.wait_for("CAME OUT?")
    bench.crew.push("back")
    bench.crew.press("YES")
    bench.crew.wait_for("FAILED")
    sync(tmp_path)
    on_host = evaluate_pull(archived_pulls(tmp_path)[0].short_id, db=tmp_path / "anchorlog.db")
    assert on_host.status == "failed" and "rig_disagrees" not in codes(on_host)
    assert events(logs(tmp_path)[0], "pin_out", "came_out") == ([] if power_cut else [True])


def test_a_boot_on_the_gauge_shows_as_it_happens(tmp_path):
    bench = make_bench(tmp_path)
    rigging = ExposedRigging(pin_holding(18.0))
    bench.rig_up(rigging)
    scenarios.start_pull(bench)
    bench.run_until(lambda: bench.crew.sees("HANDS OFF") and rigging.load_kn > 6, 200)
    bench.run(6)
    rigging.moved_mm = 3.0
    bench.crew.wait_for("GAUGE WAS MOVED", 5)


def test_zero_tares_a_hanging_chain_for_rig_and_host(tmp_path):
    bench = quick_bench(tmp_path, pins=[{"name": "long", "target_kn": 2.0}])
    bench.board.cell.zero_counts += round(0.4 * bench.board.cell.counts_per_kn)
    peaks_kn = []
    bench.board.clock.every(200, lambda: peaks_kn.append(bench.board.load_kn))
    scenarios.finish_pull(pulling(bench))
    assert evaluate_pull(log_paths(tmp_path)[0]).failure_load_kn == pytest.approx(max(peaks_kn), abs=0.03)
    assert logs(tmp_path)[0].header.tare_kn == 0.4


def weigh(bench, load_kg):
    crew = bench.crew
    bench.rigging = None
    crew.press("READ")
    crew.dial(load_kg)
    bench.board.load_kn = load_kg * 9.80665 / 1000
    crew.press("READ")
    bench.run(4.5)
    bench.board.load_kn = 0.0
    return crew.read_pages()


@pytest.mark.parametrize(("shift_kn", "unplugged"), [(-0.3, False), (0.3, False), (0.0, True)])
def test_another_cell_stops_all_tests_until_a_check_weight_passes(tmp_path, shift_kn, unplugged):
    bench = quick_bench(tmp_path)
    crew, cell = bench.crew, bench.board.cell
    bench.board.gauge_mm = 20.0
    cell.fault = "unplugged" if unplugged else None
    bench.run(3)
    cell.fault, cell.zero_counts = None, cell.zero_counts + round(shift_kn * cell.counts_per_kn)
    cell.counts_per_kn /= 2
    crew.choose("Pull test")
    crew.press("ZERO")
    if shift_kn >= 0:
        crew.press("NO")
    crew.press("CHECK")
    assert "WRONG CELL\nIt reads 25 kg for\n50." in weigh(bench, 50)
    bench.restart()
    crew.choose("Pull test")
    crew.press("ZERO")
    cell.counts_per_kn *= 2
    crew.press("CHECK")
    assert "CELL OK" in weigh(bench, 50)
    crew.press("ZERO")
    assert bench.rig.recording


def test_a_spare_cell_plugged_in_during_a_test_proves_nothing(tmp_path):
    bench = pulling(make_bench(tmp_path), 7.0)
    crew, cell = bench.crew, bench.board.cell
    bench.run_until(lambda: bench.board.load_kn > 2.5, 200)
    cell.fault = "unplugged"
    bench.run(30)
    cell.fault, cell.counts_per_kn = None, 2 * cell.counts_per_kn
    crew.wait_for("SAME CELL?", 3)
    bench.rigging, bench.board.load_kn = None, 6.0
    bench.run(100)
    bench.board.load_kn = 0.0
    crew.push("ok")
    crew.press("NO")
    scenarios.finish_pull(bench)
    assert evaluate_pull(log_paths(tmp_path)[0]).peak_load_kn < 4
    crew.choose("Pull test")
    crew.press("YES")
    crew.press("ZERO")
    assert crew.sees("OTHER CELL")


def beeps_in(bench, seconds):
    levels = []
    for _ in range(seconds * 10):
        bench.run(0.1)
        levels.append(bench.board.buzzer_on)
    return sum(now and not before for before, now in zip(levels, levels[1:], strict=False))


def test_the_gear_limit_sounds_after_release_and_on_every_screen_after_it(tmp_path):
    bench = pulling(quick_bench(tmp_path), 40.0)
    crew = bench.crew
    crew.wait_for(RELEASE, 100)
    bench.rigging, bench.board.load_kn = None, 19.0
    bench.run(5)
    assert beeps_in(bench, 5) == 0
    bench.board.load_kn = 21.0
    assert beeps_in(bench, 10) >= 15 and crew.sees("OVER THE GEAR LIMIT\n21.0 kN") and not crew.sees("MORE")
    crew.press("STOP")
    assert beeps_in(bench, 10) >= 15 and crew.sees("OVER THE GEAR LIMIT\n21.0 kN")
    crew.press("SKIP")
    bench.run(1)
    crew.push("down" if "SKIP" in crew.labels() else "back")
    assert beeps_in(bench, 10) >= 15
    bench.board.load_kn = 0.0
    back_to_the_menu(bench)
    crew.choose("Scale")
    bench.board.load_kn = 21.0
    assert beeps_in(bench, 10) >= 15
    crew.press("BACK")
    assert beeps_in(bench, 10) >= 15 and crew.sees("OVER THE GEAR LIMIT") and not crew.sees(RELEASE)


def test_after_a_power_cut_under_load_the_rig_says_so_at_once(tmp_path):
    bench = pulling(make_bench(tmp_path))
    bench.run(40)
    bench.puller = None
    bench.restart()
    bench.crew.wait_for("POWER CUT UNDER LOAD", 2)
    assert bench.crew.sees(f"{bench.board.load_kn:.1f} kN\nRELEASE")


def test_the_scale_tares_and_keeps_the_peak(tmp_path):
    bench = quick_bench(tmp_path)
    bench.crew.choose("Scale")
    for load_kn, key in ((0.3, "TARE"), (10.107, "UNIT"), (5.203, None)):
        bench.board.load_kn = load_kn
        bench.run(2)
        key and bench.crew.press(key)
    assert bench.crew.sees("500 kg") and bench.crew.sees("PEAK 1000") and not bench.rig.recording


def test_an_uncalibrated_accelerometer_hides_nothing_from_a_crew_that_pulls(tmp_path):
    bench = quick_bench(tmp_path)
    bench.rig.set_calibration({**bench.rig.calibration, "accel": None})
    bench.run(3)
    assert bench.crew.sees("Æblefest") and not bench.crew.sees("NOT CALIBRATED")


def test_results_stored_by_the_first_firmware_still_count(tmp_path):
    bench = quick_bench(tmp_path)
    before = scenarios.three_pulls(bench, (18.0, 18.0, 18.0))[-1]
    path = tmp_path / "flash/results.json"
    path.write_text(json.dumps([result[:8] for result in json.loads(path.read_text())]))
    shutil.rmtree(tmp_path / "card/SETTINGS")
    bench.restart()
    assert scenarios.read_results(bench).split("harbour")[0] in before


@pytest.mark.parametrize("seed", [2, 7, 18])
def test_a_clumsy_crew_finishes_with_enough_pins_and_the_plan_agrees(seed):
    ending = clumsy_job(seed)
    assert ending.mishaps and ending.agreed and not ending.unexplained


TENT = """
loads = { factor = 1.2 }
points = [{ name = "Side", force = "9 kN", angle = 45 }]
"""
ZONES = ("north meadow by the gate", "north meadow by the lake gate")
ZONED_JOB = """
job = { id = "tent", name = "Tent", procedure = "peak" }
loads = { factor = 1.2 }
pins.long = { diameter = "35 mm", depth = "120 cm" }
""" + "".join(
    f'[zones."{zone}"]\nsoil = "dense-sand"\n'
    f'[[structures]]\nname = "Tent {number}"\nfile = "tent.toml"\nzone = "{zone}"\npin = "long"\n'
    for number, zone in enumerate(ZONES)
)


def zoned_bench(folder):
    (folder / "tent.toml").write_text(TENT)
    (folder / "job.toml").write_text(ZONED_JOB)
    return make_bench(folder, job=job_for_rig(folder / "job.toml"), file_blocks=512)


def test_moving_the_weakest_pin_to_another_zone_is_a_doubt_on_rig_and_host(tmp_path):
    bench = zoned_bench(tmp_path)
    assert "MEASURED" in scenarios.finish_pull(pulling(bench, 5.0))
    move(bench, 0, ZONES[1])
    assert "A weaker pin was\nmoved" in scenarios.three_pulls(bench, (18.0, 18.0, 18.0))[-1]
    sync(tmp_path)
    assert "weak_test_moved" in codes(plan_job(tmp_path / "job.toml"))


def test_zones_with_long_like_names_can_be_told_apart_on_every_screen(tmp_path):
    bench, seen = zoned_bench(tmp_path), set()
    bench.board.clock.every(200, lambda: seen.add(bench.rig.screen.words()))
    bench.rig_up(Rigging(pin_holding(18.0)))
    scenarios.start_pull(bench, zone=ZONES[1])
    seen.add(scenarios.finish_pull(bench))
    bench.crew.choose("Tests")
    bench.crew.press("OK")
    bench.run(1)
    for words in ("Prove", "RAISE", "REDO", "Tests 1/", "BACK EDIT"):
        assert any(words in said and "2 no" in said for said in seen), words


def test_loading_the_job_again_keeps_notes_that_are_not_synced_and_the_offices_marks(tmp_path):
    bench, job = zoned_bench(tmp_path), tmp_path / "job.toml"
    scenarios.three_pulls(bench, (18.0, 18.0, 18.0))
    sync(tmp_path)
    discard(bench, 0, "Bad pin")
    for _ in range(2):  # before the note has been synced, and after
        bench.rig.set_job(job_for_rig(job))
        assert "2 OF 3" in scenarios.read_results(bench)
        sync(tmp_path)
    scenarios.finish_pull(pulling(bench, position="west"))
    sync(tmp_path)
    bench.rig.set_job(job_for_rig(job))
    bench.rig.settings.keep("results", [])
    said = scenarios.read_results(bench)
    assert "tent 27-06-12" in said and said.count(" >") == 3 and logs(tmp_path)[0].log_id[:8] in said


def test_notes_that_went_onto_another_card_are_written_again(tmp_path):
    bench = quick_bench(tmp_path)
    scenarios.three_pulls(bench, (18.0, 18.0, 18.0))
    swap_card(bench, tmp_path, "first card")
    edit_test(bench, 0, "Angle")
    bench.crew.dial(40)
    back_to_the_menu(bench)
    swap_card(bench, tmp_path, "second card", "first card")
    assert "3 tests at 40-45°" in scenarios.read_results(bench)
    sync(tmp_path)
    assert [entry.header.angle_deg for entry in archived_pulls(tmp_path)] == [45, 45, 40]


def test_a_wrong_no_to_same_site_can_be_taken_back(tmp_path):
    bench = make_bench(tmp_path, job=None)
    scenarios.finish_pull(pulling(bench, 3.0))
    bench.restart()
    bench.crew.choose("Results")
    bench.crew.press("NO")
    bench.crew.choose("No job")
    bench.restart()
    assert "0 OF 3" in scenarios.read_results(bench)
    bench.crew.choose("Job")
    bench.crew.choose("No job, the site before")
    assert "1 OF 3" in scenarios.read_results(bench)


def test_an_angle_that_is_too_flat_is_questioned_before_the_pull(tmp_path):
    bench = quick_bench(tmp_path)
    bench.board.gauge_mm = 20.0
    bench.crew.choose("Pull test")
    bench.crew.press("EDIT")
    bench.crew.press("OK")
    bench.crew.dial(60)
    assert bench.crew.sees("TOO FLAT\nJob needs 45°.")


def test_the_crew_is_never_told_to_raise_and_to_let_go_at_once(tmp_path):
    bench, seen = pulling(make_bench(tmp_path), 9.0), set()
    bench.puller.pumps = True
    bench.board.clock.every(200, lambda: seen.add(bench.crew.words()))
    scenarios.finish_pull(bench)
    assert any("DO NOT PUMP" in said for said in seen)
    assert not any("RAISE" in said and ("PUMP" in said or "Let go" in said) for said in seen)
