"""`sheen run` over many steps: the summary, the pace, the progress, and Ctrl-C."""

import os
import pty
import re
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from integration import ENGINES, SUM, TICKS
from runner.case import SECONDS_BEFORE_HANG, Failure
from runner.integration import expect_equal, expect_words

FOR_EVER = ["--steps", str(10**18)]

KINDS = """\
type gear = enum {Park, Low, High};
node kinds() returns (n: int; odd: bool; half: float; g: gear; minus: int when odd;
                      huge: uint64; never: bool; lost: int when never; broken: real);
let
  n = 0 -> pre n + 1;
  odd = n mod 2 = 1;
  half = 0.1 -> pre half * 2.0;
  g = if n = 0 then Park else Low;
  minus = -n when odd;
  huge = uint64(0) - uint64(1) - uint64(n);
  never = false;
  lost = n when never;
  broken = if n = 1 then 0.0 / 0.0 else real(n);
tel
"""
KINDS_SUMMARY = """\
4 steps
n       min 0, max 3, mean 1.5, last 3
odd     true 2 (50.0%), false 2 (50.0%), last true
half    min 0.1, max 0.8, mean 0.375, last 0.8
g       Park 1 (25.0%), Low 3 (75.0%), High 0 (0.0%), last Low
minus   min -3, max -1, mean -2, last -3, absent 2 (50.0%)
huge    min 18446744073709551612, max 18446744073709551615, mean 1.84467e+19, \
last 18446744073709551612
never   true 0 (0.0%), false 4 (100.0%), last false
lost    absent 4 (100.0%)
broken  min 0.0, max 3.0, mean nan, last 3.0
"""

SIGNALS = """\
type reading = Nothing | Level of int
let node main (x, s) = (r, echo, beat) where
  rec r = if x > 0 then Level x else Nothing
  and present s(v) -> do emit echo = v + x and emit beat = () done end
"""

BELOW = "node below(x: int) returns (y: int); let assert x < 5000; y = x; tel"


def test_every_engine_gives_the_summary(work):
    work.write("kinds.lus", KINDS)
    for engine in ENGINES:
        result = work.sheen("run", "kinds.lus", "--quiet", "--steps", "4", *engine)
        expect_equal(result.stdout, KINDS_SUMMARY)


def test_the_compiled_loop_agrees_with_the_interpreter_on_random_inputs(work):
    work.write("main.ls", SIGNALS)
    compiled, interpreted = (
        work.sheen("run", "main.ls", "--quiet", "--random", "--steps", "20000", *engine).stdout
        for engine in [[], ["--engine", "interp"]])
    expect_words(compiled, "20000 steps", "r.Level", "present", "absent")
    expect_equal(compiled, interpreted)


def test_the_interpreter_counts_nil_apart(work):
    work.write("late.lus", "node late(x: int) returns (y: int); let y = pre x; tel")
    result = work.sheen("run", "late.lus", "--quiet", "--engine", "interp", given="x\n7\n9\n")
    expect_equal(result.stdout, "2 steps\ny  min 7, max 7, mean 7, last 7, nil 1 (50.0%)\n")


def test_a_quiet_run_stops_at_the_first_of_a_failed_assertion_and_a_bad_row(work):
    work.write("below.lus", BELOW)
    rows = [str(x) for x in range(1, 5003)]
    result = work.sheen("run", "below.lus", "--quiet", status=3,
                        given="\n".join(["x", *rows, "oops"]))
    expect_equal(result.stdout, "5000 steps\ny  min 1, max 5000, mean 2500.5, last 5000\n")
    expect_words(result.stderr, "failed at step 5000")
    expect_equal("oops" in result.stderr, False)
    result = work.sheen("run", "below.lus", "--quiet", status=1,
                        given="\n".join(["x", *rows[:4998], "oops", "6000"]))
    expect_words(result.stdout, "4998 steps")
    expect_words(result.stderr, "<stdin>:5000:1: error[trace]")


def test_a_quiet_run_checks_absent_inputs(work):
    work.write("gate.lus", "node gate(open: bool; x: int when open) returns (y: int when open);"
                           "let y = x; tel")
    result = work.sheen("run", "gate.lus", "--quiet", given="open,x\nfalse,.\ntrue,.\n", status=1)
    expect_words(result.stderr, "<stdin>:3:6: error[trace]")


def test_a_quiet_run_stops_a_recursion_without_end(work):
    work.write("main.ls", "let rec node main x = (0 fby main x) + main (x + 1)")
    result = work.sheen("run", "main.ls", "--unbounded", "--quiet", given="x\n1\n", status=1)
    expect_equal(result.stdout, "0 steps\n")
    expect_words(result.stderr, "at step 1", "calls deep")


