"""An instance has one path, in the REPL and in a VCD, whether or not feedback goes through it."""

from integration.cli.repl import repl, row
from integration.simulation.vcd import read_back
from runner.integration import expect_equal, expect_words

NODES = """\
node tally(x: int) returns (y: int); var kept: int; let kept = x + (0 fby kept); y = kept; tel
node pump(x: int) returns (y: int); let y = tally(x) + tally(1); tel
node tank(x: int) returns (y: int); let y = 0 fby tally(x); tel
"""
OPEN = NODES + "node top(goal: int) returns (level: int); let level = tank(pump(goal)); tel\n"
CLOSED = OPEN.replace("pump(goal)", "pump(goal - level)")


def test_a_vcd_has_the_same_scopes(work):
    work.write("open.lus", OPEN)
    work.write("closed.lus", CLOSED)
    opened, closed = (read_back(work, name, "--locals", given="goal\n5\n5\n")
                      for name in ["open.lus", "closed.lus"])
    expect_equal(sorted(closed), sorted(opened))
    expect_equal((closed["top/pump/tally/kept"], closed["top/pump/tally_2/kept"]), ("5 4", "1 2"))


def test_the_repl_finds_the_full_path_and_the_short_one(work):
    work.write("closed.lus", CLOSED)
    for path, values in [("pump.tally.kept", "5 4"), ("pump.tally_2.kept", "1 2"),
                         ("tank.tally.kept", "6 12"), ("tally.kept", "5 4")]:
        result = repl(work, f":set goal = 5\n:watch {path}\n:step 2\n", "closed.lus")
        expect_equal((result.stderr, row(result.stdout, path)), ("", values))


def test_always_takes_the_short_path_too(work):
    work.write("p.lus", """\
node lag(x: int) returns (y: int); var low: bool; let low = x < 5; y = 0 fby x; tel
node tank(x: int) returns (y: int); let y = lag(x); tel
node top(goal: int) returns (level: int); let level = tank(goal - level); tel
""")
    for path in ["tank.lag.low", "lag.low"]:
        result = work.sheen("run", "p.lus", "--always", path, given="goal\n5\n", status=3)
        expect_words(result.stderr, f"`{path}` is false at step 1")
