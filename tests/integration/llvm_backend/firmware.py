"""Objects in real firmware: examples/firmware, RISC-V, and reals that miss the FPU."""

import shutil
import struct

from runner.case import TESTS
from runner.integration import expect_equal, expect_words

EXAMPLE = TESTS.parent / "examples/firmware"


def uart_lines(work, image, shift=5):
    return work.tool("qemu-system-arm", "-M", "mps2-an386", "-display", "none", "-serial", "stdio",
                     "-no-reboot", "-icount", f"shift={shift},sleep=off", "-kernel",
                     image).stdout.splitlines()


def expect_a_whole_shift(lines, cruise):
    modes = ["off"] + ["starting"] * 2 + ["at speed"] * 4 + ["jammed"] * 3 + ["off"]
    expect_equal([line.split(",")[0] for line in lines],
                 [f"{100 * (i + 1)} ms: {mode}" for i, mode in enumerate(modes)] + ["no overrun"])
    expect_equal(abs(int(lines[6].split(", ")[1].removesuffix(" rpm")) - cruise) <= 1, True)
    expect_words(lines[7], "duty 0%")


def test_the_example_runs_when_built_by_cmake(work):
    work.tool("cmake", "-S", EXAMPLE, "-B", ".", "-G", "Ninja",
              f"-DSheen_DIR={work.program.parent}")
    expect_equal("warning" in work.tool("ninja").stdout, False)
    expect_a_whole_shift(uart_lines(work, "firmware.elf"), cruise=1500)


def test_the_example_notices_an_overrun_on_a_slow_processor(work):
    shutil.copytree(EXAMPLE, work.folder, dirs_exist_ok=True)
    work.tool("make", "clean")
    make = ["make", "-s", f"SHEEN={work.program}"]
    expect_a_whole_shift(work.tool(*make, "run").stdout.splitlines(), cruise=1500)
    expect_words(work.tool(*make, "run", "SHIFT=10").stdout.splitlines()[-1], "overrun at tick",
                 "the motor is off")
    work.tool(*make, "--question")
    work.tool(*make, "--question", "--what-if", "regulator.lus", "conveyor.o", status=1)


MIXED = """\
type sign = enum { Negative, Zero, Positive };
node mixed(n: int; x: real) returns (level: real; share, oldest: int; way: sign);
var window: int^40;
let
  level = x * 0.1 + (0.0 fby level) / 3.0;
  share = 1000 / n + int(level);
  window = [n] | ((7^40) fby window)[0..38];
  oldest = window[2];
  way = if n < 0 then Negative else if n = 0 then Zero else Positive;
tel
"""

# It has no C library, and leaves through Linux's system calls.
RISCV_MAIN = """\
#include "mixed.h"

static void system_call(long number, long first, const void *second, long third) {
    register long a0 __asm__("a0") = first;
    register const void *a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

void _start(void) {
    static const mixed_in trace[] = {TRACE};
    mixed_state state;
    mixed_out out;
    mixed_reset(&state);
    for (unsigned step = 0; step < sizeof trace / sizeof *trace; step++) {
        mixed_step(&state, &trace[step], &out);
        for (unsigned i = 0; i < 2 * sizeof out; i++) {
            unsigned digit = ((unsigned char *)&out)[i / 2] >> (i % 2 ? 0 : 4) & 15;
            system_call(64, 1, &"0123456789abcdef"[digit], 1);
        }
    }
    system_call(93, 0, 0, 0);
}
"""


def test_an_rv32imac_object_gives_the_interpreter_s_trace(work):
    trace = [(7, 1.5), (-3, 1e-300), (0, -2.25e6), (1, 1e30), (-2147483648, 0.1)]
    work.write("mixed.lus", MIXED)
    work.write("main.c", RISCV_MAIN.replace("TRACE", ", ".join(f"{{{n}, {x}}}" for n, x in trace)))
    given = "n,x\n" + "".join(f"{n},{x}\n" for n, x in trace)
    rows = work.sheen("run", "mixed.lus", "--engine", "interp", given=given).stdout.splitlines()
    expected = [(float(level), int(share), int(oldest), ["Negative", "Zero", "Positive"].index(way))
                for level, share, oldest, way in (row.split(",") for row in rows[1:])]
    expect_equal(len(expected), len(trace))
    for level in ["-O0", "-O2", "-Os"]:
        work.sheen("build", "mixed.lus", "--target", "rv32imac", level)
        work.tool("riscv64-unknown-elf-gcc", "-march=rv32imac", "-mabi=ilp32", "-ffreestanding",
                  "-nostdlib", "-Wl,--no-relax", "main.c", "mixed.o", "-lgcc", "-o", "program")
        printed = bytes.fromhex(work.tool("qemu-riscv32", "-cpu", "sifive-e31", "program").stdout)
        expect_equal((level, list(struct.iter_unpack("<diiB7x", printed))), (level, expected))


def warnings(work, equation, *flags):
    work.write("gain.lus", 'include "std.lus"\nnode gain(x: real; on: bool) returns (y: real);\n'
                           f"let\n  y = {equation};\ntel\n")
    return work.sheen("build", "gain.lus", "--strict", *flags).stderr


def test_reals_that_miss_the_fpu_are_reported_once(work):
    single = ["--triple", "thumbv7em-none-eabihf", "--cpu", "cortex-m7", "--features=-fp64"]
    for flags in [["--target", "cortex-m4f"], ["--target", "cortex-m33f", "-O0"], single]:
        printed = warnings(work, "x * 3.0 + low_pass(x, 0.5)", *flags)
        expect_words(printed, "gain.lus:4:7: warning[limit]", "in software", "`--real 32`")
        expect_equal(printed.count("warning"), 1)


def test_other_reals_are_not_reported(work):
    for target in ["native", "cortex-m0", "cortex-m4", "cortex-m7f", "rv32imac"]:
        expect_equal(warnings(work, "x * 3.0", "--target", target), "")
    expect_equal(warnings(work, "x * 3.0", "--target", "cortex-m4f", "--real", "32"), "")
    for equation in ["if on then -x else 0.0 fby x", "if false then x * 3.0 else 2.0 * 3.0"]:
        expect_equal(warnings(work, equation, "--target", "cortex-m4f"), "")
