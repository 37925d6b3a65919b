"""`modes LOG...`."""

from pathlib import Path

from anchorlog.errors import AnchorlogError
from anchorlog.options import ReadOptions
from anchorlog.units import positive_quantity
from anchorlog.vibration.modes.check import ModesResult, check_modes
from anchorlog.workflows.logs import archive_path, load_motion
from anchorlog.workflows.outputs import with_plot


def find_modes(
    *logs: str | Path,
    structure: str = "stand",
    occupied: bool = False,
    mass: str | None = None,
    crowd_mass: str | None = None,
    vertical: str | None = None,
    plot: str | Path | None = None,
    db: str | Path | None = None,
    options: ReadOptions | None = None,
) -> ModesResult:
    """Find natural frequencies in records of heel drops and pushes, and check them against the minimums.

    `structure` is "stand" or "footbridge". To pass, it must have been `occupied`, or come with its own
    `mass` and its `crowd_mass` ("8000 kg").

    >>> modes = find_modes("drops.csv", mass="12 t", crowd_mass="9 t")
    >>> round(modes.lowest_vertical_hz)
    6
    """
    if not logs:
        raise AnchorlogError("Name at least one log of heel drops and pushes.")
    if (mass is None) != (crowd_mass is None):
        raise AnchorlogError("Give both --mass and --crowd-mass, or neither.")
    if occupied and mass is not None:
        raise AnchorlogError("The masses are for a structure measured empty. Leave out them, or --occupied.")
    masses_kg = None if mass is None else (positive_quantity("mass", mass), positive_quantity("mass", crowd_mass))
    records = [(load_motion(log, db, options), vertical) for log in logs]
    result = check_modes(records, structure=structure, occupied=occupied, masses_kg=masses_kg)
    if plot is not None:
        from anchorlog.reports.modes_plot import modes_figure

        return with_plot(result, modes_figure, plot, logs, archive_path(db))
    return result
