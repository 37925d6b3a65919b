"""`rig install`, `status`, `load`, `calibrate`, `selftest` and `simulate`.

`port` is a serial port or a pyserial URL; by default the one rig on USB.
"""

import json
import time
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from anchorcore import VERSION
from anchorcore.calibration import CALIBRATION_VERSION, NOMINAL
from anchorlog.errors import AnchorlogError
from anchorlog.files import replacing
from anchorlog.results import Notice, Result
from anchorlog.rig import calibration as calibrating
from anchorlog.rig.client import Refused, RigClient, connect
from anchorlog.rig.ports import find_rig
from anchorlog.rig.progress import Progress, no_progress
from anchorlog.rig.status import Status, clock_warnings, fault_warnings, read_selftest, read_status

if TYPE_CHECKING:
    from anchorlog.rig.practice import PracticeRig

_SELFTEST_S = 45


@dataclass(frozen=True, kw_only=True)
class StatusResult(Result):
    port: str
    serial: str
    firmware: str
    simulated: bool
    activity: str  # "idle", "pull", "stand" or "modes"
    recording: bool
    clock: datetime | None
    battery_v: float | None
    logs: int | None  # None without a usable card
    card_free_bytes: int | None
    job: str | None
    job_name: str | None
    job_stamp: str | None = None  # changes when the job file does
    calibration: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class InstallResult(Result):
    port: str
    board: str
    micropython: str
    firmware: str
    started: bool

    @property
    def ok(self) -> bool:
        return all(notice.code != "not_started" for notice in self.warnings)


@dataclass(frozen=True)
class PinTarget:
    name: str
    angle_deg: float
    target_kn: float
    zone: str | None = None


@dataclass(frozen=True)
class StandLimit:
    name: str
    limit_pct_g: float


@dataclass(frozen=True, kw_only=True)
class LoadResult(Result):
    serial: str
    job: str
    pins: list[PinTarget]
    stands: list[StandLimit]


@dataclass(frozen=True, kw_only=True)
class CalibrationResult(Result):
    serial: str
    calibration: dict[str, Any]
    changed: list[str]
    saved: Path | None


@dataclass(frozen=True)
class SelftestCheck:
    name: str
    ok: bool
    detail: str


@dataclass(frozen=True, kw_only=True)
class SelftestResult(Result):
    serial: str
    simulated: bool
    checks: list[SelftestCheck]
    longest_pass_ms: int | None
    fifo_high_water: int | None
    free_heap_bytes: int | None

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)


def rig_status(*, port: str | None = None) -> StatusResult:
    """A rig's clock, card, job and calibration. Its faults are the warnings.

    >>> faults = [warning.code for warning in rig_status().warnings]
    """
    with connect(port) as rig:
        status = read_status(rig.status(), rig.port)
    return StatusResult(
        port=rig.port,
        serial=status.serial,
        firmware=status.firmware,
        simulated=status.simulated,
        activity=status.activity,
        recording=status.recording,
        clock=status.clock,
        battery_v=status.battery_v,
        logs=status.card.logs if status.card else None,
        card_free_bytes=status.card.free_bytes if status.card else None,
        job=status.job.id if status.job else None,
        job_name=status.job.name if status.job else None,
        job_stamp=status.job.stamp if status.job else None,
        calibration=status.calibration,
        warnings=fault_warnings(status) + clock_warnings(status),
    )


def install_rig(*, port: str | None = None, progress: Progress | None = None) -> InstallResult:
    """Put this version's firmware on a board that runs MicroPython. Calibration, job and logs are kept.

    >>> install_rig().started
    True
    """
    from anchorlog.rig.install import install

    done = install(port or find_rig(), progress or no_progress)
    return InstallResult(
        port=done.port,
        board=done.board,
        micropython=done.micropython,
        firmware=VERSION,
        started=done.status is not None,
        warnings=done.warnings + (fault_warnings(read_status(done.status, done.port)) if done.status else []),
    )


