"""`sheen bench`, as far as it can be tested without timing anything."""

import json
import re

from integration import SUM, SUM_INPUT
from integration.simulation.targets import TARGETS
from runner.integration import expect_equal, expect_words

# Each turn of the loop is three instructions, and the function takes 64 bytes of stack.
SPIN = r"""
__attribute__((naked)) int spin(int turns) {
    __asm__(".syntax unified\n sub sp, #64\n str r0, [sp]\n"
            "1: nop\n subs r0, #1\n bne 1b\n add sp, #64\n bx lr");
}
"""
SPINNER = """extern function spin(turns: int) returns (zero: int);
             node spinner(turns: int) returns (zero: int); let zero = spin(turns); tel"""

# Stored results must go on opening, so this one is never to be brought up to date.
FORMAT_1 = {
    "format": 1, "command": "bench", "sheen": "0.1.0", "file": "sum.lus", "node": "sum",
    "target": "cortex-m3", "level": "-O2", "int_bits": 32, "real_bits": 64,
    "assumes_assertions": False, "emulated": True,
    "inputs": {"kind": "trace", "file": "-", "digest": "317fb105fe729665"}, "steps": 3,
    "max_instructions": 500, "mean_instructions": 400.5, "state_bytes": 64, "flash_bytes": 900,
    "stack_bytes": 64,
}
STORED_SUM = "node sum(x: int) returns (s: int); let s = x + (0 fby s); tel"
STORED_TRACE = "x\n1\n2\n3\n"


def bench(work, *arguments, given=""):
    return json.loads(work.sheen("bench", *arguments, "--json", given=given).stdout)


def spin(work, target, *turns):
    work.write("spinner.lus", SPINNER)
    work.write("spin.c", SPIN)
    return bench(work, "spinner.lus", "--link", "spin.c", "--target", target, "--input", "-",
                 given="".join(f"{cell}\n" for cell in ["turns", *turns]))


def test_every_core_counts_exactly_even_past_systick_s_range(work):
    for target in TARGETS:
        result = spin(work, target, 11, 1, 3_000_001, 2)
        least = result["min_instructions"]
        expect_equal((target, result["max_instructions"] - least), (target, 9_000_000))
        expect_equal((result["median_instructions"] - least, result["steps"]), (3, 4))
        expect_equal((result["worst_step"], result["worst_inputs"]), (3, {"turns": "3000001"}))
        expect_equal(result["stack_bytes"] in range(64, 97), True)


def test_a_step_too_long_to_count_is_refused(work):
    work.write("spinner.lus", SPINNER)
    work.write("spin.c", SPIN)
    for target in ["cortex-m0", "cortex-m4f"]:
        refusal = work.sheen("bench", "spinner.lus", "--link", "spin.c", "--target", target,
                             "--input", "-", given="turns\n1\n360000000\n", status=1)
        expect_words(refusal.stderr, "at step 2", "more instructions than can be counted")


def test_the_figures_are_those_of_the_object_that_build_ships(work):
    work.write("p.lus", """node p(x, y: int) returns (s: int);
                           let assert x / y > 7; s = x * y + (0 fby s); tel""")
    work.sheen("build", "p.lus", "--target", "cortex-m4f")
    listing = work.tool("arm-none-eabi-objdump", "--disassemble=p_step", "p.o").stdout
    flash = int(work.tool("arm-none-eabi-size", "p.o").stdout.splitlines()[1].split()[0])
    result = bench(work, "p.lus", "--target", "cortex-m4f", "--input", "-", given="x,y\n1,1\n")
    expect_equal(result["max_instructions"], len(re.findall(r"^ +\w+:\t", listing, re.MULTILINE)))
    padding = result["flash_bytes"] - flash
    expect_equal((padding in range(4), result["state_bytes"]), (True, 4))
    work.sheen("bench", "p.lus", "--assume-assertions", "--input", "-", given="x,y\n1,1\n",
               status=3)


def test_an_emulated_figure_is_not_called_a_cycle(work):
    work.write("sum.lus", SUM)
    text = work.sheen("bench", "sum.lus", "--target", "cortex-m0", "--seed", "5").stdout
    expect_words(text, "1000 steps of random inputs (seed 5)", "not cycles", "worst step", "x=",
                 "flash", "stack", "█")
    expect_equal(text.count("cycle"), 1)


def test_the_host_s_report_is_consistent(work):
    work.write("sum.lus", SUM)
    result = bench(work, "sum.lus", "--steps", "200")
    figures = [result[f"{name}_nanoseconds"] for name in ["min", "median", "p99", "max"]]
    expect_equal(figures, sorted(figures))
    expect_equal(sum(row["steps"] for row in result["histogram"]), 200)
    expect_equal((result["emulated"], "max_instructions" in result), (False, False))
    expect_words(work.sheen("bench", "sum.lus").stdout, "Nanoseconds", "reactions per second", "█")


def test_what_a_program_prints_stays_out_of_the_result(work):
    work.write("p.ls", 'let node p x = print_string "tick\\n"; x + 1')
    for target in ["native", "cortex-m3"]:
        result = work.sheen("bench", "p.ls", "--steps", "3", "--json", "--target", target)
        expect_equal((json.loads(result.stdout)["steps"], result.stderr), (3, "tick\n" * 3))


