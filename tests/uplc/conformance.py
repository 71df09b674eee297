#!/usr/bin/env python3
"""Runs elam on test data from the repository IntersectMBO/plutus.

A case of plutus-conformance must give its expected result, as text and as flat. A flat script
without an expected result must decode, print and read back.
"""

import argparse
import collections
import re
import subprocess
import sys
from pathlib import Path

TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|[][(),]|[^][(),\s]+', re.DOTALL)
ESCAPE = re.compile(r"\\(\d+|DEL|.)")
LETTERS = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v", "&": "",
           "DEL": "\x7f"}
STATUSES = {"evaluation failure": 1, "parse/decode error": 2}

Tree = str | list["Tree"]


def unescape(match: re.Match[str]) -> str:
    return chr(int(match[1])) if match[1].isdigit() else LETTERS.get(match[1], match[1])


def parse(text: str) -> Tree:
    """Gives nested lists that each start with their bracket. It shares no code with elam."""
    stack: list[list[Tree]] = [[]]
    for token in TOKEN.findall(text):
        if token in ("(", "["):
            stack.append([token])
        elif token in (")", "]"):
            done = stack.pop()
            stack[-1].append(done)
        else:
            stack[-1].append(ESCAPE.sub(unescape, token))
    return stack[0][0]


def normalize(term: Tree, scope: tuple[Tree, ...] = ()) -> Tree:
    """Numbers the variables, and gives each call one argument."""
    if isinstance(term, str):
        return f"${scope.index(term)}" if term in scope else term
    if term[0] == "[":
        function = term[1] if len(term) == 3 else term[:-1]
        return ["[", normalize(function, scope), normalize(term[-1], scope)]
    if term[1] == "lam":
        return ["lam", normalize(term[3], (term[2], *scope))]
    if term[1] in ("con", "builtin"):
        return term
    return [term[1], *(normalize(part, scope) for part in term[2:])]


def run(*command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8",
                          errors="replace", timeout=120, check=False)


def evaluate(elam: str, case: Path) -> str:
    # The suite promises that the two expected files agree, and only the text can be compared.
    expected = case.with_suffix(".uplc.expected").read_text(encoding="utf-8").strip()
    got = run(elam, "eval", case)
    if expected in STATUSES:
        agrees = got.returncode == STATUSES[expected]
    else:
        agrees = got.returncode == 0 and normalize(parse(got.stdout)) == normalize(
            parse(expected)[3])
    if agrees:
        return "passed"
    if got.returncode == 3 and "BLS12-381" in got.stderr:
        return "need BLS12-381"
    print(f"{case}: expected {expected[:200]}\n  got status {got.returncode}:",
          (got.stdout or got.stderr)[:200])
    return "failed"


def read_back(elam: str, script: Path) -> str:
    text = run(elam, "check", "--print", script)
    again = run(elam, "check", "--print", "--lang", "uplc", "-", text=text.stdout)
    as_flat = run(elam, "eval", script)
    as_text = run(elam, "eval", "--lang", "uplc", "-", text=text.stdout)
    if (text.returncode, as_flat.returncode) == (0, 0) and (
            (again.stdout, as_text.stdout) == (text.stdout, as_flat.stdout)):
        return "passed"
    print(f"{script}: {text.stderr}{again.stderr}{as_flat.stderr}{as_text.stderr}")
    return "failed"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--elam", default="build/elam")
    options = parser.parse_args()
    sys.setrecursionlimit(100000)

    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for path in sorted(path for folder in options.folders for path in folder.rglob("*")):
        if path.suffix in (".uplc", ".flat") and path.with_suffix(".uplc.expected").exists():
            counts[f"{path.suffix} cases"][evaluate(options.elam, path)] += 1
        elif path.suffix == ".flat":
            counts["scripts read back"][read_back(options.elam, path)] += 1
    for kind, outcomes in sorted(counts.items()):
        print(f"{kind}:", ", ".join(f"{count} {name}" for name, count in outcomes.most_common()))
    if not counts:
        parser.error("there are no cases in these folders")
    return int(any(outcomes["failed"] for outcomes in counts.values()))


if __name__ == "__main__":
    sys.exit(main())
