import asyncio
import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest
from aiohttp import web

from anchorlog.live.mock_phone import served_in_thread
from anchorlog.live.mock_weather import MockNtfy
from anchorlog.live.ntfy import Messenger
from tests.conftest import ROOT
from tests.weather.running import free_port, running, until


def test_a_failed_send_shows_is_retried_and_keeps_the_topic_secret():
    server = MockNtfy()
    server.status = 500

    async def scenario(messenger):
        async with running(messenger.run()):
            messenger.send("Tent", "Clear the tent", urgent=True)
            await until(lambda: "not reached" in (messenger.problem or ""))
            assert messenger.waiting == 1 and "secret" not in messenger.problem + messenger.address
            server.status = 200
            await until(lambda: not messenger.waiting)
            for _ in range(3):
                messenger.send("Mast lost", "No data", urgent=False, quiet_s=600)
                await until(lambda: not messenger.waiting)

    with served_in_thread(server.application) as address:
        asyncio.run(scenario(Messenger(f"{address.rstrip('/')}/secret", "Tent")))
    assert [(one.text, one.priority) for one in server.received] == [("Clear the tent", 5), ("No data", 3)]


def test_messages_that_had_to_wait_arrive_in_their_order():
    server = MockNtfy()
    server.status = 500

    async def scenario(messenger):
        async with running(messenger.run()):
            for text in ("Fit the belts", "Near a limit"):
                messenger.send("Tent", text, urgent=True)
            await until(lambda: "not reached" in (messenger.problem or ""))
            server.status = 200
            messenger.send("Tent", "Clear the tent", urgent=True)
            await until(lambda: not messenger.waiting)

    with served_in_thread(server.application) as address:
        asyncio.run(scenario(Messenger(f"{address.rstrip('/')}/secret", "Tent")))
    assert [one.text for one in server.received if one.title == "Tent" and one.priority == 5] == [
        "Fit the belts",
        "Near a limit",
        "Clear the tent",
    ]


def test_a_request_that_hangs_delays_no_alarm_and_a_login_page_is_no_delivery():
    async def answer(request):
        if request.query.get("title") != "Alarm":
            await asyncio.sleep(2)
        return web.Response(text="<html>Please log in")

    async def scenario(messenger):
        async with running(messenger.run()):
            messenger.send("Test", "Hangs", urgent=False)
            messenger.send("Alarm", "Clear the tent", urgent=True)
            await until(lambda: "login page" in (messenger.problem or ""), within_s=1.9)
            assert messenger.waiting == 2

    application = web.Application()
    application.router.add_route("*", "/{path:.*}", answer)
    with served_in_thread(application) as address:
        asyncio.run(scenario(Messenger(f"{address.rstrip('/')}/secret", "Tent")))


@pytest.fixture
def real_server(tmp_path):
    found = shutil.which("ntfy", path=ROOT / ".tools/ntfy/bin") or shutil.which("ntfy")
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The ntfy server is not installed")

    @contextmanager
    def serve(*options):
        port = free_port()
        config = tmp_path / "server.yml"  # and not this machine's own, which may forward to a real service
        config.write_text(f'listen-http: "127.0.0.1:{port}"\nmessage-delay-limit: "1h"\n' + "\n".join(options))
        clean = {key: value for key, value in os.environ.items() if not key.startswith("NTFY_")}
        with subprocess.Popen([found, "serve", "--config", config], env=clean, stderr=subprocess.DEVNULL) as server:
            try:
                for _ in range(200):
                    with socket.socket() as probe:
                        if not probe.connect_ex(("127.0.0.1", port)):
                            break
                    time.sleep(0.05)
                yield port
            finally:
                server.kill()

    return serve


def polled(port, more=""):
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("GET", f"/secret/json?poll=1{more}")
    return [json.loads(line) for line in connection.getresponse().read().splitlines()]


def test_the_real_server_delivers_an_alarm_and_holds_one_dead_man_until_the_watch_is_stopped(real_server):
    async def scenario(port):
        messenger = Messenger(f"http://127.0.0.1:{port}/secret", "Tent", renew_s=0.1)
        async with running(messenger.run()):
            messenger.send("Telt på Ærø", "Ryd teltet\n" + "å" * 5000, urgent=True)
            await until(lambda: not messenger.waiting)
            await asyncio.sleep(0.5)
            assert messenger.problem is None
            [alarm] = polled(port)
            assert (alarm["title"], alarm["priority"], alarm["message"][:12]) == ("Telt på Ærø", 5, "Ryd teltet\nå")
            [held] = [one for one in polled(port, "&scheduled=1") if one != alarm]
            assert "SILENT" in held["title"] and held["time"] - time.time() == pytest.approx(1200, abs=10)

    with real_server() as port:
        asyncio.run(scenario(port))
        assert [one["message"][:21] for one in polled(port, "&scheduled=1")[1:]] == ["The watch was stopped"]


def test_on_the_real_server_the_dead_man_leaves_half_of_a_small_quota_for_alarms(real_server):
    async def scenario(port):
        messenger = Messenger(f"http://127.0.0.1:{port}/secret", "Tent", renew_s=0.02)
        async with running(messenger.run()):
            await until(lambda: "kept for alarms" in (messenger.problem or ""))
            for number in range(6):
                messenger.send("Alarm", str(number), urgent=True)
            await until(lambda: not messenger.waiting)
            messenger.send("Alarm", "one too many", urgent=True)
            await until(lambda: "quota of messages is used up" in messenger.problem)

    with real_server("visitor-message-daily-limit: 12", "visitor-request-limit-burst: 1000") as port:
        asyncio.run(scenario(port))
        assert not any("SILENT" in one["title"] for one in polled(port, "&scheduled=1"))
