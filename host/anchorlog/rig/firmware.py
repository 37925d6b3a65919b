"""The firmware as it goes onto a board: compiled, since a Pico has too little memory to compile it well."""

import subprocess
import tempfile
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from anchorlog.errors import AnchorlogError

PACKAGES = ("anchorcore", "anchorrig")
MAIN = b"import anchorrig.main\nanchorrig.main.main()\n"


def compile_firmware(packages: tuple[str, ...] = PACKAGES) -> dict[str, bytes]:
    """Each compiled module by its path on the board."""
    try:
        import mpy_cross
    except ImportError as error:
        raise AnchorlogError(
            "mpy-cross, which compiles the firmware, has no build for this computer. "
            "Run `anchorlog rig install` from another one."
        ) from error
    compiled = {}
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "module.py"), Path(folder, "module.mpy")
        for package in packages:
            for name, module in _modules(files(package), package):
                source.write_bytes(module.read_bytes())
                # Relative names: on Windows mpy-cross cannot open a path with letters outside the code page.
                arguments = ["-s", name, "-o", target.name, source.name]
                process = mpy_cross.run(*arguments, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
                words = process.communicate()[0].decode(errors="replace").strip()
                if process.returncode:
                    raise AnchorlogError(f"mpy-cross could not compile {name} ({words}). Install anchorlog again.")
                compiled[f"lib/{name.removesuffix('.py')}.mpy"] = target.read_bytes()
    return compiled


def bytecode_version(compiled: dict[str, bytes]) -> int:
    return next(iter(compiled.values()))[1]  # an .mpy file starts with "M" and its version


def _modules(folder: Traversable, path: str) -> Iterator[tuple[str, Traversable]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _modules(entry, f"{path}/{entry.name}")
        elif entry.name.endswith(".py"):
            yield f"{path}/{entry.name}", entry
