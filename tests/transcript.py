"""Runs the `console` blocks of a Markdown page, and compares what they print with the page.

    $ command       is run by one bash for the whole page, with elam on PATH, in a scratch folder
    > more          that has copies of examples/, tests/ and bench/
    output          is standard output and standard error together
    ...             in tests/, but not in the manual: any lines, or within a line any text
    4.9 s           stands for any time
    [3]             with --statuses: an exit status other than 0, from any part of a pipeline

$SOURCE is the repository and $BUILD the build folder. With --update, what differs is also written
into the page, for review.
"""

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent
END = "\x1eend of command "


@dataclass
class Example:
    line: int
    command: str
    expected: list[str] = field(default_factory=list)


def console_lines(page: str) -> Iterator[tuple[int, str]]:
    fence = None
    for number, line in enumerate(page.split("\n"), 1):
        if line.startswith("```"):
            fence = line if fence is None else None
        elif fence == "```console":
            yield number, line


def read_examples(page: str) -> list[Example]:
    examples: list[Example] = []
    for number, line in console_lines(page):
        if line.startswith("$ "):
            examples.append(Example(number, line[2:]))
        elif re.match(r">( |$)", line) and not examples[-1].expected:
            examples[-1].command += "\n" + line[2:]
        else:
            examples[-1].expected.append(line)
    return examples


def script_of(examples: list[Example]) -> str:
    # The subshell hands the status on, so that a later `echo $?` sees it.
    mark = f"\nstatus_=$?; printf '{END}%s\\n' $status_; (exit $status_)\n"
    return "".join(example.command + mark for example in examples)


def environment(build: Path, scratch: Path) -> dict[str, str]:
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("GITHUB_", "NO_COLOR"))}
    return kept | {
        "PATH": f"{build}:{Path(sys.executable).parent}:{os.environ['PATH']}",
        "SOURCE": str(SOURCE),
        "BUILD": str(build),
        "TMPDIR": str(scratch / "tmp"),
        "LC_ALL": "C.UTF-8",
    }


def run_script(script: str, build: Path, seconds: float) -> str:
    with tempfile.TemporaryDirectory(prefix="elam-test-") as name:
        scratch = Path(name)
        (scratch / "tmp").mkdir()
        (scratch / "work").mkdir()
        for folder in ("examples", "tests", "bench"):
            if (SOURCE / folder).is_dir():
                shutil.copytree(SOURCE / folder, scratch / "work" / folder)
        (scratch / "script").write_text(script, encoding="utf-8")
        with open(scratch / "output", "ab") as output:
            shell = subprocess.Popen(
                ["bash", scratch / "script"], cwd=scratch / "work", env=environment(build, scratch),
                stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True)
        try:
            shell.wait(seconds)
        except subprocess.TimeoutExpired:
            print(f"not finished after {seconds:g} s")
        finally:
            if shell.poll() is None:
                os.killpg(shell.pid, signal.SIGKILL)
                shell.wait()
        return (scratch / "output").read_bytes().decode(errors="replace")


def split_outputs(output: str, statuses: bool) -> Iterator[list[str]]:
    parts = re.split(END + r"(\d+)\n", output)
    for text, status in zip(parts[::2], parts[1::2]):
        lines = text.removesuffix("\n").split("\n") if text else []
        yield lines + ([f"[{status}]"] if statuses and status != "0" else [])
    yield parts[-1].splitlines() + ["[did not finish]"]


def matches(expected: list[str], actual: list[str], wildcards: bool) -> bool:
    # `...` must not hide a status.
    unhidden = r"(?!\[(\d+|did not finish)\]\n\Z)"
    pattern = "".join(
        re.escape(line.rstrip()) + "\n" if not wildcards
        else rf"(?:{unhidden}.*\n)*" if line == "..."
        else ".*".join(map(re.escape, line.rstrip().split("..."))) + "\n"
        for line in expected)
    pattern = re.sub(r"\d+\\\.\d+\\ s\b", lambda _: r"\d+\.\d+ s", pattern)
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in actual)) is not None


def rewrite(page: Path, outputs: list[tuple[Example, list[str]]]) -> None:
    lines = page.read_text(encoding="utf-8").split("\n")
    for example, actual in reversed(outputs):
        start = example.line + example.command.count("\n")
        lines[start:start + len(example.expected)] = [line.rstrip() for line in actual]
    page.write_text("\n".join(lines), encoding="utf-8")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("page", type=Path)
    parser.add_argument("--build", type=Path, default=SOURCE / "build")
    parser.add_argument("--statuses", action="store_true")
    parser.add_argument("--update", action="store_true")
    parser.add_argument("--seconds", type=float, default=240)
    options = parser.parse_args()
    wildcards = SOURCE / "tests" in options.page.resolve().parents

    examples = read_examples(options.page.read_text(encoding="utf-8"))
    script = "set -o pipefail\n" * options.statuses + script_of(examples)
    output = run_script(script, options.build.resolve(), options.seconds)
    passed = 0
    failed = []
    for example, actual in zip(examples, split_outputs(output, options.statuses)):
        if matches(example.expected, actual, wildcards):
            passed += 1
            continue
        failed.append((example, actual))
        print(f"{options.page}:{example.line}: $ {example.command}")
        print("--- expected", *example.expected, "--- got", *actual[:60], "", sep="\n")
    if options.update:
        rewrite(options.page, failed)
    print(f"{passed} passed, {len(examples) - passed} failed")
    return not examples or passed != len(examples)


if __name__ == "__main__":
    sys.exit(main())
