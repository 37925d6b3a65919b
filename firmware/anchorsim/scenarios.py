"""Whole jobs on a bench, done by button presses alone. Each starts and ends at the main menu."""

from anchorsim.rigging import Rigging
from anchorsim.soil import pin_holding
from anchorsim.stand import Crowd, Stand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.bench import Bench

POSITIONS = ("north", "east", "south")
LONGEST_PULL_S = 2 * 3600


def start_pull(
    bench: "Bench",
    *,
    pin: "str | None" = None,
    position: str = "north",
    angle_deg: "int | None" = None,
    expected_kn: int = 10,
) -> None:
    """From the main menu to the moment after ZERO. By default the first pin type, at the angle that the rig offers."""
    crew = bench.crew
    crew.choose("Pull test")
    if crew.sees("Same site"):
        crew.choose("Same site")
    _choose_or_accept(bench, pin)
    if angle_deg is None:
        crew.press("OK")
    else:
        crew.dial(angle_deg)
    crew.choose(position)
    if crew.sees("Expected to hold"):
        crew.dial(expected_kn)
    crew.press("ZERO")


def finish_pull(bench: "Bench") -> str:
    """Follow the prompts to the end. Gives what the screens then said: the result, the capacity and the pins."""
    crew = bench.crew
    for _ in range(LONGEST_PULL_S):
        if not crew.prompt()[0]:
            return crew.read_pages() + "\n" + crew.read_pages()
        bench.run(1.0)
    raise RuntimeError("the test does not end:\n" + bench.rig.screen.words())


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
        bench.rig_up(Rigging(pin_holding(capacity_kn), kind, seed=seed + index), seed=seed + index)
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


def stop_watch(bench: "Bench") -> None:
    bench.crew.press("STOP")
    bench.crew.press("YES")
    bench.run(1.0)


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
) -> None:
    """The guided record of heel drops and pushes, on an empty stand."""
    crew, model = bench.crew, model or Stand()
    bench.clamp_to(model)
    crew.choose("Heel drops")
    _choose_place(bench, stand, position)
    crew.press("START")
    while True:
        bench.run_until(lambda: not crew.sees("KEEP STILL"), 30.0)
        if crew.sees("RECORDED"):
            crew.press("OK")
            return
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
