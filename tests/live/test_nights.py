"""Random nights across midnight, with a phone and the real firmware: page, rig and `vibration --job` agree.

A night is a row of songs, each with one mishap. The first and the last lie outside the stands' time.
"""

import json
import os
import random
from datetime import datetime, timedelta

import pytest

from anchorlog import check_stands, sync_logs
from anchorlog.live.channel import Channel
from anchorlog.live.rig import RigSource
from anchorlog.live.sources import SourceSpec
from anchorlog.live.stand import Agreements
from anchorsim import scenarios
from anchorsim.bench import Bench
from anchorsim.board import SimBoard
from tests.live.virtual import STEP_S, VirtualWatch, stand_job

NIGHTS = int(os.environ.get("ANCHORLOG_NIGHTS", "4"))
SONG_S, SONGS = 20, 5
BEFORE_MIDNIGHT = datetime(2027, 6, 12, 23, 59, 10)
WILD_PCT_G, CALM_PCT_G = 16.0, 2.0
MISHAPS = ("none", "dropout", "hole", "kill", "stop", "reset", "cable")
SPOILS = {"north": {"hole", "kill", "stop"}, "south": {"reset"}}  # the phone's stand, and the rig's


class Night:
    def __init__(self, folder):
        self.folder = folder
        stands = (("north", "row 0"), ("south", "top row"))
        self.job = stand_job(folder, SONG_S, (SONGS - 1) * SONG_S, stands, BEFORE_MIDNIGHT)
        self.laptop = VirtualWatch(folder / "anchorlog.db", rate_hz=50, job=self.job, start=BEFORE_MIDNIGHT)
        rig_job = {
            "version": 1,
            "id": "gala",
            "stands": [{"name": "south", "limit_pct_g": 10, "positions": ["top row"]}],
        }
        self.bench = Bench(SimBoard(folder / "card", folder / "flash"), job=rig_job, spares=4)
        self.bench.rig.set_clock((BEFORE_MIDNIGHT + timedelta(seconds=self.bench.now_s)).isoformat()[:19], 120)
        self.crowd = scenarios.start_watch(self.bench)
        self.laptop.clock.now_s = self.bench.now_s
        self.laptop_on = self.cable_in = True
        self.wild = []  # from and to
        self.laptop.phone.vertical_pct_g = lambda time_s: (
            WILD_PCT_G if any(start_s <= time_s < end_s for start_s, end_s in self.wild) else CALM_PCT_G
        )
        self.start_laptop()

    def start_laptop(self):
        self.laptop.start()
        self.laptop.look_back()
        self.channel = Channel("COM3", self.laptop.clock)
        agreements = Agreements(self.job, None, None, None)
        self.source = RigSource(
            SourceSpec(None, "COM3"), self.channel, agreements, self.laptop.watch.wind, self.laptop.clock
        )
        self.laptop_on = True

    def run_until(self, until_s):
        while self.bench.now_s < until_s:
            self.bench.run(STEP_S)
            step_s = self.bench.now_s - self.laptop.clock.now_s
            if not self.laptop_on:
                self.laptop.clock.now_s += step_s
                continue
            self.laptop.run(step_s, step_s)
            if self.cable_in and (number := self.source.take(json.loads(json.dumps(self.bench.rig.live())))):
                self.bench.rig.acknowledge("page", number)
            self.channel.check_silence()

    def song(self, start_s, wild, mishap):
        if wild:
            self.wild.append((start_s + 6, start_s + 12))
            self.crowd.play(start_s + 6, WILD_PCT_G)
            self.crowd.play(start_s + 12, CALM_PCT_G)
        # A dropout or a loose cable hides the crowd. What loses samples comes after it.
        self.run_until(start_s + 5)
        self.laptop.phone.reachable, self.cable_in = mishap != "dropout", mishap != "cable"
        self.run_until(start_s + 13)
        self.laptop.phone.reachable = True
        if mishap == "hole":
            self.laptop.phone.sampling = lambda time_s: not start_s + 14 <= time_s < start_s + 15.2
        elif mishap == "reset":
            self.bench.restart(1500)
        elif mishap in ("kill", "stop"):
            self.laptop.save() if mishap == "kill" else self.laptop.finish()
            self.laptop_on = False
        self.run_until(start_s + 16)
        if not self.laptop_on:
            self.start_laptop()
        self.run_until(start_s + 18)
        self.cable_in = True
        self.run_until(start_s + 19)

    def calls(self):
        """Whether a call to act waits: for the phone, for the rig on the page, and on the rig."""
        waiting = (self.laptop.position.waiting, self.channel.waiting, [self.bench.rig.live()["alarm"]])
        return ["vertical" in causes for causes in waiting]

    def acknowledge(self, at_the_rig):
        self.laptop.acknowledge()
        if at_the_rig:
            self.bench.rig.acknowledge("button")
        else:
            self.channel.acknowledge([self.channel.alarm_id])


@pytest.mark.parametrize("seed", range(NIGHTS))
def test_page_rig_and_verdict_agree(tmp_path, seed):
    dice = random.Random(seed)
    songs = [(dice.random() < 0.3, dice.choice(MISHAPS)) for _ in range(SONGS)]
    night, waits, shown = Night(tmp_path), False, set()
    for number, (wild, mishap) in enumerate(songs):
        night.song(number * SONG_S, wild, mishap)
        waits = waits or wild
        assert night.calls() == [waits] * 3, songs
        # A rig tells only of its last exceedance, so a page that restarts after the night may take it for two.
        if number < SONGS - 1 or mishap not in ("kill", "stop"):
            shown.add(night.channel.view()["proof"]["verdict"])
        if dice.random() < 0.5 or number == SONGS - 1:
            night.acknowledge(at_the_rig=dice.random() < 0.5)
            night.run_until((number + 1) * SONG_S)
            waits = False
            assert night.calls() == [False] * 3, songs

    worst_for_the_rig = min(shown, key=["exceeded", "incomplete", "within"].index)
    shown = {"north": night.laptop.view()["proof"]["verdict"], "south": worst_for_the_rig}
    night.laptop.finish()
    scenarios.stop_watch(night.bench)
    sync_logs(card=tmp_path / "card", db=tmp_path / "anchorlog.db")
    for stand in check_stands(night.job.path).stands:
        judged = songs[1:-1]
        true = "incomplete" if SPOILS[stand.name] & {mishap for _, mishap in judged} else "within"
        true = "exceeded" if any(wild for wild, _ in judged) else true
        assert (shown[stand.name], stand.verdict) == (true, true), (stand.name, songs, stand.reasons)
        calls = [alarm for event in stand.events for alarm in event.alarms if alarm.cause == "vertical"]
        assert all(alarm.acknowledged_s is not None for alarm in calls), (stand.name, songs)
