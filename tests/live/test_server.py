import asyncio
import http.client
import json
import os
import socket
import sys
import time
from xml.etree import ElementTree

import pytest

from anchorlog.errors import AnchorlogError
from anchorlog.live.guards import TOKEN_KEPT_S, kept_token
from anchorlog.live.mock_phone import served_in_thread
from anchorlog.live.phone import CATCH_UP_S
from anchorlog.live.server import Listening, plan_listening, serve, site_address

TOKEN = "s3cret"


@pytest.fixture
def page(watch, request):
    """Sends a request to the page of a watch that is in alarm."""
    watch.phone.vertical_pct_g = lambda _: 15.0
    watch.run(5)
    acknowledgement = json.dumps({"alarms": [watch.view()["alarms"][0]["id"]]})
    with served_in_thread(watch.application(getattr(request, "param", None))) as address:
        own = address.split("/")[2]

        def send(method, path, body=acknowledgement, **headers):
            headers = {key: value.format(own) for key, value in ({"Origin": "http://{}"} | headers).items() if value}
            connection = http.client.HTTPConnection(own)
            connection.request(method, path, body if method == "POST" else None, headers)
            response = connection.getresponse()
            response.text = response.read().decode()
            connection.close()
            return response

        yield send


def test_the_page_acknowledges(page, watch):
    assert json.loads(page("GET", "/state").text)["positions"][0]["state"] == "exceeded"
    assert page("POST", "/acknowledge").status == 204
    assert watch.causes() == []


def test_no_other_page_acknowledges(page, watch):
    for headers in [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Origin": ""},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1.other.example", "Origin": "http://127.0.0.1.other.example"},
    ]:
        assert page("POST", "/acknowledge", **headers).status == 403
    assert page("GET", "/state", Host="other.example", Origin="").status == 403
    assert page("GET", "/acknowledge").status == 404
    assert watch.causes() == ["vertical"]


def test_a_bad_acknowledgement_changes_nothing(page, watch):
    for body, status in [("", 400), ("[]", 400), ('{"alarms": [1]}', 400), (b"\xff", 400), (" " * 70_000, 413)]:
        assert page("POST", "/acknowledge", body).status == status
    assert page("POST", "/acknowledge", '{"alarms": ["other"]}').status == 204
    assert watch.causes() == ["vertical"]


def test_only_the_pages_own_files_are_served_under_a_strict_policy(page):
    for path, status in [("/", 200), ("/main.js", 200), ("/..%2Fserver.py", 404), ("/../server.py", 404)]:
        response = page("GET", path)
        policy = response.getheader("Content-Security-Policy")
        assert response.status == status
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy


@pytest.mark.parametrize("page", [TOKEN], indirect=True)
def test_a_shared_page_needs_its_token(page, watch):
    for path in ("/", "/state", "/main.js", "/wrong/state", f"/{TOKEN[:-1]}/", "/%ff/", f"/state?{TOKEN}"):
        assert page("GET", path).status == 403
    assert page("POST", "/acknowledge").status == 403
    assert watch.causes() == ["vertical"]
    assert page("GET", f"/{TOKEN}").getheader("Location") == f"/{TOKEN}/"
    assert page("GET", f"/{TOKEN}/").status == 200
    assert page("POST", f"/{TOKEN}/acknowledge").status == 204


def test_only_share_leaves_loopback():
    assert plan_listening(None, False) == Listening("127.0.0.1", None)
    assert plan_listening("9000", False) == plan_listening("localhost:9000", False) == Listening("127.0.0.1", 9000)
    for listen in ("0.0.0.0:9000", "192.168.1.5:9000"):
        with pytest.raises(AnchorlogError, match="--share"):
            plan_listening(listen, False)
    for listen in ("70000", "1.2.3", "300.0.0.1:80", "there"):
        with pytest.raises(AnchorlogError, match="write a port"):
            plan_listening(listen, False)


def test_the_shared_address_is_on_the_phones_network():
    networks = ["127.0.0.1/8", "169.254.3.3/16", "10.8.0.2/24", "192.168.1.5/24"]
    assert site_address(networks, ["phone.local", "192.168.1.20"]) == "192.168.1.5"
    assert site_address(networks, []) == "10.8.0.2"
    with pytest.raises(AnchorlogError, match="no network"):
        site_address(networks[:2], [])


def test_a_busy_port_is_an_error_only_if_it_was_asked_for(watch, monkeypatch):
    async def address(port):
        async with serve(watch.application(None), Listening("127.0.0.1", port)) as addresses:
            return addresses[0]

    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        monkeypatch.setattr("anchorlog.live.server.DEFAULT_PORT", port)
        assert f":{port}/" not in asyncio.run(address(None))
        with pytest.raises(AnchorlogError, match="--listen"):
            asyncio.run(address(port))


def test_a_link_outlives_a_restart_but_not_a_long_rest(tmp_path):
    file = tmp_path / "link"
    token = kept_token(file)
    assert kept_token(file) == token != kept_token(tmp_path / "other")
    assert sys.platform == "win32" or file.stat().st_mode & 0o077 == 0
    os.utime(file, (0, time.time() - TOKEN_KEPT_S - 1))
    assert kept_token(file) != token
    file.write_text("a")
    assert len(kept_token(file)) == len(kept_token(tmp_path / "no folder" / "link")) == 22


def test_our_experiment_has_bounded_buffers_that_outlast_a_dropout(page):
    experiment = ElementTree.fromstring(page("GET", "/anchorlog.phyphox").text)
    sensor = experiment.find("input/sensor")
    sizes = {container.text: int(container.get("size")) for container in experiment.iter("container")}
    assert (sensor.get("type"), sensor.get("rate")) == ("accelerometer", "100")
    assert {output.text for output in sensor} == set(sizes) == {"acc_time", "accX", "accY", "accZ"}
    assert all(100 * CATCH_UP_S < size <= 10_000 for size in sizes.values())
    assert page("GET", "/experiment.svg").status == 404  # no phone can reach a page that is not shared
