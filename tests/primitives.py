#!/usr/bin/env python3
"""Checks the rows on byte strings and strings against Python: primitives.py ELAM.

Each runs in the interpreter and in the folder, and in native code if it gives an integer.
The curves and Keccak are written here from their definitions, since Python has none of them.
"""

import hashlib
import itertools
import random
import re
import subprocess
import sys
from typing import Any, Callable, Iterable, Iterator

Value = int | bytes | str
Point = tuple[int, int]

RANDOM = random.Random(15)
INTEGERS = [0, 1, -1, 2, 23, 24, -24, -25, 255, 256, 65535, 65536, 2**32, 2**63, 2**64 - 1, 2**64,
            -2**64, -2**64 - 1, 7**300, -7**300]
BYTES = [b"", b"\0", b"\0\0", b"\xff", b"\0\xff", b"abc",
         *(RANDOM.randbytes(length) for length in (23, 24, 64, 65, 128, 135, 136, 137, 300))]
STRINGS = ["", "a", '"\\', "\0\n", "café \U0001f600"]
NEAR_UTF8 = [*(text.encode() for text in STRINGS), *map(bytes.fromhex, (
    "80 c0af c1bf c280 c2 c228 e09fbf e0a080 ed9fbf eda080 edbfbf ee8080 efbfbf e282 f08fbfbf "
    "f0908080 f48fbfbf f4908080 f888808080 fc808080 ff").split())]


def cbor_head(major: int, argument: int) -> bytes:
    major, argument = major % 8 << 5, argument % 2**64
    if argument < 24:
        return bytes([major + argument])
    order = next(order for order in range(4) if argument < 256 ** 2**order)
    return bytes([major + 24 + order]) + argument.to_bytes(2**order, "big")


def cbor_bytes(data: bytes) -> bytes:
    if len(data) <= 64:
        return cbor_head(2, len(data)) + data
    chunks = (cbor_bytes(data[at:at + 64]) for at in range(0, len(data), 64))
    return b"\x5f" + b"".join(chunks) + b"\xff"


