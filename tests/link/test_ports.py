import errno
import socket
import sys
from types import SimpleNamespace

import pytest
import serial

from anchorlog.errors import AnchorlogError
from anchorlog.rig import ports

PICO, ADAPTER, DEBUG_PROBE = (0x2E8A, 0x0005), (0x0403, 0x6001), (0x2E8A, 0x000C)


@pytest.fixture
def plug_in(monkeypatch):
    def plug(**devices):
        found = [
            SimpleNamespace(device=name, vid=ids[0], pid=ids[1], serial_number=name) for name, ids in devices.items()
        ]
        monkeypatch.setattr(ports.list_ports, "comports", lambda: found)

    monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: pytest.fail("a device was opened"))
    return plug


def test_the_rig_is_found_among_other_devices_without_opening_any(plug_in):
    plug_in(COM1=(None, None), COM3=ADAPTER, COM4=DEBUG_PROBE, COM7=PICO)
    assert ports.find_rig() == "COM7"


def test_two_rigs_are_both_named(plug_in, run):
    plug_in(COM7=PICO, COM8=PICO)
    result = run("sync")
    assert result.exit_code == 1 and "COM7, COM8" in result.stderr and "--port" in result.stderr


@pytest.mark.parametrize(
    ("platform", "remedy"), [("linux", "/dev/ttyACM0"), ("darwin", "usbmodem"), ("win32", "Device Manager")]
)
def test_no_rig(plug_in, monkeypatch, platform, remedy):
    plug_in(COM3=ADAPTER)
    monkeypatch.setattr(ports, "sys", SimpleNamespace(platform=platform))
    with pytest.raises(AnchorlogError, match=f"No rig.*data cable.*{remedy}"):
        ports.find_rig()


def posix_error(number):
    return serial.SerialException(number, "could not open port")


@pytest.mark.parametrize(
    ("platform", "error", "remedy"),
    [
        ("linux", posix_error(errno.EACCES), "no permission.*dialout"),
        ("linux", posix_error(errno.EBUSY), "busy.*fuser PORT"),
        ("darwin", posix_error(errno.EPERM), "no permission.*Privacy"),
        ("darwin", posix_error(errno.EBUSY), "busy.*lsof PORT"),
        # As pyserial's serialwin32.py words them, here on a Danish Windows.
        ("win32", serial.SerialException("could not open port: PermissionError(13, 'Adgang nægtet.')"), "busy.*unplug"),
        ("win32", serial.SerialException("could not open port: FileNotFoundError(2, 'Ikke fundet.')"), "no port PORT"),
    ],
)
def test_a_port_that_does_not_open_gets_its_remedy(monkeypatch, platform, error, remedy):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    monkeypatch.setattr(ports, "sys", SimpleNamespace(platform=platform))
    with pytest.raises(AnchorlogError, match=remedy):
        ports.Port("PORT")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_a_port_that_we_hold_is_busy(run):
    import os

    ends = os.openpty()
    held = ports.Port(os.ttyname(ends[1]))
    assert "is busy" in run("rig", "status", "--port", held.name).stderr
    held.close()
    for end in ends:
        os.close(end)


def test_wrong_ports(run, tmp_path):
    (tmp_path / "file").write_text("precious")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for port, remedy in [
            (tmp_path / "nothing", "There is no port"),
            (tmp_path / "file", "--card"),
            ("nonsense://1", "not an address"),
            ("socket://127.0.0.1", "not an address"),
            (f"socket://127.0.0.1:{deaf.getsockname()[1]}", "Nothing answers"),
        ]:
            result = run("sync", "--port", port)
            assert result.exit_code == 1 and remedy in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]
