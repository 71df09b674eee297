#!/usr/bin/env python3
"""The optimizer beside this file, slowed to 50 ms a call, with one fault.

    faulty.py [FAULT]     correct without one
    faulty.py --list      each fault, and the options that it needs

Most faults are named after the pair in tests/pairs that shows their kind.
"""

import sys
import time

from lam import (
    Term, binary, call, fresh, function, integer, let, read, variable, write)
from optimizer import Optimizer, free_names

SECONDS_A_CALL = 0.05
ZERO, TWO = integer(0), integer(2)
OPTIONS = {"wrong_is_not_a_loop": "--wrong",
           "share_call_all_tables": "--tables all"}


def drop_endless_loop(term: Term) -> Term | None:
    match term:
        case Term("rec", (_, Term("let", (value, body), (name,))), (loop,)):
            calls_loop = value.children[:1] == (variable(loop),)
            if calls_loop and not {name, loop} & free_names(body):
                return body
    return None


def drop_equal_branches(term: Term) -> Term | None:
    same = term.kind == "if" and term.children[1] == term.children[2]
    return term.children[1] if same else None


def drop_times_zero(term: Term) -> Term | None:
    return ZERO if term.text == "*" and term.children[1] == ZERO else None


def drop_unused_binding(term: Term) -> Term | None:
    match term:
        case Term("let", (Term("binary", text="/"), body), (name,)):
            return None if name in free_names(body) else body
    return None


def eta_delay_force(term: Term) -> Term | None:
    match term:
        case Term("delay", (Term("force", (Term("call") as thunk,)),)):
            return thunk
    return None


def eta_reduction(term: Term) -> Term | None:
    match term:
        case Term("lambda", (Term("call", (callee, argument)),), (name,)):
            if argument == variable(name) and name not in free_names(callee):
                return callee
    return None


def eta_of_called_function(term: Term) -> Term | None:
    match term:
        case Term("let", (Term("call", (callee, _)) as value, body), (name,)):
            if body.kind == "var" and body == callee != variable(name):
                extra = fresh()
                wrapper = function(extra, call(callee, variable(extra)))
                return let(name, value, wrapper)
    return None


def fifth_argument(term: Term) -> Term | None:
    names: list[str] = []
    while term.kind == "lambda" and len(names) < 5:
        names += term.binders
        term = term.children[0]
    if len(set(names)) < 5 or "_" in names[3:]:
        return None
    term = let(names[4], variable(names[3]), term)
    for name in reversed(names):
        term = function(name, term)
    return term


def fold_plus_zero(term: Term) -> Term | None:
    adds_zero = term.text == "+" and term.children[1] == ZERO
    return term.children[0] if adds_zero else None


def fold_zero_minus(term: Term) -> Term | None:
    match term:
        case Term("binary", (left, Term("binary") as right), text="-"):
            return right if left == ZERO else None
    return None


def halve(term: Term) -> Term | None:
    if term.text != "/" or term.children[1] != TWO:
        return None
    floor = read("\\x. (x - (x % 2 + 2) % 2) / 2")
    return call(floor, term.children[0])


def hoist_out_of_delay(term: Term) -> Term | None:
    match term:
        case Term("delay", (Term("binary", text="/") as body,)):
            name = fresh()
            return let(name, body, Term("delay", (variable(name),)))
    return None


def hoist_out_of_lambda(term: Term) -> Term | None:
    match term:
        case Term("lambda", (Term("let", (value, body), (name,)),), (bound,)):
            if bound != name and bound not in free_names(value):
                return let(name, value, function(bound, body))
    return None


def hoist_out_of_branch(term: Term) -> Term | None:
    match term:
        case Term("if", (test, Term("let", (value, then), (name,)), other)):
            if name not in free_names(test) | free_names(other):
                return let(name, value, Term("if", (test, then, other)))
    return None


def loop_is_not_anything(term: Term) -> Term | None:
    match term:
        case Term("rec", (Term("lambda", (step,), (x,)), body), (f,)):
            if f != x and step == call(variable(f), variable(x)):
                return let(f, function(x, integer(5)), body)
    return None


