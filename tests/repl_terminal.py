"""Drives `elam repl` at a terminal: line editing, history and Ctrl-C."""

import os
import pty
import select
import signal
import sys
import tempfile
import unittest

ELAM = sys.argv.pop(1)
UP, LEFT, BACKSPACE, CTRL_C, CTRL_D = "\x1b[A", "\x1b[D", "\x7f", "\x03", "\x04"
PROMPT, MORE = "elam> ", "  ... "
PATIENCE = 20


class Terminal:
    def __init__(self, home: str) -> None:
        self.unread = b""
        self.child, self.port = pty.fork()
        if self.child == 0:
            os.execve(ELAM, [ELAM, "repl"], {"HOME": home, "TERM": "xterm", "NO_COLOR": "1"})
        self.expect(PROMPT)

    def type(self, keys: str) -> None:
        os.write(self.port, keys.encode())

    def sees(self, text: str, seconds: float) -> bool:
        while text.encode() not in self.unread:
            if not select.select([self.port], [], [], seconds)[0]:
                return False
            self.unread += os.read(self.port, 4096)
        return True

    def expect(self, text: str) -> None:
        if not self.sees(text, PATIENCE):
            os.kill(self.child, signal.SIGKILL)
            raise AssertionError(f"wanted {text!r}, got {self.unread!r}")
        self.unread = self.unread.partition(text.encode())[2]

    def ask(self, keys: str, answer: str, prompt: str = PROMPT) -> None:
        self.type(keys)
        self.expect(answer)
        self.expect(prompt)

    def leave(self) -> int:
        self.type(CTRL_D)
        self.expect("\n")
        status = os.waitstatus_to_exitcode(os.waitpid(self.child, 0)[1])
        os.close(self.port)
        return status


class ReplTest(unittest.TestCase):
    def setUp(self) -> None:
        self.home = self.enterContext(tempfile.TemporaryDirectory())
        self.terminal = Terminal(self.home)

    def tearDown(self) -> None:
        self.assertEqual(self.terminal.leave(), 0)

    def test_a_line_can_be_edited(self) -> None:
        self.terminal.ask(f"(λx. x × 9){LEFT}{BACKSPACE}11{LEFT}{LEFT}1\x05 3\n", "\n333\r")

    def test_history_outlasts_the_session(self) -> None:
        self.terminal.ask("(λx. x) 6 * 7\n", "\n42\r")
        self.assertEqual(self.terminal.leave(), 0)
        self.terminal = Terminal(self.home)
        self.terminal.ask(f"{UP}0\n", "\n420\r")

    def test_a_definition_of_several_lines_ends_at_an_empty_one(self) -> None:
        self.terminal.ask("let rec f n = g n\n", "\n", MORE)
        self.terminal.ask("and g n = n * n\n", "\n", MORE)
        self.terminal.ask("\n", "g = <fun>")
        self.terminal.ask("f 12\n", "\n144\r")

    def test_ctrl_c_drops_what_was_typed(self) -> None:
        self.terminal.ask("1000 +\n", "\n", MORE)
        self.terminal.ask(f"2000 +{CTRL_C}", "^C")
        self.terminal.ask("3 * 3\n", "\n9\r")

    def test_ctrl_c_stops_an_evaluation_and_keeps_definitions(self) -> None:
        self.terminal.ask("let rec spin n = if n then spin n else 77\n", "spin = <fun>")
        self.terminal.type("spin 1\n")
        self.terminal.expect("\n")
        # Ctrl-C counts only once the evaluation has begun.
        for _ in range(PATIENCE):
            self.terminal.type(CTRL_C)
            if self.terminal.sees("interrupted", 0.5):
                break
        self.terminal.ask("", "interrupted")
        self.terminal.ask("spin 0\n", "\n77\r")


if __name__ == "__main__":
    unittest.main()
