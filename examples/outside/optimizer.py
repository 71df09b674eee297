#!/usr/bin/env python3
"""An outside optimizer for `--pass`: .lam on standard input and output.

It substitutes values for their names, and folds constants.
"""

import operator
import sys
from typing import Callable

from lam import Term, fresh, integer, let, read, variable, write

LARGEST_COPY = 30
MOST_NESTED_INLINING = 4


def quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul,
    "/": quotient, "%": lambda a, b: a - b * quotient(a, b),
    "==": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}


def size(term: Term) -> int:
    return 1 + sum(map(size, term.children))


def bound_in(term: Term, index: int) -> tuple[str, ...]:
    is_outside = index == 0 and term.kind in ("let", "unpack")
    return () if is_outside else term.binders


def free_names(term: Term) -> set[str]:
    names = {term.text} if term.kind == "var" else set()
    for index, child in enumerate(term.children):
        names |= free_names(child).difference(bound_in(term, index))
    return names


def is_value(term: Term) -> bool:
    if term.kind == "tuple":
        return all(map(is_value, term.children))
    return term.kind in ("int", "atom", "var", "lambda", "delay")


class Optimizer:
    """Rewrites each node after its children."""

    depth = 0

    def optimize(self, term: Term) -> Term:
        children = tuple(map(self.optimize, term.children))
        return self.rewrite(term._replace(children=children))

    def rewrite(self, term: Term) -> Term:
        match term:
            case Term("call", (Term("lambda", (body,), (name,)), argument)):
                return self.rewrite(let(name, argument, body))
            case Term("let", (value, body), (name,)) if is_value(value):
                return self.inline(name, value, body)
            case Term("binary", (Term("int") as a, Term("int") as b)):
                if term.text not in ("/", "%") or b != integer(0):
                    return self.fold(int(a.text), term.text, int(b.text))
            case Term("if", (Term("int") as condition, then, otherwise)):
                return then if int(condition.text) else otherwise
            case Term("force", (Term("delay", (body,)),)):
                return body
        return term

    def fold(self, a: int, sign: str, b: int) -> Term:
        return integer(int(OPERATIONS[sign](a, b)))

    def inline(self, name: str, value: Term, body: Term) -> Term:
        if self.depth == MOST_NESTED_INLINING or size(value) > LARGEST_COPY:
            return let(name, value, body)
        self.depth += 1
        result = self.substitute(body, name, value)
        self.depth -= 1
        return result

    def substitute(self, term: Term, name: str, value: Term) -> Term:
        """Also rewrites the nodes that this changes."""
        if name not in free_names(term):
            return term
        if term.kind == "var":
            return value
        for binder in term.binders:
            if self.captures(term, binder, value):
                term = self.rename(term, binder, fresh())
        return self.rewrite(self.substitute_parts(term, name, value))

    def substitute_parts(self, term: Term, name: str, value: Term) -> Term:
        return term._replace(children=tuple(
            child if name in bound_in(term, index)
            else self.substitute(child, name, value)
            for index, child in enumerate(term.children)))

    def captures(self, term: Term, binder: str, value: Term) -> bool:
        return binder in free_names(value)

    def rename(self, term: Term, old: str, new: str) -> Term:
        children = tuple(
            self.substitute(child, old, variable(new))
            if bound_in(term, index) else child
            for index, child in enumerate(term.children))
        binders = tuple(new if name == old else name for name in term.binders)
        return term._replace(children=children, binders=binders)

    def run(self) -> None:
        sys.setrecursionlimit(20000)
        sys.set_int_max_str_digits(0)
        print(write(self.optimize(read(sys.stdin.read()))))


if __name__ == "__main__":
    Optimizer().run()
