"""Whole jobs on a bench, done by button presses alone. Each starts and ends at the main menu."""

from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from anchorsim.stand import Crowd, Stand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.bench import Bench

POSITIONS = ("north", "east", "south")
MOST_SCREENS = 30
CAME_OUT_MM = 20.0
LONGEST_PULL_S = 2 * 3600


def start_pull(
    bench: "Bench",
    *,
    pin: "str | None" = None,
    zone: "str | None" = None,
    position: "str | None" = "north",
    angle_deg: "int | None" = None,
    expected_kn: int = 10,
) -> None:
    """From the main menu to the moment after ZERO, with a fresh pin on the same site. What is None is left as offered.

    Without a job, the pin is pulled to failure.
    """
    crew = bench.crew
    crew.choose("Pull test")
    for _ in range(MOST_SCREENS):
        crew.wait_until_asked()
        if bench.rig.recording:
            return
        if (
            crew.sees("SAME SITE?")
            or crew.sees("FRESH PIN?")
            or crew.sees("SAME CELL?")
            or crew.sees("HANGING?")
            or crew.sees("TOO FLAT")
        ):
            crew.press("YES")
        elif crew.sees("SAME PIN?") or crew.sees("CAME OUT?"):
            crew.press("NO")
        elif crew.sees("Zone"):
            _choose_or_accept(bench, zone)
        elif crew.sees("Pin type"):
            _choose_or_accept(bench, pin)
        elif crew.sees("How far?"):
            crew.choose("To failure")
        elif crew.sees("Expected to hold"):
            crew.dial(expected_kn)
        elif crew.sees("Angle from vertical") and angle_deg is not None:
            crew.dial(angle_deg)
            angle_deg = None
        elif crew.sees("Position"):
            _choose_or_accept(bench, position)
            position = None
        elif "EDIT" in crew.labels() or crew.labels() == ("BACK", "", ""):
            crew.press("EDIT" if (position or angle_deg is not None) and "EDIT" in crew.labels() else "ZERO")
        else:
            crew.push("ok")
    raise RuntimeError("the test does not start:\n" + bench.rig.screen.words())


def finish_pull(bench: "Bench") -> str:
    """Follow the prompts back to the main menu. Gives what the screens then said: result, capacity and pins."""
    crew = bench.crew
    bench.run_until(lambda: not crew.in_test(), LONGEST_PULL_S)
    bench.run_until(lambda: not crew.prompt()[0], 60.0)  # stopped under load, the rig still says RELEASE
    crew.wait_until_asked()
    if crew.sees("CAME OUT?"):
        crew.press("YES" if bench.rigging and bench.rigging.pin.permanent_mm > CAME_OUT_MM else "NO")
        crew.wait_until_asked()
    said = bench.rig.screen.words()
    if "MENU" not in crew.labels():
        return crew.read_pages()
    if "3 OF 3" in said:
        crew.press("NEXT")
        return said + "\n" + crew.read_pages()
    crew.press("MENU")
    return said


def read_results(bench: "Bench", *, pin: "str | None" = None, zone: "str | None" = None) -> str:
    """What Results says, on the same site. Of a test that was cut short, the pin did not come out."""
    crew = bench.crew
    crew.choose("Results")
    while True:
        crew.wait_until_asked()
        if crew.sees("SAME SITE?"):
            crew.press("YES")
        elif crew.sees("CAME OUT?"):
            crew.press("NO")
        elif crew.sees("Cut short"):
            crew.press("NEXT")
        elif crew.sees("Zone") or crew.sees("Pin type"):
            _choose_or_accept(bench, zone if crew.sees("Zone") else pin)
        else:
            return crew.read_pages()


def three_pulls(
    bench: "Bench",
    capacities_kn: "tuple[float, ...]" = (17.5, 16.0, 19.0),
    *,
    pin: "str | None" = None,
    angle_deg: "int | None" = None,
    kind: str = "strap",
    seed: int = 1,
) -> "list[str]":
    """Pull pins of these true capacities. Gives the screens' words after each."""
    said = []
    for index, capacity_kn in enumerate(capacities_kn):
        rigging = Rigging(pin_holding(capacity_kn), kind, gauge_start_mm=20.0 - 2 * index, seed=seed + index)
        bench.rig_up(rigging, seed=seed + index)
        expected_kn = max(1, round(sum(capacities_kn) / len(capacities_kn)))
        start_pull(bench, pin=pin, position=POSITIONS[index], angle_deg=angle_deg, expected_kn=expected_kn)
        said.append(finish_pull(bench))
    return said


