"""Putting the firmware on a board, through MicroPython's prompt.

Invariants:
- Only main.py and the firmware's own folders in lib/ are written. Settings and the card are never touched.
- main.py goes first and comes back last, so a board runs a whole firmware or none.
"""

import hashlib
import io
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from anchorlog.errors import AnchorlogError
from anchorlog.results import Notice
from anchorlog.rig import firmware, ports
from anchorlog.rig.client import NoAnswer, Refused, connect
from anchorlog.rig.ports import LinkLost
from anchorlog.rig.progress import Progress

_MICROPYTHON = (1, 29)
_ANSWER_S = 2.0
_RESTART_S = 20.0
_CHUNK_BYTES = 2048

_REMOVE_TREE = """
import os
def remove_tree(path):
    for entry in list(os.ilistdir(path)):
        if entry[0] not in (".", ".."):
            (remove_tree if entry[1] & 0x4000 else os.remove)(path + "/" + entry[0])
    os.rmdir(path)
"""


@dataclass(frozen=True)
class Installed:
    port: str
    board: str
    micropython: str
    status: dict[str, Any] | None  # what the restarted rig says; None if it did not answer
    warnings: list[Notice]


def install(port: str, progress: Progress) -> Installed:
    progress("Compiling", 0, 0)
    compiled = firmware.compile_firmware()
    serial_number = ports.serial_number(port)
    progress("Reaching the board", 0, 0)
    restarting = _ask_for_maintenance(port)
    with _prompt(port, serial_number, _RESTART_S if restarting else 0) as board:
        board.exec("import machine, os, sys")
        name, version, bytecode, restarts = board.eval(
            "(getattr(sys.implementation, '_machine', sys.platform), sys.implementation.version[:3], "
            "getattr(sys.implementation, '_mpy', 0) & 0xff, hasattr(machine, 'reset'))"
        )
        micropython = ".".join(map(str, version))
        if bytecode != firmware.bytecode_version(compiled):
            raise AnchorlogError(
                f"The board has MicroPython {micropython}, which runs bytecode {bytecode}; the firmware is bytecode "
                f"{firmware.bytecode_version(compiled)}. Nothing was changed. Hold BOOTSEL while plugging the board "
                "in, copy MicroPython 1.29 for the Pico 2 (a .uf2 file from micropython.org) onto it, and try again."
            )
        warnings = _doubts_about(name, version)
        warnings += _copy(board, compiled, progress)
        if restarts:
            with suppress(OSError, TransportError):  # the port may vanish before the board has said "OK"
                board.exec_raw_no_follow("machine.reset()")
        else:
            board.exit_raw_repl()
    progress("Starting the rig", 0, 0)
    status = _status_after_restart(port, serial_number) if restarts else None
    if restarts and status is None:
        message = "The rig did not answer after its restart. Switch it off and on, and look at its screen."
        warnings.append(Notice("not_started", message))
    return Installed(port, name, micropython, status, warnings)


def _ask_for_maintenance(port: str) -> bool:
    """True if a running rig is now restarting without its watchdog."""
    with connect(port) as rig:
        try:
            if rig.ask("status", give_up_s=_ANSWER_S).get("simulated"):
                raise Refused("simulated", "it is simulated, and already runs this firmware")
        except NoAnswer:
            return False
        except Refused as refusal:
            if refusal.code == "simulated":
                raise
        except AnchorlogError:
            pass  # another version's status; the request below is the same in every version
        with suppress(LinkLost):  # it may restart before its answer is out
            rig.ask("maintenance", give_up_s=_ANSWER_S)
    return True


def _ports_until(port: str, serial_number: str | None, wait_s: float) -> Iterator[str]:
    """The board's port, again and again while it restarts. USB may give it another name."""
    if not wait_s:
        yield port
    deadline = time.monotonic() + wait_s
    while time.monotonic() < deadline:
        time.sleep(1)
        if found := ports.port_with_serial_number(serial_number) if serial_number else port:
            yield found


