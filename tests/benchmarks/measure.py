"""Timing, and printing a figure beside its target."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np


def milliseconds(work, repeats, warm_up=True):
    """The time of each call, after one to warm up."""
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * np.array(times)


def program(name):
    return Path(sys.executable).with_name(name)


def output_of(name, *arguments):
    return subprocess.run([program(name), *arguments], capture_output=True, check=True).stdout


def seconds_and_gigabytes(*command, output=subprocess.DEVNULL):
    """Wall time and peak memory of a command."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"Failed: {' '.join(map(str, command))}")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def show(name, value, unit="", most=None, least=None):
    verdict = ""
    if most is not None:
        verdict = f"target at most {most:g}: {'met' if value <= most else 'MISSED'}"
    elif least is not None:
        verdict = f"target at least {least:g}: {'met' if value >= least else 'MISSED'}"
    print(f"{name:<66}{value:>10.4g} {unit:<6}{verdict}", flush=True)
