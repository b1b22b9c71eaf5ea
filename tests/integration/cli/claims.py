"""An option that makes a claim is judged or refused, however often it is given."""

from integration import ENGINES, SUM
from runner.integration import expect_equal, expect_words

GAUGE = """\
node gauge(up: bool) returns (is_low, is_sane: bool);
var level: int; is_empty: bool;
let
  level = (0 fby level) + (if up and (0 fby level) < 3 then 1 else 0);
  is_low = level < 2;
  is_sane = level >= 0;
  is_empty = level = 0;
tel
"""


def always(*names):
    return [word for name in names for word in ("--always", name)]


def test_run_judges_each_property_in_any_order(work):
    work.write("gauge.lus", GAUGE)
    for engine in [*ENGINES, ["--quiet"]]:
        for names, message in [(["is_low", "is_sane"], "`is_low` is false at step 3"),
                               (["is_sane", "is_low"], "`is_low` is false at step 3"),
                               (["is_low", "is_empty", "is_low"], "`is_empty` is false at step 2")]:
            result = work.sheen("run", "gauge.lus", *engine, *always(*names),
                                given="up\n0\n1\n1\n1\n", status=3)
            expect_words(result.stderr, message)
    result = work.sheen("run", "gauge.lus", "--random", *always("is_lo", "is_sane"), status=2)
    expect_words(result.stderr, "is_lo")


def test_automaton_answers_for_each_property(work):
    work.write("gauge.lus", GAUGE)
    for names in [["is_low", "is_sane"], ["is_sane", "is_low"]]:
        result = work.sheen("automaton", "gauge.lus", *always(*names), status=3)
        expect_words(result.stderr, "refuted: `is_low`", "proved: `is_sane`")
        work.sheen("run", "gauge.lus", *always("is_low"), given=result.stdout, status=3)
    result = work.sheen("automaton", "gauge.lus", *always("nothing", "is_sane"), status=2)
    expect_equal(result.stdout, "")


def test_the_tightest_deadline_is_judged(work):
    work.write("sum.lus", SUM)
    timing = ["timing", "sum.lus", "--target", "cortex-m3"]
    for limits in [["--deadline", "2", "--deadline", "9000"], ["--deadline=9000", "--deadline=2"],
                   ["--clock", "1MHz", "--period", "2us", "--period", "1s"]]:
        expect_words(work.sheen(*timing, *limits, status=3).stdout, "deadline of 2 cycles")


def test_a_second_file_to_agree_with_is_refused(work):
    work.write("sum.lus", SUM)
    for command, option in [("run", "--expect"), ("bench", "--compare")]:
        result = work.sheen(command, "sum.lus", option, "first", option, "second", status=2)
        expect_words(result.stderr, option, "first")


def test_of_other_options_the_last_wins(work):
    work.write("sum.lus", SUM)
    result = work.sheen("run", "sum.lus", "--random", "--steps", "9", "--steps", "2")
    expect_equal(len(result.stdout.split()), 3)
