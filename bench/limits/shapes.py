#!/usr/bin/env python3
"""shapes.py N FOLDER: writes programs that are N deep or N wide. Each has the value 7."""

import sys
from collections.abc import Callable
from pathlib import Path


def each(count: int, pattern: str, separator: str = "") -> str:
    return separator.join(pattern.format(i=i, next=i + 1) for i in range(count))


# `opaque` keeps an optimizer from folding a program away.
OPAQUE = "let rec opaque n x = if n == 0 then x else opaque (n - 1) x in\n"
SEED = OPAQUE + "let x0 = opaque 100 7 in\n"

SHAPES: dict[str, Callable[[int], str]] = {
    "parentheses.lam": lambda n: "(" * n + "7" + ")" * n,
    "comments.lam": lambda n: "(* " * n + "*) " * n + "7",
    "lets.lam": lambda n: SEED + each(n, "let x{next} = 14 - x{i} in\n") + f"x{n}",
    "far_lets.lam": lambda n: SEED + each(n, "let x{next} = x{i} + x0 - 7 in\n") + f"x{n}",
    "inner_lets.lam": lambda n: SEED + "let x = " * n + "x0" + " in 14 - x" * n,
    "left_sum.lam": lambda n: SEED + "7" + " + x0 - 7" * (n // 2),
    "right_sum.lam": lambda n: SEED + "14 - (" * n + "x0" + ")" * n,
    "calls.lam": lambda n: SEED + "let f = opaque 100 (\\x. x) in " + "f (" * n + "x0" + ")" * n,
    "arguments.lam": lambda n: SEED + "let f = opaque 100 (\\x. x) in " + "f " * n + "x0",
    "lambdas.lam": lambda n: SEED + "opaque 100 (" + each(n, "\\y{i}. ") + "x0)" + " 0" * n,
    "branches.lam": lambda n: SEED + each(n, "if x0 == -{i} then {i} else\n") + "7",
    "list.lam": lambda n: SEED + "fst (opaque 100 " + "(x0, " * n + "()" + ")" * n + ")",
    "thunks.lam": lambda n: SEED + "force (" * n + "opaque 100 " + "(delay " * n + "x0" + "))" * n,
    "tuple.lam": lambda n: SEED + f"let ({each(n, 'y{i}', ', ')}) = opaque 100 "
                                  f"({each(n, 'x0', ', ')}) in y0",
    "functions.lam": lambda n: (SEED + "let rec " + each(n, "f{i} x = f{next} x and\n")
                                + f"f{n} x = if x == 7 then x else f0 7 in f0 x0"),
    "typed.lam": lambda n: "(" + "/\\a. " * n + "7)" + " [int]" * n,
    "digits.lam": lambda n: "1" + "0" * (10 * n) + "7 % 10",
    "nested.scm": lambda n: "(- 14 " * n + "7" + ")" * n,
    "defines.scm": lambda n: "(define x0 7)\n" + each(n, "(define x{next} x{i})\n") + f"x{n}",
    "quoted.scm": lambda n: "(car '(" + "7 " * n + "))",
}


def write_shape(name: str, size: int, folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(SHAPES[name](size) + "\n")
    return folder / name


if __name__ == "__main__":
    for shape in SHAPES:
        write_shape(shape, int(sys.argv[1]), Path(sys.argv[2]))
