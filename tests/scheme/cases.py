#!/usr/bin/env python3
"""cases.py ELAM: runs each file of cases/ on the interpreter and as native code, and compares the
pairs of cases/apart/, which some Scheme system tells apart.

A file's comments give `; args:` and `; expect:`, which is a value, printed lines or `wrong`. With
`; or: refused`, a refusal is right too. An error must have the words of `; because:`. In a pair,
the left file expects some words of the report."""

import re
import subprocess
import sys
from pathlib import Path

CASES = Path(__file__).resolve().parent / "cases"


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.argv[1], *command], capture_output=True, text=True, timeout=60)


def read_fields(path: Path) -> dict[str, str]:
    return dict(re.findall(r"^; (args|expect|or|because): (.*)$", path.read_text(), re.MULTILINE))


def check_file(path: Path, command: str) -> str | None:
    fields = read_fields(path)
    result = run(command, path, *fields.get("args", "").split())
    found = {0: result.stdout.removesuffix("\n"), 1: "wrong", 2: "refused"}.get(result.returncode)
    is_right = found in (fields["expect"].replace("\\n", "\n"), fields.get("or", fields["expect"]))
    if is_right and (result.returncode == 0 or fields["because"] in result.stderr):
        return None
    return f"elam {command} {path}: status {result.returncode}\n{result.stdout}{result.stderr}"


def check_pair(left: Path) -> str | None:
    result = run("equiv", left, str(left).replace(".left.", ".right."))
    report = result.stdout + result.stderr
    is_apart = result.returncode in (1, 2, 3) and read_fields(left)["expect"] in report
    return None if is_apart else f"{left}: {report}"


def main() -> None:
    files = sorted(path for path in CASES.iterdir() if path.is_file())
    pairs = sorted(CASES.glob("apart/*.left.*"))
    results = [check_file(path, command) for path in files for command in ("eval", "run")]
    results += map(check_pair, pairs)
    print(*filter(None, results), f"{len(files)} files, {len(pairs)} pairs", sep="\n")
    sys.exit(any(results) or not files or not pairs)


if __name__ == "__main__":
    main()
