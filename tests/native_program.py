"""Builds a program that carries its expectations, and checks the executable against them.

    # args: 10          its command line
    # expect: 55        what it prints
    # megabytes: 200    the most memory that it may use

It is built with -O2, which must be proved, and with -O0. It also runs with a collection at every
allocation. A .py file stands for the large program that it prints, and is built only with -O2.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BUILD_SECONDS = 60


def read_header(source: Path) -> dict[str, str]:
    return dict(re.findall(r"^# (args|expect|megabytes): ?(.*)$", source.read_text(), re.M))


def check_run(executable: Path, header: dict[str, str], nursery: str) -> None:
    with subprocess.Popen([executable, *header["args"].split()], stdout=subprocess.PIPE, text=True,
                          env={"ELAM_NURSERY": nursery}) as child:
        assert child.stdout
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    megabytes = usage.ru_maxrss / 1024
    print(f"{executable.name}, nursery {nursery or 'as usual'}: {megabytes:.0f} MB")
    if status or printed != header["expect"] + "\n":
        sys.exit(f"expected {header['expect']}, but got {printed!r} and wait status {status}")
    if megabytes > float(header.get("megabytes", "inf")):
        sys.exit(f"that is more than {header['megabytes']} MB")


def check_program(elam: str, source: Path, folder: Path) -> None:
    plan = {"O2": ["", "1"], "O0": [""]}
    if source.suffix == ".py":
        del plan["O0"]
        text = subprocess.check_output([sys.executable, source])
        source = folder / "generated.lam"
        source.write_bytes(text)
    header = read_header(source)
    for level, nurseries in plan.items():
        subprocess.run([elam, "build", source, f"-{level}", "--validate=require", "-o",
                        folder / level], check=True, timeout=BUILD_SECONDS)
        for nursery in nurseries:
            check_run(folder / level, header, nursery)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check_program(sys.argv[1], Path(sys.argv[2]), Path(scratch))
