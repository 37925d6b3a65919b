"""Quick commands against Python importing click."""

import sys

from tests.benchmarks.timing import ANCHORLOG, least_seconds

GOAL = 3.0


def main():
    commands = {"--help": ["--help"], "capacity": ["capacity", "1750kg", "1600kg", "1900kg", "--design-force", "19kN"]}
    baseline_s, *times_s = least_seconds(
        [[sys.executable, "-c", "import click"], *(ANCHORLOG + args for args in commands.values())], rounds=20
    )
    for name, seconds in zip(commands, times_s, strict=True):
        print(f"{name}: {1000 * seconds:.0f} ms, {seconds / baseline_s:.2f} times `import click` (goal {GOAL})")
    return max(times_s) <= GOAL * baseline_s


if __name__ == "__main__":
    sys.exit(not main())