def test_a_quiet_run_still_writes_to_a_file(work):
    work.write("ticks.lus", TICKS)
    result = work.sheen("run", "ticks.lus", "--quiet", "--steps", "2", "--output", "out.csv")
    expect_equal(result.stdout, "2 steps\nn  min 0, max 1, mean 0.5, last 1\n")
    expect_equal(work.read("out.csv"), b"n\n0\n1\n")
    work.sheen("run", "ticks.lus", "--quiet", "--steps", "2", "--format", "csv", status=2)


@contextmanager
def started(work, *arguments, **streams):
    """In a group of its own, as a shell starts it, and hearing Ctrl-C even if the tests do not."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = ["env", "--default-signal=INT", "TERM=xterm", work.program, "run", *arguments]
    with subprocess.Popen(command, cwd=work.folder, text=True, start_new_session=True,
                          **{**pipes, **streams}) as process:
        try:
            yield process
        finally:
            process.kill()


def press_control_c(process):
    os.killpg(process.pid, signal.SIGINT)
    expect_equal(process.wait(SECONDS_BEFORE_HANG), 130)


def step_of_interruption(process):
    press_control_c(process)
    return int(re.fullmatch(r"(?s).*interrupted after step (\d+)\n", process.stderr.read())[1])


def wait_until(condition):
    end = time.monotonic() + SECONDS_BEFORE_HANG
    while not condition():
        if time.monotonic() > end:
            raise Failure("the run did not come so far")
        time.sleep(0.01)


def catches_control_c(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"SigCgt:\s*(\w+)", status)[1], 16) >> (signal.SIGINT - 1) & 1


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        seen += os.read(terminal, 4096)
    return seen


def test_a_paced_run_never_hurries(work):
    work.write("ticks.lus", TICKS)
    start = time.monotonic()
    result = work.sheen("run", "ticks.lus", "--steps", "4", "--period", "100ms")
    expect_equal(time.monotonic() - start >= 0.3, True)
    expect_equal(result.stdout, "n\n0\n1\n2\n3\n")
    expect_words(result.stderr, "4 steps at a period of 100 ms", "overrun", "jitter")


def test_a_period_that_no_step_can_keep_is_overrun(work):
    work.write("ticks.lus", TICKS)
    result = work.sheen("run", "ticks.lus", "--steps", "5", "--period", "1ns")
    expect_words(result.stderr, "5 overruns (the first at step 1,")


def test_a_paced_step_is_flushed_and_the_wait_can_be_interrupted(work):
    work.write("ticks.lus", TICKS)
    with started(work, "ticks.lus", *FOR_EVER, "--period", "3600s") as process:
        expect_equal([process.stdout.readline() for _ in range(2)], ["n\n", "0\n"])
        expect_equal(step_of_interruption(process), 1)


def test_control_c_leaves_whole_rows(work):
    work.write("ticks.lus", TICKS)
    for number, engine in enumerate(ENGINES):
        trace = work.folder / f"{number}.csv"
        with started(work, "ticks.lus", *FOR_EVER, "--output", trace, *engine) as process:
            wait_until(lambda: trace.exists() and trace.stat().st_size > 0)
            steps = step_of_interruption(process)
        text = trace.read_text()
        expect_equal((text.count("\n"), text.endswith(f"\n{steps - 1}\n")), (steps + 1, True))


def test_control_c_leaves_a_whole_picture(work):
    work.write("ticks.lus", TICKS)
    with started(work, "ticks.lus", *FOR_EVER, "--output", "out.svg") as process:
        wait_until(lambda: catches_control_c(process))
        step_of_interruption(process)
    expect_words(ElementTree.fromstring(work.read("out.svg")).tag, "svg")


def test_control_c_ends_the_wait_for_the_rest_of_a_row(work):
    work.write("sum.lus", SUM)
    for half_row in ["false,12", "fal"]:
        with started(work, "sum.lus") as process:
            print("restart,x\nfalse,1", file=process.stdin, flush=True)
            expect_equal([process.stdout.readline() for _ in range(2)], ["total\n", "1\n"])
            print(half_row, end="", file=process.stdin, flush=True)
            press_control_c(process)
            expect_equal((process.stdout.read(), process.stderr.read()),
                         ("", "sheen: interrupted after step 1\n"))


def test_a_long_run_shows_its_progress_and_erases_it(work):
    work.write("ticks.lus", TICKS)
    terminal, device = pty.openpty()
    with started(work, "ticks.lus", *FOR_EVER, "--quiet", stderr=device) as process:
        os.close(device)
        expect_words(read_until(terminal, b"a second").decode(), "\rstep ")
        press_control_c(process)
        steps = process.stdout.read().split()[0]
        expect_words(read_until(terminal, f"after step {steps}".encode()).decode(), "\r\033[K")
    os.close(terminal)


def test_progress_stays_out_of_a_table(work):
    work.write("ticks.lus", TICKS)
    terminal, device = pty.openpty()
    with started(work, "ticks.lus", "--steps", "4", "--period", "300ms", stdout=device,
                 stderr=device):
        os.close(device)
        expect_equal(b"a second" in read_until(terminal, b"jitter"), False)
    os.close(terminal)
