"""`sheen timing`: its bounds against steps run on a board, its report, and its deadlines."""

import json
import re

from integration import SUM
from integration.ir.control import Writer
from integration.llvm_backend.large_programs import many_nodes, prepare
from runner.case import Failure
from runner.integration import expect_equal, expect_words

M4 = ["--target", "cortex-m4f"]

# Nested loops, a loop of calls with state, long copies, and cells chosen by the inputs.
ARRAYS = """\
function add_product(sum, a, b: int) returns (next: int);
let next = sum + (if a > b then a * b else a - b); tel

function dot(a, b: int^37) returns (sum: int);
let sum = red<<add_product, 37>>(0, a, b); tel

node row(x: int; at: int) returns (y: int);
var past, changed: int^37;
let
  past = 0^37 -> ([x] | (pre past)[0 .. 35]);
  changed = past[at := x + 1];
  y = dot(past, changed) + changed[x];
tel

node main(x: int^21; at: int) returns (y: int^21);
let y = map<<row, 21>>(x, at^21); tel
"""

SHARED = """\
node inner(x: int) returns (y: int);
let
  automaton
    state Waiting do y = 0 until x > 0 then Dividing
    state Dividing do y = 1000 / x + 3000 / (x + 2)
  end
tel
node main(go: bool; x: int) returns (y: int);
let
  automaton
    state First do y = inner(x) + First_work until go then Second
    state Second do y = inner(x + 5) + Second_work until go then First
  end
tel
"""

MODES = """\
node main(go: bool; x: int) returns (y: int);
let
  automaton
    state Idle do y = 0;
      until go then Busy
    state Busy do
      y = 1000 / x + 2000 / (x + 1) + 3000 / (x + 2) + 4000 / (x + 3);
      until not go then Done
    state Done do y = x;
      until go then Idle
  end;
tel
"""

EXTERNAL = """\
extern function sense(x: int) returns (a, b: int);

function both(x: int) returns (y: int);
var a, b: int;
let a, b = sense(x); y = a + b; tel

node main(x: int^50) returns (y: int^50);
let y = map<<both, 50>>(x); tel
"""


def bound(work, *flags, status=0):
    return json.loads(work.sheen("timing", "main.lus", "--json", *flags, status=status).stdout)


def compare(work, *flags, steps=100):
    """The bound's instructions over those of the worst step that was run."""
    limit = bound(work, *flags)
    seen = json.loads(work.sheen("bench", "main.lus", "--json", f"--steps={steps}", *flags).stdout)
    expect_equal(limit["gaps"], [])
    for figure in "max_instructions", "stack_bytes":
        if limit["complete"] and limit[figure] < seen[figure]:
            raise Failure(f"{figure} with {flags}: {seen[figure]} is past the bound, "
                          f"{limit[figure]}, in\n{work.read('main.lus').decode()}")
    return limit["max_instructions"] / seen["max_instructions"] if limit["complete"] else None


def expect_close(ratio, most):
    if ratio is None or ratio > most:
        raise Failure(f"the bound is {ratio} times the worst step")


def test_random_control_stays_within_its_bound(work):
    product, count = 1, 0
    for seed in range(18):
        work.write("main.lus", Writer(seed).program())
        target = ["cortex-m4f", "cortex-m0"][seed % 2]
        ratio = compare(work, "--target", target, ["-O2", "-Os", "-O0"][seed % 3], steps=300)
        if ratio:  # Cortex-M0 divides in a helper
            product, count = product * ratio, count + 1
    expect_equal(count >= 9, True)
    expect_close(product ** (1 / count), 1.3)


def test_loops_over_arrays_are_bounded(work):
    work.write("main.lus", ARRAYS)
    for level in "-O0", "-O2", "-Os":
        for target in "cortex-m0", "cortex-m4f":
            expect_close(compare(work, "--target", target, level, steps=40), 1.5)
        for target in "cortex-m7f", "cortex-m33f", "rv32imac":
            result = bound(work, "--target", target, level)
            expect_equal((result["complete"], result["max_cycles"]), (True, None))
            expect_equal(result["max_instructions"] > 21 * 37 * 4, True)