def load_rig(job: str | Path, *, port: str | None = None, db: str | Path | None = None) -> LoadResult:
    """Send a job's pin types, targets and stands to the rig, and set its clock.

    >>> load_rig("job.toml").job
    'demo'
    """
    from anchorlog.workflows.loaded import remember_loaded
    from anchorlog.workflows.plan import job_for_rig

    sent = job_for_rig(job, db)
    with connect(port) as rig:
        status = _idle_status(rig)
        rig.set_job(sent)
        remember_loaded(Path(job), sent["stamp"])
        warnings = clock_warnings(status)
        try:
            rig.set_clock()
            status.faults = [code for code in status.faults if code != "clock_lost"]
        except Refused as refusal:
            warnings.append(Notice("clock_not_set", f"The rig's clock was not set. {refusal}"))
    return LoadResult(
        serial=status.serial,
        job=sent["id"],
        pins=[PinTarget(pin["name"], pin["angle_deg"], pin["target_kn"], pin.get("zone")) for pin in sent["pins"]],
        stands=[StandLimit(stand["name"], stand["limit_pct_g"]) for stand in sent["stands"]],
        warnings=warnings + fault_warnings(status),
    )


def calibrate_rig(
    sensor: str | None = None,
    *,
    ask: calibrating.Ask = input,
    save: str | Path | None = None,
    restore: str | Path | None = None,
    port: str | None = None,
) -> CalibrationResult:
    """Calibrate the sensor "force", "movement" or "accel", or `restore` a saved calibration; then `save` it.

    `ask` shows an instruction, waits until it is carried out, and returns what the person typed.

    >>> result = calibrate_rig(save="calibration.json")
    """
    if sensor not in (None, *NOMINAL) or (sensor and restore):
        raise AnchorlogError("Name one sensor (force, movement or accel), or a file to restore.")
    if save:
        calibrating.check_target(Path(save))
    stored = calibrating.read_file(Path(restore)) if restore else {}
    with connect(port) as rig:
        status = _idle_status(rig) if sensor or restore else read_status(rig.status(), rig.port)
        parts = {name: stored[name] for name in NOMINAL if stored.get(name)}
        if sensor:
            parts[sensor] = calibrating.measure(rig, sensor, ask)
        calibration = {"version": CALIBRATION_VERSION} | status.calibration | parts
        if parts:
            rig.ask("set_calibration", calibration=calibration)
    if save:
        if not any(calibration.get(name) for name in NOMINAL):
            raise AnchorlogError("The rig has no calibration to save. Run `anchorlog rig calibrate` first.")
        with replacing(Path(save)) as path:
            path.write_text(json.dumps(calibration | {"rig": status.serial}, indent=2) + "\n", encoding="utf-8")
    warnings = []
    if stored.get("rig") not in (None, status.serial):
        message = f"{restore} is from rig {stored['rig']}. It holds for this one only if these are the same sensors."
        warnings.append(Notice("other_rig", message))
    return CalibrationResult(
        serial=status.serial,
        calibration=calibration,
        changed=list(parts),
        saved=Path(save) if save else None,
        warnings=warnings,
    )


def selftest_rig(*, port: str | None = None) -> SelftestResult:
    """Have the rig check its parts. It works beacon, buzzer and relay, which only a person can check.

    >>> failed = [check.name for check in selftest_rig().checks if not check.ok]
    """
    with connect(port) as rig:
        status = _idle_status(rig)
        rig.ask("start_selftest")
        deadline = time.monotonic() + _SELFTEST_S
        while (answer := rig.ask("selftest").get("result")) is None:
            if time.monotonic() > deadline:
                raise AnchorlogError("The rig did not finish its selftest. Switch it off and on, and try again.")
            time.sleep(0.25)
        report = read_selftest(answer, rig.port)
    return SelftestResult(
        serial=status.serial,
        simulated=status.simulated,
        checks=[SelftestCheck(check.name, check.ok, check.detail) for check in report.checks],
        longest_pass_ms=report.longest_pass_ms,
        fifo_high_water=report.fifo_high_water,
        free_heap_bytes=report.free_heap_bytes,
    )


def simulate_rig() -> AbstractContextManager["PracticeRig"]:
    """`with simulate_rig() as rig:` serves a simulated rig with three finished pulls on the port `rig.address`.

    >>> with simulate_rig() as rig:
    ...     len(sync_logs(port=rig.address, db="practice.db").logs)
    3
    """
    from anchorlog.rig.practice import practice_rig

    return practice_rig()


def _idle_status(rig: RigClient) -> Status:
    status = read_status(rig.status(), rig.port)
    if status.recording:
        raise Refused("recording", "")
    return status
