"""The bundle's one script. It runs the command that it was started as."""

import multiprocessing
import sys
from pathlib import Path

multiprocessing.freeze_support()

if Path(sys.executable).stem == "dispatch-console":
    from ui.cli import main
else:
    from assistant.cli.main import main

main()
