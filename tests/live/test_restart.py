"""Phones at a start and a restart, and what the responsible person is told of them."""

import pytest

from anchorlog.live.channel import Channel
from anchorlog.live.messages import Alerts
from anchorlog.live.states import Cause
from tests.live.virtual import Clock, VirtualWatch, archived_logs, events
from tests.live.virtual_wind import Phone


def restart(watch, killed=False, break_s=10):
    watch.save() if killed else watch.finish()
    watch.clock.now_s += break_s
    watch.start()
    watch.watch.sources[0].await_earlier()
    states = watch.run(8)
    watch.look_back()
    return states + watch.run(12)


@pytest.mark.parametrize(("killed", "break_s"), [(False, 10), (True, 10), (False, 7200)])
def test_a_fallen_phone_stays_so_through_restarts_until_a_person_has_fixed_it(watch, killed, break_s):
    watch.phone.turn_deg = lambda time_s: 90.0
    watch.run(8)
    watch.acknowledge()
    for _ in range(2):
        states = restart(watch, killed, break_s)
        assert "ok" not in states and (states[-1], watch.view()["proof"]["verdict"] == "within") == (
            "sensor_moved",
            False,
        )
    watch.save()
    assert any(("alarm", "sensor_moved") in events(log) for log in archived_logs(watch.archive).values())
    watch.watch.renew(watch.view()["key"])
    assert (watch.run(12)[-1], restart(watch)[-1]) == ("ok", "ok")


@pytest.mark.parametrize(("break_s", "state"), [(10, "sensor_moved"), (7200, "ok")])
def test_a_phone_that_turned_during_a_short_break_is_noticed(watch, break_s, state):
    watch.phone.turn_deg = lambda time_s: 90.0
    assert restart(watch, break_s=break_s)[-1] == state


def test_a_log_that_was_cut_off_is_dated_by_its_last_sample(watch):
    watch.run(30.5)
    restart(watch, killed=True)
    assert "cut off at 19:00:42" in watch.view()["proof"]["words"]


def test_a_phone_has_15_s_for_its_first_answer_and_is_not_green_meanwhile(tmp_path):
    watch = VirtualWatch(tmp_path / "anchorlog.db")
    watch.phone.reachable = False
    assert (set(watch.run(15)), watch.causes(), watch.view()["title"]) == ({"starting"}, [], "Not yet watched")
    assert (watch.run(1)[-1], watch.causes()) == ("no_data", ["no_data"])


def test_each_lost_phone_is_sent_and_those_that_come_and_go_are_gathered():
    clock, phone = Clock(), Phone()
    alerts, channels = Alerts(phone, clock), [Channel(name, clock) for name in ("front", "top")]
    for channel in channels:
        channel.listeners.append(lambda event, channel=channel: alerts.tell(channel, event))
    for _ in range(12):
        for channel in channels:
            channel.set(Cause.NO_DATA, False)
            channel.silence([Cause.NO_DATA], None)
            channel.lose("No answer.")
        alerts.send_due()
        clock.now_s += 60
    titles = [message.split("\n")[0] for message in phone.sent]
    assert titles == ["No data: front", "No data: top", *["Lost again: front; top"] * 2]
