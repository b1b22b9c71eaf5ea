"""Awkward paths, outputs that cannot be written, and builds that run in different places."""

import os
import shutil

from integration import SUM, SUM_INPUT, SUM_OUTPUT, TICKS
from integration.llvm_backend.large_programs import many_nodes
from runner.case import TESTS
from runner.integration import expect_equal, expect_words

# What a shell, a compiler driver, a linker or QEMU would take for something else.
AWKWARD = ["-v", "@list", "a b'c\"d,e=$(f);%s\\"]

CALLER = """\
include "scale.lus"
node caller(x: int) returns (y: int); let y = scale(x); tel
"""
SCALE = "extern function scale(x: int) returns (y: int);\n"
SCALE_C = """\
#include "factor.h"
#include <stdint.h>
int32_t scale(int32_t x) { return FACTOR * x; }
"""

# A command runs these with its standard output on a full disk, or on a pipe that nobody reads.
TO_FULL_DISK = ["sh", "-c", 'exec "$@" >/dev/full', "sh"]
TO_CLOSED_PIPE = ["sh", "-c", 'mkfifo p; exec 3<>p >p 3<&-; rm p; exec "$@"', "sh"]
FOR_EVER = ["--steps", "1000000000000"]
PRINTING = [
    ["--help"],
    ["check", "sum.lus", "--signatures"],
    ["run", "ticks.lus", *FOR_EVER],
    ["run", "ticks.lus", *FOR_EVER, "--format", "table", "--engine", "interp"],
    ["run", "ticks.lus", *FOR_EVER, "--target", "cortex-m3"],
    ["run", "ticks.lus", "--steps", "3", "--quiet"],
    ["run", "prints.ls", *FOR_EVER],
    ["run", "prints.ls", *FOR_EVER, "--quiet"],
    ["build", "sum.lus", "--emit", "asm"],
    ["bench", "sum.lus", "--target", "cortex-m3", "--steps", "3"],
    ["timing", "sum.lus", "--target", "cortex-m3"],
    ["automaton", "sum.lus"],
    ["repl"],
]


def prepare(work):
    """Returns an environment with a folder of its own for temporary files."""
    work.write("sum.lus", SUM)
    work.write("ticks.lus", TICKS)
    work.write("prints.ls", 'let node main () = print_string "some text"\n')
    (work.folder / "tmp").mkdir()
    return {"TMPDIR": str(work.folder / "tmp")}


def expect_nothing_left(work):
    expect_equal(work.files(), ["prints.ls", "sum.lus", "ticks.lus", "tmp"])
    expect_equal(os.listdir(work.folder / "tmp"), [])


def test_a_path_stays_a_path(work):
    work.write("list", "--no-such-option")
    work.write("list.c", "--no-such-option")
    for name in AWKWARD:
        for folder in [name, f"{name}.tmp"]:
            (work.folder / folder).mkdir()
        work.write(f"{name}/scale.lus", SCALE)
        work.write(f"{name}/factor.h", "#define FACTOR 3\n")
        work.write(f"{name}.c", SCALE_C)
        work.write(f"{name}.lus", CALLER)
        for target in ["native", "cortex-m3"]:
            result = work.sheen("run", "--target", target, "-I", name, "--link", f"{name}.c", "--",
                                f"{name}.lus", given="x\n5\n",
                                environment={"TMPDIR": f"{name}.tmp"})
            expect_equal((result.stdout, result.stderr), ("y\n15\n", ""))
        expect_equal(os.listdir(work.folder / f"{name}.tmp"), [])
        work.sheen("build", "-I", name, "-o", f"{name}.o", "--", f"{name}.lus")
        work.tool("gcc", "-fsyntax-only", "-xc", "-", given=work.read(f"{name}.h").decode())
        expect_equal(work.read(f"{name}.o")[:4], b"\x7fELF")


def expect_each_command_to_report(work, redirection, reason):
    environment = prepare(work)
    for command in PRINTING:
        result = work.tool(*redirection, work.program, *command, given="1 + 1\n", status=1,
                           environment=environment)
        expect_words(result.stderr, "cannot write", reason)
    expect_nothing_left(work)


