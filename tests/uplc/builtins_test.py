#!/usr/bin/env python3
"""Checks the builtins against Python: builtins_test.py ELAM.

Each reference follows the specification, and raises an exception where the builtin fails. Hashes
and signatures are rows of the table, which ../primitives.py checks.
"""

import itertools
import math
import operator
import random
import subprocess
import sys
from fractions import Fraction
from typing import Any, Callable, NamedTuple

FAILURES_TRIED = 4  # for each builtin, since each takes a run of its own


class Literal(NamedTuple):
    type: str
    text: str


class Data(NamedTuple):
    text: str
    cbor: str


Coins = dict[tuple[bytes, bytes], int]


def value_text(coins: Coins) -> str:
    groups = itertools.groupby(sorted(coins.items()), lambda coin: coin[0][0])
    return "[" + ", ".join(
        f"(#{currency.hex()}, [{', '.join(f'(#{key[1].hex()}, {n})' for key, n in held)}])"
        for currency, held in groups) + "]"


def spell(value: Any) -> str:
    match value:
        case Literal(kind, text):
            return f"(con {kind} {text})"
        case Data(text, _):
            return f"(con data ({text}))"
        case bool():
            return f"(con bool {value})"
        case int():
            return f"(con integer {value})"
        case bytes():
            return f"(con bytestring #{value.hex()})"
        case str():
            return f'(con string "{value}")'
        case list():
            return f"(con (list integer) {value})"
    return f"(con value {value_text(value)})"


def require(condition: bool, value: Any) -> Any:
    if not condition:
        raise ValueError
    return value


def int64(n: int) -> int:
    return int(require(-2**63 <= n < 2**63, n))


def bits(data: bytes) -> list[int]:
    """Bit 0 is the lowest of the last byte."""
    return [byte >> at & 1 for byte in data[::-1] for at in range(8)]


def pack(ones: list[int]) -> bytes:
    return bytes(sum(ones[at + i] << i for i in range(8)) for at in range(0, len(ones), 8))[::-1]


def bitwise(operation: Callable[[int, int], int], fill: int) -> Callable[..., bytes]:
    return lambda pads, a, b: bytes(itertools.starmap(
        operation, itertools.zip_longest(a, b, fillvalue=fill) if pads else zip(a, b)))


def write_bits(data: bytes, indices: list[int], bit: bool) -> bytes:
    require(all(0 <= at < 8 * len(data) for at in indices), None)
    return pack([bit if at in indices else old for at, old in enumerate(bits(data))])


def shift(data: bytes, by: int, wraps: bool) -> bytes:
    old, by = bits(data), int64(by)
    return pack([old[(at - by) % len(old)] if wraps or 0 <= at - by < len(old) else 0
                 for at in range(len(old))])


def to_bytes(big: bool, width: int, n: int) -> bytes:
    size = require(0 <= width <= 8192, width) or (n.bit_length() + 7) // 8
    return n.to_bytes(size, "big" if big else "little")


def tidy(coins: Coins) -> Coins:
    coins = {key: n for key, n in coins.items() if n}
    require(all(-2**127 <= n < 2**127 and max(map(len, key)) <= 32 for key, n in coins.items()), 0)
    return coins


def coins_data(coins: Coins) -> Data:
    text = value_text(coins).replace("[", "Map [").replace("#", "B #")
    for n in set(coins.values()):
        text = text.replace(f", {n})", f", I {n})")
    return Data(text, "")


INTEGERS = [0, 1, -1, 2, 7, -7, 9, 255, 256, 8193, 2**63, -2**63, -2**64]
BYTES = [b"", b"\0", b"\x80", b"\x0f\xf0", b"\x01\0\0", b"abc", b"abd"]
TRUTHS, STRINGS = [False, True], ["", "a", "é"]
LISTS = [[], [0], [15, 3, 15], [-1, 2], [8]]
KEYS = [b"", b"a", bytes(33)]
VALUES: list[Coins] = [{}, {(b"", b""): 1}, {(b"a", b""): 2, (b"a", b"a"): 3, (b"b", b"a"): 5},
                       {(b"a", b"a"): -3, (b"b", b"a"): -5}, {(b"a", b"a"): 2**127 - 1}]
DATA = [Data("I -1", "20"), Data("B #00", "4100"), Data("List []", "80"), Data("Map []", "a0"),
        Data("Constr 0 []", "d87980"), Data("Constr 6 [I 1]", "d87f9f01ff"),
        Data("Constr 7 []", "d9050080"), Data("Constr 127 []", "d9057880"),
        Data("Constr 128 [I 1]", "d8668218809f01ff"), Data("Constr -1 []", "d866822080"),
        Data("List [I 1, List [I 2]]", "9f019f02ffff"), Data("List [I 1]", "9f01ff"),
        Data("Map [(I 1, I 2), (I 1, B #)]", "a201020140"), Data("Map [(I 1, I 2)]", "a10102"),
        Data("Map [(I 2, I 2)]", "a10202")]
