"""`--format vcd`, as GTKWave's own converters read it."""

from runner.case import TESTS
from runner.integration import expect_equal, expect_words

EXAMPLES = TESTS.parent / "examples"
KINDS = """type point = {x: real; k: int8};
type mode = enum {Off, On};
type axis = enum {x, y, z};
node kinds(c: bool; r: real)
returns (s: real when c; q: real; a: int^2; p: point; late: int; m: mode when c; d: axis when c;
         big: uint64; seen: bool when c);
let
  s = r when c; q = 1.0 / r; a = [-1, 7]; p = point{x = r; k = int8(-3)}; late = pre a[1];
  m = On when c; d = z when c; big = uint64(-1); seen = (r > 1.0) when c;
tel
"""
NESTED = """node count<<const step: real>>(up: bool) returns (n: real);
let n = (0.0 fby n) + (if up then step else 0.0); tel
node both(up: bool) returns (total: real);
var ups: real;
let ups = count<<0.5>>(up); total = ups + count<<0.5>>(not up); tel
node nested(c: bool) returns (slow: real when c; each: real^2);
let slow = both(true when c); each = map<<both, 2>>([c, not c]); tel
"""


def decode(kind, width, text):
    if kind == "string" or text[0] in "xz":
        return text if kind == "string" else text[0]
    if kind == "real":
        return repr(float(text))
    number = int(text, 2)
    return str(number - (number >> (width - 1) << width) if kind == "integer" else number)


def read_back(work, *arguments, given=""):
    """Maps each variable's path to its value at every step, after a round trip through FST."""
    work.sheen("run", *arguments, "--output", "trace.vcd", given=given)
    expect_equal(work.tool("vcd2fst", "trace.vcd", "trace.fst").stderr, "")
    header, changes = work.tool("fst2vcd", "trace.fst").stdout.split("$enddefinitions $end")
    scopes, declared, current, steps = [], {}, {}, []
    for words in map(str.split, header.splitlines()):
        if words[:1] == ["$scope"]:
            scopes.append(words[2])
        elif words[:1] == ["$upscope"]:
            scopes.pop()
        elif words[:1] == ["$var"]:
            declared[words[3]] = ("/".join([*scopes, words[4]]), words[1], int(words[2]))
    for line in changes.splitlines():
        if line.startswith("#"):
            steps += [dict(current)] * (int(line[1:]) - len(steps))
        elif line and not line.startswith("$"):
            text, code = line[1:].split() if " " in line else (line[0], line[1:])
            path, kind, width = declared[code]
            current[path] = decode(kind, width, text)
    expect_equal(len(current), len(declared))
    return {path: " ".join(step[path] for step in steps) for path in current}


def test_every_kind_of_value(work):
    work.write("kinds.lus", KINDS)
    waves = read_back(work, "kinds.lus", "--engine", "interp", given="c,r\n1,2\n0,0\n1,-0.25\n")
    expect_equal({path.removeprefix("kinds/"): wave for path, wave in waves.items()}, {
        "c": "1 0 1", "r": "2.0 0.0 -0.25", "s": "2.0 nan -0.25", "s?": "1 z 1",
        "q": "0.5 inf -4.0", "a[0]": "-1 -1 -1", "a[1]": "7 7 7", "p/x": "2.0 0.0 -0.25",
        "p/k": "-3 -3 -3", "late": "x 7 7", "m": "On z On", "d": "z . z",
        "big": " ".join([str(2**64 - 1)] * 3), "seen": "1 z 0"})


def test_instances_are_scopes(work):
    work.write("nested.lus", NESTED)
    trace = "c\n1\n0\n1\n"
    waves = read_back(work, "nested.lus", "--locals", given=trace)
    expect_equal(waves["nested/both/up"], "1 z 1")
    expect_equal(waves["nested/both/ups"], "0.5 nan 1.0")
    expect_equal(waves["nested/cell[0]/both/count<<0.5>>/n"], "0.5 0.5 1.0")
    expect_equal(waves["nested/cell[0]/both/count<<0.5>>_2/n"], "0.0 0.5 0.5")
    expect_equal(waves["nested/cell[1]/both/ups"], "0.0 0.5 0.5")
    interpreted = read_back(work, "nested.lus", "--locals", "--engine", "interp", given=trace)
    expect_equal(interpreted, waves)
    expect_equal(sorted(read_back(work, "nested.lus", given=trace)),
                 ["nested/c", "nested/each[0]", "nested/each[1]", "nested/slow", "nested/slow?"])
    expect_equal(work.sheen("run", "nested.lus", "--locals", given=trace).stdout.split()[0],
                 "slow,each[0],each[1]")


def test_instances_in_a_feedback_loop_keep_their_own_names(work):
    work.write("loop.lus", "node delay(x: int) returns (y: int); let y = 0 fby x; tel\n"
                           "node ring() returns (a, b: int);\n"
                           "let a = delay(a + 1); b = delay(b + 2); tel\n")
    waves = read_back(work, "loop.lus", "--locals", "--steps", "3")
    expect_equal(sorted([waves["ring/delay/y"], waves["ring/delay_2/y"]]), ["0 1 2", "0 2 4"])


def test_states_are_named(work):
    waves = read_back(work, EXAMPLES / "garage_door.lus", "--locals", "--steps", "3",
                      "--input", EXAMPLES / "garage_door.in.csv")
    expect_equal(waves["garage_door/state"], "Parked Moving Moving")
    expect_equal(waves["garage_door/Moving/state"], "z Opening Opening")
    expect_equal(waves["garage_door/pressed/now"], "0 1 0")


def test_a_local_does_not_take_the_name_of_an_output(work):
    work.write("same.lus", "node same() returns (state: int);\n"
                           "let automaton state Only do state = 4 end tel\n")
    expect_equal(read_back(work, "same.lus", "--locals", "--steps", "1"),
                 {"same/state": "4", "same/state_2": "Only"})


def test_many_variables_keep_apart(work):
    work.write("wide.lus", "node wide() returns (a: int^600); let a = [%s]; tel"
               % ", ".join(map(str, range(600))))
    expect_equal(read_back(work, "wide.lus", "--steps", "1", "--engine", "interp"),
                 {f"wide/a[{i}]": str(i) for i in range(600)})


def test_too_many_instances_are_reported(work):
    work.write("many.lus", "node delay(x: int) returns (y: int); let y = 0 fby x; tel\n"
                           "node many(x: int) returns (y: int);\n"
                           "let y = map<<delay, 50000>>(x^50000)[7]; tel\n")
    result = work.sheen("run", "many.lus", "--locals", "--format", "vcd", given="x\n1\n")
    expect_words(result.stderr, "warning[limit]", "leaves out 50000 of its instances")