def start_watch(
    bench: "Bench", *, stand: "str | None" = None, position: "str | None" = None, beat_hz: float = 2.0, seed: int = 1
) -> Crowd:
    """From the main menu into a watch on an ordinary stand. Its crowd is at rest: `crowd.play(bench.now_s, 15)`."""
    model = Stand()
    crowd = model.crowd = Crowd(model, beat_hz=beat_hz, seed=seed)
    bench.clamp_to(model)
    bench.crew.choose("Watch")
    _choose_place(bench, stand, position)
    if bench.crew.sees("Agree it"):
        bench.crew.press("OK")
    bench.crew.press("START")
    return crowd


def start_wind_watch(bench: "Bench", *, mast: "str | None" = None) -> None:
    """From the main menu, with the loaded job's ladder. `bench.board.anemometer` gives the wind."""
    bench.crew.choose("Wind")
    if bench.crew.sees("Mast"):
        _choose_or_accept(bench, mast)
    if bench.crew.sees("UNPROVEN"):
        bench.crew.press("OK")
    bench.crew.press("START")


def start_guy_watch(bench: "Bench", *, guy: "str | None" = None) -> None:
    """From the main menu. `bench.board.load_kn` and `gauge_mm` are the guy's force and its pin's place."""
    bench.crew.choose("Guy")
    _choose_or_accept(bench, guy)
    while not bench.crew.sees("wire out"):
        bench.crew.press("OK")
    bench.crew.press("START")


def stop_watch(bench: "Bench") -> str:
    """Gives the summary's words."""
    bench.crew.press("STOP")
    bench.crew.press("YES")
    bench.run(1.0)
    return bench.crew.read_pages()


def concert(
    bench: "Bench", *, stand: "str | None" = None, position: "str | None" = None, seconds: float = 120.0, seed: int = 1
) -> None:
    """Songs that get livelier, until the crowd falls into step and the stand is over its limit. Then it calms."""
    start_watch(bench, stand=stand, position=position)
    start_s, limit_pct_g = bench.now_s, bench.rig.live()["limit_pct_g"]
    model = Stand()
    crowd = Crowd(model, groups=3, out_of_step_hz=0.4 / seconds, in_step_at_s=start_s + 0.58 * seconds, seed=seed)
    model.crowd = crowd
    bench.clamp_to(model)
    for share, level in ((0.05, 0.25), (0.2, 0.5), (0.35, 0.2), (0.42, 0.8), (0.55, 1.45)):
        crowd.play(start_s + share * seconds, level * limit_pct_g, 0.2 * level * limit_pct_g)
    bench.crew.wait_for("OVER LIMIT", seconds)
    bench.run(4.0)
    bench.crew.press("ACK")
    crowd.play(bench.now_s + 3, 0.1 * limit_pct_g)
    crowd.play(bench.now_s + 18, 0.45 * limit_pct_g, 0.1 * limit_pct_g)
    bench.run(max(10.0, start_s + seconds - bench.now_s))
    stop_watch(bench)


def heel_drops(
    bench: "Bench", *, stand: "str | None" = None, position: "str | None" = None, model: "Stand | None" = None
) -> str:
    """The guided record of heel drops and pushes, on an empty stand. Gives the last screen's words."""
    crew, model = bench.crew, model or Stand()
    bench.clamp_to(model)
    crew.choose("Heel drops")
    _choose_place(bench, stand, position)
    crew.press("START")
    while True:
        bench.run_until(lambda: not crew.sees("KEEP STILL") and not crew.sees("WAIT"), 60.0)
        if crew.sees("RECORDED"):
            return crew.read_pages()
        if crew.sees("HEEL DROP"):
            model.heel_drop(bench.now_s + 1)
        else:
            model.push(bench.now_s + 1, 0.0 if crew.sees("PUSH ALONG") else 90.0)
        crew.wait_for("KEEP STILL", 10.0)


def _choose_place(bench: "Bench", stand: "str | None", position: "str | None") -> None:
    if not bench.crew.sees("Position"):
        _choose_or_accept(bench, stand)
    _choose_or_accept(bench, position)


def _choose_or_accept(bench: "Bench", item: "str | None") -> None:
    if item is None:
        bench.crew.press("OK")
    else:
        bench.crew.choose(item)