def test_flags_that_are_kept_across_another_comparison(work):
    work.write("main.lus", """\
function main(a, b, c, d: real) returns (y: real);
var low, high: real;
let
  low = if a < 0.0 then b else c;
  high = if low <= d then low else b;
  y = if a > 0.0 then high else low;
tel
""")
    expect_close(compare(work, *M4, "--real", "32"), 1.3)


def ring_of_states(terms):
    """Each state has more code than the one before."""
    text = "node main(go: bool; x: int) returns (y: int);\nlet automaton\n"
    for state in range(6):
        parts = [f"((0 fby y) + {k * 7919 + state}) * (x + {k})" for k in range(terms + state)]
        text += f"state S{state} do y = {' + '.join(parts)}; until go then S{(state + 1) % 6}\n"
    return text + "end; tel\n"


def test_jump_tables_near_and_far(work):
    for terms in 2, 60:
        work.write("main.lus", ring_of_states(terms))
        for target in "cortex-m0", "cortex-m4f":
            expect_close(compare(work, "--target", target), 1.3)
        expect_equal(bound(work, "--target=rv32imac")["complete"], True)


def test_a_program_compiled_in_units(work):
    prepare(work, many_nodes())
    result = json.loads(work.sheen("timing", "large.lus", "--json", *M4).stdout)
    expect_equal(result["gaps"], [])
    expect_equal(len(result["lines"]) > 100, True)


def test_straight_code_is_exact(work):
    work.write("main.lus", "function main(x: int) returns (y: int); let y = x + 1; tel\n")
    expect_equal(compare(work, *M4), 1)
    # A load, an addition, a store and a return.
    for target, cycles in ("cortex-m0", 8), ("cortex-m0plus", 7), ("cortex-m3", 9):
        expect_equal(bound(work, "--target", target)["max_cycles"], cycles)
    # Each instruction is fetched, and the return wastes four fetches.
    expect_equal(bound(work, *M4, "--wait-states", "2")["max_cycles"], 9 + 2 * (4 + 4))


def expect_address_stalls(work, target, stall, refill):
    listing = work.sheen("build", "main.lus", "--target", target, "--emit", "asm").stdout
    code = re.findall(r"^\t([a-z]+)\S*\t(\w+)(.*)", listing.split("main_step:")[1], re.M)
    accesses = [i for i, (name, _, _) in enumerate(code) if name.startswith(("ldr", "str"))]
    waits = [i for i in accesses if i > 0 and i - 1 not in accesses
             and code[i - 1][1] in re.findall(r"\w+", code[i][2])]
    expect_equal(len(waits) > 0, True)
    limit = bound(work, "--target", target)
    least = limit["max_instructions"] + len(accesses) + stall * len(waits) + refill
    expect_equal((target, max(limit["max_cycles"], least)), (target, limit["max_cycles"]))


def test_an_address_waits_for_the_instruction_that_computes_it(work):
    for index, cell in [("uint8", "t[uint8(t[uint8(t[i])] * 3)]"), ("int", "t[t[t[t[i]]]]"),
                        ("int", "t[t[i] + t[t[i] - 1]]")]:
        work.write("main.lus", f"function main(t: int^256; i: {index}) returns (y: int);\n"
                               f"let y = {cell}; tel\n")
        for target in ["cortex-m3", "cortex-m4f"]:
            expect_address_stalls(work, target, stall=1, refill=3)


def test_a_stall_is_counted_whatever_the_sign_of_an_index(work):
    """One instruction clamps the index, and the worst path takes it for one sign or the other."""
    extra_cycles = []
    for test in ["i < 0", "i >= 0"]:
        work.write("main.lus", "function main(t: int^200; i: int8) returns (v, y: int);\n"
                               "let v = t[i];\n"
                               f"y = if {test} then 9 / v + 99 / v + 999 / v else 0; tel\n")
        [line] = [line for line in bound(work, *M4)["lines"] if line["line"] == 2]
        extra_cycles.append(line["cycles"] - line["instructions"])
    expect_equal(extra_cycles[1], extra_cycles[0])


def test_a_word_takes_two_cycles_to_reach_the_fpu(work):
    work.write("main.lus", "function main(x: int) returns (y: real); let y = real(x + 1); tel\n")
    # ldr, adds, vmov, vcvt and the wait for it, vstr, bx.
    expect_equal(bound(work, *M4, "--real", "32")["max_cycles"], 2 + 1 + 2 + 1 + 1 + 2 + 4)


