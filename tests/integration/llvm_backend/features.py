"""`--features`, and what keeps an object from the wrong processor or linker."""

import json
import re

from runner.integration import expect_equal, expect_words

GAIN = "node gain(x: real) returns (y: real); let y = x * 0.3 + (0.0 fby y); tel\n"
# Four bytes at an odd offset, which LLVM would store as one word.
BYTES = """\
node gain(on: bool) returns (wide: int; first, a, b, c, d: uint8);
let wide = 7; first = if on then 9 else 8; a = 10; b = 20; c = 30; d = 40; tel
"""
SINGLE_M7 = ["--target", "cortex-m7f", "--features=-fp64"]


def test_every_command_takes_the_refined_target(work):
    work.write("gain.lus", GAIN)
    trace = "x\n1.5\n1e-310\n"
    expected = work.sheen("run", "gain.lus", "--engine", "interp", given=trace).stdout
    result = work.sheen("run", "gain.lus", *SINGLE_M7, given=trace)
    expect_equal(result.stdout, expected)
    expect_words(result.stderr, "in software")
    timed = json.loads(work.sheen("timing", "gain.lus", "--json", *SINGLE_M7).stdout)
    expect_words(str(timed["externals"]), "__aeabi_dmul")
    expect_equal((timed["target"], timed["features"]), ("cortex-m7f", "-fp64"))
    bench = ["bench", "gain.lus", "--json", "--steps=5"]
    double, single = (json.loads(work.sheen(*bench, *flags).stdout)
                      for flags in [SINGLE_M7[:2], SINGLE_M7])
    expect_equal(single["max_instructions"] > 3 * double["max_instructions"], True)
    expect_words(work.sheen("repl", "gain.lus", *SINGLE_M7, given=":asm\n").stdout, "__aeabi_dmul")
    work.sheen("bench", "gain.lus", *SINGLE_M7, "--emit-firmware", "board")
    expect_words(work.read("board/sheen-node.mk").decode(), "-mfpu=fpv5-sp-d16")


def test_strict_alignment_leaves_bytes_apart(work):
    work.write("gain.lus", BYTES)
    build = ["build", "gain.lus", "--target", "cortex-m3", "--emit", "asm"]
    for flags, is_aligned in [([], False), (["--features=+strict-align"], True)]:
        stores = re.findall(r"\bstr(h?)(?:\.w)?\s.*#(\d+)\]", work.sheen(*build, *flags).stdout)
        unaligned = [offset for half, offset in stores if int(offset) % (2 if half else 4)]
        expect_equal(unaligned == [], is_aligned)


def test_features_that_cannot_be_honoured_are_refused(work):
    work.write("gain.lus", GAIN)
    for command, target, features, words in [
            ("run", "cortex-m3", "+warp", "'+warp' is unknown"),
            ("build", "cortex-m4f", "-fpregs", "takes away"),
            ("timing", "cortex-m3", "+vfp4d16sp", "can only build"),
            ("bench", "cortex-m4f", "+fp64", "can only build")]:
        result = work.sheen(command, "gain.lus", "--target", target, f"--features={features}",
                            status=2)
        expect_words(result.stderr, words)


def test_the_header_refuses_a_compiler_that_does_not_fit(work):
    work.write("gain.lus", GAIN)
    work.write("main.c", '#include "gain.h"\n')
    for target, flags, need in [
            ("cortex-m0", "-mcpu=cortex-m7 -mfloat-abi=softfp", None),
            ("cortex-m3", "-mcpu=cortex-m0", "Armv7-M"),
            ("cortex-m3", "-mcpu=cortex-m4 -mfloat-abi=hard", "soft"),
            ("cortex-m4", "-mcpu=cortex-m3", "DSP"),
            ("cortex-m4f", "-mcpu=cortex-m4 -mfloat-abi=soft", "an FPU"),
            ("cortex-m4f", "-mcpu=cortex-m4 -mfloat-abi=softfp", "hard"),
            ("cortex-m4f", "-mcpu=cortex-m7 -mfloat-abi=hard", None),
            ("cortex-m7f", "-mcpu=cortex-m7+nofp.dp -mfloat-abi=hard", "double-precision"),
            ("cortex-m7f", "-mcpu=cortex-m0 -DSHEEN_ANY_PROCESSOR", None),
            ("cortex-m7f --features=-fp64", "-mcpu=cortex-m7+nofp.dp -mfloat-abi=hard", None),
            ("cortex-m33f", "-mcpu=cortex-m4 -mfloat-abi=hard", "Armv8-M"),
            ("cortex-m33f", "-mcpu=cortex-m33+nodsp -mfloat-abi=hard", "DSP"),
            ("cortex-m33f --features=-dsp", "-mcpu=cortex-m33+nodsp -mfloat-abi=hard", None),
            ("rv32imac", "-march=rv32imafc -mabi=ilp32", None),
            ("rv32imac", "-march=rv32imafc -mabi=ilp32f", "soft-float")]:
        work.sheen("build", "gain.lus", "--target", *target.split())
        compiler = "riscv64-unknown-elf-gcc" if target == "rv32imac" else "arm-none-eabi-gcc"
        result = work.tool(compiler, *flags.split(), "-ffreestanding", "-Wundef", "-Werror", "-c",
                           "main.c", status=1 if need else 0)
        expect_words(result.stderr, *(["sheen's object needs", need] if need else []))
        work.tool("cc", "-Wundef", "-Werror", "-c", "main.c")


def test_hardware_that_changes_the_bits_is_reported(work):
    work.write("gain.lus", GAIN)
    work.write("bytes.lus", BYTES)
    for flags, name, remedy in [
            ("--triple i686-linux-gnu", "x87", "+sse2"),
            ("--triple i686-linux-gnu --cpu pentium3", "x87", "+sse2"),
            ("--triple thumbv8.1m.main-none-eabihf --cpu cortex-m55", "MVE", "-mve.fp"),
            ("--triple armv7a-none-eabihf --cpu cortex-a8 --features=+neon,+neonfp", "NEON",
             "-neon")]:
        printed = work.sheen("build", "gain.lus", *flags.split()).stderr
        expect_words(printed, "gain.lus:1:", "same bits", name, f"--features={remedy}")
        expect_equal(work.sheen("build", "bytes.lus", *flags.split()).stderr, "")
        mended = work.sheen("build", "gain.lus", *flags.split(), f"--features={remedy}")
        expect_equal(mended.stderr, "")


def test_the_linker_is_silent_beside_either_compiler_s_objects(work):
    work.write("gain.lus", BYTES)
    for note, flags in [("", []), ('.section .note.GNU-stack,"",%progbits\n', ["--stack-note"])]:
        work.write("start.s", f".thumb\n.global _start\n_start: bl gain_step\n{note}")
        work.tool("arm-none-eabi-as", "-mcpu=cortex-m3", "start.s", "-o", "start.o")
        work.sheen("build", "gain.lus", "--target", "cortex-m3", *flags)
        expect_equal(work.tool("arm-none-eabi-ld", "start.o", "gain.o").stderr, "")
