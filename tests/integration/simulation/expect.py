"""`sheen run --expect`: a run as a regression test."""

from integration import ENGINES, SUM, SUM_INPUT, SUM_OUTPUT, TICKS
from runner.integration import expect_equal, expect_words

GATE = "node gate(c: bool; x: real) returns (y: real when c; p: real);" \
       "let y = x when c; p = pre x; tel"


def run(work, expected, *options, status=0, name="want.csv", program=SUM, given=SUM_INPUT):
    work.write("f.lus", program)
    work.write(name, expected)
    return work.sheen("run", "f.lus", "--expect", name, *options, given=given, status=status)


def test_a_run_that_matches_passes(work):
    for engine in ENGINES:
        expect_equal(run(work, SUM_OUTPUT, *engine).stdout, SUM_OUTPUT)
    run(work, "Time;x;TOTAL\n0,1;1;1\n0,2;2;?\n0,3;5;5,0\n")
    run(work, '#outputs "total":int\n1\n3\n5\nq\n', name="want.txt")
    recorded = work.sheen("run", "f.lus", "--format", "rif", given=SUM_INPUT).stdout
    run(work, recorded, "--input", "want.rif", name="want.rif", given="")
    wrong = run(work, recorded.replace("#outs 3", "#outs 4"), name="want.rif", status=3)
    expect_words(wrong.stderr, "want.rif:6:11", "`total` is 3, but should be 4")


def test_the_first_difference_is_shown_in_its_context(work):
    given = "x,restart\n" + "1,false\n" * 9
    for options in [[], ["--quiet"]]:
        result = run(work, "total\n1\n2\n3\n4\n5\n6\n7\n0\n0\n", *options, given=given, status=3)
        expect_words(result.stderr,
                     "want.csv:9:1: error[trace]: at step 8, `total` is 8, but should be 0",
                     "  step    |     3     4     5     6     7     8\n"
                     "  x       |     1     1     1     1     1     1\n"
                     "  restart | false false false false false false\n"
                     "  total   |     3     4     5     6     7     8  <- expected 0\n")
        expect_equal(result.stderr.count("error"), 1)


def test_reals_absence_and_nil_are_judged(work):
    given = "c,x\nt,100.0\nf,1.0\nt,nan\n"
    for expected, options, status in [
        ("y\n100.5\n.\nnan\n", [], 3),
        ("y\n100.5\n.\nnan\n", ["--tolerance", "0.5"], 0),
        ("y\n100.5\n.\nnan\n", ["--tolerance", "0.1"], 3),
        ("y\n100.5\n.\nnan\n", ["--tolerance", "1%"], 0),
        ("y\n100\n.\n0\n", ["--tolerance", "1e9"], 3),
        ("y\n100\n1\nnan\n", [], 3),
        ("y\n.\n.\nnan\n", [], 3),
        ("p\nnil\n100\n1\n", [], 0),
        ("p\nnil\n100\n1\n", ["--engine", "interp"], 0),
        ("p\nnil\nnil\n1\n", ["--engine", "interp"], 3),
    ]:
        run(work, expected, *options, status=status, program=GATE, given=given)


def test_another_length_fails(work):
    expect_words(run(work, "total\n1\n3\n", status=3).stderr, "goes on to step 3")
    expect_words(run(work, SUM_OUTPUT + "9\n", status=3).stderr, "step 4 is expected")
    expect_words(run(work, SUM_OUTPUT, "--steps", "2", status=3).stderr, "step 3 is expected")


def test_a_node_without_inputs_runs_as_long_as_expected(work):
    expect_equal(run(work, "n\n0\n1\n", program=TICKS).stdout, "n\n0\n1\n")
    run(work, "n\n", program=TICKS, status=3)


def test_an_expectation_that_would_judge_nothing_is_refused(work):
    for expected, cause in [("totl\n1\n", "did you mean `total`?"), ("x\n1\n", "names no output"),
                            ("total,spare\n1,1\n", "no output named `spare`"),
                            ("total\n1\nmany\n", "not `many`"), ("", "is empty")]:
        expect_words(run(work, expected, status=1).stderr, cause)
    run(work, SUM_OUTPUT, "--output", "./want.csv", status=2)
    expect_equal(work.read("want.csv").decode(), SUM_OUTPUT)
    work.sheen("run", "f.lus", "--tolerance", "1", given=SUM_INPUT, status=2)
