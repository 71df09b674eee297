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
HASKELL_DRIVER = "main :: IO ()\nmain = getArgs >>= print . benchmark . read . head\n"
C_DRIVER = """#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) { printf("%ld\\n", benchmark(atol(argv[1]))); }
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def build_elam(elam: Path, source: Path, folder: Path) -> tuple[Command, Usage]:
    """Also returns what the build took."""
    program = folder / f"{source.name}.elam"
    return [str(program)], run([str(elam), "build", str(source), "-o", str(program)])[1]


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


def build_ghc(source: Path, folder: Path) -> Command:
    module = folder / source.name
    module.write_text(f"import System.Environment\n{source.read_text()}\n{HASKELL_DRIVER}")
    program = module.with_suffix(".ghc")
    subprocess.run(["ghc", "-v0", "-O2", "-XStrict", module, "-o", program], check=True)
    return [str(program)]


def build_c(source: Path, folder: Path) -> Command:
    program = folder / f"{source.stem}.gcc"
    subprocess.run(["gcc", "-O2", "-xc", "-", "-o", program], text=True,
                   input=source.read_text() + C_DRIVER, check=True)
    return [str(program)]


def lift_stack_limit() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def run(command: Command) -> tuple[list[str], Usage]:
    """What it prints, and its CPU time, user and system. A child of Python would start with
    Python's own peak memory, so that figure comes from GNU time."""
    with subprocess.Popen(["time", "--format=%M", *command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        assert child.stdout
        *printed, kilobytes = child.stdout.read().splitlines()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed: {printed}")
    return printed, Usage(usage.ru_utime + usage.ru_stime, int(kilobytes) / 1024)


def measure(command: Command, expected_lines: list[str]) -> Usage:
    printed, usage = run(command)
    if printed != expected_lines:
        sys.exit(f"{' '.join(command)} printed {printed}, not {expected_lines}")
    return usage
