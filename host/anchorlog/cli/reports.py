"""`report` and `export`."""

from pathlib import Path

import click

from anchorlog.cli import output
from anchorlog.cli.options import FILE, db_option, json_option, table_options
from anchorlog.cli.planning import strict_option
from anchorlog.options import ReadOptions


@click.command("report")
@click.argument("job", type=FILE)
@click.option("-o", "--output", "target", type=FILE, help="The PDF to write. Default: the job's name, with .pdf.")
@click.option(
    "--for",
    "audience",
    type=click.Choice(["engineer", "crew"]),
    default="engineer",
    help="The crew gets a load list and a page for each structure, in JOB-crew.pdf.",
)
@strict_option
@db_option
@json_option
def report_command(job: Path, target: Path | None, audience: str, strict: bool, db: Path | None, as_json: bool) -> None:
    """Write the PDF that an engineer signs, or the crew's sheet.

    The PDF is written whatever its verdict; the exit status is 3 if a check in it is not met or could
    not be established.
    """
    from anchorlog.cli.draw import draw
    from anchorlog.cli.show_sync import progress_bar
    from anchorlog.reports import verdict_blocks
    from anchorlog.reports.blocks import Section
    from anchorlog.workflows.report import ReportResult, write_report

    def show(result: ReportResult) -> None:
        draw([verdict_blocks.banner(result.plan)])
        if checks := [check for check in result.checks if check.structure is None or not check.verdict.stands]:
            draw([Section("Checks"), verdict_blocks.check_table(checks)])
        draw([*verdict_blocks.accepted(result), verdict_blocks.notes(result)])
        click.echo(output.printable(f"\nWrote {result.path}."))
        if result.missing:
            output.paragraph(f"It prints as missing: {', '.join(result.missing)}.")

    with progress_bar() as progress:
        result = write_report(job, output=target, db=db, strict=strict, audience=audience, progress=progress)
    output.finish(result, as_json, show)


@click.command("export")
@click.argument("source", metavar="JOB|LOG")
@click.option("-o", "--output", "target", type=FILE, required=True, help="The file to write: .xlsx, .csv or .json.")
@click.option("--table", metavar="NAME", help="Write only this table. A CSV holds one: by default points or samples.")
@table_options()
@db_option
@json_option
def export_command(
    source: str, target: Path, table: str | None, options: ReadOptions, db: Path | None, as_json: bool
) -> None:
    """Write results and samples as xlsx, CSV or JSON.

    A JOB gives its structures, points, tests, wind, stands and warnings. A LOG, which is an id from
    the archive or a file, gives its result and every sample.
    """
    from anchorlog.workflows.export import ExportResult, export_data

    def show(result: ExportResult) -> None:
        click.echo(output.printable(f"Wrote {result.path}."))
        if result.tables:
            output.table(["Table", "Rows"], [[name, str(rows)] for name, rows in result.tables.items()], "<>")
        if result.left_out:
            output.paragraph(f"Also to be had, with --table: {', '.join(result.left_out)}.")
        output.warnings(result.warnings)

    output.finish(export_data(source, output=target, table=table, db=db, options=options), as_json, show)
