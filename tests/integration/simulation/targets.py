"""`sheen run --target`, under QEMU."""

import shutil

from integration import SUM, SUM_INPUT, SUM_OUTPUT
from runner.integration import expect_equal, expect_words

TARGETS = ["cortex-m0", "cortex-m0plus", "cortex-m3", "cortex-m4", "cortex-m4f", "cortex-m7f",
           "cortex-m33f"]

MIXED = """\
node mixed(on: bool; n: int; x: real) returns (odd: bool; level: real; share: int);
let
  odd = on xor (false -> pre odd);
  level = x * 0.1 + (0.0 -> pre level) / 3.0;
  share = 1000 / n;
tel
"""


def test_every_core_gives_the_interpreter_s_trace(work):
    work.write("mixed.lus", MIXED)
    trace = "on,n,x\ntrue,7,1.5\nfalse,-3,1e-38\ntrue,1,-2.25e10\n"
    for bits in ["32", "64"]:
        command = ["run", "mixed.lus", "--real", bits]
        expected = work.sheen(*command, "--engine", "interp", given=trace).stdout
        expect_equal(len(expected.splitlines()), 4)
        for target in TARGETS:
            actual = work.sheen(*command, "--target", target, given=trace).stdout
            expect_equal((target, actual), (target, expected))


def test_a_state_may_outgrow_the_microbit_s_own_memory(work):
    count = 2200  # of 8 bytes each, against 16 KB
    names = ", ".join(f"d{i}" for i in range(1, count + 1))
    delays = "".join(f"d{i} = {i}.0 fby d{i - 1};\n" for i in range(1, count + 1))
    work.write("line.lus", f"node line(d0: real) returns (y: real); var {names}: real;\n"
                           f"let {delays} y = d{count}; tel")
    result = work.sheen("run", "line.lus", "--target", "cortex-m0", "-O0", given="d0\n0\n0\n")
    expect_equal(result.stdout, f"y\n{count}.0\n{count - 1}.0\n")


def test_paths_stay_paths_and_nothing_is_left(work):
    scratch = work.folder / "it's $HOME; a,b"
    scratch.mkdir()
    work.write("a \"b\".lus", SUM)
    result = work.sheen("run", "a \"b\".lus", "--target", "cortex-m3", given=SUM_INPUT,
                        environment={"TMPDIR": str(scratch)})
    expect_equal(result.stdout, SUM_OUTPUT)
    expect_equal(list(scratch.iterdir()), [])


def failure_with_tools(work, names):
    """What sheen says when only these tools, and the workspace's own, can be found."""
    work.write("sum.lus", SUM)
    for name in names:
        (work.folder / name).symlink_to(shutil.which(name))
    return work.sheen("run", "sum.lus", "--target", "cortex-m3", given=SUM_INPUT, status=1,
                      environment={"PATH": str(work.folder)}).stderr


def test_a_missing_tool_names_its_package(work):
    expect_words(failure_with_tools(work, []), "apt install gcc-arm-none-eabi")
    expect_words(failure_with_tools(work, ["arm-none-eabi-gcc"]), "apt install qemu-system-arm")


def test_a_board_that_dies_is_reported(work):
    work.write("qemu-system-arm", "#!/bin/sh\nprintf R\necho 'the processor faulted' >&2\n")
    (work.folder / "qemu-system-arm").chmod(0o755)
    expect_words(failure_with_tools(work, ["arm-none-eabi-gcc"]), "at step 1", "processor faulted")
