"""`python -m tests.benchmarks [NAME...]`: runs the benchmarks, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

found = [
    path.stem for path in sorted(Path(__file__).parent.glob("[a-z]*.py")) if "def main(" in path.read_text("utf-8")
]
short = []
for name in sys.argv[1:] or found:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"]).returncode:
        short.append(name)
print(f"\nShort of a goal: {', '.join(short)}" if short else "\nEvery goal holds.")
sys.exit(bool(short))
