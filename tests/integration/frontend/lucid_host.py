"""Lucid Synchrone and its host: effects, text, interfaces, and recursion without a bound."""

from integration import ENGINES
from runner.case import TESTS
from runner.integration import expect_equal, expect_words

HOST_ENGINES = [flags for flags in ENGINES if "--target" not in flags]
SIEVE = TESTS.parent / "examples/sieve.ls"

REPORT = """\
let field name show value = print_string name; print_char '='; show value; print_char ' '
let node counted () = let rec n = 1 fby (n + 1) in print_char '#'; n

let node report () =
  let n = counted () in
  field "n" print_int n;
  match n mod 2 with 0 -> field "half" print_float (float n /. 2.0) | _ -> () end;
  ignore (print_string "|");
  print_endline (string_of_bool (n > 1))
"""

RESTARTED = """\
let rec node deepen x = y where
  rec clock again = false fby true
  and y = merge again (1 + deepen (x when again)) (x whenot again)

let rec factorial n = if n = 0 then 1 else n * factorial (n - 1)

let node main r = (depth, product) where
  rec reset depth = deepen 0 every r
  and product = factorial (depth + 2)
"""


def test_effects_keep_their_order(work):
    work.write("report.ls", REPORT)
    for flags in [*ENGINES, ["--int", "16", "--real", "32"]]:
        expect_equal(work.sheen("run", "report.ls", "--steps", "2", *flags).stdout,
                     "#n=1 |false\n#n=2 half=1. |true\n")


def test_prints_stay_out_of_a_trace(work):
    work.write("echo.ls", "let node echo x = print_int x; x + 1")
    result = work.sheen("run", "echo.ls", given="x\n7\n")
    expect_equal((result.stdout, result.stderr), ("result\n8\n", "7"))


def test_lines_are_read_in_order_and_kept(work):
    work.write("talk.ls", """\
let node talk () =
  let name = read_line () in
  let age = read_int () in
  print_string ("nobody" fby name); print_int (age + 1)
""")
    for flags in HOST_ENGINES:
        result = work.sheen("run", "talk.ls", "--steps", "2", *flags, given="first\r\n4\nsecond\n9")
        expect_equal(result.stdout, "nobody5first10")


def test_an_interface_is_bound_to_c(work):
    work.write("board.mli", "type pin\nval led : pin\nval blink : pin -> int * bool -> int\n")
    work.write("lamp.ls", "let node lamp n = Board.blink Board.led (n, n > 1)")
    work.write("board.c", """\
#include "lamp.h"
const lamp_pin led = {.integer = 100};
int32_t blink(const lamp_pin *pin, int32_t n, bool twice) {
    return (int32_t)pin->integer + n * (twice ? 2 : 1);
}
""")
    for flags in ENGINES:
        result = work.sheen("run", "lamp.ls", "--link", "board.c", *flags, given="n\n1\n2\n")
        expect_equal(result.stdout, "result\n101\n104\n")


def test_external_tuples_cross_to_c(work):
    work.write("pairs.ls", """\
val origin : (int * bool) * unit * int
val swap : (int * bool) * unit -> unit * (bool * int)
let node pairs n =
  let ((a, b), u, c) = origin in
  let (_, (d, e)) = swap ((a + n, b), u) in
  (c, d, e)
""")
    work.write("glue.c", """\
#include "pairs.h"
const pairs_tuple origin = {._0 = {10, true}, ._2 = 7};
void swap(int32_t n, bool b, bool *first, int32_t *second) {
    *first = !b;
    *second = n;
}
""")
    for flags in ENGINES:
        result = work.sheen("run", "pairs.ls", "--link", "glue.c", *flags, given="n\n1\n2\n")
        expect_equal(result.stdout, "c,d,e\n7,false,11\n7,false,12\n")


def test_the_sieve_prints_the_primes(work):
    primes = [n for n in range(2, 1002) if all(n % d for d in range(2, n))]
    for flags in HOST_ENGINES:
        result = work.sheen("run", SIEVE, "--unbounded", "--steps", "1000", *flags)
        expect_equal(result.stdout.split(), [str(prime) for prime in primes])


def test_unbounded_recursion_is_only_for_the_host(work):
    expect_words(work.sheen("check", SIEVE, status=1).stderr, "error[limit]", "--unbounded")
    refusal = work.sheen("build", SIEVE, "--unbounded", status=1).stderr
    expect_words(refusal, "sieve.ls:", "error[limit]", "needs a heap")
    expect_equal(work.files(), [])


def test_a_reset_reaches_allocated_instances(work):
    work.write("main.ls", RESTARTED)
    for flags in HOST_ENGINES:
        result = work.sheen("run", "main.ls", "--unbounded", *flags,
                            given="r\nfalse\nfalse\nfalse\ntrue\nfalse\n")
        expect_equal(result.stdout, "depth,product\n0,2\n1,6\n2,24\n0,2\n1,6\n")


def test_a_recursion_without_end_is_stopped(work):
    work.write("main.ls", "let rec node main x = (0 fby main x) + main (x + 1)")
    for flags in HOST_ENGINES:
        result = work.sheen("run", "main.ls", "--unbounded", *flags, given="x\n1\n", status=1)
        expect_words(result.stderr, "at step 1", "calls deep")


def test_effects_in_an_expression_come_from_left_to_right(work):
    work.write(
        "order.ls",
        "let say n = print_int n; n\n"
        "let node main () = ignore (say 1, say 2 - say 3, max (say 4) (say 5))\n",
    )
    for flags in HOST_ENGINES:
        expect_equal(work.sheen("run", "order.ls", "--steps", "1", *flags).stdout, "12345")
