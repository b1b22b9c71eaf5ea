"""Externals give the same results in every engine, and each mistake about them is explained."""

from integration import ENGINES
from runner.integration import expect_equal, expect_words

KINDS = """\
type handle;
type point = struct { x: int; y: real };
type colour = enum { Red, Green, Blue };
const gain: int;
const weights: int^2;
extern function mix(a: int8; b: bool; c: real; d: int64; e: float) returns (r: real);
extern function narrow(a: int) returns (r: int8);
extern function shift(p: point; by: int^2) returns (q: point; is_far: bool);
extern function paint(n: int) returns (c: colour);
extern function wrap(n: int) returns (h: handle);

node top(n: int) returns (m: real; small: int8; q: point; far: bool; c: colour; same: bool);
var h: handle;
let
  small = narrow(n);
  m = mix(small, n > 1, 0.5, int64(n * gain), float(0.25));
  q, far = shift(point { x = n; y = 1.5 }, weights);
  c = paint(n);
  h = wrap(n);
  same = h = wrap(2);
tel
"""

KINDS_C = """\
#include "program.h"

const int32_t gain = 10;
const int32_t weights[2] = {3, 4};
double mix(int8_t a, bool b, double c, int64_t d, float e) { return a + b + c + d + e; }
int8_t narrow(int32_t a) { return (int8_t)-a; }
void shift(const top_point *p, const int32_t by[2], top_point *q, bool *is_far) {
    q->x = p->x + by[0];
    q->y = p->y + by[1];
    *is_far = q->x > 4;
}
top_colour paint(int32_t n) { return n == 1 ? top_Green : 200; }
void wrap(int32_t n, top_handle *h) { *(unsigned char *)h = (unsigned char)n; }
"""

TWICE = """\
extern function twice(x: int) returns (y: int);
node top(x: int) returns (y: int);
let y = twice(x); tel
"""
TWICE_C = "int twice(int x) { return 2 * x; }\n"


def prepare(work, program, glue):
    work.write("program.lus", program)
    work.write("glue.c", glue)


def run(work, *options, given="x\n4\n", status=0):
    return work.sheen("run", "program.lus", *options, given=given, status=status)


def expect_everywhere(work, given, expected, *options):
    """Returns what each engine printed on standard error."""
    printed = []
    for engine in ENGINES:
        result = run(work, "--link", "glue.c", *engine, *options, given=given)
        expect_equal((engine, result.stdout), (engine, expected))
        printed.append(result.stderr)
    return printed


def test_every_kind_of_value_crosses(work):
    prepare(work, KINDS, KINDS_C)
    expect_everywhere(work, "n\n1\n2\n",
                      "m,small,q.x,q.y,far,c,same,h\n"
                      "9.75,-1,4,5.5,false,Green,false,1\n"
                      "19.75,-2,5,5.5,true,Blue,true,2\n", "--locals")


def test_an_external_type_in_a_trace(work):
    prepare(work, "type key;\nnode top(k: key) returns (old: key; same: bool);\n"
                  "let old = k -> pre k; same = old = k; tel\n", "")
    expect_everywhere(work, "k\n7\n18446744073709551615\n", "old,same\n7,true\n7,false\n")


def test_each_instance_of_a_node_has_its_state(work):
    prepare(work, """\
extern node tally(x: int) returns (sum: int);
node top(x: int; again: bool) returns (plain, restarted: int; cells: int^2);
let
  plain = tally(x);
  reset
    restarted = tally(x);
    cells = map<<tally, 2>>([x, 10 * x]);
  every again;
tel
""", """\
#include "program.h"

static int32_t sums[4], used;

void tally_reset(void **self) {
    if (!*self) {
        *self = &sums[used++];
    }
    *(int32_t *)*self = 0;
}
int32_t tally_step(void **self, int32_t x) { return *(int32_t *)*self += x; }
""")
    expect_everywhere(work, "x,again\n1,false\n2,false\n4,true\n8,false\n",
                      "plain,restarted,cells[0],cells[1]\n"
                      "1,1,1,10\n3,3,3,30\n7,4,4,40\n15,12,12,120\n")


