import asyncio
import contextlib
import json
from pathlib import Path

import numpy as np
import pytest
from aiohttp import web
from hypothesis import given, settings
from hypothesis import strategies as st

from anchorlog.live import phyphox
from anchorlog.live.mock_phone import MockPhone, served_in_thread
from anchorlog.live.phyphox import PhoneClient, PhoneError, check_config, parse_pauses, parse_samples
from tests.live.virtual import VirtualWatch

# In the form of Android's replies: exponents, nulls, the last sample once more, and one buffer a sample ahead.
ANDROID = b"""{"buffer":{
"acc_time":{"size":0,"updateMode":"partial", "buffer":[1.2345678E3,1.2345778E3,1.2345878E3,1.2345978E3,1.2346078E3]},
"accX":{"size":0,"updateMode":"partial", "buffer":[0E0,1E-1,null,3E-1]},
"accY":{"size":0,"updateMode":"partial", "buffer":[0E0,-2E-1,0E0,4E-1]},
"accZ":{"size":0,"updateMode":"partial", "buffer":[9.8E0,9.81E0,9.8E0,9.79E0]}
},
"status":{
"session":"5f3a1c", "measuring":true, "timedRun":false, "countDown":0
}
}"""


def test_androids_form_is_read():
    samples = parse_samples(ANDROID, 1234.5678)
    assert samples.continued
    assert samples.time_s.tolist() == [1234.5778, 1234.5978]
    assert samples.accel_ms2.tolist() == [[0.1, -0.2, 9.81], [0.3, 0.4, 9.79]]


@pytest.mark.parametrize(("old", "new"), [(b"partial", b"full"), (b"1.2345878E3", b"5E-1"), (b"1.2345678E3", b"1E0")])
def test_a_full_update_or_time_running_backwards_starts_afresh(old, new):
    assert not parse_samples(ANDROID.replace(old, new), 1234.5678).continued


@pytest.mark.parametrize(
    "body",
    [
        *(ANDROID.replace(b"9.81E0", value) for value in (b"NaN", b"1E999", b"1E30", b'"9"', b"true", b"9" * 5000)),
        ANDROID.replace(b"accZ", b"gyrZ"),
        ANDROID.replace(b"5f3a1c", b"\xff"),
        ANDROID[:-1] + b',"more":' + b"[" * 200_000,
        b"",
    ],
    ids=range(10),
)
def test_a_bad_reply_is_refused(body):
    with pytest.raises(PhoneError):
        parse_samples(body, 0.0)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(ANDROID)), st.integers(0, 9), st.binary(max_size=4)), max_size=3))
def test_any_damage_to_a_reply_gives_usable_samples_or_an_error(edits):
    body = ANDROID
    for at, length, inserted in edits:
        body = body[:at] + inserted + body[at + length :]
    for parse in (check_config, parse_pauses):
        with pytest.raises(PhoneError):
            parse(body)
    with contextlib.suppress(PhoneError):
        samples = parse_samples(body, 1234.5678)
        assert np.isfinite(samples.accel_ms2).all()
        assert (np.diff(samples.time_s, prepend=1234.5678) > 0).all()


NUMBERS = st.none() | st.floats(-10, 30) | st.floats() | st.integers() | st.sampled_from([1e7, 1e-300, 1e4])
JSON = st.recursive(NUMBERS | st.booleans() | st.text(max_size=5), lambda inner: st.lists(inner, max_size=30))
PAUSE = st.tuples(st.floats(0, 10), st.floats(0, 1e11)).map(
    lambda pause: [
        {"event": "PAUSE", "experimentTime": pause[0], "systemTime": 0},
        {"event": "START", "experimentTime": pause[0], "systemTime": pause[1]},
    ]
)
TIMES = st.lists(st.floats(3, 20), max_size=30).map(sorted)
LIES = st.tuples(st.sampled_from(["acc_time", "accX", "session", "measuring"]), JSON | TIMES, JSON | PAUSE)


@settings(max_examples=80)
@given(st.lists(LIES, min_size=1, max_size=5))
def test_a_watch_recovers_from_any_run_of_wrong_replies(lies):
    watch = VirtualWatch(Path("unused.db"), rate_hz=50)
    watch.run(3)
    for key, value, time_page in lies:

        def tamper(path, body, key=key, value=value, time_page=time_page):
            reply = time_page if path == "/time" else json.loads(body)
            if path.startswith("/get"):
                reply["status"][key] = value
                reply["buffer"].get(key, {})["buffer"] = value
            return json.dumps(reply).encode()

        watch.client.tamper = tamper
        watch.run(0.5)
        json.dumps(watch.view(), allow_nan=False)
    watch.client.tamper = lambda path, body: body
    assert watch.run(4)[-1] != "no_data"


def ask(address, request=PhoneClient.check_experiment):
    async def one_request():
        async with PhoneClient(address.rstrip("/")) as client:
            return await request(client)

    return asyncio.run(one_request())


def answering(handler):
    application = web.Application()
    application.router.add_get("/{name}", handler)
    return served_in_thread(application)


def test_proxy_settings_are_ignored_and_redirects_are_not_followed(monkeypatch):
    strayed = []

    async def elsewhere(request):
        strayed.append(request.path)
        return web.json_response({"inputs": [{"source": "accelerometer"}]})

    async def redirect(request):
        raise web.HTTPFound(other + "config")

    with answering(elsewhere) as other, answering(redirect) as address:
        for name in ("http_proxy", "HTTP_PROXY"):
            monkeypatch.setenv(name, other)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        with pytest.raises(PhoneError, match="302"):
            ask(address)
    assert strayed == []


@pytest.mark.parametrize(("size", "pause_s", "words"), [(100_000, 0, "too long"), (1, 0.05, "No answer")])
def test_an_endless_reply_is_cut_off(monkeypatch, size, pause_s, words):
    async def endless(request):
        response = web.StreamResponse()
        await response.prepare(request)
        while True:
            await response.write(b" " * size)
            await asyncio.sleep(pause_s)

    if pause_s:
        monkeypatch.setattr(phyphox, "LONGEST_REQUEST_S", 0.3)
    with answering(endless) as address, pytest.raises(PhoneError, match=words):
        ask(address)


def test_the_request_for_samples_has_the_documented_form():
    asked = []

    async def note(request):
        asked.append(request.raw_path)
        return web.json_response(MockPhone().answer(request.path, dict(request.query)))

    with answering(note) as address:
        ask(address, lambda client: client.samples_after(12.5))
    after = "12.500000000"
    assert asked == [f"/get?acc_time={after}&accX={after}%7Cacc_time&accY={after}%7Cacc_time&accZ={after}%7Cacc_time"]
