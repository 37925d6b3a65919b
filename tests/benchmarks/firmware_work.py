"""The firmware's load on a 32-bit, single-precision MicroPython under QEMU, and from it an estimate for a Pico 2.

It needs MicroPython's source, so CI does not run it. On Debian:

    apt-get install gcc make gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm mtools
    git clone https://github.com/micropython/micropython
    python -m tests.benchmarks.firmware_work micropython

QEMU counts instructions, so the figures do not depend on the computer or on what else it is doing.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from anchorlog.rig.firmware import PACKAGES, compile_firmware
from tests.instrument.boards import WEATHER_JOB

BOARD = Path(__file__).parent / "qemu_board"
NS_PER_INSTRUCTION_BITS = 7
INSTRUCTIONS_PER_TICK = 1000 / 2**NS_PER_INSTRUCTION_BITS
PICO_MHZ = 150
# github.com/micropython/micropython/pull/19352 gives an RP2350's scores in MicroPython's perf_bench. With the
# instructions that this build needs for bm_chaos, bm_float, bm_hexiom and bm_nqueens they come to 2.5 to 2.9 cycles
# an instruction, and for bm_fannkuch to 1.8.
CYCLES_PER_INSTRUCTION = 2.7
FILES_AT, FILES_SECTORS = 0x21000000, 4096
LOAD_GOAL = 0.5
LONGEST_GOAL_MS = 40

MOUNT = f"""
import os, sys, uctypes, vfs
class Files:
    memory = memoryview(uctypes.bytearray_at({FILES_AT}, {FILES_SECTORS} * 512))
    def readblocks(self, sector, data): data[:] = self.memory[512 * sector : 512 * sector + len(data)]
    def writeblocks(self, sector, data): self.memory[512 * sector : 512 * sector + len(data)] = data
    def ioctl(self, operation, argument): return {{4: {FILES_SECTORS}, 5: 512}}.get(operation, 0)
vfs.mount(vfs.VfsFat(Files()), "/")
sys.path.append("/lib")
"""
ALONE = """
import gc, json, time
gc.threshold(32_000)  # as in main.py
import anchorrig.app, anchorrig.drivers.card
gc.collect()
before = time.ticks_us()
gc.collect()
print(json.dumps({"ticks": time.ticks_diff(time.ticks_us(), before), "heap_bytes": gc.mem_alloc()}))
"""


def build(source):
    port = source / "ports" / "qemu"
    subprocess.run(["make", "-s", "-C", port, "BOARD=PICO2_LIKE", f"BOARD_DIR={BOARD}"], check=True, stdout=sys.stderr)
    return port / "build-PICO2_LIKE" / "firmware.elf"


def run(kernel, files, statements):
    """Runs them on a board that has these files, and gives the JSON objects that they print."""
    with tempfile.TemporaryDirectory() as folder:
        image, root = Path(folder, "files.img"), Path(folder, "root")
        for name, content in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content)
        subprocess.run(["mformat", "-C", "-i", image, "-T", str(FILES_SECTORS), "-h", "1", "-s", "32"], check=True)
        subprocess.run(["mcopy", "-s", "-i", image, *root.iterdir(), "::"], check=True)
        command = ["qemu-system-arm", "-machine", "mps2-an386", "-display", "none", "-serial", "stdio", "-semihosting"]
        command += ["-icount", f"shift={NS_PER_INSTRUCTION_BITS}", "-kernel", kernel]
        command += ["-device", f"loader,file={image},addr={FILES_AT},force-raw=on"]
        # Ctrl-A for the raw prompt, and Ctrl-D to run. A reset ends QEMU.
        typed = f"\r\x01{MOUNT}\x04print()\n{statements}\x04import machine; machine.reset()\x04"
        printed = subprocess.run(command, input=typed.encode(), capture_output=True, check=True).stdout.decode()
    if "Traceback" in printed:
        raise SystemExit(printed)
    return [json.loads(line) for line in printed.splitlines() if line.startswith("{")]


def main(source):
    files = compile_firmware((*PACKAGES, "anchorsim"))
    files |= {"work.py": (BOARD / "work.py").read_bytes(), "job.json": json.dumps(WEATHER_JOB).encode()}
    us_per_tick = INSTRUCTIONS_PER_TICK * CYCLES_PER_INSTRUCTION / PICO_MHZ
    alone, *rows = run(build(source), files, f"{ALONE}\nimport work; work.main({us_per_tick})")
    collection_ms = alone["ticks"] * us_per_tick / 1000
    print(f"The firmware's code alone: heap {alone['heap_bytes'] / 1000:.0f} kB, a collection {collection_ms:.0f} ms")
    print(f"At {PICO_MHZ} MHz and {CYCLES_PER_INSTRUCTION} cycles an instruction, with the waits for the buses:")
    for row in rows:
        print(
            f"  {row['name']}: {row['ticks_s'] * INSTRUCTIONS_PER_TICK / 1e6:.1f} million instructions a second, "
            f"load {row['load']:.0%}, longest pass {row['longest_ms']:.0f} ms "
            f"({row['collecting_ms']:.0f} with a collection), "
            f"{row['allocated_bytes_s'] / 1000:.0f} kB/s allocated, heap {row['heap_bytes'] / 1000:.0f} kB"
            + ("" if row["sound"] else ", NOT SOUND")
        )
    print(f"Goals: under {LOAD_GOAL:.0%} and {LONGEST_GOAL_MS} ms. The heap also holds the simulator.")
    longest_ms = max(max(row["longest_ms"], row["collecting_ms"]) for row in rows)
    return all(row["sound"] and row["load"] < LOAD_GOAL for row in rows) and longest_ms < LONGEST_GOAL_MS


if __name__ == "__main__":
    if len(sys.argv) != 2:
        print(__doc__)
        sys.exit()
    sys.exit(not main(Path(sys.argv[1]).resolve()))