def test_one_call_for_each_tick_and_prints_stay_out_of_the_trace(work):
    prepare(work, """\
extern function pure(x: int) returns (y: int);
unsafe extern function note(x: int) returns (y: int);
node inner(x: int) returns (y: int); let y = note(x); tel
node top(c: bool) returns (y: int);
var unused, alike, nested: int; slow: int when c;
let
  y = if c then pure(1) else 0;
  unused = note(2);
  alike = note(2);
  nested = inner(3);
  slow = note(4 when c);
tel
""", """\
#include <stdio.h>
#include <stdlib.h>

int note(int x) {
    char *text = malloc(100000);
    sprintf(text, "%d ", x);
    printf("%s", text);
    free(text);
    return x;
}
int pure(int x) { return note(x); }
""")
    for printed in expect_everywhere(work, "c\nfalse\ntrue\nfalse\n", "y\n0\n1\n0\n"):
        expect_equal("".join(sorted(printed.split())), "1112222223334")


LIBM = """\
function sqrt(x: real) returns (y: real);
function fabsf(x: float) returns (y: float);
function ldexp(x: real; n: int) returns (y: real);
node top(x: real) returns (root: real; size: float; scaled: real);
let root = sqrt(x); size = fabsf(float(-x)); scaled = ldexp(x, 2); tel
"""


def test_libm_needs_no_glue_and_follows_real(work):
    work.write("program.lus", LIBM)
    for engine in ENGINES:
        for bits, root in [("64", "1.4142135623730951"), ("32", "1.4142135")]:
            result = run(work, "--real", bits, *engine, given="x\n2\n")
            expect_equal(result.stdout, f"root,size,scaled\n{root},2.0,8.0\n")


def test_the_users_definition_replaces_libm(work):
    prepare(work, LIBM, "double sqrt(double x) { return x + 1; }\n")
    expect_everywhere(work, "x\n2\n", "root,size,scaled\n3.0,2.0,8.0\n")
    expect_words(run(work, "--link", "glue.c", "--real", "32").stderr, "warning[name]", "`sqrtf`")


def test_names_of_the_c_library_are_left_to_it(work):
    prepare(work, """\
extern function abs(x: int) returns (y: int);
extern function exit(x: int) returns (y: int);
extern function round(x: real) returns (y: int);
extern node on(x: int) returns (y: int);
node top(x: int) returns (y: int);
let y = on(abs(x) + exit(x) + round(0.0)); tel
""", """\
#include <math.h>
#include <stdlib.h>
#include "program.h"

int32_t abs_(int32_t x) { return 100 * abs(x); }
int32_t exit_(int32_t x) { return 10 * x; }
int32_t round_(double x) { return 1 + (int32_t)round(x); }
void on_reset(void **self) { (void)self; }
int32_t on_step(void **self, int32_t x) { (void)self; return x; }
""")
    expect_everywhere(work, "x\n4\n", "y\n441\n")


def test_packages_keep_their_externals_apart(work):
    package = """\
package {0}
provides node f(x: int) returns (y: int); function sqrt(x: real) returns (y: real); const k: int;
body
  const k: int;
  extern function g(x: int) returns (y: int);
  extern function sqrt(x: real) returns (y: real);
  node f(x: int) returns (y: int); let y = g(x) + k; tel
end
"""
    prepare(work, package.format("a") + package.format("b") + """\
package main uses a, b; provides node top(x: int) returns (y, z: int; r: real);
body
  node top(x: int) returns (y, z: int; r: real);
  let y = a::f(x); z = b::f(x); r = a::sqrt(b::sqrt(real(4 * x))); tel
end
""", """\
const int a_k = 1, b_k = 2;
int a_g(int x) { return 10 * x; }
int b_g(int x) { return 100 * x; }
""")
    expect_everywhere(work, "x\n4\n", "y,z,r\n41,402,2.0\n", "--node", "top")


def test_a_c_name_that_is_taken(work):
    work.write("program.lus", TWICE.replace("twice", "top_step"))
    result = work.sheen("build", "program.lus", status=1)
    expect_words(result.stderr, "program.lus:1:17: error[name]", "`top_step`")


def test_a_missing_external_is_not_taken_from_the_c_library(work):
    prepare(work, TWICE.replace("twice", "ffsl"), '#include <stdio.h>\nvoid f() { puts(""); }\n')
    for engine in ENGINES:
        for link in [[], ["--link", "glue.c"]]:
            expect_words(run(work, *engine, *link, status=1).stderr,
                         "program.lus:1:17: error[name]", "int32_t ffsl(int32_t x)")


