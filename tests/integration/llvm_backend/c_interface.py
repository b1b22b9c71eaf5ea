"""Objects and headers, as a C or C++ project uses them."""

from integration import SUM, TICKS
from runner.integration import expect_equal

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
LANGUAGES = [["gcc", "-x", "c", "-std=c99"], ["g++", "-x", "c++", "-std=c++11"]]

AWKWARD_NAMES = """\
type light = enum { Red, Green };
node lamp(class: light; double: real; register: int) returns (new: light; auto: real);
let
  new = Red -> pre class;
  auto = if register > 0 then double else 0.0;
tel
"""

TWO_STATES = """\
#include "sum.h"
#include <stdio.h>
#include <string.h>

int main(void) {
    sum_state first, second;
    sum_in one = {1, false}, hundred = {100, false};
    sum_out out;
    memset(&first, 0xFF, sizeof first);
    memset(&second, 0x5A, sizeof second);
    sum_reset(&first);
    sum_reset(&second);
    for (int i = 0; i < 3; i++) {
        sum_step(&first, &one, &out);
        printf("%d ", (int)out.total);
        sum_step(&second, &hundred, &out);
        printf("%d ", (int)out.total);
        if (i == 1) {
            sum_reset(&first);
        }
    }
    return 0;
}
"""

FIRMWARE = """\
#include "sum.h"
#include "ticks.h"

static sum_state sum;
static ticks_state ticks;

void start(void) {
    sum_reset(&sum);
    ticks_reset(&ticks);
    for (;;) {
        ticks_in nothing = {0};
        ticks_out count;
        sum_out result;
        ticks_step(&ticks, &nothing, &count);
        sum_step(&sum, &(sum_in){.x = count.n}, &result);
    }
}
"""


def test_headers_are_clean_c99_and_cpp(work):
    for name, source in [("lamp", AWKWARD_NAMES), ("ticks", TICKS)]:
        work.write(f"{name}.lus", source)
        work.sheen("build", f"{name}.lus")
    work.write("user.c", '#include "lamp.h"\n#include "ticks.h"\n#include "lamp.h"\n'
                         "int is_green(const lamp_out *out) { return out->new_ == lamp_Green; }\n")
    for compiler in LANGUAGES:
        work.tool(*compiler, *STRICT, "-c", "user.c")


def test_two_states_run_independently(work):
    work.write("sum.lus", SUM)
    work.write("user.c", TWO_STATES)
    work.sheen("build", "sum.lus")
    for compiler in LANGUAGES:
        work.tool(*compiler, *STRICT, "user.c", "-x", "none", "sum.o", "-Wl,--fatal-warnings")
        expect_equal(work.tool("./a.out").stdout, "1 100 2 200 1 300 ")


def test_two_programs_link_into_one_firmware(work):
    work.write("sum.lus", SUM)
    work.write("ticks.lus", TICKS)
    work.write("firmware.c", FIRMWARE)
    for target, flags in [("cortex-m0", "-mcpu=cortex-m0"),
                          ("cortex-m4f", "-mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16")]:
        for name in ["sum", "ticks"]:
            work.sheen("build", f"{name}.lus", "--target", target)
            symbols = work.tool("arm-none-eabi-nm", "-gj", "--defined-only", f"{name}.o").stdout
            expect_equal(symbols.split(), [f"{name}_reset", f"{name}_step"])
        work.tool("arm-none-eabi-gcc", "-mthumb", *flags.split(), *STRICT, "-nostartfiles",
                  "-Wl,--fatal-warnings,--entry=start", "firmware.c", "sum.o", "ticks.o")


def test_enumerations_inside_inputs_are_clamped(work):
    work.write("relay.lus", """\
type gear = enum { Park, Drive, Back };
type box = struct { count: int; gears: gear^3 };
node relay(b: box; spare: box; at: int) returns (now, before: box; one: gear; is_same: bool);
let now = b; before = b fby b; one = spare.gears[at]; is_same = b.gears = spare.gears; tel
""")
    work.write("main.c", """\
#include "relay.h"
#include <stdio.h>
int main(void) {
    relay_state state;
    relay_in in = {{5, {1, 3, 255}}, {6, {1, 77, 2}}, 1};
    relay_out out;
    relay_reset(&state);
    relay_step(&state, &in, &out);
    relay_step(&state, &in, &out);
    for (int i = 0; i < 3; i++) {
        printf("%d%d ", out.now.gears[i], out.before.gears[i]);
    }
    printf("%d %d %d", out.one, out.is_same, in.b.gears[2]);
    return 0;
}
""")
    for level in ["-O0", "-O2", "-Os"]:
        work.sheen("build", "relay.lus", level)
        work.tool("cc", "main.c", "relay.o", "-o", "main")
        expect_equal(work.tool("./main").stdout, "11 22 22 2 1 255")


def test_a_field_may_have_the_name_of_the_header_s_own_macros(work):
    work.write("echo.lus", "node echo(SHEEN_echo_H, SHEEN_LINK: int) returns (y: int);\n"
                           "let y = SHEEN_echo_H + SHEEN_LINK; tel\n")
    work.write("main.c", '#include "echo.h"\n#include "echo.h"\n'
                         "int32_t first(echo_in in) { return in.SHEEN_echo_H + in.SHEEN_LINK; }\n")
    work.sheen("build", "echo.lus")
    for compiler in LANGUAGES:
        work.tool(*compiler, *STRICT, "-c", "main.c")
