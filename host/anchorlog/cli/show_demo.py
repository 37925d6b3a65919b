"""What the demo found, in one screen or two, and what to try next."""

import click

from anchorlog.cli import output
from anchorlog.cli.draw import draw
from anchorlog.printing import down, up
from anchorlog.reports.blocks import Section
from anchorlog.reports.pull_blocks import pull_table
from anchorlog.reports.site_blocks import material_table, structure_table
from anchorlog.reports.verdict_blocks import banner
from anchorlog.reports.wind_blocks import ladder
from anchorlog.workflows.demo import DemoResult


def show_demo(demo: DemoResult) -> None:
    plan = demo.plan
    draw([Section("Pull tests"), pull_table(plan.tests), Section("Structures"), structure_table(plan.structures)])
    draw([Section("Materials"), material_table(plan), Section("Wind ladder"), *ladder(plan)])
    click.echo()
    draw([banner(plan)])
    for stand in demo.stands.stands:
        output.heading(f'The stand "{stand.name}"')
        for event in stand.events:
            for each in event.exceedances:
                output.paragraph(
                    f"Concert: {each.direction} motion exceeded {event.limit_pct_g:g} % g from {each.start_s:.0f} s "
                    f"to {each.end_s:.0f} s, at up to {up(each.level_max_pct_g or 0.0, 1)} % g.",
                    "  ",
                )
        if modes := stand.modes:
            found = ", ".join(f"{down(mode.frequency_hz)} Hz {mode.direction}" for mode in modes.modes)
            output.paragraph(f"Heel drops: {found}. Minimums {modes.verdict.replace('_', ' ')}.", "  ", "    ")
    output.warnings(demo.warnings)
    _show_next(demo)


def _show_next(demo: DemoResult) -> None:
    output.heading("What to try next")
    click.echo(output.printable(f"  Open {demo.report}, the report to sign. The concert makes it red."))
    click.echo(output.printable(f"  Open {demo.crew_sheet}, which a crew builds from. Then:"))
    folder = str(demo.job.parent)
    click.echo(output.printable(f'  cd "{folder}"' if " " in folder else f"  cd {folder}"))
    ids: dict[str, str] = {log.kind: log.id for log in demo.logs}
    weakest = min(demo.plan.tests, key=lambda test: test.failure_load_kn or 0.0)
    for command, shows in (
        ("plan job.toml --options", "every point, and options"),
        (f"pull {weakest.name} --plot pull.png", "the weakest pin"),
        (f"vibration {ids['stand']} --plot concert.png", "the concert"),
        ("rig simulate", "practise on the rig"),
        ("watch --demo", "the live view"),
        ("new my-job.toml", "start your own job"),
    ):
        click.echo(f"  anchorlog {command:<42}# {shows}")
