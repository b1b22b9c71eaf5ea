"""The table, as a terminal and a file get it."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import termios

from runner.case import SANITIZERS, SECONDS_BEFORE_HANG, Failure
from runner.integration import expect_equal, expect_words

SAMPLER = """node sampler(tick, x: bool)
returns (seen: bool when tick; n: int when tick; late: bool);
let seen = x when tick; n = 1 fby (n + 1); late = pre x; tel
"""
SAMPLES = "tick,x\n1,0\n1,1\n0,1\n1,0\n0,0\n"
WORDY = """type mode = enum { Waiting_for_the_operator_to_come_back, Go };
node wordy() returns (a_name_that_goes_on_for_rather_a_long_time: mode^2; odd: bool);
let
  odd = true fby not odd;
  a_name_that_goes_on_for_rather_a_long_time = [Go, Waiting_for_the_operator_to_come_back];
tel
"""
COLOUR = re.compile("\033\\[[0-9;]*m")


def on_terminal(work, *arguments, width=80, **environment):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    settings = {"TERM": "xterm", "LC_ALL": "C.UTF-8", "NO_COLOR": "1", **environment}
    shown = b""
    with subprocess.Popen([work.program, "run", "--engine", "interp", *arguments], cwd=work.folder,
                          stdin=subprocess.DEVNULL, stdout=terminal, stderr=subprocess.DEVNULL,
                          env={**os.environ, **SANITIZERS, **settings}) as process:
        os.close(terminal)
        try:
            while chunk := os.read(screen, 4096):
                shown += chunk
        except OSError:  # how Linux says that the other end has closed
            pass
        os.close(screen)
        expect_equal(process.wait(SECONDS_BEFORE_HANG), 0)
    return shown.decode().replace("\r\n", "\n")


def sampler(work):
    work.write("sampler.lus", SAMPLER)
    work.write("in.csv", SAMPLES)
    return "sampler.lus", "--input", "in.csv"


def test_booleans_are_waves_and_absence_is_a_gap(work):
    expect_equal(on_terminal(work, *sampler(work)),
                 "step │   1  2  3  4  5\n"
                 "─────┼────────────────\n"
                 "tick │ ▔▔▔▔▔▔╲▁▁╱▔▔╲▁▁\n"
                 "x    │ ▁▁▁╱▔▔▔▔▔╲▁▁▁▁▁\n"
                 "─────┼────────────────\n"
                 "seen │ ▁▁▁╱▔▔    ▁▁\n"
                 "n    │   1  2     3\n"
                 "late │ nil ▁▁╱▔▔▔▔▔╲▁▁\n")


def test_a_file_and_a_plain_locale_get_ascii(work):
    piped = work.sheen("run", *sampler(work), "--engine", "interp", "--format", "table",
                       environment={"LC_ALL": "C.UTF-8"}).stdout
    expect_words(piped, "tick | ^^^^^^\\__/^^\\__\n", "-----+---")
    expect_equal(on_terminal(work, *sampler(work), LC_ALL="C", LANG="en_GB.UTF-8"), piped)


def test_colour_only_adds_colour(work):
    plain = on_terminal(work, *sampler(work))
    coloured = on_terminal(work, *sampler(work), NO_COLOR="")
    expect_words(coloured, "\033[0;31mnil")
    expect_equal(COLOUR.sub("", coloured), plain)
    expect_equal(on_terminal(work, *sampler(work), NO_COLOR="", TERM="dumb"), plain)


def test_it_fits_the_window(work):
    work.write("wordy.lus", WORDY)
    for width in [12, 13, 31, 80, 200]:
        table = on_terminal(work, "wordy.lus", "--steps", "11", width=width)
        if max(len(line) for line in table.splitlines()) > width:
            raise Failure(f"wider than {width}:\n{table}")
        steps = " ".join(re.findall("^step +│(.*)", table, re.MULTILINE)).split()
        expect_equal(steps, [str(step) for step in range(1, 12)])
    expect_words(on_terminal(work, "wordy.lus", "--steps", "1", width=31),
                 "a_name_…ime[1] │ Waiting…e_back\n")


def test_a_file_has_nothing_cut(work):
    name = "long" * 40
    work.write("long.lus", f"node n() returns ({name}: int); let {name} = 12345; tel")
    expect_words(work.sheen("run", "long.lus", "--steps", "2", "--format", "table").stdout,
                 f"{name} | 12345 12345\n")
