"""Checks a lazy program against the expectations in its first lines.

    -- io: bytes        how it talks
    -- args: 3 12       its command line
    -- input: abc       its standard input
    -- expect: ABC      what it prints
    -- stream: 1000     so many bytes of input must pass through the executable in 100 MB

The program is tried as text, as bits and packed, each under one of `eval`, `run` and `build`, or
with --all under all three. Each optimization must be proved. A binary file carries the first half
of the input itself.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from encode import bits_of, pack

STREAM_MEGABYTES = 100
COMMANDS = ["eval", "run", "build"]


def expect(command: list[str], given: bytes, wanted: bytes) -> None:
    printed = subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True).stdout
    if printed != wanted:
        sys.exit(f"{' '.join(command)}: expected {wanted!r}, but got {printed!r}")


def check_stream(executable: str, header: dict[str, str], start: bytes) -> None:
    repeats = int(header["stream"]) // len(header["input"]) // 1000
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
        for _ in range(repeats):
            given.write(header["input"].encode() * 1000)
        given.seek(0)
        with subprocess.Popen([executable], stdin=given, stdout=printed) as child:
            _, status, usage = os.wait4(child.pid, 0)
        printed.seek(0)
        if status or printed.read() != start + header["expect"].encode() * (repeats * 1000):
            sys.exit(f"the stream came out wrong, with wait status {status}")
    if usage.ru_maxrss / 1024 > STREAM_MEGABYTES:
        sys.exit(f"the stream took {usage.ru_maxrss / 1024:.0f} MB")


def check_program(elam: str, source: Path, folder: Path, is_thorough: bool) -> None:
    text = source.read_text()
    header = dict(re.findall(r"^-- (io|args|input|expect|stream): ?(.*)$", text, re.M))
    given = header.get("input", "").encode()
    first, rest = given[:len(given) // 2], given[len(given) // 2:]
    wanted = header["expect"].encode() + (b"\n" if header["io"] in ("term", "number") else b"")
    arguments = header.get("args", "").split()
    executable = str(folder / "program")
    forms = [("text.lam", ["--lang", "lazy"], text.encode(), given),
             ("bits.blc", [], bits_of(text).encode() + first, rest),
             ("packed.blc8", [], pack(bits_of(text)) + first, rest)]
    if header["io"] == "bytes":  # other characters would make a file of bits read as packed
        forms[1] = ("bits.blc", [], bits_of(text).encode(), given)
    turn = len(source.name)  # so that the programs together cover every pairing
    for index, (name, flags, content, left) in enumerate(forms):
        (folder / name).write_bytes(content)
        program = [str(folder / name), *flags, "--io", header["io"]]
        commands = COMMANDS if is_thorough else [COMMANDS[(turn + index) % len(COMMANDS)]]
        if "eval" in commands:
            expect([elam, "eval", *program, *arguments], left, wanted)
        if "run" in commands:
            expect([elam, "run", "--validate=require", *program, *arguments], left, wanted)
        if "build" in commands:
            expect([elam, "build", "--validate=require", *program, "-o", executable], b"", b"")
            expect([executable, *arguments], left, wanted)
            if "stream" in header:
                check_stream(executable, header, wanted[:len(given) - len(left)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check_program(sys.argv[1], Path(sys.argv[2]), Path(scratch), "--all" in sys.argv[3:])
