"""`sheen build -g`: the line table, and what gdb shows."""

import re
import struct

from integration.llvm_backend.large_programs import MAIN as LARGE_MAIN, TWIST, many_nodes, one_node
from runner.case import TESTS
from runner.integration import expect_equal, expect_words

SMOOTH = """\
node smooth(x: real) returns (y: real);
var before: real;
let
  before = 0.0 fby y;
  y = (x + before) / 2.0;
tel
"""

PUMP = """\
include "parts/smooth.lus"
type gear = enum { Slow, Fast };
type sample = struct { level: real; high: bool };
node pump(level: real; on: bool) returns (speed: gear; total: int);
var mean: real; seen: sample; marks, later: int^3; same, spare: int;
let
  total = 2 * marks[1] + later[0] + same;
  later = [marks[0] + 100] | marks[1..2];
  marks = [1, 2, 3] fby later;
  same = total_before(on);
  spare = same - 50;
  seen = sample { level = mean; high = mean > 4.0 };
  mean = smooth(level);
  automaton
    state Idle do
      speed = Slow
      unless seen.high then Busy
    state Busy var rounds: int; do
      rounds = 1 fby rounds + 1;
      speed = if rounds > 0 then Fast else Slow
  end
tel
node total_before(on: bool) returns (n: int); let n = 7 fby n + (if on then 1 else 0); tel
"""

PUMP_MAIN = """\
#include "pump.h"
int main(void) {
    pump_state state;
    pump_out out;
    pump_reset(&state);
    pump_step(&state, &(pump_in){4.0, true}, &out);
    pump_step(&state, &(pump_in){8.0, true}, &out);
}
"""


def write_pump(work):
    (work.folder / "parts").mkdir()
    work.write("parts/smooth.lus", SMOOTH)
    work.write("pump.lus", PUMP)
    work.write("main.c", PUMP_MAIN)


def debug(work, source, *commands, flags=(), sources=()):
    """What gdb prints for each command, on main.c and the source."""
    work.sheen("build", source, "-g", "-O0", *flags)
    work.tool("cc", "-g", "main.c", *sources, source.split(".")[0] + ".o", "-o", "program")
    script = [word for command in commands for word in ["-ex", "echo @@", "-ex", command]]
    result = work.tool("gdb", "-nx", "-batch", "-iex", "set debuginfod enabled off", *script,
                       "program")
    return [answer.strip() for answer in result.stdout.split("@@")[1:]]


def variables(listing):
    return dict(line.split(" = ", 1) for line in listing.splitlines())


def test_gdb_prints_variables_by_name_with_their_types(work):
    write_pump(work)
    *_, stop, inputs, _, _, shown, kind = debug(
        work, "pump.lus", "break pump.lus:20", "run", "info args", *["next"] * 2,
        "info locals", "whatis speed", flags=["--node", "pump"])
    expect_words(stop, "pump_step (level=8, on=true)", "pump.lus:20", "speed = if rounds")
    expect_equal(variables(inputs), {"level": "8", "on": "true"})
    expect_equal(variables(shown), {
        "speed": "Fast", "total": "214", "mean": "5", "seen": "{level = 5, high = true}",
        "marks": "{101, 2, 3}", "later": "{201, 2, 3}", "same": "9", "spare": "-41",
        "state": "Busy", "rounds": "2"})
    expect_equal(kind, "type = enum gear")


def test_a_called_node_has_a_frame_of_its_own(work):
    write_pump(work)
    *_, before, frames, _, result, _, level = debug(
        work, "pump.lus", "break smooth.lus:5", "run", "continue", "print before", "backtrace",
        "next", "print y", "up", "print level", flags=["--node", "pump"])
    expect_equal((before, result, level), ("$1 = 2", "$2 = 5", "$3 = 8"))
    expect_equal(re.findall(r"(\w+ \(.*\)) at (\S+)", frames), [
        ("smooth (x=8)", "parts/smooth.lus:5"),
        ("pump_step (level=8, on=true)", "pump.lus:13"), ("main ()", "main.c:7")])


def test_steps_follow_the_equations_in_the_order_of_their_needs(work):
    work.write("chain.lus", "node chain(x: int) returns (y: int);\nvar a, b, c: int;\nlet\n"
                            "  y = x * 3 + c;\n  c = b;\n  b = x * 5 + a;\n  a = x + 1;\ntel\n")
    work.write("main.c", '#include "chain.h"\nint main(void) { chain_state s; chain_out out;\n'
                         "chain_step(&s, &(chain_in){2}, &out); }\n")
    _, *stops, result = debug(work, "chain.lus", "break chain_step", "run", *["next"] * 4,
                              "print y")
    expect_equal([stop.splitlines()[-1].split()[0] for stop in stops], ["7", "6", "5", "4", "1"])
    expect_equal(result, "$1 = 19")


