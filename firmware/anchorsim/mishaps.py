"""What goes wrong while a pin is being pulled. Each mishap is a function that the crew calls at a moment of its own."""

from anchorsim.rigging import Rigging

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.bench import Bench
    from anchorsim.prng import Random

STEP_S = 0.2


class ExposedRigging(Rigging):
    """Its gauge can be moved, and its wire can come off."""

    moved_mm = 0.0  # towards the pin
    hanging_mm: "float | None" = None  # where the wire stays once it is off

    @property
    def gauge_mm(self) -> float:
        return super().gauge_mm - self.moved_mm if self.hanging_mm is None else self.hanging_mm


def boot(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """A boot knocks the gauge towards the pin."""
    rigging.moved_mm += random.uniform(0.5, 6.0)


def heave(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """The ground rises under the gauge, over some seconds."""
    steps, rise_mm = 10 + random.below(90), random.uniform(1.0, 6.0)
    for _ in range(steps):
        rigging.moved_mm += rise_mm / steps
        bench.run(STEP_S)


def wire_off(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """The wire comes off and snags. Half of the crews then lose patience, and pull until the pin is out."""
    rigging.hanging_mm = rigging.gauge_mm
    bench.run(random.uniform(5, 40))
    if random.below(2):
        _pull_on(bench, rigging, 60.0)


def power_cut(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """A battery lead comes off."""
    bench.restart()


def plug_out(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """Someone trips over a cable. It is mended once the rig has had its say."""
    if random.below(2):
        bench.board.cell.fault = "unplugged"
    else:
        bench.board.adc.wire_broken = True
    bench.run(random.uniform(10, 40))
    bench.board.cell.fault, bench.board.adc.wire_broken = None, False
    bench.run(2)
    if bench.crew.sees("SAME CELL?"):
        bench.crew.press("YES")


def card_out(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """The card jumps out of its socket, and is put back."""
    bench.board.card.present = False
    bench.run(random.uniform(3, 20))
    bench.board.card.present = True


def pumping(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """The load is topped up as it sags, for some minutes or until the rig tells them to stop."""
    top_kn = rigging.load_kn
    for _ in range(random.below(100)):
        if bench.crew.sees("Let go") or bench.crew.prompt()[0] in ("", "RELEASE"):
            return
        top_kn = max(top_kn, rigging.load_kn)
        rigging.tighten(1.02 * top_kn - rigging.load_kn, 1.0)
        bench.run(4.0)


def gust(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """Wind gets at the wire."""
    rigging.wind_mm = random.uniform(0.05, 0.2)


def early_end(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """A glove lands on END, and nobody thinks of MORE."""
    if "END" in bench.crew.labels():
        bench.crew.push("ok")


def pulling_on(bench: "Bench", rigging: ExposedRigging, random: "Random") -> None:
    """They go on pulling after RELEASE."""
    bench.run_until(lambda: bench.crew.prompt()[0] in ("", "RELEASE"), 7200)
    _pull_on(bench, rigging, random.uniform(3, 15))


def _pull_on(bench: "Bench", rigging: ExposedRigging, most_s: float) -> None:
    """Until the pin is out, or the alarm of the gear limit stops them."""
    puller, bench.puller = bench.puller, None
    for _ in range(int(most_s / STEP_S)):
        if rigging.pin.pulled_out or bench.crew.sees("OVER THE GEAR LIMIT"):
            break
        rigging.tighten(STEP_S, STEP_S)
        bench.run(STEP_S)
    bench.puller = puller


UNDER_LOAD = {
    "boot": boot,
    "heave": heave,
    "wire off": wire_off,
    "power cut": power_cut,
    "plug out": plug_out,
    "card out": card_out,
    "pumping": pumping,
    "wind": gust,
    "early end": early_end,
    "pulling on": pulling_on,
}
