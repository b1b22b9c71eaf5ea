"""`sheen run`: what it reads, what it writes, and how it stops."""

import select
import subprocess

from integration import ENGINES, SUM, SUM_INPUT, SUM_OUTPUT, TICKS
from runner.case import SECONDS_BEFORE_HANG
from runner.integration import expect_equal, expect_words


def test_a_bad_cell_keeps_the_steps_before_it(work):
    work.write("sum.lus", SUM)
    work.write("in.csv", "x,restart\n1,false\n2,false\n3,maybe\n4,false\n")
    for engine in ENGINES:
        result = work.sheen("run", "sum.lus", "--input", "in.csv", "--output", "out.csv", *engine,
                            status=1)
        expect_words(result.stderr, "in.csv:4:3: error[trace]", "`restart`", "bool", "`maybe`")
        expect_equal(work.read("out.csv"), b"total\n1\n3\n")


def test_a_bad_header_leaves_the_earlier_output(work):
    work.write("sum.lus", SUM)
    work.write("out.csv", "earlier")
    result = work.sheen("run", "sum.lus", "--output", "out.csv", given="x,restrat\n1,true\n",
                        status=1)
    expect_words(result.stderr, "<stdin>:1:3: error[trace]", "should `restrat` be `restart`?")
    expect_equal(work.read("out.csv"), b"earlier")


def test_the_output_never_replaces_the_input(work):
    work.write("sum.lus", SUM)
    work.write("in.csv", SUM_INPUT)
    work.sheen("run", "sum.lus", "--input", "in.csv", "--output", "./in.csv", status=2)
    expect_equal(work.read("in.csv").decode(), SUM_INPUT)


def test_an_input_may_be_absent_only_off_its_clock(work):
    work.write("gate.lus", "node gate(open: bool; x: int when open) returns (y: int when open);"
                           "let y = x + 1; tel")
    for engine in ENGINES:
        result = work.sheen("run", "gate.lus", *engine, status=1,
                            given="open,x\ntrue,1\nfalse,.\nfalse,7\ntrue,.\n")
        expect_equal(result.stdout, "y\n2\n.\n.\n")
        expect_words(result.stderr, "<stdin>:5:6: error[trace]", "`x` is present at this step")


def test_a_failed_assertion_ends_the_run_after_its_step(work):
    work.write("small.lus", "node small(x: int) returns (y: int);\nlet\n  assert x > 0;\n"
                            "  assert x < 10;\n  y = x;\ntel\n")
    for engine in ENGINES:
        result = work.sheen("run", "small.lus", *engine, given="x\n1\n12\n3\n", status=3)
        expect_equal(result.stdout, "y\n1\n12\n")
        expect_words(result.stderr, "small.lus:4:", "assertion failed at step 2")


def test_the_interpreter_warns_once_of_a_made_up_value(work):
    work.write("ratio.lus", "node ratio(x, y: int) returns (safe, raw: int);\nlet\n"
                            "  safe = if y <> 0 then x / y else 0;\n  raw = (x + 1) / y;\ntel\n")
    result = work.sheen("run", "ratio.lus", "--engine", "interp", given="x,y\n5,2\n1,0\n2,0\n")
    expect_equal(result.stdout, "safe,raw\n2,3\n0,0\n0,0\n")
    expect_words(result.stderr, "ratio.lus:4:", "reaches `raw` at step 2")
    expect_equal(result.stderr.count("warning"), 1)


def test_steps_bound_a_run(work):
    work.write("sum.lus", SUM)
    work.write("ticks.lus", TICKS)
    expect_equal(work.sheen("run", "ticks.lus", "--steps", "3").stdout, "n\n0\n1\n2\n")
    expect_equal(work.sheen("run", "sum.lus", "--steps=1", given=SUM_INPUT).stdout, "total\n1\n")
    short = work.sheen("run", "sum.lus", "--steps=9", given=SUM_INPUT)
    expect_equal(short.stdout, SUM_OUTPUT)
    expect_words(short.stderr, "ends after 3 of the 9 steps")


def test_a_table_shows_the_inputs_too(work):
    work.write("sum.lus", SUM)
    expect_equal(work.sheen("run", "sum.lus", "--format", "table", given=SUM_INPUT).stdout,
                 "step    |  1  2  3\n"
                 "--------+---------\n"
                 "x       |  1  2  5\n"
                 "restart | _____/^^\n"
                 "--------+---------\n"
                 "total   |  1  3  5\n")


def test_a_step_is_answered_before_the_next_is_sent(work):
    work.write("sum.lus", SUM)
    with subprocess.Popen([work.program, "run", "sum.lus"], cwd=work.folder, bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for sent, answer in zip(SUM_INPUT.splitlines(), SUM_OUTPUT.splitlines()):
            process.stdin.write(f"{sent}\r\n".encode())
            ready, _, _ = select.select([process.stdout], [], [], SECONDS_BEFORE_HANG)
            expect_equal(ready and process.stdout.readline().decode(), f"{answer}\n")
    expect_equal(process.returncode, 0)


def test_a_full_disk_ends_the_run(work):
    work.write("ticks.lus", TICKS)
    for steps in ["1", "1000000000000"]:
        result = work.sheen("run", "ticks.lus", "--steps", steps, "--output", "/dev/full", status=1)
        expect_words(result.stderr, "No space left")


def test_json_is_refused_by_name(work):
    work.write("sum.lus", SUM)
    for text in ['[{"x": 1, "restart": false}]', '{"x": 1, "restart": false}\n{"x": 2}\n',
                 '[\n  {\n    "x": 1,\n    "restart": false\n  }\n]\n',
                 '{\n  "x": [1, 2],\n  "restart": [false, true]\n}\n']:
        expect_words(work.sheen("run", "sum.lus", given=text, status=1).stderr, "1:1", "JSON")
    titled = "{rig 4}\nx,restart\n2,false\n"
    expect_equal(work.sheen("run", "sum.lus", given=titled).stdout, "total\n2\n")
