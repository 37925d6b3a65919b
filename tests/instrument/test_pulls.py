import math

import pytest

from anchorcore.pins import NEVER_SERVES_DEG
from anchorlog import design_capacity, evaluate_pull, plan_job, sync_logs
from anchorlog.workflows.plan import job_for_rig
from anchorsim import scenarios
from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from tests.instrument.boards import JOB, events, log_paths, logs, make_bench, pull_samples, pulling


def with_tests(*tests, **more):
    return {**JOB, "pins": [{**JOB["pins"][0], "tests": list(tests)}], **more}


def test_three_pulls_with_the_power_off_between_give_the_hosts_capacity_and_pins(tmp_path):
    bench = make_bench(tmp_path)
    for position, capacity_kn in zip(scenarios.POSITIONS, (18.0, 14.0, 19.0), strict=True):
        said = scenarios.finish_pull(pulling(bench, capacity_kn, position))
        bench.restart()
    capacity_kn = design_capacity(log_paths(tmp_path)).capacity_kn
    assert 0.8 * 14.0 < capacity_kn * 1.6 <= 14.0
    assert f"Design capacity\n{math.floor(capacity_kn * 100) / 100:.2f} kN" in said
    assert f"Side {math.ceil(11.0 / capacity_kn)}\nHjørne på øen {math.ceil(17.5 / capacity_kn)}\nLift ?" in said
    assert [log.end["result"]["status"] for log in logs(tmp_path)] == ["at_least", "measured", "at_least"]
    assert "EASE" in events(logs(tmp_path)[1], "prompt", "prompt")


JOB_FILE = """
job = { id = "tent", name = "Tent" }
loads = { factor = 1.2 }
ground = { soil = "dense-sand" }
pins.long = { diameter = "35 mm", depth = "120 cm" }
points = [
    { name = "Side", pin = "long", force = "9.16 kN", angle = 45 },
    { name = "Corner", pin = "long", force = "21 kN", angle = 50 },
]
"""


def test_the_pins_on_the_screen_are_those_of_the_plan_before_and_after_a_sync(tmp_path):
    job = tmp_path / "job.toml"
    job.write_text(JOB_FILE)
    bench = make_bench(tmp_path, job=job_for_rig(job))
    said = scenarios.three_pulls(bench, (7.0, 5.0, 6.0))[-1]
    sync_logs(card=tmp_path / "card", db=tmp_path / "anchorlog.db")
    points = plan_job(job).points
    assert all(point.basis == "test" and f"{point.name} {point.pins}\n" in said for point in points)
    bench.rig.set_job(job_for_rig(job))
    again = scenarios.read_results(bench)
    assert "3 tests" in again and again.split("\ntent ")[0] in said  # all but the summary, whose ids have gone


def test_a_test_that_can_only_lower_does_not_make_up_the_three(tmp_path):
    doubtful, sure = [8.0, NEVER_SERVES_DEG, "west"], [[16.0, 45, name] for name in scenarios.POSITIONS]
    assert "2 OF 3" in scenarios.read_results(make_bench(tmp_path / "two", job=with_tests(doubtful, *sure[:2])))
    said = scenarios.read_results(make_bench(tmp_path / "three", job=with_tests(doubtful, *sure)))
    assert "Design capacity\n5.00 kN" in said and "4 tests at 45°" in said


def test_beacon_and_buzzer_say_what_the_screen_says(tmp_path):
    bench = pulling(make_bench(tmp_path), 14.0)
    colours, beeps = {}, set()

    def look():
        prompt = bench.rig.live().get("prompt")
        if prompt and prompt == bench.crew.prompt()[0]:
            colours.setdefault(prompt, set()).add(bench.board.beacon)
            beeps.add((prompt, bench.board.buzzer_on))

    bench.board.clock.every(37, look)
    scenarios.finish_pull(bench)
    assert colours.pop("SLIPPING", {"red", "amber"}) == {"red", "amber"}  # not every pin slips
    assert colours == {
        "RAISE": {"green", None},
        "HANDS OFF": {"amber"},
        "PASSED": {"green"},
        "EASE": {"amber", None},
        "RELEASE": {"red", None},
    }
    assert all((prompt, True) in beeps for prompt in colours)


def test_the_wrap_of_the_ticks_changes_nothing(tmp_path):
    for name, start_ticks_ms in (("early", 0), ("wrapping", 2**30 - 30_000)):
        pulling(make_bench(tmp_path / name, start_ticks_ms=start_ticks_ms)).run(90)
    assert log_paths(tmp_path / "early")[0].read_bytes() == log_paths(tmp_path / "wrapping")[0].read_bytes()


def test_a_card_that_stalls_at_every_write_loses_no_sample(tmp_path):
    bench = pulling(make_bench(tmp_path))
    bench.board.card.stall_ms = 500
    bench.run(60)
    times_ms = [sample[0] for sample in pull_samples(logs(tmp_path)[0])]
    assert times_ms[-1] > 58_000 and len(times_ms) == pytest.approx(times_ms[-1] / 100, rel=0.02)
    assert max(after - before for before, after in zip(times_ms, times_ms[1:], strict=False)) < 180
    assert bench.rig.faults == [] and bench.resets == []


