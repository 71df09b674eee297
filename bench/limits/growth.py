#!/usr/bin/env python3
"""Measures how each command's CPU time and memory grow when a program grows tenfold.

Every run is under `ulimit -v 3000000`. A row is marked if the command fails, if `eval` does not
print 7, or if either figure grows more than 20-fold, to over 1 s or 100 MB.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from shapes import SHAPES, write_shape

COMMANDS = {
    "check": "check {}",
    "eval": "eval {}",
    "opt-O1": "opt -O1 {}",
    "opt": "opt {}",
    "validate": "validate {} --require-proof",
    "equiv-same": "equiv {} {}",
    "equiv-value": "equiv {} {seven} --fuel 100000000",
    "member": "member 7 {} --fuel 100000000",
    "denote": "denote {} --fuel 100000000",
    "build": "build {} -o /dev/null",
}
ADDRESS_SPACE = 3000000 * 1024


class Run(NamedTuple):
    status: int
    seconds: float
    megabytes: float
    message: str


def measure(arguments: list[str], most_seconds: int) -> Run:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
        resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds))

    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(arguments, stdout=output, stderr=output, preexec_fn=limit)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        message = output.readline(200).decode(errors="replace").strip()
    return Run(child.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, message)


def complaint(command: str, small: Run, large: Run) -> str:
    for run in (small, large):
        if run.status != 0 or (command == "eval" and run.message != "7"):
            return f"status {run.status}: {run.message}"
    if large.seconds > max(1.0, 20 * small.seconds):
        return "time grows too fast"
    if large.megabytes > max(100.0, 20 * small.megabytes):
        return "memory grows too fast"
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--elam", type=lambda path: str(Path(path).resolve()),
                        default=str(Path(__file__).resolve().parents[2] / "build/elam"))
    parser.add_argument("--size", type=int, default=200000)
    parser.add_argument("--seconds", type=int, default=60, help="of CPU time for one run")
    parser.add_argument("--shapes", nargs="+", default=list(SHAPES), choices=SHAPES)
    parser.add_argument("--commands", nargs="+", default=list(COMMANDS), choices=COMMANDS)
    options = parser.parse_args()

    marked = False
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for shape in options.shapes:
            seven = Path("seven").with_suffix(Path(shape).suffix)
            seven.write_text("7")
            files = [write_shape(shape, size, Path(str(size)))
                     for size in (options.size // 10, options.size)]
            for command in options.commands:
                small, large = (
                    measure([options.elam, *COMMANDS[command].format(f, f, seven=seven).split()],
                            options.seconds) for f in files)
                mark = complaint(command, small, large)
                marked |= bool(mark)
                print(f"{shape:16}{command:12}{small.seconds:6.2f} ->{large.seconds:6.2f} s"
                      f"{small.megabytes:6.0f} ->{large.megabytes:5.0f} MB  {mark}", flush=True)
    return marked


if __name__ == "__main__":
    sys.exit(main())
