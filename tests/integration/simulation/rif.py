"""RIF in and out, from files and through pipes, and the prompts on a terminal."""

import os
import pty
import select
import subprocess

from integration import ENGINES, SUM, SUM_INPUT, SUM_OUTPUT, TICKS
from runner.case import SECONDS_BEFORE_HANG, Failure
from runner.integration import expect_equal, expect_words

SUM_HEADER = '#inputs "x":int "restart":bool\n#outputs "total":int\n'
SUM_RIF = SUM_HEADER + "#step 1\n1 f #outs 1\n#step 2\n2 f #outs 3\n#step 3\n5 t #outs 5\n"
SHAPES = """\
type colour = enum { Red, Green, Blue };
type point = struct { x: real; on: bool };
node shapes(c: colour; v: int^2; p: point; go: bool; n: int when go)
returns (d: colour; m: int^1^2; y: real when go);
let d = c; m = [[v[1]], [v[0]]]; y = p.x when go; tel
"""


def read_until(descriptor, ending):
    text = ""
    while not text.endswith(ending):
        ready, _, _ = select.select([descriptor], [], [], SECONDS_BEFORE_HANG)
        part = os.read(descriptor, 4096).decode() if ready else ""
        if not part:
            raise Failure(f"waited for {ending!r} after {text!r}")
        text += part
    return text


def test_a_recorded_trace_replays(work):
    work.write("shapes.lus", SHAPES)
    work.sheen("run", "shapes.lus", "--output", "a.rif",
               given="c,v[0],v[1],p.x,p.on,go,n\nBlue,1,2,0.5,t,t,7\nRed,3,4,1,f,f,.\n")
    recorded = work.read("a.rif").decode()
    expect_equal(recorded,
                 '#inputs "c":int "v_0":int "v_1":int "p_x":real "p_on":bool "go":bool "n":int\n'
                 '#outputs "d":int "m_0_0":int "m_1_0":int "y":real\n'
                 "#step 1\n2 1 2 0.5 t t 7 #outs 2 2 1 0.5\n"
                 "#step 2\n0 3 4 1.0 f f ? #outs 0 4 3 ?\n")
    expect_equal(work.sheen("run", "shapes.lus", "--input", "a.rif", "--format", "rif").stdout,
                 recorded)
    expect_words(work.sheen("run", "shapes.lus", "--format", "rif", given="3 1 2 0.5 t t 7",
                            status=1).stderr, "from 0 to 2")


def test_rif_is_recognised_in_the_forms_that_tools_write(work):
    work.write("sum.lus", SUM)
    for trace in [
        "# made by a tool\n" + SUM_RIF + "q\n9 f\n",
        '#@inputs\n"restart":bool\n"spare":real "x":int\n@#\nF 0. 1 0 0. 2\nT\n0. 5\n#quit\n9',
        "@#inputs x : int\nrestart:bool #@\n1 f #@ 4 t\n@# 2 f\n#end of part one\n5 true",
        '#inputs "u":int\n#outputs "x":int "restart":bool\n#step 1\n8 #outs 1 f\n2 f\n8 #outs 5 t',
    ]:
        expect_equal(work.sheen("run", "sum.lus", given=trace).stdout, SUM_OUTPUT)
    for trace in [SUM_INPUT, "1 f 2 f\n5 t\n"]:
        expect_equal(work.sheen("run", "sum.lus", "--format", "rif", given=trace).stdout, SUM_RIF)


def test_a_shifted_or_foreign_trace_is_refused(work):
    work.write("sum.lus", SUM)
    for trace, cause in [
        ("1 f\n2\n#step 3\n1 t\n", "in.rif:3:1: error[trace]: a step ends here with 1 of its 2"),
        ("1 f 1 #outs 1\n", "`restart` has none"),
        ("1 f\n2", "`restart` has none"),
        ("", "is empty"),
        ("1.5 f\n", "not `1.5`"),
        ("? f\n", "`x` is present"),
        ('#inputs "x":int "restrat":bool\n1 f\n', "should `restrat` be `restart`?"),
        ("1 f\n#@ 2 f\n", "closes the comment of line 2"),
    ]:
        work.write("in.rif", trace)
        expect_words(work.sheen("run", "sum.lus", "--input", "in.rif", status=1).stderr, cause)


