#!/usr/bin/env python3
"""shapes.py SHAPE SIZE: prints an ordinary Scheme program that grows in one direction.

Each defines (main n). The arguments are chosen so that Chez takes 0.1 s or more, which is well
above the noise in its start-up.
"""

import sys
from collections.abc import Callable
from typing import NamedTuple

Writer = Callable[[int], str]

SIZES = (30, 300, 1500)


class Shape(NamedTuple):
    write: Writer
    arguments: list[int]  # for a timed run at each of SIZES


SHAPES: dict[str, Shape] = {}


def shape(*arguments: int) -> Callable[[Writer], Writer]:
    """The last argument also serves for the sizes that remain."""
    def register(write: Writer) -> Writer:
        SHAPES[write.__name__] = Shape(write, [*arguments, *arguments[-1:] * len(SIZES)])
        return write
    return register


def lines(size: int, text: Writer) -> str:
    return "".join(text(i) + "\n" for i in range(size))


def names(letter: str, size: int) -> str:
    return " ".join(f"{letter}{i}" for i in range(size))


def search(key: str, low: int, high: int, leaf: Writer) -> str:
    middle = (low + high) // 2
    return leaf(low) if high - low == 1 else (
        f"(if (< {key} {middle}) {search(key, low, middle, leaf)} "
        f"{search(key, middle, high, leaf)})")


def stack_machine(size: int, code: list[int]) -> str:
    arms = lines(size, lambda i: f"""((op{i}) (let ((a (car st)) (b (cadr st)) (c (cadar pc)))
  (run (cdr pc) code
       (cons (if (< (abs a) (max b {i})) (modulo (+ (* a c) b) 65521) (modulo (- a b {i}) 65521))
             (cons a (cddr st))) n)))""")
    return f"""(define (run pc code st n)
 (if (null? pc) (if (= n 0) (car st) (run code code st (- n 1))) (case (caar pc)
{arms}  (else (error 'run "bad opcode")))))
(define code '({" ".join(f"(op{op} {2 * i + 3})" for i, op in enumerate(code))}))
(define (main n) (run code code (list 1 2) (quotient n {len(code)})))"""


@shape(20_000_000)
def machine(size: int) -> str:
    """A stack machine with one `case` arm for each opcode, of which the first four run."""
    return stack_machine(size, [0, 1, 2, 3])


@shape(10_000_000, 2_000_000, 500_000)
def opcodes(size: int) -> str:
    """The same, running opcodes from all over the `case`."""
    return stack_machine(size, [i * 7919 % size for i in range(30)])


@shape(10_000_000, 3_000_000, 500_000)
def numbers(size: int) -> str:
    """A `case` on integers, with two to an arm."""
    arms = lines(size, lambda i: f"(({2 * i} {2 * i + 1}) (+ (* a {i % 7 + 2}) {i}))")
    return f"""(define (step op a) (case op\n{arms}(else 0)))
(define (main n)
  (let loop ((i 0) (a 1))
    (if (= i n) a (loop (+ i 1) (remainder (step (remainder i {2 * size}) a) 1000003)))))"""


@shape(20_000_000, 10_000_000, 4_000_000)
def handlers(size: int) -> str:
    """Many small procedures, each called from one place."""
    return lines(size, lambda i: f"""(define (op{i} a b)
  (if (< a b) (remainder (+ (* a {i + 3}) b {i}) 1000003)
              (remainder (+ (* b {i + 5}) (- a b)) 999983)))""") + f"""
(define (run op a b) {search("op", 0, size, lambda i: f"(op{i} a b)")})
(define (main n)
  (let loop ((i 0) (a 1) (b 2))
    (if (= i n) a (loop (+ i 1) (run (remainder i {size}) a b) a))))"""


FIB = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))\n"


@shape(30_000_000)
def constants(size: int) -> str:
    """A loop that reads one of many computed constants."""
    return FIB + lines(size, lambda i: f"(define g{i} (+ {i} (fib 5)))") + f"""
(define (main n)
  (let loop ((i 0) (a 0))
    (if (= i n) a
        (loop (+ i 1)
              (+ a (let ((j (remainder i {size})))
                     {search("j", 0, size, lambda i: f"g{i}")}))))))"""