def test_the_worst_path_is_named(work):
    work.write("main.lus", MODES)
    result = bound(work, *M4)
    expect_equal([clock["clock"] for clock in result["clocks"]], ["state Busy"])
    expect_equal((result["lines"][0]["file"], result["lines"][0]["line"]), ("main.lus", 7))
    expect_equal(sum(line["cycles"] for line in result["lines"]), result["max_cycles"])
    expect_words(work.sheen("timing", "main.lus", *M4).stdout, "state Busy",
                 "main.lus:7  y = 1000 / x")


def active(work, *flags):
    return [(clock["line"], clock["clock"]) for clock in bound(work, *M4, *flags)["clocks"]]


def test_a_state_is_placed_at_its_automaton(work):
    work.write("main.lus", MODES)
    expect_equal(active(work), [(3, "state Busy")])
    # DWARF's columns count bytes.
    work.write("main.lus", MODES.replace("y = 1000", "(* \u00e9t\u00e9 *) y = 1000"))
    expect_equal(bound(work, *M4)["clocks"][0]["cycles"] >= 4 * 12, True)


def test_a_node_of_two_states_is_charged_to_neither(work):
    for light, heavy in ("First", "Second"), ("Second", "First"):
        work.write("main.lus", SHARED.replace(f"{light}_work", "0")
                   .replace(f"{heavy}_work", "2000 / (x + 1)"))
        states = [text for _, text in active(work) if text.startswith("state")]
        expect_equal(states, ["state Dividing", f"state {heavy}"])


def test_deadlines(work):
    work.write("main.lus", SUM)
    cycles = bound(work, *M4)["max_cycles"]
    expect_equal(bound(work, *M4, f"--deadline={cycles}")["margin_cycles"], 0)
    missed = work.sheen("timing", "main.lus", *M4, f"--deadline={cycles - 1}", status=3)
    expect_words(missed.stdout, "may be missed by 1.")
    for period, clock, deadline in ("1ms", "48MHz", 48000), ("0.1 s", "32.768kHz", 3276):
        result = bound(work, *M4, "--period", period, "--clock", clock)
        expect_equal(result["deadline_cycles"], deadline)
    bound(work, *M4, "--period=1ns", "--clock=1Hz", status=3)


def test_externals_make_a_bound_partial(work):
    work.write("main.lus", EXTERNAL)
    for level in "-O0", "-O2", "-Os":
        partial = bound(work, *M4, level, "--deadline=1000000", status=3)
        expect_equal((partial["complete"], partial["gaps"]), (False, []))
        expect_equal(partial["externals"], [{"name": "sense", "calls": 50, "assumed_cycles": None}])
    expect_words(work.sheen("timing", "main.lus", *M4).stdout, "give --assume sense=CYCLES")
    whole = bound(work, *M4, "-Os", "--deadline=1000000", "--assume=sense=100")
    expect_equal((whole["complete"], whole["stack_complete"]), (True, False))
    expect_equal(whole["max_cycles"], partial["max_cycles"] + 50 * 100)
    deep = bound(work, *M4, "-Os", "--assume=sense=100,64")
    expect_equal((deep["stack_complete"], deep["stack_bytes"]), (True, whole["stack_bytes"] + 64))


def test_division_in_software_is_named(work):
    work.write("main.lus", MODES)
    report = work.sheen("timing", "main.lus", "--target=cortex-m0", "--deadline=9999", status=3)
    expect_words(report.stdout, "partial", "4  __aeabi_idiv", "is not guaranteed")


def test_wrong_usage(work):
    work.write("main.lus", SUM)
    for flags, words in [
        ([], "needs `--target`"),
        (["--target=native"], "needs `--target`"),
        (["--target=rv32imac", "--deadline=9"], "only instructions are counted"),
        ([*M4, "--period=1ms"], "--clock 48MHz"),
        ([*M4, "--period=1ms", "--clock=1MHz", "--deadline=9"], "give one"),
        ([*M4, "--period=10"], "a duration"),
        ([*M4, "--period=99999999999999s"], "a duration"),
        ([*M4, "--clock=0MHz"], "a frequency"),
        ([*M4, "--deadline=-1"], "a number of cycles"),
        ([*M4, "--assume=sinf"], "NAME=CYCLES"),
    ]:
        expect_words(work.sheen("timing", "main.lus", *flags, status=2).stderr, words)
