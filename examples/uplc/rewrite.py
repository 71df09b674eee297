#!/usr/bin/env python3
"""A pass with one rule, for trying a rewrite before it goes into an optimizer.

    rewrite.py '[multiplyInteger X (con integer 0)]' '(con integer 0)'

A name with a capital stands for any term, but one that starts with C for a constant, and one with V
for a variable. Any other name is a lambda's own, or a builtin with its forces.
"""

import re
import sys
from dataclasses import replace

from optimizer import NUMBERS, Term, read_text, write

FORCES = {"fstPair": 2, "sndPair": 2, "chooseList": 2, **dict.fromkeys(
    "ifThenElse chooseUnit chooseData trace mkCons headList tailList nullList dropList".split(), 1)}
KINDS = {"C": "con", "V": "var"}

Bindings = dict[str, Term]


def read_pattern(text: str) -> Term:
    return with_builtins(read_text(text, renames=False), set(re.findall(r"\(lam (\w+)", text)))


def with_builtins(term: Term, bound: set[str]) -> Term:
    if term.kind != "var" or term.text in bound or term.text[0].isupper():
        return replace(term, children=tuple(with_builtins(child, bound) for child in term.children))
    builtin = Term("builtin", term.text)
    for _ in range(FORCES.get(term.text, 0)):
        builtin = Term("force", "", (builtin,))
    return builtin


def matches(pattern: Term, term: Term, found: Bindings) -> bool:
    if pattern.kind == "var":
        return (KINDS.get(pattern.text[0], term.kind) == term.kind
                and found.setdefault(pattern.text, term) == term)
    if pattern.kind == term.kind == "lam":
        found[pattern.text] = Term("var", term.text)
    elif (pattern.kind, pattern.text) != (term.kind, term.text):
        return False
    return len(pattern.children) == len(term.children) and all(
        matches(part, child, found) for part, child in zip(pattern.children, term.children))


def fill(pattern: Term, found: Bindings) -> Term:
    if pattern.kind == "var":
        return found[pattern.text]
    if pattern.kind == "lam":
        name = found.setdefault(pattern.text, Term("var", f"x{next(NUMBERS)}"))
        pattern = replace(pattern, text=name.text)
    return replace(pattern, children=tuple(fill(child, found) for child in pattern.children))


def free(term: Term) -> set[str]:
    if term.kind == "var":
        return {term.text}
    return {name for child in term.children for name in free(child)} - {term.text}


def rewrite(term: Term, old: Term, new: Term) -> Term:
    """Leaves a match alone if a variable would end up outside its lambda."""
    term = Term(term.kind, term.text, tuple(rewrite(child, old, new) for child in term.children))
    found: Bindings = {}
    result = fill(new, found) if matches(old, term, found) else term
    return result if result is term or free(result) <= free(term) else term


def main(old: str, new: str) -> None:
    sys.setrecursionlimit(100000)
    print(write(rewrite(read_text(sys.stdin.read()), read_pattern(old), read_pattern(new))))


if __name__ == "__main__":
    main(*sys.argv[1:])