@shape(20_000_000)
def captures(size: int) -> str:
    """A closure over many local values, which makes a call and then reads one of them."""
    return FIB + f"""(define (make k)
  (let* ({lines(size, lambda i: f"(v{i} (+ k {i} (fib 3)))")})
    (lambda (f i) (let ((j (f i))) {search("j", 0, size, lambda i: f"v{i}")}))))
(define (main n)
  (let loop ((i 0) (a 0) (get (make 1)) (other (make n)) (f (lambda (i) (remainder i {size}))))
    (if (= i n) a (loop (+ i 1) (+ a (get f i)) other get f))))"""


def cold_procedures(size: int) -> str:
    return lines(size, lambda i: f"""(define (c{i} l a)
  (cond ((null? l) a)
        ((< (car l) {i}) (c{i} (cdr l) (+ a (* (car l) {i + 2}))))
        (else (+ 1 (c{i} (cdr l) (modulo (+ a (car l)) {i + 7}))))))""") + f"""
(define (cold n) (fold-left (lambda (a f) (f (list n 1 2) a)) 0 (list {names("c", size)})))\n"""


@shape(20_000_000)
def cold(size: int) -> str:
    """One hot procedure among many that run once."""
    return cold_procedures(size) + """
(define (leaves n) (if (< n 2) 1 (+ (leaves (quotient n 2)) (leaves (- n (quotient n 2))))))
(define (main n) (+ (cold n) (leaves n)))"""


@shape(15_000_000)
def closures(size: int) -> str:
    """The same, but the hot code is a tree of closures."""
    return cold_procedures(size) + """
(define (stage e)
  (cond ((number? e) (lambda (x) e))
        ((symbol? e) (lambda (x) x))
        (else (let ((a (stage (cadr e))) (b (stage (caddr e))))
                (case (car e)
                  ((+) (lambda (x) (+ (a x) (b x))))
                  ((*) (lambda (x) (* (a x) (b x))))
                  (else (lambda (x) (remainder (a x) (b x)))))))))
(define (main n)
  (let loop ((i 0) (x (cold n)) (f (stage '(% (+ (* x x) (+ x 7)) 1000003))))
    (if (= i n) x (loop (+ i 1) (f x) f))))"""


@shape(120_000_000, 50_000_000)
def states(size: int) -> str:
    """An automaton: many procedures that call each other, and all read a computed constant."""
    return FIB + "(define limit (fib 30))\n" + lines(size, lambda i: f"""(define (s{i} n a)
  (cond ((= n 0) a)
        ((> a limit) (s{(i * 7 + 3) % size} (- n 1) (- a limit)))
        (else (s{(i + 1) % size} (- n 1) (+ a {i % 50 + 1})))))""") + "(define (main n) (s0 n 0))"


@shape(30_000_000)
def straight(size: int) -> str:
    """A loop whose body is one long line of arithmetic, and allocates."""
    body = lines(size, lambda i: f"(x{i + 1} (remainder (+ (* x{i} {i + 2}) i) 1000003))"
                 + (f" (l (cons x{i} (cdr l)))" if i % 10 == 0 else ""))
    return f"""(define (main n)
  (let loop ((i (quotient n {size})) (x0 1) (l '(0)))
    (if (= i 0) (+ x0 (car l)) (let* ({body}) (loop (- i 1) x{size} l)))))"""


@shape(1_500_000)
def hashing(size: int) -> str:
    """The same on 64-bit integers, which are just past a word."""
    body = lines(size, lambda i: f"(x{i + 1} (modulo (+ (* x{i} 1099511628211) {i}) {2 ** 64}))")
    return f"""(define (main n)
  (let loop ((i (quotient n {size})) (x0 1))
    (if (= i 0) x0 (let* ({body}) (loop (- i 1) x{size})))))"""