def test_a_bad_header_on_a_pipe_leaves_the_earlier_output(work):
    work.write("sum.lus", SUM)
    work.write("out.rif", "earlier")
    work.sheen("run", "sum.lus", "--format", "rif", "--output", "out.rif", status=1,
               given='#inputs "y":int\n1\n')
    expect_equal(work.read("out.rif"), b"earlier")


def test_reset_restarts_every_engine(work):
    work.write("sum.lus", SUM)
    trace = (SUM_HEADER + "#step 1\n4 f #outs 4\n#reset\n"
             "#step 2\n2 f #outs 2\n#step 3\n1 f #outs 3\n")
    for engine in [*ENGINES, ["--coverage"]]:
        expect_equal(work.sheen("run", "sum.lus", "--format", "rif", *engine, given=trace).stdout,
                     trace)
    work.write("in.rif", trace)
    expect_words(work.sheen("bench", "sum.lus", "--input", "in.rif", status=1).stderr, "#reset")


def test_a_node_without_inputs_replays_its_steps(work):
    work.write("ticks.lus", TICKS)
    work.sheen("run", "ticks.lus", "--steps", "2", "--output", "a.rif")
    expect_equal(work.sheen("run", "ticks.lus", "--input", "a.rif").stdout, "n\n0\n1\n")


def test_another_program_closes_the_loop(work):
    work.write("sum.lus", SUM)
    with subprocess.Popen([work.program, "run", "sum.lus", "--format", "rif"], cwd=work.folder,
                          bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        answers = process.stdout.fileno()
        expect_equal(read_until(answers, SUM_HEADER), SUM_HEADER)
        total = 0
        for step in range(1, 6):
            process.stdin.write(f"{total + 1} f\n\n#step {step + 1}\n".encode())
            total = int(read_until(answers, "\n").split("#outs")[1])
        process.stdin.write(b"q\n")
        expect_equal((total, process.wait(SECONDS_BEFORE_HANG)), (31, 0))


def test_bare_rif_answers_each_step_with_its_outputs_alone(work):
    work.write("sum.lus", SUM)
    for engine in ENGINES:
        with subprocess.Popen([work.program, "run", "sum.lus", "--format", "bare-rif", *engine],
                              cwd=work.folder, bufsize=0, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            answers = process.stdout.fileno()
            expect_equal(read_until(answers, SUM_HEADER), SUM_HEADER)
            for sent, answer in [("4 f", "4"), ("3 f", "7"), ("#reset\n1 f", "1"), ("x f", "q")]:
                process.stdin.write(f"{sent}\n".encode())
                expect_equal(read_until(answers, "\n"), f"{answer}\n")
            expect_equal(process.wait(SECONDS_BEFORE_HANG), 1)


def test_a_terminal_is_asked_for_each_input(work):
    work.write("sum.lus", SUM)
    keyboard, terminal = pty.openpty()
    with subprocess.Popen([work.program, "run", "sum.lus"], cwd=work.folder, stdin=terminal,
                          stdout=terminal, stderr=terminal) as process:
        def answer(text, prompt):
            os.write(keyboard, text.encode())
            return read_until(keyboard, prompt)

        try:
            answer("", "[1] x (int)? ")
            expect_words(answer("many\n", "[1] x (int)? "), "`x` takes an int")
            answer("40\n", "[1] restart (bool)? ")
            expect_words(answer("no\n", "[2] x (int)? "), "total", "40")
            answer("2\n", "[2] restart (bool)? ")
            expect_words(answer("f\n", "[3] x (int)? "), "42")
            os.write(keyboard, b"\x04")
            expect_equal(process.wait(SECONDS_BEFORE_HANG), 0)
        finally:
            os.close(keyboard)
            os.close(terminal)
