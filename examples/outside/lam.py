"""Reads and writes untyped .lam in its ASCII spelling."""

import itertools
import re
from typing import Callable, NamedTuple


class Term(NamedTuple):
    """`text` is a literal, a name, an operator or a shape."""

    kind: str
    children: tuple["Term", ...] = ()
    binders: tuple[str, ...] = ()
    text: str = ""


Pattern = str | list["Pattern"]

TOKEN = re.compile(r"#.*|'?\w[\w']*|[=!<>]=|&&|\|\||\S")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
OPENERS = ("\\", "let", "if")
KEYWORDS = ("rec", "and", "in", "then", "else", "is", "delay", "force")
SERIAL = itertools.count()


def fresh() -> str:
    return f"fresh'{next(SERIAL)}"


def integer(value: int) -> Term:
    return Term("int", text=str(value))


def variable(name: str) -> Term:
    return Term("var", text=name)


def function(parameter: str, body: Term) -> Term:
    return Term("lambda", (body,), (parameter,))


def call(callee: Term, argument: Term) -> Term:
    return Term("call", (callee, argument))


def binary(left: Term, operator: str, right: Term) -> Term:
    return Term("binary", (left, right), text=operator)


def let(name: str, value: Term, body: Term) -> Term:
    return Term("let", (value, body), (name,))


def bind(pattern: Pattern, value: Term, body: Term) -> Term:
    if isinstance(pattern, str):
        return let(pattern, value, body)
    names = [part if isinstance(part, str) else fresh() for part in pattern]
    for part, name in zip(pattern, names):
        if part != name:
            body = bind(part, variable(name), body)
    return Term("unpack", (value, body), tuple(names))


def abstract(patterns: list[Pattern], body: Term) -> Term:
    for pattern in reversed(patterns):
        name = pattern if isinstance(pattern, str) else fresh()
        if pattern != name:
            body = bind(pattern, variable(name), body)
        body = function(name, body)
    return body


class Parser:
    def __init__(self, source: str) -> None:
        tokens = [t for t in TOKEN.findall(source) if not t.startswith("#")]
        self.stack: list[str] = ["", *reversed(tokens)]

    def peek(self) -> str:
        return self.stack[-1]

    def accept(self, *tokens: str) -> str:
        return self.stack.pop() if self.peek() in tokens else ""

    def until(self, token: str) -> Term:
        term = self.expression()
        if self.stack.pop() != token:
            raise SyntaxError(f"expected '{token or 'the end'}'")
        return term

    def pattern(self) -> Pattern:
        if not self.accept("("):
            return self.stack.pop()
        parts, is_tuple = [], False
        while not self.accept(")"):
            parts.append(self.pattern())
            is_tuple |= bool(self.accept(","))
        return parts if is_tuple or not parts else parts[0]

    def patterns(self, end: str) -> list[Pattern]:
        found = []
        while not self.accept(end):
            found.append(self.pattern())
        return found

    def expression(self) -> Term:
        if self.accept("\\"):
            return abstract(self.patterns("."), self.expression())
        if self.accept("if"):
            parts = self.until("then"), self.until("else"), self.expression()
            return Term("if", parts)
        if not self.accept("let"):
            return self.disjunction()
        if self.accept("rec"):
            return self.group()
        head, *parameters = self.patterns("=")
        value = abstract(parameters, self.until("in"))
        return bind(head, value, self.expression())

    def group(self) -> Term:
        names: list[str] = []
        lambdas: list[Term] = []
        while not names or self.stack.pop() == "and":
            names.append(self.stack.pop())
            lambdas.append(abstract(self.patterns("="), self.expression()))
        return Term("rec", (*lambdas, self.expression()), tuple(names))

    def disjunction(self) -> Term:
        term = self.conjunction()
        while self.accept("||"):
            term = Term("if", (term, integer(1), self.conjunction()))
        return term

    def conjunction(self) -> Term:
        term = self.comparison()
        while self.accept("&&"):
            term = Term("if", (term, self.comparison(), integer(0)))
        return term

    def comparison(self) -> Term:
        term = self.chain(("+", "-"), self.product)
        if operator := self.accept(*COMPARISONS):
            return binary(term, operator, self.chain(("+", "-"), self.product))
        if not self.accept("is"):
            return term
        shape = self.stack.pop()
        while shape.startswith("(") and not shape.endswith(")"):
            shape += self.stack.pop()
        return Term("is", (term,), text=shape)

    def chain(self, signs: tuple[str, ...], part: Callable[[], Term]) -> Term:
        term = part()
        while operator := self.accept(*signs):
            term = binary(term, operator, part())
        return term

    def product(self) -> Term:
        return self.chain(("*", "/", "%"), self.unary)

    def unary(self) -> Term:
        if self.accept("-"):
            operand = self.unary()
            if operand.kind == "int":
                return integer(-int(operand.text))
            return binary(integer(0), "-", operand)
        prefix = self.accept("delay", "force")
        term = Term(prefix, (self.simple(),)) if prefix else self.simple()
        while re.match(r"[\w'(\\]", self.peek()):
            if self.peek() in KEYWORDS:
                break
            term = call(term, self.simple())
        return term

    def simple(self) -> Term:
        if self.peek() in OPENERS:
            return self.expression()
        if self.accept("("):
            return self.parenthesized()
        token = self.stack.pop()
        if token.isdigit():
            return Term("int", text=token)
        if token == "wrong" or token.startswith("'"):
            return Term("wrong" if token == "wrong" else "atom", text=token)
        if not re.match(r"\w", token):
            raise SyntaxError(f"unexpected '{token}'")
        return variable(token)

    def parenthesized(self) -> Term:
        items, is_tuple = [], False
        while not self.accept(")"):
            items.append(self.expression())
            is_tuple |= bool(self.accept(","))
        one = items and not is_tuple
        return items[0] if one else Term("tuple", tuple(items))


def read(source: str) -> Term:
    return Parser(source).until("")


def write_tuple(parts: list[str]) -> str:
    return "(" + ", ".join(parts) + (",)" if len(parts) == 1 else ")")


def write(term: Term) -> str:
    """With parentheses around everything but leaves."""
    parts = [write(child) for child in term.children]
    names = list(term.binders)
    match term.kind:
        case "tuple":
            return write_tuple(parts)
        case "lambda":
            return f"(\\{names[0]}. {parts[0]})"
        case "call" | "binary":
            return f"({parts[0]} {term.text} {parts[1]})"
        case "if":
            return f"(if {parts[0]} then {parts[1]} else {parts[2]})"
        case "is":
            return f"({parts[0]} is {term.text})"
        case "let" | "unpack":
            pattern = names[0] if term.kind == "let" else write_tuple(names)
            return f"(let {pattern} = {parts[0]} in {parts[1]})"
        case "rec":
            group = " and ".join(map(" = ".join, zip(names, parts)))
            return f"(let rec {group} in {parts[-1]})"
        case "delay" | "force":
            return f"({term.kind} {parts[0]})"
    return f"({term.text})" if term.text.startswith("-") else term.text
