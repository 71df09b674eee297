"""pairs_test.py ELAM: checks the verdicts in pairs.txt, and replays each difference with `eval`."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FORCES = {"fstPair": 2, **dict.fromkeys(
    "ifThenElse chooseData trace mkCons headList nullList".split(), 1)}
STATUSES = {"proved": 0, "equal": 0, "different": 1, "unknown": 3}
PAIR = re.compile(r"^== ([a-z ]+): ([^;\n]*)(?:; (.*))?\n(.*)\n(.*)$", re.MULTILINE)
WORD = re.compile(r"\(con (?:\([^()]*\)|[^()])*\)|\((?:constr \d+|\w+)|[#\w]+")


def expand(term: str) -> str:
    bound = re.findall(r"\(lam (\w+)", term)

    def expand_word(match: re.Match[str]) -> str:
        word = match[0]
        if word[0] == "(" or word in bound:
            return word
        if word[0] == "#" or word.isdigit():
            return f"(con {'integer' if word.isdigit() else 'bytestring'} {word})"
        forces = FORCES.get(word, 0)
        return "(force " * forces + f"(builtin {word})" + ")" * forces

    return WORD.sub(expand_word, term)


def run(*command: str | Path) -> tuple[int, str]:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout


def complaint(elam: str, files: list[Path], verdicts: list[str], options: list[str]) -> str:
    status, output = run(elam, "equiv", *files, "--json", *options)
    result = json.loads(output or '{"verdict": "error"}')
    if result["verdict"] not in verdicts or status != STATUSES[result["verdict"]]:
        return f"{result['verdict']}, with status {status}"
    if result["verdict"] != "different":
        return ""
    arguments = [f"--arg={argument}" for argument in result["arguments"] or []]
    if result["arguments"] is None:
        if "--type=any" not in options:
            return "there are no arguments"
        for file in files:
            file.write_text(f"[{result['context']} {file.read_text()}]")
    runs = [run(elam, "eval", "--fuel=100000", file, *arguments) for file in files]
    statuses = [status for status, _ in runs]
    replays = runs[0] != runs[1] and 0 in statuses and {*statuses} <= {0, 1, 3}
    if statuses.count(0) == 1 and result["accepts"] != ("left", "right")[statuses.index(0)]:
        return "the other side accepts"
    return "" if replays else f"it does not replay: {runs}"


def main(elam: str) -> int:
    text = Path(__file__).with_name("pairs.txt").read_text()
    pairs = PAIR.findall(text)
    assert len(pairs) == text.count("\n== ")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "left.uplc"), Path(folder, "right.uplc")]
        for verdicts, title, option, *terms in pairs:
            for file, term in zip(files, terms):
                file.write_text(expand(term))
            options = re.split(r" (?=--)", option) if option else []
            if problem := complaint(elam, files, verdicts.split(), options):
                print(f"{title}: {problem}")
                failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
