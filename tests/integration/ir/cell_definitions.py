"""A definition by cells becomes a loop, and computes what the interpreter does."""

from runner.case import Failure
from runner.integration import expect_equal

HELPERS = """\
node total(x: int) returns (y: int); let y = x + (0 fby y); tel
function both(x: int) returns (p, q: int); let p = x + 1; q = x * 3; tel
function gap(p, q: int) returns (y: int); let y = p - q; tel
"""

WITHOUT_TABLES = [
    "a[j][i]",
    "a[n - 1 - i][j] * x + i - 2 * j",
    "a[x][j]",
    "if i = 0 or j = 0 then x else a[i - 1][j - 1]",
    "if i = j then a[i][i] else 0",
    "if j <= i then a[j][i] else if i + j = n - 1 then x else 0",
    "(if i > 0 then a[i - 1][j] else 0) + (if j < n - 1 then a[i][j + 1] else x)",
    "(0 -> pre t[j][i]) + a[i][j]",
    "if i = 0 then x else 7 fby (0 fby t[i - 1][j])",
    "total(a[j][i])",
    "if j = 0 then total(x) else gap(both(a[j][i]))",
    "merge c ((a[j][i] + 1) when c) (total(x when not c))",
    "case a[i][j] > 0 of (true => 1) (false => x)",
]
WITH_TABLES = [
    "a[i][(7 * j) mod n]",
    "a[(i * j) mod n][j]",
    "if (i + j) mod 3 = 0 then a[i][j] else x",
    "i fby (j fby a[j][i])",
]
UNROLLED = [
    "if j = 0 then x else t[i][j - 1] + a[i][j]",
    "condact(c, total(a[j][i]), 0)",
]


def write_program(workspace, cells, size):
    """Each definition is an output, and all restart together."""
    equations = "".join(f"t{k}[i][j] = {cell.replace('t[', f't{k}[')};\n"
                        for k, cell in enumerate(cells))
    outputs = ", ".join(f"t{k}" for k in range(len(cells)))
    workspace.write("p.lus", f"""{HELPERS}const n = {size};
node p(a: int^n^n; x: int; c, again: bool) returns ({outputs}: int^n^n);
let reset {equations} every again and c and x < 0; tel
""")


def test_loops_agree_with_the_interpreter(workspace):
    write_program(workspace, WITHOUT_TABLES + WITH_TABLES + UNROLLED, 9)
    run = ["run", "p.lus", "--random", "--steps", "60", "--real", "32"]
    expected = workspace.sheen(*run, "--engine", "interp").stdout
    for engine in [["-O0"], ["-O2"], ["-Os"], ["--target", "cortex-m4f"]]:
        expect_equal(workspace.sheen(*run, *engine).stdout, expected)


def test_code_does_not_grow_with_the_array(workspace):
    for cell in WITHOUT_TABLES:
        lines = []
        for size in [12, 48]:
            write_program(workspace, [cell], size)
            code = workspace.sheen("build", "p.lus", "--target", "cortex-m4f", "-Os",
                                   "--emit", "asm")
            lines.append(len(code.stdout.splitlines()))
        if lines[1] > 2 * lines[0]:
            raise Failure(f"{cell}: {lines[0]} lines for 144 cells, and {lines[1]} for 2,304")


def test_three_dimensions_of_reals_and_records(workspace):
    workspace.write("p.lus", """\
type point = struct { x: real; on: bool };
node p(a: point^4^3^5; k: real) returns (t: point^5^3^4);
let t[i][j][m] = point { x = a[m][j][i].x * k + real(i); on = a[m][2 - j][0].on and i > m }; tel
""")
    expect_equal(workspace.sheen("build", "p.lus", "--emit", "ir").stdout.count("loop"), 3)
    run = ["run", "p.lus", "--random", "--steps", "10"]
    expect_equal(workspace.sheen(*run).stdout, workspace.sheen(*run, "--engine", "interp").stdout)
