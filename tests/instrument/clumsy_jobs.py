"""One three-pin job by a clumsy crew, from the job file to the plan, held against the ground's true capacity."""

import copy
import math
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from anchorlog import plan_job, sync_logs
from anchorlog.workflows.plan import job_for_rig
from anchorsim.clumsy import ClumsyCrew
from anchorsim.prng import Random
from anchorsim.rigging import KINDS
from anchorsim.soil import pin_holding, random_pin
from anchorsim.viscous import random_viscous_pin
from tests.instrument.boards import make_bench

FORCES_KN = {"Side": 9.0, "Corner": 16.0, "Belt": 22.0}
FACTOR = 1.2
JOB_FILE = f"""
job = {{ id = "tent", name = "Tent" }}
loads = {{ factor = {FACTOR} }}
ground = {{ soil = "dense-sand" }}
pins.long = {{ diameter = "35 mm", depth = "120 cm" }}
""" + "".join(
    f'[[points]]\nname = "{name}"\npin = "long"\nforce = "{force_kn} kN"\nangle = 45\ncount = 4\n'
    for name, force_kn in FORCES_KN.items()
)
# What the rig says, and the codes with which the plan says the same.
REASONS = {
    "A weaker pin was": {"weak_test_excluded", "weak_test_lost"},
    "Two tests may be of": {"same_pin_suspected"},
}


@dataclass
class Ending:
    seed: int
    mishaps: list
    on_rig: dict  # pins at each point; None for no count
    on_host: dict
    needed: dict
    rig_reasons: set
    host_reasons: set
    minutes: float
    presses: int

    @property
    def too_few(self):
        return any(pins is not None and pins < self.needed[name] for name, pins in self.on_rig.items())

    @property
    def unexplained(self):
        return self.too_few and not self.rig_reasons & self.host_reasons

    @property
    def agreed(self):
        return self.on_rig == self.on_host and self.rig_reasons <= self.host_reasons


def good_ground(random):
    return [pin_holding(random.uniform(18.0, 26.0)) for _ in range(3)]


def any_ground(random):
    """Three places, each with a soil of its own: one that creeps, peaks or hardens."""
    pins = []
    while len(pins) < 3:
        pin = random_pin(random) if random.below(2) else random_viscous_pin(random, peaks=bool(random.below(2)))
        if pin.true_capacity_kn() > 6.0:
            pins.append(pin)
    return pins


def clumsy_job(seed, mishap_chance=0.5, ground=any_ground):
    with tempfile.TemporaryDirectory() as name:
        return _job_in(Path(name), seed, mishap_chance, ground)


def _job_in(folder, seed, mishap_chance, ground):
    random = Random(seed)
    pins, job_file = ground(random), folder / "job.toml"
    job_file.write_text(JOB_FILE)
    job = job_for_rig(job_file)
    bench = make_bench(folder, job=job, seed=seed, spares=2, file_blocks=4096)
    old_job = bool(mishap_chance) and random.below(8) == 0
    if old_job:
        proved = [{**job["pins"][0], "tests": [[40.0, 45, place] for place in "abc"]}]
        bench.rig.set_job({**job, "id": "last", "name": "Last week", "pins": proved})
    cards = [folder / "card"]

    def swap_card():
        cards.append((folder / "card").rename(folder / f"card {len(cards)}"))
        (folder / "card").mkdir()

    crew = ClumsyCrew(
        bench,
        "Tent",
        lambda place: copy.deepcopy(pins[place % 3]),
        swap_card,
        kind=list(KINDS)[random.below(len(KINDS))],
        mishap_chance=mishap_chance,
        seed=seed,
    )
    said = crew.do_job()
    for card in cards if random.below(2) else cards[:1]:  # the cards that were taken out may never reach the office
        if (card / "LOGS").exists():
            sync_logs(card=card, db=folder / "anchorlog.db")
    plan = plan_job(job_file)
    codes = {notice.code for notice in plan.warnings}
    capacity_kn = min(pin.true_capacity_kn() for pin in pins) / 1.6
    shown = dict(re.findall(rf"(?m)^({'|'.join(FORCES_KN)}) (\S+)$", said))
    return Ending(
        seed,
        crew.happened + ["old job"] * old_job,
        {name: None if pins == "?" else int(pins) for name, pins in shown.items()},
        {point.name: point.pins if point.basis == "test" else None for point in plan.points},
        {name: math.ceil(FACTOR * force_kn / capacity_kn) for name, force_kn in FORCES_KN.items()},
        {words for words in REASONS if words in said},
        {words for words, its_codes in REASONS.items() if its_codes & codes},
        crew.pulling_s / 60,
        bench.crew.presses,
    )
