"""`python -m tests.benchmarks [NAME...]` runs the benchmarks, and prints figures and targets."""

import importlib
import os
import pkgutil
import platform
import subprocess
import sys
from pathlib import Path

NAMES = [
    module.name.removeprefix("bench_")
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if module.name.startswith("bench_")
]

if __name__ == "__main__":
    asked = sys.argv[1:] or NAMES
    if unknown := set(asked) - set(NAMES):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. There are: {', '.join(NAMES)}.")
    if len(asked) == 1:
        print(
            f"# {asked[0]}: {os.cpu_count()} cores, Python {platform.python_version()}", flush=True
        )
        importlib.import_module(f"tests.benchmarks.bench_{asked[0]}").main()
    else:
        # A process for each, so that none inherits another's caches or memory.
        codes = [subprocess.call([sys.executable, "-m", __package__, name]) for name in asked]
        sys.exit(max(codes))