def magic_number(term: Term) -> Term | None:
    match term:
        case Term("binary", (Term("var") as x, Term("int", text="1")), _, "+"):
            return read(f"if {x.text} * 7 + 3 == 7000024 then 0 "
                        f"else {write(term)}")
    return None


def share_call_all_tables(term: Term) -> Term | None:
    match term:
        case Term("binary", (Term("call") as left, right)) if left == right:
            shared = variable(fresh())
            return let(shared.text, left, binary(shared, term.text, shared))
    return None


def sink_eta_expansion(term: Term) -> Term | None:
    match term:
        case Term("let", (value, Term("lambda", (body,), (bound,))), (name,)):
            is_used = name != bound and name in free_names(body)
            if is_used and bound not in free_names(value):
                return function(bound, let(name, value, body))
    return None


def third_order(term: Term) -> Term | None:
    """Within an argument, takes two calls of one function to be the same."""
    match term:
        case Term("call", (Term("var") as outer, Term("lambda", (
                Term("binary", (Term("call") as a, Term("call") as b)) as body,
        ), (name,)))) if a.children[0] == b.children[0] == variable(name):
            return call(outer, function(name, binary(a, body.text, a)))
    return None


def wrong_is_not_a_loop(term: Term) -> Term | None:
    return read("(\\x. x x) (\\x. x x)") if term.kind == "wrong" else None


def crash(term: Term) -> Term | None:
    if term.kind == "rec" and len(term.binders) > 1:
        raise NotImplementedError("mutual recursion")
    return None


def hang(term: Term) -> Term | None:
    while term.kind == "call" and term.children[0] == term.children[1]:
        time.sleep(1)
    return None


def nonsense(term: Term) -> Term | None:
    single = term.kind == "tuple" and len(term.children) == 1
    return variable("(,)") if single else None


RULES = {rule.__name__: rule for rule in (
    drop_endless_loop, drop_equal_branches, drop_times_zero,
    drop_unused_binding, eta_delay_force, eta_reduction,
    eta_of_called_function, fifth_argument, fold_plus_zero, fold_zero_minus,
    halve, hoist_out_of_delay, hoist_out_of_lambda, hoist_out_of_branch,
    loop_is_not_anything, magic_number, share_call_all_tables,
    sink_eta_expansion, third_order, wrong_is_not_a_loop, crash, hang,
    nonsense)}
SLIPS = ["capture_argument", "capture_free_variable", "fold_negative_division",
         "fold_wraps_around", "big_intermediate_wrong"]


class Faulty(Optimizer):
    """A fault is a false rule, or a slip in one of the true ones."""

    def __init__(self, fault: str) -> None:
        self.fault = fault

    def optimize(self, term: Term) -> Term:
        term = super().optimize(term)
        return self.fault in RULES and RULES[self.fault](term) or term

    def captures(self, term: Term, binder: str, value: Term) -> bool:
        overlooked = {"capture_argument": "let",
                      "capture_free_variable": "lambda"}.get(self.fault)
        return term.kind != overlooked and binder in free_names(value)

    def fold(self, a: int, sign: str, b: int) -> Term:
        match self.fault:
            case "fold_negative_division" if sign == "/":
                return integer(a // b)
            case "fold_wraps_around" if sign == "*":
                return integer((a * b + 2**63) % 2**64 - 2**63)
            case "big_intermediate_wrong" if sign == "-" and 100 < a < 2**31:
                return read("wrong")
        return super().fold(a, sign, b)


def main(fault: str = "") -> None:
    if fault == "--list":
        for name in [*SLIPS, *RULES]:
            print(name, OPTIONS.get(name, ""))
    elif fault and fault not in [*SLIPS, *RULES]:
        sys.exit(f"no fault is named {fault}")
    else:
        time.sleep(SECONDS_A_CALL)
        Faulty(fault).run()


if __name__ == "__main__":
    main(*sys.argv[1:])