@shape(30_000_000)
def frame(size: int) -> str:
    """Many values that stay live across many calls."""
    return f"""(define (f x) (if (< x 1000) x (+ 1 (f (quotient x 1000)))))
(define (turn k)
  (let* ({lines(size, lambda i: f"(v{i} (f (+ k {i})))")})
    (+ {" ".join(f"(* v{i} v{size - 1 - i})" for i in range(size))})))
(define (main n)
  (let loop ((i (quotient n {size})) (a 0))
    (if (= i 0) a (loop (- i 1) (+ a (turn (remainder i 500)))))))"""


def counters(size: int) -> str:
    return " ".join(map(str, range(size)))


@shape(1_000_000_000)
def arguments(size: int) -> str:
    """A tail call that rotates many arguments."""
    rest = " ".join(f"a{i}" for i in range(1, size))
    return f"""(define (loop n {names("a", size)})
  (if (= n 0) (+ {names("a", size)}) (loop (- n 1) {rest} (+ a0 n))))
(define (main n) (loop (quotient n {size}) {counters(size)}))"""


@shape(700_000_000)
def unknown(size: int) -> str:
    """The same between two procedures that are passed as values."""
    rest = " ".join(f"a{i}" for i in range(1, size))
    return "".join(f"""(define ({name} n next other {names("a", size)})
  (if (= n 0) (+ {names("a", size)}) (next (- n 1) other next {rest} ({op} a0 n))))\n"""
                   for name, op in (("ping", "+"), ("pong", "-"))) + f"""
(define (main n) (ping (quotient n {size}) pong ping {counters(size)}))"""


@shape(1_000_000_000, 12_000_000_000, 20_000_000_000)
def registers(size: int) -> str:
    """A loop with many variables, of which each turn changes two."""
    def turn(i: int) -> str:
        changed = {i: f"(+ a{i} n)", size - 1 - i: f"(- a{size - 1 - i} 1)"}
        return "(loop (- n 1) " + " ".join(changed.get(j, f"a{j}") for j in range(size)) + ")"
    return f"""(define (loop n {names("a", size)})
  (if (= n 0) (+ {names("a", size)}) (let ((j (remainder n 4))) {search("j", 0, 4, turn)})))
(define (main n) (loop (quotient n {size}) {counters(size)}))"""


@shape(100_000_000, 40_000_000)
def outer(size: int) -> str:
    """An inner loop that reads all of many variables around it."""
    return FIB + f"""(define (main n)
  (let* ({lines(size, lambda i: f"(v{i} (+ {i} (fib (remainder n 5))))")})
    (let loop ((i (quotient n {size})) (a 0))
      (if (= i 0) a (loop (- i 1) (+ a {" ".join(f"(* i v{i})" for i in range(size))}))))))"""


@shape(35_000_000, 5_000_000, 600_000)
def evaluator(size: int) -> str:
    """A recursive evaluator with many kinds of node, whose result is used after the `case`."""
    def tree(depth: int, i: int) -> str:
        return str(i) if depth == 0 else (
            f"(k{i * 7919 % size} {tree(depth - 1, 2 * i)} {tree(depth - 1, 2 * i + 1)})")
    arms = lines(size, lambda i: f"((k{i}) (+ (* (ev (cadr e) x) {i + 2}) (ev (caddr e) x)))")
    return f"""(define (ev e x)
  (if (pair? e) (remainder (case (car e)\n{arms}(else 0)) 1000003) (+ e x)))
(define (main n)
  (let loop ((i (quotient n 63)) (x 0)) (if (= i 0) x (loop (- i 1) (ev '{tree(5, 1)} x)))))"""


@shape(250_000_000, 50_000_000, 30_000_000)
def layers(size: int) -> str:
    """Many procedures, each of which calls the one before, from one of two places."""
    return "(define (f0 x y) (+ x y))\n" + lines(size, lambda i: f"""(define (f{i + 1} x y)
  (if (< x 0) (f{i} (- x) y) (+ (f{i} (+ x {i % 9}) (- y 1)) 1)))""") + f"""
(define (main n)
  (let loop ((i (quotient n {size})) (a 0)) (if (= i 0) a (loop (- i 1) (+ a (f{size} i 5))))))"""