def test_a_full_disk_is_reported(work):
    expect_each_command_to_report(work, TO_FULL_DISK, "No space left")


def test_a_closed_pipe_is_reported(work):
    expect_each_command_to_report(work, TO_CLOSED_PIPE, "Broken pipe")


def test_a_full_quota_leaves_no_file(work):
    environment = prepare(work)
    for command in [["build", "sum.lus", "--depfile", "sum.d"],
                    ["build", "sum.lus", "--emit", "dot", "-o", "sum.dot"],
                    ["automaton", "sum.lus", "--output", "sum.dot"],
                    ["run", "ticks.lus", "--steps", "3", "--target", "cortex-m3"],
                    ["bench", "sum.lus", "--target", "cortex-m3", "--emit-firmware", "firmware"]]:
        result = work.tool("prlimit", "--fsize=40", work.program, *command, status=1,
                           environment=environment)
        expect_words(result.stderr, "cannot write", "File too large")
        expect_nothing_left(work)


def test_a_trace_that_cannot_be_written_is_reported(work):
    work.write("sum.lus", SUM)
    expect_equal(work.sheen("run", "sum.lus", given=SUM_INPUT).stdout, SUM_OUTPUT)
    for form in ["csv", "rif", "vcd", "svg", "table"]:
        result = work.sheen("run", "sum.lus", "--output", "/dev/full", "--format", form,
                            given=SUM_INPUT, status=1)
        expect_words(result.stderr, "No space left")


def test_an_object_does_not_depend_on_where_it_is_built(work):
    work.write("sum.lus", SUM)
    work.write("large.lus", many_nodes())
    elsewhere = work.folder / "some" / "other folder"
    elsewhere.mkdir(parents=True)
    # The second scribbles on the memory that malloc hands out, and moves its blocks about.
    environment = {"LC_ALL": "tr_TR.UTF-8", "TZ": "Asia/Tokyo", "PADDING": "x" * 10_000,
                   "MALLOC_PERTURB_": "165", "MALLOC_MMAP_THRESHOLD_": "4096"}
    for name, target in [("sum", "native"), ("sum", "cortex-m0"), ("large", "cortex-m4f")]:
        shutil.copy(work.folder / f"{name}.lus", elsewhere)
        build = ["build", f"{name}.lus", "--target", target]
        work.sheen(*build)
        work.tool("env", "--chdir", elsewhere, work.program, *build, environment=environment)
        for output in [f"{name}.o", f"{name}.h"]:
            expect_equal((elsewhere / output).read_bytes() == work.read(output), True)


def test_a_bad_target_is_refused_in_sheens_own_words(work):
    work.write("sum.lus", SUM)
    leaks_allowed = {"LSAN_OPTIONS": "detect_leaks=0"}  # a fatal error abandons LLVM's context
    for options, words in [("--triple x86_64-linux-gnu --cpu i386", "no processor 'i386'"),
                           ("--triple thumbv7m-none-eabi --cpu help", "no processor 'help'"),
                           ("--triple riscv32-unknown-elf --features +f,+zfinx,+m", "'+zfinx'")]:
        printed = work.sheen("build", "sum.lus", *options.split(), status=2,
                             environment=leaks_allowed).stderr
        expect_words(printed, words)
        expect_equal("LLVM" in printed, False)


def test_the_scripts_name_a_release_that_has_no_llvm(work):
    script = f'source "{TESTS.parent}/scripts/common.sh"; require_release os-release'
    for name, version, status in [("ubuntu", "22.04", 1), ("debian", "11", 1), ("debian", "", 0),
                                  ("ubuntu", "24.04", 0), ("debian", "12", 0), ("other", "1", 0)]:
        work.write("os-release", f'ID={name}\nVERSION_ID="{version}"\nPRETTY_NAME="It {version}"\n')
        result = work.tool("bash", "-euc", script, status=status)
        expect_equal(f"It {version} has no package of LLVM 19" in result.stderr, status == 1)
