"""anchorlog's public API is the names in `__all__`. Every module below this one is private."""

from importlib import import_module
from typing import Any

from anchorcore import VERSION

__version__ = VERSION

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
    "plan_job": "workflows.plan",
    "rig_status": "workflows.rig",
    "run_demo": "workflows.demo",
    "selftest_rig": "workflows.rig",
    "simulate_rig": "workflows.rig",
    "sync_logs": "workflows.sync",
    "watch_stand": "workflows.watch",
    "write_report": "workflows.report",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'anchorlog' has no attribute {name!r}")
    return getattr(import_module(f"anchorlog.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
