"""`sheen repl` on a pseudo-terminal: editing, Ctrl-C, reloading, and memory."""

import os
import pty
import re
import select
import subprocess
import termios
from contextlib import contextmanager
from pathlib import Path

from integration import SUM
from integration.cli.repl import NESTED, row
from runner.case import Failure
from runner.integration import expect_equal, expect_words

SECONDS_OF_SILENCE = 60  # before a test gives up
PROMPT = r"\n[\w@]+> $"


class Terminal:
    def __init__(self, process, descriptor):
        self.process = process
        self.descriptor = descriptor

    def wait_for(self, pattern):
        seen = b""
        text = ""
        while not re.search(pattern, text):
            if not select.select([self.descriptor], [], [], SECONDS_OF_SILENCE)[0]:
                raise Failure(f"no {pattern!r} in:\n{text}")
            seen += os.read(self.descriptor, 65536)
            text = seen.decode(errors="replace").replace("\r", "")
        return text

    def press(self, keys, until=PROMPT):
        os.write(self.descriptor, keys.encode())
        return self.wait_for(until)

    def resident_kilobytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1])


@contextmanager
def terminal(workspace, *arguments):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, (24, 100))
    # The sanitiser's quarantine would look like a leak.
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1", "LC_ALL": "C",
                   "HOME": str(workspace.folder), "SHEEN_HISTORY": "history",
                   "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"}
    process = subprocess.Popen(["setsid", "--ctty", workspace.program, "repl", *arguments],
                               stdin=theirs, stdout=theirs, stderr=theirs, cwd=workspace.folder,
                               env=environment)
    try:
        opened = Terminal(process, ours)
        opened.wait_for(PROMPT)
        yield opened
        opened.press("\x04", until="\n")
        expect_equal(process.wait(SECONDS_OF_SILENCE), 0)
        expect_equal(bool(termios.tcgetattr(theirs)[3] & termios.ECHO), True)
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)


def test_a_declaration_over_several_lines(workspace):
    with terminal(workspace) as user:
        for line in SUM.splitlines()[:-1]:
            user.press(line + "\r", until=r"\n +\.\.\. $")
        expect_words(user.press("tel\r"), "val sum", "total", "\nsum> ")
        user.press("let node twice x = y where\r", until=r"\.\.\. $")
        user.press("rec y = z + z\r", until=r"\.\.\. $")
        user.press("and z = x\r", until=r"\.\.\. $")
        expect_equal(row(user.press("\r"), "y"), "2 4 6 8 10 12 14 16 18 20")


def test_a_pasted_text(workspace):
    with terminal(workspace) as user:
        out = user.press("let node acc x = s\r\twhere rec s = x + (0 fby s)\racc 2\r\r",
                         until=r"acc 2 \|.*\n(.|\n)*@10> $")
        expect_equal(row(out, "acc 2"), "2 4 6 8 10 12 14 16 18 20")
        user.press("1\r", until=r"\n1 +\|.*\n.*> $")


def test_completion(workspace):
    workspace.write("plant.lus", NESTED)
    with terminal(workspace) as user:
        expect_words(user.press(":lo\tpla\t\r"), "Loaded `plant.lus`")
        user.press(":set a = 2\r")
        user.press(":wat\tpid_2.int\t\r")
        expect_equal(row(user.press(":step\r"), "pid_2.integral"), "4")
        expect_words(user.press(":re\t", until=r"\n.*> :re$"), ":reload  :reset")
        user.press("\x03")
        expect_words(user.press(":node cl\t\r"), "node clamp(x: int)")


def test_history_outlasts_the_process(workspace):
    with terminal(workspace) as user:
        user.press("6 * 7\r")
        expect_words(user.press("\x1b[A\r"), " 42 ")
    with terminal(workspace) as user:
        expect_words(user.press("\x1b[A\r"), " 42 ")


def test_ctrl_c_loses_nothing(workspace):
    with terminal(workspace) as user:
        user.press("n = 0 -> pre n + 1\r")
        user.press("n = \r", until=r"\.\.\. $")
        user.press("5 +", until=r"\+$")
        user.press("\x03")
        for command in [":step 1000000000000", ":until n < 0 and n > 0"]:
            user.press(command + "\r", until="\n")
            out = user.press("\x03")
            step = int(re.search(r"Interrupted after step (\d+)", out)[1])
            expect_equal(row(out, "n").split()[-1], str(step - 1))
        expect_equal(row(user.press(":back\r"), "n").split()[-1], str(step - 2))


def test_reload_finds_the_first_change(workspace):
    workspace.write("sum.lus", SUM)
    with terminal(workspace, "sum.lus") as user:
        user.press(":set x = 1 2 3 4\r")
        user.press(":step 5\r")
        expect_words(user.press(":reload\r"), "No output changed in 5 steps.")
        workspace.write("sum.lus", SUM.replace("x +", "x + true +"))
        expect_words(user.press(":reload\r"), "sum.lus:3:", "stay as they were", "sum@5> ")
        expect_equal(row(user.press(":back\r"), "total"), "1 3 6 10")
        workspace.write("sum.lus", SUM.replace("x +", "(if x > 2 then 2 else x) +"))
        out = user.press(":reload\r")
        expect_words(out, "The first change is at step 3:\n  `total` was 6, and is now 5")
        expect_equal(row(out, "total"), "1 3 5 7")


def test_a_refused_file_is_tried_again(workspace):
    workspace.write("sum.lus", SUM.replace("tel", ""))
    with terminal(workspace, "sum.lus") as user:
        workspace.write("sum.lus", SUM)
        expect_words(user.press(":reload\r"), "\nsum> ")


def test_redefinitions_take_no_memory(workspace):
    padding = "p" * 400  # so that even an entry's text would show, if it were kept
    forms = [["node f(x: int) returns (y: int); let y = x + {}; tel", "n = f({})"],
             ["let node f x = x + {}", "n = f {}"]]
    for form in forms:
        with terminal(workspace) as user:
            sizes = []
            for count in range(2200):
                user.press(f"{form[count % 2].format(count)} (* {padding * (count % 2)} *)\r")
                if count in (1199, 2199):  # by then the history is full
                    sizes.append(user.resident_kilobytes())
            if sizes[1] - sizes[0] > 150:
                raise Failure(f"1,000 redefinitions took it from {sizes[0]} to {sizes[1]} kB")