@contextmanager
def _prompt(port: str, serial_number: str | None, wait_s: float) -> Iterator[SerialTransport]:
    board = next(filter(None, map(_try_prompt, _ports_until(port, serial_number, wait_s))), None)
    if board is None:
        raise AnchorlogError(
            f"MicroPython's prompt cannot be reached on {port}. Hold UP and DOWN while switching the rig on, "
            "then try again. A new board needs MicroPython 1.29 first."
        )
    try:
        yield board
    except (OSError, TransportError) as error:
        words = (str(error).strip().splitlines() or ["no answer"])[-1]
        raise AnchorlogError(
            f"The installation stopped ({words}). Calibration and logs are untouched, but the rig may not start "
            "until `anchorlog rig install` has been run again. Check the cable, and that the board is not full."
        ) from error
    finally:
        with suppress(OSError):
            board.serial.close()


def _try_prompt(port: str) -> SerialTransport | None:
    board = None
    try:
        with redirect_stdout(io.StringIO()):  # mpremote prints what it heard
            board = SerialTransport(port, timeout=_ANSWER_S)
            board.enter_raw_repl(soft_reset=False, timeout_overall=2 * _ANSWER_S)
    except (OSError, TransportError):
        if board:
            board.serial.close()
        return None
    return board


def _doubts_about(name: str, version: tuple[int, ...]) -> list[Notice]:
    warnings = []
    if "RP2350" not in name:
        warnings.append(Notice("not_a_pico_2", f"The firmware is made for a Raspberry Pi Pico 2; this is {name}."))
    if version[:2] != _MICROPYTHON:
        warnings.append(Notice("other_micropython", "The firmware is tested on MicroPython 1.29 only."))
    return warnings


def _copy(board: SerialTransport, compiled: dict[str, bytes], progress: Progress) -> list[Notice]:
    board.exec("if sys.platform == 'rp2': os.chdir('/')")
    warnings = _set_main_aside(board)
    board.exec(_REMOVE_TREE)
    for package in firmware.PACKAGES:
        if board.fs_isdir(f"lib/{package}"):
            board.exec(f"remove_tree('lib/{package}')")
    for folder in sorted({"lib"} | {path.rpartition("/")[0] for path in compiled}):
        if not board.fs_isdir(folder):
            board.fs_mkdir(folder)
    contents = compiled | {"main.new": firmware.MAIN}
    done_bytes, total_bytes = 0, sum(map(len, contents.values()))
    for path, content in contents.items():
        progress("Copying the firmware", done_bytes, total_bytes)
        board.fs_writefile(path, content, chunk_size=_CHUNK_BYTES)
        if board.fs_hashfile(path, "sha256") != hashlib.sha256(content).digest():
            raise TransportError(f"{path} did not arrive whole")
        done_bytes += len(content)
    board.exec("os.rename('main.new', 'main.py')")
    return warnings


def _set_main_aside(board: SerialTransport) -> list[Notice]:
    if not board.fs_exists("main.py"):
        return []
    if board.fs_hashfile("main.py", "sha256") == hashlib.sha256(firmware.MAIN).digest():
        board.fs_rmfile("main.py")
        return []
    number = 1
    while board.fs_exists(kept := f"main.old{number}"):
        number += 1
    board.exec(f"os.rename('main.py', '{kept}')")
    return [Notice("other_program", f"The board held another program. Its main.py is kept on the board as {kept}.")]


def _status_after_restart(port: str, serial_number: str | None) -> dict[str, Any] | None:
    for found in _ports_until(port, serial_number, _RESTART_S):
        with suppress(AnchorlogError), connect(found) as rig:
            status = rig.ask("status", give_up_s=_ANSWER_S)
            with suppress(Refused):
                rig.set_clock()
                status = rig.status()
            return status
    return None