def cbor_integer(n: int) -> bytes:
    major, n = (1, ~n) if n < 0 else (0, n)
    if n < 2**64:
        return cbor_head(major, n)
    return cbor_head(6, 2 + major) + cbor_bytes(n.to_bytes((n.bit_length() + 7) // 8, "big"))


def keccak(data: bytes, suffix: int = 1) -> bytes:
    def rotate(lane: int, by: int) -> int:
        return (lane << by % 64 | lane >> -by % 64) % 2**64

    padded = bytearray(data + bytes([suffix]) + bytes(-(len(data) + 1) % 136))
    padded[-1] |= 0x80
    state = {(x, y): 0 for y in range(5) for x in range(5)}
    for start in range(0, len(padded), 136):
        for index in range(17):
            at = start + 8 * index
            state[index % 5, index // 5] ^= int.from_bytes(padded[at:at + 8], "little")
        register = 1
        for _ in range(24):
            sums = [state[x, 0] ^ state[x, 1] ^ state[x, 2] ^ state[x, 3] ^ state[x, 4]
                    for x in range(5)]
            mixed = {(x, y): lane ^ sums[x - 1] ^ rotate(sums[x - 4], 1)
                     for (x, y), lane in state.items()}
            moved, x, y = {(0, 0): mixed[0, 0]}, 1, 0
            for step in range(24):
                moved[y, (2 * x + 3 * y) % 5] = rotate(mixed[x, y], (step + 1) * (step + 2) // 2)
                x, y = y, (2 * x + 3 * y) % 5
            state = {(x, y): moved[x, y] ^ ~moved[(x + 1) % 5, y] & moved[(x + 2) % 5, y]
                     for x, y in state}
            for bit in range(7):
                state[0, 0] ^= (register & 1) << 2**bit - 1
                register = (register << 1 ^ (register >> 7) * 0x71) % 256
    return b"".join(state[x, 0].to_bytes(8, "little") for x in range(4))


def scale(add: Callable[[Point, Point], Point], point: Point, factor: int) -> Point:
    total = point
    for bit in bin(factor)[3:]:
        total = add(total, total)
        total = add(total, point) if bit == "1" else total
    return total


def sign_ed25519(message: bytes) -> tuple[bytes, bytes, bytes]:
    p, order = 2**255 - 19, 2**252 + 27742317777372353535851937790883648493
    d = -121665 * pow(121666, -1, p)
    base = (15112221349535400772501151409588531511454012693041857206046113283949847762202,
            4 * pow(5, -1, p) % p)

    def add(a: Point, b: Point) -> Point:
        t = d * a[0] * b[0] * a[1] * b[1]
        return ((a[0] * b[1] + b[0] * a[1]) * pow(1 + t, -1, p) % p,
                (a[1] * b[1] + a[0] * b[0]) * pow(1 - t, -1, p) % p)

    def public(secret: int) -> bytes:
        x, y = scale(add, base, secret)
        return (y | x % 2 << 255).to_bytes(32, "little")

    secret, nonce = RANDOM.randrange(1, order), RANDOM.randrange(1, order)
    key, r = public(secret), public(nonce)
    challenge = int.from_bytes(hashlib.sha512(r + key + message).digest(), "little")
    return key, message, r + ((nonce + challenge * secret) % order).to_bytes(32, "little")


SECP_P = 2**256 - 2**32 - 977
SECP_ORDER = 2**256 - 0x14551231950B75FC4402DA1732FC9BEBF
SECP_X = 0x79BE667EF9DCBBAC55A06295CE870B07029BFCDB2DCE28D959F2815B16F81798


def secp_pair() -> tuple[int, bytes]:
    """A secret whose point has an even y, and that point's x."""
    def add(a: Point, b: Point) -> Point:
        rise, run = (3 * a[0]**2, 2 * a[1]) if a == b else (b[1] - a[1], b[0] - a[0])
        slope = rise * pow(run, -1, SECP_P)
        x = (slope**2 - a[0] - b[0]) % SECP_P
        return x, (slope * (a[0] - x) - a[1]) % SECP_P

    root = pow(SECP_X**3 + 7, (SECP_P + 1) // 4, SECP_P)
    secret = RANDOM.randrange(1, SECP_ORDER)
    x, y = scale(add, (SECP_X, SECP_P - root if root % 2 else root), secret)
    return SECP_ORDER - secret if y % 2 else secret, x.to_bytes(32, "big")


def sign_ecdsa(digest: bytes, choose: Callable[[int, int], int]) -> tuple[bytes, bytes, bytes]:
    (secret, key), (nonce, r) = secp_pair(), secp_pair()
    s = (int.from_bytes(digest, "big") + int.from_bytes(r, "big") * secret) * pow(
        nonce, -1, SECP_ORDER) % SECP_ORDER
    return b"\2" + key, digest, r + choose(s, SECP_ORDER - s).to_bytes(32, "big")


def sign_schnorr(message: bytes) -> tuple[bytes, bytes, bytes]:
    (secret, key), (nonce, r) = secp_pair(), secp_pair()
    tag = hashlib.sha256(b"BIP0340/challenge").digest()
    challenge = int.from_bytes(hashlib.sha256(2 * tag + r + key + message).digest(), "big")
    return key, message, r + ((nonce + challenge * secret) % SECP_ORDER).to_bytes(32, "big")


Case = tuple[str, tuple[Value, ...], Value | None]


def signature_cases() -> Iterator[Case]:
    for row, (key, message, signature) in (
            ("ed25519_verify", sign_ed25519(b"")), ("ed25519_verify", sign_ed25519(BYTES[-1])),
            ("secp256k1_ecdsa_verify", sign_ecdsa(RANDOM.randbytes(32), min)),
            ("secp256k1_schnorr_verify", sign_schnorr(BYTES[-1]))):
        yield row, (key, message, signature), 1
        yield row, (key, RANDOM.randbytes(32), signature), 0
        yield row, (key[1:], message, signature), -1
        yield row, (key, message, signature + b"\0"), -1
        yield row, (key[:-32] + b"\xff" * 32, message, signature), 0 if "ed" in row else -1
    yield "secp256k1_ecdsa_verify", sign_ecdsa(RANDOM.randbytes(32), max), 0
    yield "secp256k1_ecdsa_verify", sign_ecdsa(RANDOM.randbytes(31), min), -1


ROWS: list[tuple[str, Callable[..., Value], list[Iterable[Any]]]] = [
    ("is_bytes", lambda a: int(isinstance(a, bytes)), [[*BYTES, *STRINGS, "#00"]]),
    ("is_string", lambda a: int(isinstance(a, str)), [[*BYTES, *STRINGS, "#00"]]),
    ("bytes_length", len, [BYTES]),
    ("bytes_append", lambda a, b: a + b, [BYTES, BYTES]),
    ("bytes_slice", lambda b, at, count: b[max(at, 0):][:max(count, 0)],
     [BYTES[4:8], INTEGERS, INTEGERS]),
    ("bytes_at", lambda b, at: b[at] if 0 <= at < len(b) else -1, [BYTES, INTEGERS]),
    ("bytes_less", lambda a, b: int(a < b), [BYTES, BYTES]),
    ("bytes_reverse", lambda b: b[::-1], [BYTES]),
    ("bytes_to_integer", lambda b: int.from_bytes(b, "big"), [BYTES]),
    ("integer_to_bytes", lambda n, size: (n % 256**max(size, 0)).to_bytes(max(size, 0), "big"),
     [INTEGERS, [-1, 0, 1, 2, 8, 9, 200]]),
    ("string_append", lambda a, b: a + b, [STRINGS, STRINGS]),
    ("utf8_encode", str.encode, [STRINGS]),
    ("utf8_decode", bytes.decode, [NEAR_UTF8]),
    ("cbor_head", cbor_head, [[0, 5, 6, -1], INTEGERS]),
    ("cbor_bytes", cbor_bytes, [BYTES]),
    ("cbor_integer", cbor_integer, [INTEGERS]),
    ("sha2_256", lambda b: hashlib.sha256(b).digest(), [BYTES]),
    ("sha3_256", lambda b: hashlib.sha3_256(b).digest(), [BYTES]),
    ("keccak_256", keccak, [BYTES]),
    ("ripemd_160", lambda b: hashlib.new("ripemd160", b).digest(), [BYTES]),
    ("blake2b_224", lambda b: hashlib.blake2b(b, digest_size=28).digest(), [BYTES]),
    ("blake2b_256", lambda b: hashlib.blake2b(b, digest_size=32).digest(), [BYTES]),
]


def cases() -> Iterator[Case]:
    for row, reference, operands in ROWS:
        for chosen in itertools.product(*operands):
            try:
                yield row, chosen, reference(*chosen)
            except UnicodeDecodeError:
                yield row, chosen, None
    yield from signature_cases()


def spell(value: Value) -> str:
    if isinstance(value, str):
        letters = (chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:02x}"
                   for byte in value.encode())
        return "'\"" + "".join(letters) + '"'
    return f"'#{value.hex()}" if isinstance(value, bytes) else str(value)


def main(elam: str) -> None:
    def run(command: str, program: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([elam, *command.split(), "-"], input=program, capture_output=True,
                              text=True, timeout=100, check=False)

    def check(command: str, results: dict[str, Value]) -> None:
        done = run(command, f"({', '.join(results)})")
        assert done.returncode == 0, done.stderr
        items = re.split(r",\s+", done.stdout.strip()[1:-1])
        for (call, wanted), got in zip(results.items(), items, strict=True):
            assert got == spell(wanted), f"{command}: {call} gives {got}, not {spell(wanted)}"
        print(f"{command}: {len(results)} calls agree")

    # With the suffix of SHA-3, the reference must agree with Python's own.
    assert all(keccak(data, 6) == hashlib.sha3_256(data).digest() for data in BYTES)
    results = {}
    for row, operands, result in cases():
        call = f"@{row}({', '.join(map(spell, operands))})"
        if result is None:
            assert run("eval", call).returncode == 1, call
        else:
            results[call] = result
    check("eval", results)
    # The folder leaves a call whose result is long.
    check("opt", {call: result for call, result in results.items() if len(spell(result)) < 900})
    check("run -O0", {call: n for call, n in results.items() if isinstance(n, int)})


if __name__ == "__main__":
    main(*sys.argv[1:])
