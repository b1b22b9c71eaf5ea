"""`run --always`, the trace that a failing random run saves, and `--coverage`."""

from integration import ENGINES
from runner.integration import expect_equal, expect_words

TANK = """\
type report = { safe: bool; levels: bool^2 };
node tank(fill, drain: bool; noise: int) returns (level: int; ok: bool; r: report);
var low: bool;
let
  assert not (fill and drain);
  level = (0 fby level) + (if fill then 1 else if drain then -1 else 0);
  ok = level < 5;
  low = level < 2;
  r = report { safe = true; levels = [true, low] };
tel
"""
FILLING = "fill,drain,noise\n" + "true,false,0\n" * 7

LAMPS = """\
node lamp(press, fault: bool) returns (lit: bool);
let
  automaton
    state Off do lit = false unless press then On
    state On do lit = true until fault then Broken | press and false then Off
    state Broken do lit = false until press then Off
  end
tel

node row(press: bool^2; fault, powered: bool) returns (lit: bool^2);
let
  lit = merge powered (true -> map<<lamp, 2>>(press when powered, fault^2 when powered))
                      (false -> false^2);
tel
"""


def test_always_stops_at_the_first_false(work):
    work.write("tank.lus", TANK)
    for flags in ENGINES:
        result = work.sheen("run", "tank.lus", "--always", "ok", *flags, given=FILLING, status=3)
        expect_words(result.stderr, "tank.lus:2:", "`ok` is false at step 5")
        expect_equal(len(result.stdout.splitlines()), 6)
    expect_equal(work.files(), ["tank.lus"])


def test_always_stops_a_quiet_run_at_the_same_step(work):
    work.write("tank.lus", TANK)
    result = work.sheen("run", "tank.lus", "--always", "ok", "--quiet", given=FILLING, status=3)
    expect_words(result.stderr, "`ok` is false at step 5")
    search = ["run", "tank.lus", "--random", "--steps", "1000000", "--always", "ok"]
    messages = [work.sheen(*search, *flags, status=3).stderr for flags in [[], ["--quiet"]]]
    expect_equal(messages[0].splitlines()[0], messages[1].splitlines()[0])
    expect_equal(work.read("tank.failure.csv"), work.read("tank.failure-2.csv"))


def test_always_takes_locals_and_parts(work):
    work.write("tank.lus", TANK)
    for name in ["low", "r.levels[1]"]:
        result = work.sheen("run", "tank.lus", "--always", name, given=FILLING, status=3)
        expect_words(result.stderr, f"`{name}` is false at step 2")
    work.sheen("run", "tank.lus", "--always", "r.safe", given=FILLING)
    for name, words in [("okk", "did you mean `ok`"), ("level", "no bool"), ("fill", "no bool"),
                        ("r.levels[2]", "no bool"), ("r", "no bool")]:
        expect_words(work.sheen("run", "tank.lus", "--always", name, status=2).stderr, words)


def test_a_random_failure_is_saved_short_and_replays(work):
    work.write("tank.lus", TANK)
    search = ["run", "tank.lus", "--random", "--steps", "1000000", "--always", "ok",
              "--range", "noise=3..9"]
    for seed, name in [("1", "tank.failure.csv"), ("2", "tank.failure-2.csv")]:
        expect_words(work.sheen(*search, "--seed", seed, status=3).stderr, name)
        rows = [line.split(",") for line in work.read(name).decode().splitlines()[1:]]
        expect_equal([row[:2] for row in rows], [["true", "false"]] * 5)
        expect_equal(all(3 <= int(row[2]) <= 9 for row in rows), True)
        replay = work.sheen("run", "tank.lus", "--always", "ok", "--input", name, status=3)
        expect_words(replay.stderr, "`ok` is false at step 5")


def test_an_assertion_that_must_fail_is_saved_too(work):
    work.write("p.lus", """node p(c: bool; x: int when c) returns (n: int);
                           let n = 1 fby (n + 1); assert n < 4; tel""")
    expect_words(work.sheen("run", "p.lus", "--random", status=3).stderr, "p.failure.csv")
    replay = work.sheen("run", "p.lus", "--input", "p.failure.csv", status=3)
    expect_words(replay.stderr, "this assertion failed at step 4")


def test_coverage_lists_what_no_instance_reached(work):
    work.write("row.lus", LAMPS)
    header = "press[0],press[1],fault,powered\n"
    for flags in ENGINES:
        result = work.sheen("run", "row.lus", "--coverage", *flags,
                            given=header + "false,true,false,true\ntrue,true,true,false\n")
        expect_equal(result.stdout, "lit[0],lit[1]\nfalse,true\nfalse,false\n")
        expect_words(result.stderr, "row.lus:6:", "never reached the state `Broken`",
                     "from `On` to `Broken`", "from `On` to `Off`",
                     "Coverage: 2 of 3 states, 1 of 4 transitions.")
        expect_equal(result.stderr.count("warning[trace]"), 3)


def test_random_inputs_cover_all_that_can_be_reached(work):
    work.write("row.lus", LAMPS)
    result = work.sheen("run", "row.lus", "--coverage", "--random", "--steps", "5000")
    expect_words(result.stderr, "Coverage: 3 of 3 states, 3 of 4 transitions.")