@shape(40_000_000, 30_000_000, 15_000_000)
def loops(size: int) -> str:
    """One procedure with many short loops in a row."""
    body = lines(size, lambda i: f"""(x{i + 1} (let loop ((j k) (a x{i}))
  (if (= j 0) a (loop (- j 1) (bitwise-and (+ (* a 3) j {i}) 65535)))))""")
    return f"""(define (turn k x0) (let* ({body}) x{size}))
(define (main n)
  (let loop ((i (quotient n {4 * size})) (x 1))
    (if (= i 0) x (loop (- i 1) (turn (+ 4 (quotient i n)) x)))))"""


@shape(200_000_000, 200_000_000, 120_000_000)
def rules(size: int) -> str:
    """A long `cond` whose tests are all tried."""
    clauses = lines(size, lambda i: f"((and (> x {i}) (eq? (car r) 'r{i}) (< y {i})) (+ x {i}))")
    return f"""(define (classify r x y) (cond {clauses}(else 1)))
(define (main n)
  (let loop ((i (quotient n {size})) (r '(none)) (s '(r{size - 1})) (a 0))
    (if (= i 0) a (loop (- i 1) s r (+ a (classify r (+ i {size}) (remainder i 7)))))))"""


@shape(40_000_000)
def updates(size: int) -> str:
    """A long row of `if`s, each of which may change a record."""
    body = lines(size, lambda i: f"""(s (if (< (cdr s) {i % 40 * 5})
  (cons (+ (car s) 1) (+ (cdr s) {i % 9 + 1})) (cons (car s) (- (cdr s) 2))))""")
    return f"""(define (turn s) (let* ({body}) s))
(define (main n)
  (let loop ((i (quotient n {size})) (s (cons 0 0)))
    (if (= i 0) (car s) (loop (- i 1) (turn s)))))"""


@shape(25_000_000, 15_000_000, 6_000_000)
def continuations(size: int) -> str:
    """Many nested lambdas, as continuation-passing style makes them."""
    body = lines(size, lambda i: f"(step x{i} {i} (lambda (x{i + 1})")
    return f"""(define (add a b k) (k (+ a b)))
(define (mix a b k) (k (bitwise-xor a b)))
(define (turn step x0 k) {body}(k (- x{size} x0)){"))" * size})
(define (main n)
  (let loop ((i (quotient n {size})) (a 0) (f add) (g mix))
    (if (= i 0) a (turn f i (lambda (x) (loop (- i 1) (+ a x) g f))))))"""


@shape(40_000_000)
def fields(size: int) -> str:
    """A record, as a list, that is taken apart by `apply` and made again."""
    rest = " ".join(f"a{i}" for i in range(1, size))
    return f"""(define (rotate {names("a", size)}) (list {rest} (+ a0 1)))
(define (main n)
  (let loop ((i (quotient n {size})) (r (iota {size})))
    (if (= i 0) (apply + r) (loop (- i 1) (apply rotate r)))))"""


@shape(40_000_000, 10_000_000, 7_000_000)
def table(size: int) -> str:
    """A list of many different lambdas, which a loop calls in turn."""
    entries = lines(size, lambda i: f"(lambda (x) (bitwise-and (+ (* x {i % 5 + 2}) k {i}) 65535))")
    return f"""(define (make k) (list {entries}))
(define (main n)
  (let loop ((i (quotient n {size})) (x 1) (fs (make n)))
    (if (= i 0) x (loop (- i 1) (fold-left (lambda (x f) (f x)) x fs) fs))))"""


@shape(150_000_000)
def lookup(size: int) -> str:
    """Searches of a long quoted table."""
    return f"""(define table '({lines(size, lambda i: f"(key{i} . {i})")}))
(define (main n)
  (let loop ((i (quotient n {size})) (k 'key{size - 1}) (other 'key{size - 2}) (a 0))
    (if (= i 0) a (loop (- i 1) other k (+ a (cdr (assq k table)))))))"""


if __name__ == "__main__":
    print(SHAPES[sys.argv[1]].write(int(sys.argv[2])))