def test_gdb_reads_lucid_synchrone(work):
    work.write("gate.ls", """\
type side = Left | Right
let node gate push = (count, out) where
  rec count = present push(n) -> n + 1 | _ -> 0 end
  and count' = count * 2
  and side = if count' > 4 then Right else Left
  and present (side = Right) -> do emit out = count' + 1 done end
""")
    work.write("main.c", '#include "gate.h"\nint main(void) { gate_state s; gate_out out;\n'
                         "gate_reset(&s); gate_step(&s, &(gate_in){{true, 4}}, &out); }\n")
    _, stop, push, *_, shown = debug(work, "gate.ls", "break gate.ls:5", "run", "print push",
                                     "next", "next", "info locals")
    expect_words(stop, "gate.ls:5")
    expect_equal(push, "$1 = {present = true, value = 4}")
    expect_words(shown, "count = 5", "count_ = 10", "side = Right",
                 "out = {present = true, value = 11}")


def test_gdb_reads_a_node_that_is_cut_into_parts_and_units(work):
    source = one_node()
    work.write("large.lus", source)
    work.write("main.c", LARGE_MAIN)
    work.write("twist.c", TWIST)
    line = source.splitlines().index("v140_0 = v139_24;") + 1
    *_, copy, original, _, above, x = debug(
        work, "large.lus", f"break large.lus:{line + 1}", "run", "continue", "output v140_0",
        "output v139_24", "up", "output v140_0", "output x", sources=["twist.c"])
    trace = work.sheen("run", "large.lus", "--locals", "--engine", "interp", "--link", "twist.c",
                       given="x,c\n0,true\n37,false\n").stdout.splitlines()
    expected = dict(zip(trace[0].split(","), trace[2].split(",")))["v140_0"]
    expect_equal((copy, original, above, x), (expected, expected, expected, "37"))


def loaded_sections(elf):
    """The bytes of the code and the data."""
    is_wide = elf[4] == 2
    [table] = struct.unpack_from("<Q" if is_wide else "<I", elf, 40 if is_wide else 32)
    stride, count = struct.unpack_from("<HH", elf, 58 if is_wide else 46)
    headers = [struct.unpack_from("<IIQQQQ" if is_wide else "<6I", elf, table + i * stride)
               for i in range(count)]
    return [elf[offset:offset + size] for _, kind, flags, _, offset, size in headers
            if kind == 1 and flags & 2]


def expect_same_code(work, source, *flags):
    work.sheen("build", source, *flags, "-o", "plain.o")
    work.sheen("build", source, *flags, "-g", "-o", "described.o")
    plain, described = work.read("plain.o"), work.read("described.o")
    expect_equal((b".debug_line" in plain, b".debug_line" in described), (False, True))
    expect_equal(any(loaded_sections(plain)), True)
    expect_equal((flags, loaded_sections(described) == loaded_sections(plain)), (flags, True))


def test_debug_information_leaves_the_code_as_it_is(work):
    write_pump(work)
    for target in ["native", "cortex-m0", "cortex-m4f", "rv32imac"]:
        for level in ["-O0", "-O2", "-Os"]:
            expect_same_code(work, "pump.lus", "--node", "pump", "--target", target, level)
            expect_same_code(work, TESTS.parent / "examples/ticket_machine.ls", "--target", target,
                             level)


def test_debug_information_leaves_a_large_program_as_it_is(work):
    work.write("large.lus", many_nodes())
    expect_same_code(work, "large.lus", "--target", "cortex-m4f")


def test_optimised_code_keeps_its_lines_and_files(work):
    write_pump(work)
    work.sheen("build", "pump.lus", "--node", "pump", "--target", "cortex-m7f", "-g")
    listing = work.tool("arm-none-eabi-objdump", "-dl", "pump.o").stdout
    places, place = {}, None
    for line in listing.splitlines():
        if found := re.search(r"(\w+\.lus:\d+)", line):
            place = found[1]
        elif found := re.search(r"\t(vadd|vcmp)", line):
            places[found[1]] = place
    expect_equal(places, {"vadd": "smooth.lus:5", "vcmp": "pump.lus:12"})