def test_a_test_cut_short_by_the_power_counts_on_the_rig_as_on_the_host(tmp_path):
    bench = pulling(make_bench(tmp_path, job=with_tests([15.0, 45, "a"], [16.0, 45, "b"])))
    bench.run(170)
    bench.restart()
    bench.run(10)  # the crew takes the load off
    on_host = evaluate_pull(log_paths(tmp_path)[0])
    assert on_host.status == "at_least" and on_host.failure_load_kn < 14
    assert f"lowest {math.floor(on_host.failure_load_kn * 100) / 100:.2f}/1.6" in scenarios.read_results(bench)


def test_a_result_that_the_host_has_seen_is_not_counted_again(tmp_path):
    bench = pulling(make_bench(tmp_path), 0.05)
    assert "FAILED" in scenarios.finish_pull(bench)
    others = ([16.0, 45, "a"], [17.0, 45, "b"], [18.0, 45, "c"])
    bench.rig.set_job(with_tests(*others))
    said = scenarios.read_results(bench)
    assert "Design capacity\n0.00 kN" in said and "Side ?" in said
    bench.rig.set_job(with_tests(*others, logs=[logs(tmp_path)[0].log_id]))  # excluded there, with a reason
    assert "Design capacity\n10.00 kN" in scenarios.read_results(bench)


def test_repeats_at_one_position_are_one_test(tmp_path):
    bench = make_bench(tmp_path, job=with_tests([16.0, 45, "a"], [17.0, 45, "A"], [18.0, 45, "c"]))
    assert "2 OF 3" in scenarios.read_results(bench)


def test_the_peak_procedure_goes_straight_to_the_target(tmp_path):
    bench = pulling(make_bench(tmp_path, job={**JOB, "procedure": "peak"}))
    assert "AT LEAST\n14." in scenarios.finish_pull(bench)
    [log], on_host = logs(tmp_path), evaluate_pull(log_paths(tmp_path)[0])
    assert events(log, "prompt", "prompt") == ["RAISE", "RELEASE"]
    assert on_host.procedure == "peak"
    assert log.end["result"]["failure_load_kn"] == pytest.approx(on_host.failure_load_kn)


def test_tests_without_a_job_count_together_until_a_new_site(tmp_path):
    bench = make_bench(tmp_path, job=None)
    for position, words in (("north", "1 OF 3"), ("east", "2 OF 3")):
        bench.rig_up(Rigging(pin_holding(0.5)))
        scenarios.start_pull(bench, pin="B", position=position, angle_deg=30, expected_kn=12)
        assert words in scenarios.finish_pull(bench)
    header = logs(tmp_path)[0].header
    assert (header.job, header.pin, header.angle_deg, header.position) == (None, "B", 30, "north")
    bench.restart()
    bench.crew.choose("Results")
    bench.crew.press("NO")
    bench.crew.choose("No job")
    bench.crew.choose("B")
    assert "0 OF 3" in bench.crew.read_pages()


# The frame carries cos + sin of the pull: 29 / 1.414 = 20.5, and 12 / 1.366 = 8.78.
@pytest.mark.parametrize(("gear_kn", "angle_deg", "limit_kn"), [(None, 45, 20), (None, 0, 29), (12, 30, 8.7)])
def test_the_crew_is_never_asked_for_more_than_the_gear_may_carry(tmp_path, gear_kn, angle_deg, limit_kn):
    bench = make_bench(
        tmp_path, job={**JOB, "pins": [{"name": "long", "target_kn": 1.5 * limit_kn, "angle_deg": angle_deg}]}
    )
    if gear_kn:
        bench.crew.choose("Gear limit")
        bench.crew.dial(gear_kn)
        bench.restart()
    pulling(bench, 60.0).crew.wait_for("GEAR NEAR ITS LIMIT", 400)
    bench.crew.wait_for("RELEASE\nGear at its limit", 200)
    assert not bench.crew.sees("MORE") and "AT LEAST" in scenarios.finish_pull(bench)
    assert 0.9 * limit_kn < evaluate_pull(log_paths(tmp_path)[0]).peak_load_kn < limit_kn


def test_it_does_not_zero_under_load(tmp_path):
    bench = make_bench(tmp_path)
    bench.board.load_kn, bench.board.gauge_mm = 2.0, 20.0
    bench.crew.choose("Pull test")
    bench.crew.wait_for("Take the load off")
    bench.crew.push("ok")
    assert not bench.rig.recording


def test_a_slip_of_the_glove_on_end_can_be_taken_back(tmp_path):
    bench = pulling(make_bench(tmp_path))
    bench.run(30)
    bench.puller = None
    bench.crew.press("END")
    bench.crew.push("ok")
    bench.crew.press("MORE")
    bench.crew.wait_for("PASSED", 120)
