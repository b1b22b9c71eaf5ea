"""Plays a transcript of commands on a terminal, and compares what they print."""

import os
import pty
import re
import select
import signal
import subprocess
import termios
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from runner.case import SANITIZERS, Failure

SECONDS_OF_SILENCE = 60  # before a test gives up
WINDOW = (200, 100)
TERMINAL = {"TERM": "dumb", "NO_COLOR": "1", "LC_ALL": "C.UTF-8", "SHEEN_HISTORY": ""}
# Those of the REPL, of `run` without a trace, and of gdb.
PROMPT = re.compile(r"[\w@]+> |\[\d+\] .*?\? |\(gdb\) ")
ELLIPSIS = "..."
NUMBER = r"\d+(?:\.\d+)?"
ASKS_STATUS = "echo $?"


@dataclass
class Exchange:
    command: str
    shown: list[str]


class Screen:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.bytes = b""

    def text(self) -> str:
        return self.bytes.decode(errors="replace").replace("\r", "")

    def read(self) -> bool:
        """False once the command has ended."""
        if not select.select([self.descriptor], [], [], SECONDS_OF_SILENCE)[0]:
            raise Failure(f"nothing follows:\n{self.text()}")
        try:
            more = os.read(self.descriptor, 65536)
        except OSError:  # how Linux says that the other end is closed
            return False
        self.bytes += more
        return bool(more)

    def answer(self, typed: str) -> None:
        while not PROMPT.fullmatch(self.text().rpartition("\n")[2]):
            if not self.read():
                raise Failure(f"there was no prompt for `{typed}` after:\n{self.text()}")
        start = len(self.bytes)
        os.write(self.descriptor, f"{typed}\n".encode())
        while len(self.bytes) == start and self.read():
            pass


def run_on_terminal(exchange: Exchange, folder: Path,
                    environment: Mapping[str, str]) -> tuple[str, int]:
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, WINDOW)
    process = subprocess.Popen(
        ["setsid", "--ctty", "bash", "-o", "pipefail", "-c", exchange.command], cwd=folder,
        stdin=theirs, stdout=theirs, stderr=theirs,
        env={**os.environ, **SANITIZERS, **TERMINAL, **environment})
    os.close(theirs)
    screen = Screen(ours)
    try:
        for line in exchange.shown:
            if prompt := PROMPT.match(line):
                screen.answer(line[prompt.end():])
        while screen.read():
            pass
        return screen.text(), process.wait(SECONDS_OF_SILENCE)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        os.close(ours)


def line_pattern(line: str, figures_vary: bool) -> str:
    if line.strip() == ELLIPSIS:
        return r"(?:.*\n)*"
    pattern = ""
    for piece in re.split(rf"(\.\.\.|{NUMBER}|[ █]+)", line.rstrip()):
        if piece == ELLIPSIS:
            pattern += ".*"
        elif figures_vary and re.fullmatch(NUMBER, piece):
            pattern += NUMBER
        elif figures_vary and re.fullmatch("[ █]+", piece):
            pattern += "[ █]+"
        else:
            pattern += re.escape(piece)
    return pattern + r" *\n"


def shows(shown: list[str], printed: str, figures_vary: bool) -> bool:
    pattern = "".join(line_pattern(line, figures_vary) for line in shown)
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in printed.splitlines())))


def exchanges_of(transcript: str) -> list[Exchange]:
    exchanges: list[Exchange] = []
    for line in transcript.splitlines():
        if line.startswith("$ "):
            exchanges.append(Exchange(line.removeprefix("$ "), []))
        elif not exchanges:
            raise Failure("a transcript starts with `$ ` and a command")
        elif exchanges[-1].command.endswith("\\"):
            exchanges[-1].command += f"\n{line}"
        else:
            exchanges[-1].shown.append(line)
    return exchanges


def play(transcript: str, folder: Path, environment: Mapping[str, str], figures_vary: bool) -> None:
    exchanges = exchanges_of(transcript)
    for exchange, following in zip(exchanges, [*exchanges[1:], None]):
        if exchange.command == ASKS_STATUS:
            continue
        wanted = int(following.shown[0]) if following and following.command == ASKS_STATUS else 0
        printed, status = run_on_terminal(exchange, folder, environment)
        if status != wanted:
            raise Failure(f"`{exchange.command}` has status {status}, not {wanted}:\n{printed}")
        if not shows(exchange.shown, printed, figures_vary):
            raise Failure(f"`{exchange.command}` prints something else:\n{printed}")