def test_objects_and_shared_libraries(work):
    prepare(work, TWICE, TWICE_C)
    work.tool("cc", "-c", "glue.c", "-o", "host.o")
    work.tool("cc", "-shared", "-fPIC", "glue.c", "-o", "host.so")
    work.tool("arm-none-eabi-gcc", "-mthumb", "-mcpu=cortex-m3", "-c", "glue.c", "-o", "board.o")
    work.write("outer.c", "int twice(int);\nint outer(int x) { return twice(x); }\n")
    board = ["--target", "cortex-m3"]
    for file in ["host.o", "host.so"]:
        for engine in ["jit", "interp"]:
            result = run(work, "--link", "outer.c", "--link", file, "--engine", engine)
            expect_equal(result.stdout, "y\n8\n")
        expect_words(run(work, "--link", file, *board, status=1).stderr, file, "its C source")
    expect_equal(run(work, "--link", "board.o", "--link", "outer.c", *board).stdout, "y\n8\n")


def test_faults_in_the_c_are_shown_and_no_file_is_left(work):
    prepare(work, TWICE, "int twice(int x) { return y; }\n")
    work.write("-a b;$c.c", TWICE_C)
    before = work.files()
    for engine in ENGINES:
        for file, status, words in [("glue.c", 1, "glue.c:1:"), ("absent.c", 1, "cannot read"),
                                    ("glue.txt", 2, ".so"), ("-a b;$c.c", 0, "")]:
            result = work.sheen("run", "program.lus", f"--link={file}", *engine, given="x\n4\n",
                                status=status, environment={"TMPDIR": str(work.folder)})
            expect_words(result.stderr, words)
    expect_equal(work.files(), before)


def test_an_external_that_gives_up_stops_the_board(work):
    prepare(work, TWICE, "#include <stdlib.h>\nint twice(int x) { exit(x); }\n")
    result = run(work, "--link", "glue.c", "--target", "cortex-m0", status=1)
    expect_words(result.stderr, "at step 1", "an external ended the program")


def test_a_header_from_another_build_does_not_mislead(work):
    prepare(work, TWICE.replace("int", "real"),
            '#include "program.h"\ndouble twice(double x) { return 2 * x; }\n')
    work.sheen("check", "program.lus", "--link", "glue.c")
    work.sheen("build", "program.lus", "--link", "glue.c")
    expect_equal(run(work, "--link", "glue.c").stdout, "y\n8.0\n")
    expect_words(run(work, "--link", "glue.c", "--real", "32", status=1).stderr, "conflicting")


def test_two_programs_share_externals_in_one_c_file(work):
    for name in ["top", "other"]:
        work.write(f"{name}.lus", KINDS.replace("node top", f"node {name}"))
        work.sheen("build", f"{name}.lus")
    work.write("both.c", '#include "top.h"\n#include "other.h"\n'
                         "void copy(top_point *a, const other_point *b) { *a = *b; }\n")
    for language in [["gcc", "-std=c99"], ["g++", "-x", "c++"]]:
        work.tool(*language, "-Wall", "-Wextra", "-pedantic", "-Werror", "-c", "both.c")


def test_enumerations_are_clamped_wherever_they_lie(work):
    prepare(work, """\
type gear = enum { Park, Drive, Back };
type box = struct { count: int; gears: gear^2 };
const fitted: box;
extern function sense(x: int) returns (b: box);
extern function pick(x: int) returns (g: gear);
node top(x: int) returns (now, before, fixed: box; each: gear^2; is_same: bool);
let
  now = sense(x);
  before = fitted fby now;
  fixed = fitted;
  each = map<<pick, 2>>([x, 1]);
  is_same = now.gears = [Park, Back];
tel
""", """\
#include "program.h"
const top_box fitted = {7, {255, 1}};
void sense(int32_t x, top_box *b) { *b = (top_box){x, {0, (top_gear)x}}; }
top_gear pick(int32_t x) { return (top_gear)x; }
""")
    for engine in ENGINES:
        rows = run(work, "--link", "glue.c", *engine, given="x\n3\n200\n").stdout.split()
        expect_equal(rows[1:], ["3,Park,Back,7,Back,Drive,7,Back,Drive,Back,Drive,true",
                                "200,Park,Back,3,Park,Back,7,Back,Drive,Back,Drive,true"])


def test_glue_reaches_the_c_library_and_not_sheen(work):
    prepare(work, TWICE, "#include <sys/socket.h>\n"
            "int twice(int x) { return x + accept(-1, 0, 0) + connect(-1, 0, 0); }\n")
    expect_equal(run(work, "--link", "glue.c").stdout, "y\n2\n")
    exported = work.tool("nm", "--dynamic", "--defined-only", work.program).stdout.splitlines()
    functions = {name for _, kind, name in map(str.split, exported) if kind == "T"}
    # A sanitiser's runtime, where it is linked in, takes the place of the C library's functions.
    if not any("sanitizer" in name for name in functions):
        expect_equal({name for name in functions if not name.startswith("_")}, set())
