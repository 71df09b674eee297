"""Builds a benchmark with each compiler, and times the result."""

import os
import resource
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

Command = list[str]

SCHEME_DRIVER = "(display (main (string->number (cadr (command-line)))))\n(newline)\n"
OCAML_DRIVER = "let () = Printf.printf \"%d\\n\" (main (int_of_string Sys.argv.(1)))\n"


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def build_elam(elam: Path, source: Path, folder: Path) -> Command:
    program = folder / f"{source.name}.elam"
    subprocess.run([elam, "build", source, "-o", program], check=True)
    return [str(program)]


def build_chez(source: Path, folder: Path) -> Command:
    script = folder / f"{source.stem}.ss"
    script.write_text(f"(import (chezscheme))\n{source.read_text()}\n{SCHEME_DRIVER}")
    order = f'(optimize-level 2) (compile-program "{script.name}")'
    subprocess.run(["scheme", "-q"], input=order.encode(), stdout=subprocess.DEVNULL, cwd=folder,
                   check=True)
    return ["scheme", "--program", str(script.with_suffix(".so"))]


def build_ocaml(source: Path, folder: Path) -> Command:
    module = folder / f"bench_{source.name}"
    module.write_text(f"{source.read_text()}\n{OCAML_DRIVER}")
    program = module.with_suffix(".ocaml")
    subprocess.run(["ocamlfind", "ocamlopt", "-inline", "200", "-package", "zarith", "-linkpkg",
                    module.name, "-o", program], cwd=folder, check=True)
    return [str(program)]


def lift_stack_limit() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def measure(command: Command, expected_lines: list[str]) -> Usage:
    """CPU time, user and system. A child of Python would start with Python's own peak memory, so
    that figure comes from GNU time."""
    with subprocess.Popen(["time", "--format=%M", *command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        assert child.stdout
        *printed, kilobytes = child.stdout.read().splitlines()
        _, status, usage = os.wait4(child.pid, 0)
    if status or printed != expected_lines:
        sys.exit(f"{' '.join(command)} printed {printed}, not {expected_lines}")
    return Usage(usage.ru_utime + usage.ru_stime, int(kilobytes) / 1024)
