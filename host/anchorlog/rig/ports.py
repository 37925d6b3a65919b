"""Finding a rig's serial port and opening it, with the remedy for each way that can fail."""

import errno
import sys
from contextlib import suppress

import serial
from serial.tools import list_ports

from anchorlog.errors import AnchorlogError

# Raspberry Pi's vendor id, and the product id that it gave MicroPython.
_USB_ID = (0x2E8A, 0x0005)
_BAUD = 115_200  # USB ignores it
_READ_BYTES = 65_536
_WRITE_TIMEOUT_S = 5.0
# pyserial sets up a port afresh whenever its time-out changes, so it gets one short one for good.
_READ_TIMEOUT_S = 0.02

_BUSY = {
    "linux": "`fuser {port}` names it; ModemManager lets go of a new device within half a minute.",
    "darwin": "`lsof {port}` names it.",
    "win32": "If none is open, unplug the rig and plug it in again.",
}
_NO_PERMISSION = {
    "linux": "Run `sudo usermod -aG dialout $USER` (on Arch the group is uucp), then log out and in again.",
    "darwin": "Allow the accessory in System Settings, Privacy & Security, and plug the rig in again.",
}
_NO_RIG = {
    "linux": "It should appear as /dev/ttyACM0 or the like.",
    "darwin": "It should appear as /dev/cu.usbmodem and a number; allow the accessory if macOS asks.",
    "win32": "It should appear in Device Manager, under Ports, as a USB Serial Device.",
}


class LinkLost(AnchorlogError):
    """The cable was pulled, or the rig fell silent. Connecting again may help."""


def find_rigs() -> list[str]:
    """The ports of all MicroPython Picos, told by their USB ids. No device is opened."""
    return sorted(port.device for port in list_ports.comports() if (port.vid, port.pid) == _USB_ID)


def find_rig() -> str:
    ports = find_rigs()
    if len(ports) > 1:
        raise AnchorlogError(
            f"{len(ports)} rigs are plugged in: {', '.join(ports)}. Choose one with --port {ports[0]}, "
            "or unplug the others."
        )
    if not ports:
        raise AnchorlogError(
            "No rig was found on USB. Plug it in with a data cable (some only charge), or give --port. "
            f"{_remedy(_NO_RIG)} A new board needs MicroPython 1.29 first. "
            "Without a rig, try `anchorlog rig simulate`."
        )
    return ports[0]


def serial_number(port: str) -> str | None:
    return next((found.serial_number for found in list_ports.comports() if found.device == port), None)


def port_with_serial_number(number: str) -> str | None:
    """A rig that is plugged in again may get another port."""
    rigs = (found for found in list_ports.comports() if (found.vid, found.pid) == _USB_ID)
    return next((found.device for found in rigs if found.serial_number == number), None)


def _remedy(remedies: dict[str, str]) -> str:
    return remedies.get(sys.platform, remedies["linux"])


def _why_not_open(port: str, error: Exception) -> str:
    if "://" in port:
        if isinstance(error.__context__, OSError):
            return f"Nothing answers at {port}. If it is a simulated rig, start `anchorlog rig simulate` again."
        return f"{port} is not an address that pyserial knows. Write it like socket://127.0.0.1:7000."
    number = getattr(error, "errno", None)
    # Windows refuses a port that is in use with "access denied", which pyserial passes on only as text.
    if number in (errno.EBUSY, errno.EAGAIN) or (sys.platform == "win32" and "PermissionError" in str(error)):
        return (
            f"{port} is busy: another program has it open. Close `anchorlog watch`, Thonny or any serial "
            f"monitor. {_remedy(_BUSY).format(port=port)}"
        )
    if number in (errno.EACCES, errno.EPERM):
        return f"You have no permission to use {port}. {_remedy(_NO_PERMISSION)}"
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in str(error):
        return f"There is no port {port}. Check the cable and the name, or leave out --port to find the rig."
    return f"{port} does not open as a serial port. Leave out --port to find the rig; a card is read with --card."


class Port:
    """An open port, which raises LinkLost when it goes away."""

    def __init__(self, name: str) -> None:
        self.name = name
        try:
            self._serial = serial.serial_for_url(
                name, _BAUD, timeout=_READ_TIMEOUT_S, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
            )
        except (OSError, ValueError, ImportError, TypeError) as error:
            raise AnchorlogError(_why_not_open(name, error)) from error
        # A socket only says whether anything waits, not how much; but its time-out is free to change.
        self._is_socket = name.lower().startswith("socket://")

    def receive(self) -> bytes:
        """What has come, after a short wait at most."""
        data = b""
        try:
            data = self._serial.read(1)
            if data:
                data += self._read_waiting()
        except OSError as error:
            if not data:
                raise self._lost() from error
        return data

    def _read_waiting(self) -> bytes:
        if not self._is_socket:
            return self._serial.read(min(self._serial.in_waiting, _READ_BYTES))
        self._serial.timeout = 0
        try:
            return self._serial.read(_READ_BYTES)
        finally:
            self._serial.timeout = _READ_TIMEOUT_S

    def send(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError as error:
            raise self._lost() from error

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()

    def _lost(self) -> LinkLost:
        return LinkLost(f"The link to the rig on {self.name} was lost. Check the cable.")
