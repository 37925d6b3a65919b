"""anchorlog's public API is the names in `__all__`. Every module below this one is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from anchorcore import VERSION

__version__: str = VERSION

# Each name is imported on first use: numpy and matplotlib take seconds to load.
_HOMES = {
    "AnchorlogError": "errors",
    "ReadOptions": "options",
    "calibrate_rig": "workflows.rig",
    "check_stands": "workflows.stands",
    "check_vibration": "workflows.vibration",
    "check_weather": "workflows.weather",
    "convert_wind": "workflows.wind",
    "design_capacity": "workflows.capacity",
    "edit_log": "workflows.archive",
    "evaluate_pull": "workflows.pull",
    "export_data": "workflows.export",
    "find_modes": "workflows.modes",
    "import_files": "workflows.importing",
    "install_rig": "workflows.rig",
    "list_logs": "workflows.archive",
    "load_rig": "workflows.rig",
    "new_job": "workflows.new",
    "new_structure": "workflows.new",
    "open_app": "web.app",
    "plan_job": "workflows.plan",
    "rig_status": "workflows.rig",
    "run_demo": "workflows.demo",
    "selftest_rig": "workflows.rig",
    "simulate_rig": "workflows.rig",
    "sync_logs": "workflows.sync",
    "watch_stand": "workflows.watch",
    "write_report": "workflows.report",
}


if TYPE_CHECKING:  # the same names, for editors and type checkers
    from anchorlog.errors import AnchorlogError as AnchorlogError
    from anchorlog.options import ReadOptions as ReadOptions
    from anchorlog.web.app import open_app as open_app
    from anchorlog.workflows.archive import edit_log as edit_log
    from anchorlog.workflows.archive import list_logs as list_logs
    from anchorlog.workflows.capacity import design_capacity as design_capacity
    from anchorlog.workflows.demo import run_demo as run_demo
    from anchorlog.workflows.export import export_data as export_data
    from anchorlog.workflows.importing import import_files as import_files
    from anchorlog.workflows.modes import find_modes as find_modes
    from anchorlog.workflows.new import new_job as new_job
    from anchorlog.workflows.new import new_structure as new_structure
    from anchorlog.workflows.plan import plan_job as plan_job
    from anchorlog.workflows.pull import evaluate_pull as evaluate_pull
    from anchorlog.workflows.report import write_report as write_report
    from anchorlog.workflows.rig import calibrate_rig as calibrate_rig
    from anchorlog.workflows.rig import install_rig as install_rig
    from anchorlog.workflows.rig import load_rig as load_rig
    from anchorlog.workflows.rig import rig_status as rig_status
    from anchorlog.workflows.rig import selftest_rig as selftest_rig
    from anchorlog.workflows.rig import simulate_rig as simulate_rig
    from anchorlog.workflows.stands import check_stands as check_stands
    from anchorlog.workflows.sync import sync_logs as sync_logs
    from anchorlog.workflows.vibration import check_vibration as check_vibration
    from anchorlog.workflows.watch import watch_stand as watch_stand
    from anchorlog.workflows.weather import check_weather as check_weather
    from anchorlog.workflows.wind import convert_wind as convert_wind
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'anchorlog' has no attribute {name!r}")
        return getattr(import_module(f"anchorlog.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
