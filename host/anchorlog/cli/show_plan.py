"""A plan in the terminal."""

import click

from anchorlog.assessment.result import Assessment
from anchorlog.cli import output
from anchorlog.cli.draw import draw, headline
from anchorlog.reports.plan_blocks import plan_blocks
from anchorlog.reports.verdict_blocks import banner


def show_plan(plan: Assessment, in_full: bool = False) -> None:
    output.heading(plan.name)
    draw(plan_blocks(plan, in_full))
    click.echo()
    headline(banner(plan))  # again, since the first has scrolled away
