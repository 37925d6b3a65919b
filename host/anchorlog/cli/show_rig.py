"""What the `rig` commands print and ask."""

import sys
from typing import Any

import click

from anchorlog.cli import output
from anchorlog.cli.show_sync import size
from anchorlog.errors import AnchorlogError
from anchorlog.printing import counted, needed_force
from anchorlog.workflows.rig import CalibrationResult, InstallResult, LoadResult, SelftestResult, StatusResult

_ACTIVITIES = {"pull": "a pull test", "stand": "a stand's watch", "modes": "heel drops"}


def ask(instruction: str) -> str:
    """On standard error, which leaves standard output to --json."""
    click.echo("\n" + click.wrap_text(output.printable(instruction), output.WIDTH) + "\n> ", nl=False, err=True)
    typed = sys.stdin.readline() if sys.stdin else ""
    if not typed:
        click.echo(err=True)
        raise AnchorlogError("The answers ended before the calibration did. The rig keeps the one that it had.")
    return typed.strip()


def choose_sensor() -> str:
    return ask("Which sensor: force, movement or accel?").lower() or "?"


def _facts(facts: dict[str, str]) -> None:
    for name, value in facts.items():
        output.paragraph(value, f"  {name:<13}", " " * 15)


def _calibration_facts(calibration: dict[str, Any]) -> dict[str, str]:
    facts = dict.fromkeys(["force", "movement", "accel"], "not calibrated")
    if force := calibration.get("force"):
        facts["force"] = f"{force['counts_per_kn']:.0f} counts per kN, up to {force['range_kn']:g} kN"
    if movement := calibration.get("movement"):
        facts["movement"] = f"{movement['travel_mm']:.1f} mm of travel"
    if accel := calibration.get("accel"):
        facts["accel"] = ", ".join(f"{counts:.1f}" for counts in accel["counts_per_g"]) + " counts per g"
    for name in facts:
        if part := calibration.get(name):
            facts[name] += f" ({part.get('date') or 'undated'}"
            facts[name] += f", {part['reference']})" if part.get("reference") else ")"
    return facts


def show_status(result: StatusResult) -> None:
    simulated = " (simulated)" if result.simulated else ""
    output.verdict(f"Rig {result.serial}{simulated} on {result.port}", not result.warnings)
    card = "not usable" if result.logs is None else counted(result.logs, "log")
    if result.card_free_bytes is not None:
        card += f", {size(result.card_free_bytes)} free"
    job = f"{result.job}: {result.job_name}" if result.job_name else result.job
    if result.job_stamp:
        job = f"{job} (stamp {result.job_stamp})"
    _facts(
        {
            "state": f"recording {_ACTIVITIES.get(result.activity, '')}" if result.recording else "idle",
            "firmware": result.firmware,
            "clock": f"{result.clock:%Y-%m-%d %H:%M:%S}" if result.clock else "lost; `anchorlog sync` sets it",
            "battery": f"{result.battery_v:.1f} V" if (result.battery_v or 0) > 1 else "none: on USB power",
            "card": card,
            "job": job or "none; `anchorlog rig load JOB` sends one",
        }
    )
    output.heading("Calibration")
    _facts(_calibration_facts(result.calibration))
    output.warnings(result.warnings)


def show_install(result: InstallResult) -> None:
    running = ", and the rig is running" if result.started else ""
    output.verdict(f"Firmware {result.firmware} is installed{running}.", result.ok)
    _facts({"board": result.board, "MicroPython": result.micropython, "port": result.port})
    output.paragraph("Its calibration, job and logs were left as they were.")
    output.warnings(result.warnings)
    output.heading("Next")
    if any(notice.code == "not_calibrated" for notice in result.warnings):
        output.paragraph("anchorlog rig calibrate", "  ")
    output.paragraph("anchorlog rig selftest", "  ")


def show_load(result: LoadResult) -> None:
    output.verdict(f"Rig {result.serial} has the job {result.job}.", True)
    if result.pins:
        rows = [
            [f"{pin.name} in {pin.zone}" if pin.zone else pin.name, f"{pin.angle_deg:g}°", needed_force(pin.target_kn)]
            for pin in result.pins
        ]
        output.table(["pin", "from vertical", "target"], rows, "<>>")
    if result.stands:
        output.table(["stand", "limit"], [[each.name, f"{each.limit_pct_g:g} % g"] for each in result.stands], "<>")
    output.paragraph("Logs recorded from now on join this job when they are synced.")
    output.warnings(result.warnings)


def show_calibration(result: CalibrationResult) -> None:
    changed = f" has a new calibration for {', '.join(result.changed)}." if result.changed else "'s calibration"
    output.verdict(f"Rig {result.serial}{changed}", True)
    _facts(_calibration_facts(result.calibration))
    if result.saved:
        output.paragraph(f"Saved in {result.saved}.")
    else:
        output.paragraph("Keep a copy with `anchorlog rig calibrate --save FILE`.")
    output.warnings(result.warnings)


def show_selftest(result: SelftestResult) -> None:
    failed = sum(not check.ok for check in result.checks)
    outcome = f"failed {failed} of its" if failed else "passed all"
    simulated = " (simulated)" if result.simulated else ""
    output.verdict(f"Rig {result.serial}{simulated} {outcome} {len(result.checks)} checks.", result.ok)
    rows = [[check.name, "ok" if check.ok else "FAULT", check.detail] for check in result.checks]
    output.table(["check", "", "found"], rows, "<<<")
    output.paragraph(
        "The rig cannot see or hear itself: the beacon should have shown green, amber and red, "
        "the buzzer beeped, and the relay clicked on and off."
    )
