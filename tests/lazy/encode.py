"""Encodes a lazy program's text as Binary Lambda Calculus. It shares nothing with elam's readers.

A `let` becomes a call of a lambda, and one that refers to itself goes through a fixed-point
combinator, as the field's own tools do.
"""

import re

FIXED_POINT = "00" "01" "00" "011010" "00" "01" "110" "011010"  # \f. (\x. x x) (\x. f (x x))


class Encoder:
    def __init__(self, text: str) -> None:
        text = re.sub(r"(--|#).*", "", text).replace("λ", "\\")
        self.tokens = re.findall(r"[\w']+|\S", text) + [")"]
        self.at = 0

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1]

    def function(self, scope: list[str]) -> str:
        end = self.at
        while re.match(r"[\w']", self.tokens[end]):
            end += 1
        has_dot = self.tokens[end] == "."
        names = self.tokens[self.at:end if has_dot else self.at + 1]
        self.at += len(names) + has_dot
        return "00" * len(names) + self.expression(names[::-1] + scope)

    def definitions(self, scope: list[str]) -> str:
        name = self.take()
        if name == "in":
            return self.expression(scope)
        start = self.at + 1
        try:
            self.at = start
            value = self.expression([outer if outer != name else "" for outer in scope])
        except ValueError:  # it refers to itself
            self.at = start
            value = "01" + FIXED_POINT + "00" + self.expression([name] + scope)
        self.at += self.tokens[self.at] == ";"
        return "0100" + self.definitions([name] + scope) + value

    def operand(self, scope: list[str]) -> str:
        token = self.take()
        if token == "(":
            inner = self.expression(scope)
            self.take()
            return inner
        if token == "\\":
            return self.function(scope)
        return self.definitions(scope) if token == "let" else "1" * (scope.index(token) + 1) + "0"

    def expression(self, scope: list[str]) -> str:
        bits = self.operand(scope)
        while self.tokens[self.at] not in (")", ";", "in"):
            bits = "01" + bits + self.operand(scope)
        return bits


def bits_of(text: str) -> str:
    return Encoder(text).expression([])


def pack(bits: str) -> bytes:
    return bytes(int(bits[i:i + 8].ljust(8, "0"), 2) for i in range(0, len(bits), 8))
