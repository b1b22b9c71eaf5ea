"""Arrays that need no copy get none: the optimised code has no temporary and no memcpy."""

from runner.case import Failure
from runner.integration import expect_equal

DECLARATIONS = """\
const n = 1000;
type log = struct { count: int; cells: int^n };
function shift(a, x: int) returns (b, y: int); let b = x; y = a + x; tel
node smooth(a, x: int) returns (b: int); let b = a + (0 fby (1 fby x + b)); tel
function tally(a: int^n; x: int) returns (b: int^n); let b = a[x := a[x] + 1]; tel
"""


def expect_no_copy(work, variables, equations, result="int"):
    work.write("f.lus", f"{DECLARATIONS}node f(i, j: int; c: bool; xs: int^n) "
                        f"returns (y: {result}); {variables} let {equations} tel\n")
    work.sheen("build", "f.lus", "--emit", "llvm", "-o", "f.ll")
    code = work.read("f.ll").decode()
    if "alloca" in code or "llvm.memcpy" in code:
        raise Failure(f"an array is copied in:\n{code}")


def test_update_after_fby(work):
    expect_no_copy(work, "var a: int^n;", "a = (0^n fby a)[i := j]; y = a[j] + (0^n fby a)[i];")


def test_update_after_arrow(work):
    expect_no_copy(work, "var a: int^n;",
                   "a = 0^n -> if c then (pre a)[i := j] else pre a; y = a[j];")


def test_update_of_a_field(work):
    expect_no_copy(work, "var p, r: log;",
                   "p = log { count = 0; cells = 0^n } fby r; y = r.cells[j];"
                   "r = log { count = p.count + 1; cells = p.cells[p.count := i] };")


def test_update_of_a_matrix(work):
    expect_no_copy(work, "var p, m: int^n^n;",
                   "p = 0^n^n fby m; m = p[i := p[i][j := 1]]; y = m[j][i];")


def test_delay_line(work):
    expect_no_copy(work, "var a: int^n;", "a = [i] | (0^n fby a)[0 .. n - 2]; y = a[j];")


def test_loop_over_a_register(work):
    expect_no_copy(work, "var a: int^n;", "y, a = fillred<<shift, n>>(i, 0^n fby a);")


def test_memories_of_an_iterated_node(work):
    expect_no_copy(work, "", "y = red<<smooth, n>>(i, xs);")
    expect_no_copy(work, "", "y = map<<smooth, n>>(xs, xs);", "int^n")


def test_accumulated_array(work):
    expect_no_copy(work, "var a: int^n;", "a = red<<tally, n>>(0^n fby a, xs); y = a[j];")


def test_fusion_and_views(work):
    expect_no_copy(work, "", "y = red<<+, n>>(0, xs * i^n + xs[n - 1 .. 0 step -1]);")


def test_results_go_straight_to_an_output(work):
    expect_no_copy(work, "", "y = if c then (xs + xs) | (xs * xs) else i^n | j^n;", "int^(2 * n)")


def test_short_loops_are_unrolled_only_for_speed(work):
    work.write("f.lus", "node f(xs: int^50) returns (y: int); let y = red<<*, 50>>(1, xs); tel\n")
    for level, multiplications in [("-O2", 49), ("-Os", 1)]:
        work.sheen("build", "f.lus", level, "--target", "cortex-m4", "--emit", "llvm", "-o", "f.ll")
        expect_equal(work.read("f.ll").count(b" = mul "), multiplications)