def test_a_trace_is_checked_against_the_clocks(work):
    work.write("p.lus", "node p(c: bool; x: int when c) returns (y: int when c); let y = x; tel")
    result = bench(work, "p.lus", "--input", "-", given="c,x\nfalse,4\n")
    expect_equal(result["worst_inputs"], {"c": "false", "x": "."})
    for trace, words in [("c,x\ntrue,.\n", "is present"), ("c,x\n", "no step")]:
        refusal = work.sheen("bench", "p.lus", "--input", "-", given=trace, status=1)
        expect_words(refusal.stderr, words)


def compare(work, old, *options, status=0, given=STORED_TRACE):
    work.write("sum.lus", STORED_SUM)
    work.write("old.json", old if isinstance(old, (str, bytes)) else json.dumps(old))
    return work.sheen("bench", "sum.lus", "--target", "cortex-m3", "--input", "-", "--compare",
                      "old.json", *options, given=given, status=status)


def test_a_regression_past_the_threshold_fails(work):
    now = json.loads(compare(work, FORMAT_1, "--json").stdout)
    compare(work, now, "--threshold", "0")
    better = {**now, "max_instructions": now["max_instructions"] / 1.5}
    expect_words(compare(work, better, status=3).stderr, "regression", "max_instructions")
    compare(work, better, "--threshold", "49%", status=3)
    compare(work, better, "--threshold", "51")
    expect_words(compare(work, now, "-O0", status=3).stdout, '`level` was "-O2"')


def test_a_stored_result_opens_as_editors_and_shells_save_it(work):
    text = json.dumps({**FORMAT_1, "a_later_member": [1]}, indent=1).replace("\n", "\r\n")
    for encoding in ["utf-8-sig", "utf-16"]:
        compare(work, text.encode(encoding), given="note,x\na,1\nb,2\nc,3\n")


def test_results_that_are_not_comparable_are_refused(work):
    for old, words in [({**FORMAT_1, "target": "cortex-m0"}, '`target` was "cortex-m0"'),
                       ({**FORMAT_1, "node": "other"}, "`node`"),
                       ({**FORMAT_1, "steps": 4}, "`steps`"),
                       ({**FORMAT_1, "inputs": {"kind": "random", "seed": 1}}, "`kind`"),
                       ({**FORMAT_1, "stack_bytes": "few"}, "no figure for `stack_bytes`"),
                       ({**FORMAT_1, "format": 2}, "later sheen"),
                       ({**FORMAT_1, "command": "timing"}, "not a result"),
                       ('{\n"format": ', "old.json:2:"), ("", "empty")]:
        expect_words(compare(work, old, status=1).stderr, words)
    expect_words(compare(work, FORMAT_1, given="x\n1\n2\n4\n", status=1).stderr, "other values")


def test_wrong_options_are_explained(work):
    work.write("sum.lus", SUM)
    for options, words in [("--target rv32imac", "rv32imac"), ("--steps 0", "at least one"),
                           ("--threshold 3", "needs `--compare`"),
                           ("--compare a --threshold nan", "percentage"),
                           ("--emit-firmware f", "Cortex-M")]:
        expect_words(work.sheen("bench", "sum.lus", *options.split(), status=2).stderr, words)


def test_the_firmware_builds_and_finds_the_worst_step(work):
    """QEMU has no cycle counter, so the firmware falls back on SysTick, which ticks every 40 ns."""
    for target, board in [("cortex-m0", "mps2-an385"), ("cortex-m4f", "mps2-an386")]:
        emulated = spin(work, target, 10, 5000, 20)
        work.sheen("bench", "spinner.lus", "--link", "spin.c", "--target", target, "--input", "-",
                   "--emit-firmware", "my board", given="turns\n10\n5000\n20\n")
        work.tool("make", "-C", "my board")
        printed = work.tool("qemu-system-arm", "-M", board, "-icount", "shift=10", "-semihosting",
                            "-display", "none", "-monitor", "none", "-serial", "none", "-kernel",
                            "my board/bench.elf").stderr
        figures = dict(line.split() for line in printed.splitlines())
        expect_equal([figures[name] for name in ["counter", "steps", "worst_step", "stack_bytes"]],
                     ["SysTick", "3", "2", str(emulated["stack_bytes"])])
        # The overhead that is taken out spares one cycle for the return, not one instruction.
        instructions = round(int(figures["max_cycles"]) * 40 / 1024) + 1
        expect_equal(instructions, emulated["max_instructions"])


def test_the_firmware_replaces_no_file_of_the_user_s(work):
    work.write("sum.lus", SUM)
    command = ["bench", "sum.lus", "--target", "cortex-m3", "--input", "-", "--emit-firmware"]
    expect_words(work.sheen(*command, ".", given=SUM_INPUT, status=1).stderr, "new folder")
    expect_equal(work.files(), ["sum.lus"])
    work.sheen(*command, "board", given=SUM_INPUT)
    work.write("board/memory.ld", "mine")
    work.sheen(*command, "board", given=SUM_INPUT)
    expect_equal(work.read("board/memory.ld"), b"mine")
