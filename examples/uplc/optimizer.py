#!/usr/bin/env python3
"""A small optimizer for Untyped Plutus Core, as text on standard input and output.

    optimizer.py [FAULT]     correct without one
    optimizer.py --list      the faults, each of a kind that a real optimizer has had
"""

import itertools
import operator
import re
import sys
from dataclasses import dataclass, replace
from typing import Callable, Iterator

FAULTS = {
    "float_out_of_delay": "moves a binding out of a delay, though its value may fail",
    "fold_drops_error": "folds an ifThenElse on a constant, though the other branch may fail",
    "drop_unused_binding": "drops a binding that is not used, though its value may fail",
    "hoist_out_of_branch": "computes a builtin before the branch that needs it, though it may fail",
    "fold_division": "folds divideInteger as if it rounded toward zero",
}
ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "addInteger": operator.add, "subtractInteger": operator.sub, "multiplyInteger": operator.mul,
    "divideInteger": operator.floordiv, "modInteger": operator.mod,
}
# On arguments of the right types, these never fail.
TOTAL = {"addInteger": 2, "subtractInteger": 2, "multiplyInteger": 2, "equalsInteger": 2,
         "lessThanInteger": 2, "lengthOfByteString": 1, "iData": 1, "bData": 1, "equalsData": 2}
PARTIAL = {"divideInteger": 2, "modInteger": 2, "unIData": 1, "unBData": 1, "unListData": 1}
TOKEN = re.compile(r'--[^\n]*|"(?:\\.|[^"\\])*"|[][(),]|[^][(),\s]+')
NUMBERS = itertools.count(1)


@dataclass(frozen=True)
class Term:
    kind: str  # a keyword, "var" or "apply"
    text: str = ""  # a name, a tag, a version, or a constant with its type
    children: tuple["Term", ...] = ()


def read(tokens: list[str], names: dict[str, str] | None) -> Term:
    """Takes a term off the end of the reversed tokens. With `names`, each lambda gets a new one."""
    opening = tokens.pop()
    if opening not in "([":
        return Term("var", opening if names is None else names[opening])
    kind, text = tokens.pop() if opening == "(" else "apply", ""
    if kind == "con":
        words, depth = [], 0
        while depth > 0 or tokens[-1] != ")":
            words.append(tokens.pop())
            depth += (words[-1] == "(") - (words[-1] == ")")
        text = " ".join(words)
    elif kind == "lam" and names is not None:
        text = f"x{next(NUMBERS)}"
        names = {**names, tokens.pop(): text}
    elif kind in ("program", "lam", "builtin", "constr"):
        text = tokens.pop()
    children = []
    while tokens[-1] not in ")]":
        children.append(read(tokens, names))
    tokens.pop()
    return apply(*children) if kind == "apply" else Term(kind, text, tuple(children))


def read_text(text: str, renames: bool = True) -> Term:
    tokens = [token for token in TOKEN.findall(text) if not token.startswith("--")]
    return read(tokens[::-1], {} if renames else None)


def write(term: Term) -> str:
    if term.kind == "var":
        return term.text
    if term.kind == "apply":
        head, arguments = split(term)
        return f"[{' '.join(map(write, (head, *arguments)))}]"
    return f"({' '.join(filter(None, (term.kind, term.text, *map(write, term.children))))})"


def apply(function: Term, *arguments: Term) -> Term:
    for argument in arguments:
        function = Term("apply", "", (function, argument))
    return function


def split(term: Term) -> tuple[Term, list[Term]]:
    arguments: list[Term] = []
    while term.kind == "apply":
        term, argument = term.children
        arguments.insert(0, argument)
    return term, arguments


def let(name: str, value: Term, body: Term) -> Term:
    return apply(Term("lam", name, (body,)), value)


def subterms(term: Term) -> Iterator[Term]:
    yield term
    for child in term.children:
        yield from subterms(child)


def substitute(term: Term, old: Term, new: Term) -> Term:
    if term == old:
        return new
    return replace(term, children=tuple(substitute(child, old, new) for child in term.children))


def is_call(term: Term, builtins: dict[str, int]) -> bool:
    """Whether it is one of the builtins, with variables or constants for all its arguments."""
    head, arguments = split(term)
    return (head.kind == "builtin" and builtins.get(head.text) == len(arguments)
            and all(argument.kind in ("var", "con") for argument in arguments))


def cannot_fail(term: Term) -> bool:
    return term.kind in ("var", "con", "lam", "delay", "builtin") or is_call(term, TOTAL)


IF = Term("force", "", (Term("builtin", "ifThenElse"),))


@dataclass
class Optimizer:
    fault: str

    def may_move(self, term: Term, fault: str) -> bool:
        return cannot_fail(term) or self.fault == fault

    def fold(self, name: str, a: int, b: int) -> Term:
        if b == 0 and name in PARTIAL:
            return Term("error")
        if self.fault == "fold_division" and name == "divideInteger" and (a < 0) != (b < 0):
            return Term("con", f"integer {-(-a // b)}")
        return Term("con", f"integer {ARITHMETIC[name](a, b)}")

    def hoist(self, term: Term, branch: Term) -> Term:
        """Binds a call that starts a delayed branch before the test, where it may be shared."""
        movable = {**TOTAL, **PARTIAL} if self.fault == "hoist_out_of_branch" else TOTAL
        for call in (branch, *split(branch)[1]):
            if is_call(call, movable):
                name = f"x{next(NUMBERS)}"
                return let(name, call, substitute(term, call, Term("var", name)))
        return term

    def rewrite_call(self, term: Term) -> Term:
        head, arguments = split(term)
        match head, arguments:
            case Term("lam", name, (body,)), [value]:
                if value.kind in ("var", "con"):
                    return substitute(body, Term("var", name), value)
                unused = Term("var", name) not in subterms(body)
                return body if unused and self.may_move(value, "drop_unused_binding") else term
            case Term("builtin", name), [Term("con", a), Term("con", b)] if name in ARITHMETIC:
                return self.fold(name, int(a.split()[1]), int(b.split()[1]))
            case _, [Term("con", truth), then, otherwise] if head == IF:
                kept, dropped = (then, otherwise) if "True" in truth else (otherwise, then)
                return kept if self.may_move(dropped, "fold_drops_error") else term
            case _, [_, Term("delay", _, (branch,)), _] if head == IF:
                return self.hoist(term, branch)
        return term

    def optimize(self, term: Term) -> Term:
        term = replace(term, children=tuple(map(self.optimize, term.children)))
        match term:
            case Term("force", _, (Term("delay", _, (body,)),)):
                return body
            case Term("delay", _, (Term("apply", _, (Term("lam", name, (body,)), value)),)):
                if self.may_move(value, "float_out_of_delay"):
                    return let(name, value, Term("delay", "", (body,)))
        return self.rewrite_call(term) if term.kind == "apply" else term


def main(fault: str = "") -> None:
    if fault == "--list":
        for name, description in FAULTS.items():
            print(f"{name:20} {description}")
    elif fault and fault not in FAULTS:
        sys.exit(f"no fault is named {fault}")
    else:
        sys.setrecursionlimit(100000)
        print(write(Optimizer(fault).optimize(read_text(sys.stdin.read()))))


if __name__ == "__main__":
    main(*sys.argv[1:])