ARRAY = Literal("(array integer)", "[5, 6, 7]")
UNIT, PAIR = Literal("unit", "()"), Literal("(pair integer bool)", "(1, True)")
FIELDS = [Literal("(list data)", text) for text in ("[]", "[I 1, B #]")]
ENTRIES = [Literal("(list (pair data data))", text) for text in ("[]", "[(I 1, B #)]")]

# A builtin with its forces, its reference, and the values of each argument.
BUILTINS: list[tuple[str, Callable[..., Any], list[list[Any]]]] = [
    ("addInteger", operator.add, [INTEGERS] * 2),
    ("subtractInteger", operator.sub, [INTEGERS] * 2),
    ("multiplyInteger", operator.mul, [INTEGERS] * 2),
    ("divideInteger", operator.floordiv, [INTEGERS] * 2),
    ("modInteger", operator.mod, [INTEGERS] * 2),
    ("quotientInteger", lambda a, b: math.trunc(Fraction(a, b)), [INTEGERS] * 2),
    ("remainderInteger", lambda a, b: a - b * math.trunc(Fraction(a, b)), [INTEGERS] * 2),
    ("equalsInteger", operator.eq, [INTEGERS] * 2),
    ("lessThanInteger", operator.lt, [INTEGERS] * 2),
    ("lessThanEqualsInteger", operator.le, [INTEGERS] * 2),
    ("expModInteger", lambda b, e, m: pow(b, e, max(m, 0)), [INTEGERS[:7]] * 3),
    ("appendByteString", operator.add, [BYTES] * 2),
    ("consByteString", lambda n, b: bytes([n]) + b, [INTEGERS, BYTES]),
    ("sliceByteString", lambda at, n, b: b[max(int64(at), 0):][:max(int64(n), 0)],
     [INTEGERS, INTEGERS, [b"abc"]]),
    ("lengthOfByteString", len, [BYTES]),
    ("indexByteString", lambda b, at: require(at >= 0, b)[at], [BYTES, INTEGERS]),
    ("equalsByteString", operator.eq, [BYTES] * 2),
    ("lessThanByteString", operator.lt, [BYTES] * 2),
    ("lessThanEqualsByteString", operator.le, [BYTES] * 2),
    ("appendString", operator.add, [STRINGS] * 2),
    ("equalsString", operator.eq, [STRINGS] * 2),
    ("encodeUtf8", str.encode, [STRINGS]),
    ("decodeUtf8", bytes.decode, [[b"abc", b"\x80", b"\xc3\xa9"]]),
    ("integerToByteString", to_bytes, [TRUTHS, [-1, 0, 1, 9, 8193], INTEGERS]),
    ("byteStringToInteger", lambda big, b: int.from_bytes(b, "big" if big else "little"),
     [TRUTHS, BYTES]),
    ("andByteString", bitwise(operator.and_, 255), [TRUTHS, BYTES, BYTES]),
    ("orByteString", bitwise(operator.or_, 0), [TRUTHS, BYTES, BYTES]),
    ("xorByteString", bitwise(operator.xor, 0), [TRUTHS, BYTES, BYTES]),
    ("complementByteString", lambda b: bytes(255 - byte for byte in b), [BYTES]),
    ("readBit", lambda b, at: bool(require(at >= 0, bits(b))[at]), [BYTES, INTEGERS]),
    ("writeBits", write_bits, [BYTES, LISTS, TRUTHS]),
    ("replicateByte", lambda n, byte: bytes([byte]) * require(0 <= n <= 8192, n), [INTEGERS] * 2),
    ("shiftByteString", lambda b, by: shift(b, by, False), [BYTES, INTEGERS]),
    ("rotateByteString", lambda b, by: shift(b, by, True), [BYTES, INTEGERS]),
    ("countSetBits", lambda b: sum(bits(b)), [BYTES]),
    ("findFirstSetBit", lambda b: bits(b).index(1) if any(b) else -1, [BYTES]),
    ("!ifThenElse", lambda c, a, b: a if c else b, [TRUTHS, [1], ["a"]]),
    ("!!chooseList", lambda xs, a, b: b if xs else a, [LISTS, [1], [2]]),
    ("!mkCons", lambda x, xs: [require(type(x) is int, x), *xs], [[1, True, b""], LISTS]),
    ("!headList", lambda xs: xs[0], [LISTS]),
    ("!tailList", lambda xs: require(xs != [], xs[1:]), [LISTS]),
    ("!nullList", operator.not_, [LISTS]),
    ("!dropList", lambda n, xs: xs[max(n, 0):], [INTEGERS, LISTS]),
    ("!listToArray", lambda xs: Literal("(array integer)", str(xs)), [LISTS]),
    ("!lengthOfArray", lambda _: 3, [[ARRAY]]),
    ("!indexArray", lambda _, at: require(0 <= at < 3, 5 + at), [[ARRAY], INTEGERS]),
    ("!multiIndexArray", lambda _, xs: [require(0 <= at < 3, 5 + at) for at in xs],
     [[ARRAY], [*LISTS, [2, 0, 2]]]),
    ("!chooseData", lambda d, *ways: ways["CMLIB".index(d.text[0])],
     [DATA, [0], [1], [2], [3], [4]]),
    ("!chooseUnit", lambda _, a: a, [[UNIT], [1]]),
    ("!trace", lambda _, a: a, [[""], [1]]),
    ("!!fstPair", lambda _: 1, [[PAIR]]),
    ("!!sndPair", lambda _: True, [[PAIR]]),
    ("iData", lambda n: Data(f"I {n}", ""), [INTEGERS]),
    ("bData", lambda b: Data(f"B #{b.hex()}", ""), [BYTES]),
    ("listData", lambda xs: Data(f"List {xs.text}", ""), [FIELDS]),
    ("mapData", lambda xs: Data(f"Map {xs.text}", ""), [ENTRIES]),
    ("constrData", lambda n, xs: Data(f"Constr {n} {xs.text}", ""), [INTEGERS, FIELDS]),
    ("mkPairData", lambda a, b: Literal("(pair data data)", f"({a.text}, {b.text})"), [DATA] * 2),
    ("mkNilData", lambda _: FIELDS[0], [[UNIT]]),
    ("mkNilPairData", lambda _: ENTRIES[0], [[UNIT]]),
    ("equalsData", operator.eq, [DATA] * 2),
    ("serialiseData", lambda d: bytes.fromhex(d.cbor), [DATA]),
    ("unIData", lambda d: int(d.text.removeprefix("I ")), [DATA]),
    ("unBData", lambda d: bytes.fromhex(d.text.removeprefix("B #")), [DATA]),
    ("unListData", lambda d: require(d.text[0] == "L", Literal("(list data)", d.text[5:])), [DATA]),
    ("unMapData", lambda d: require(
        d.text[0] == "M", Literal("(list (pair data data))", d.text[4:])), [DATA]),
    ("unConstrData", lambda d: require(d.text[0] == "C", Literal(
        "(pair integer (list data))", f"({d.text[7:].replace(' ', ', ', 1)})")), [DATA]),
    ("insertCoin", lambda c, t, n, v: tidy({**v, (c, t): n}),
     [KEYS, KEYS, [0, 3, -2**127, 2**127], VALUES]),
    ("lookupCoin", lambda c, t, v: v.get((c, t), 0), [KEYS, KEYS, VALUES]),
    ("unionValue", lambda a, b: tidy({key: a.get(key, 0) + b.get(key, 0) for key in {*a, *b}}),
     [VALUES] * 2),
    ("scaleValue", lambda k, v: tidy({key: k * n for key, n in v.items()}), [INTEGERS, VALUES]),
    ("valueContains", lambda a, b: require(min((*a.values(), *b.values(), 0)) == 0, all(
        a.get(key, 0) >= n for key, n in b.items())), [VALUES] * 2),
    ("valueData", coins_data, [VALUES]),
    ("unValueData", lambda d: VALUES[list(map(coins_data, VALUES)).index(d)],
     [[*map(coins_data, VALUES), Data("Map [(B #, Map [])]", ""), Data("I 0", ""),
       Data("Map [(B #, Map [(B #, I 0)])]", ""),
       Data("Map [(B #, Map [(B #01, I 1), (B #01, I 1)])]", "")]]),
    ("assetCount", len, [VALUES]),
    ("policies", lambda v: Literal("(list bytestring)", "[" + ", ".join(
        sorted({f"#{currency.hex()}" for currency, _ in v})) + "]"), [VALUES]),
]


def main(elam: str) -> None:
    def evaluate(term: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([elam, "eval", "--lang", "uplc", "-"], input=term, encoding="utf-8",
                              capture_output=True, timeout=60, check=False)

    for name, reference, arguments in BUILTINS:
        forces = name.count("!")
        head = f"{'(force ' * forces}(builtin {name[forces:]}){')' * forces}"
        results, failures = {}, []
        for chosen in itertools.product(*arguments):
            call = f"[{head} {' '.join(map(spell, chosen))}]"
            try:
                results[call] = spell(reference(*chosen))
            except (ArithmeticError, IndexError, ValueError):
                failures.append(call)
        assert results, f"the reference of {name} always fails"
        got = evaluate(f"(constr 0 {' '.join(results)})").stdout
        if got != f"(constr 0 {' '.join(results.values())})\n":
            sys.exit(next(f"{call} is not {wanted}" for call, wanted in results.items()
                          if evaluate(call).stdout.strip() != wanted))
        for call in random.Random(name).sample(failures, min(len(failures), FAILURES_TRIED)):
            assert evaluate(call).returncode == 1, call


if __name__ == "__main__":
    main(*sys.argv[1:])
