"""libsheen as Python's ctypes loads it. Each test runs a script in a process of its own."""

import re
import sys
import textwrap

from runner.integration import expect_equal

PRELUDE = """
import ctypes as c, resource, sys
sheen = c.CDLL(sys.argv[1])

def make(function, *arguments, **options):
    words = [word.encode() for name, value in options.items() for word in ("--" + name, value)]
    pairs = (c.c_char_p * (len(words) + 2))(*[word or None for word in words])
    result = c.c_void_p()
    status = function(*arguments, pairs, None, c.byref(result))
    if status:
        print("status", status)
        sys.exit()
    return result

def check(path, **options):
    return make(sheen.sheen_check_file, path.encode(), **options)

def step(node, value, kind=c.c_int):
    output = kind()
    assert sheen.sheen_node_step(node, c.byref(kind(value)), c.byref(output), None) == 0
    return output.value

def mapped():
    return int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()

def grows(action):
    sizes = []
    for count in (100, 500):
        for _ in range(count):
            action()
        sizes.append(int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize())
    return sizes[1] - sizes[0] > 8 << 20
"""


def expect_script(work, text, expected, environment=None):
    """Python cannot load a sanitized library, so only the other builds run these tests."""
    library = work.program.parent / "libsheen.so"
    if not re.search(r"__(a|t|ub)san_", work.tool("nm", "-D", library).stdout):
        script = PRELUDE + textwrap.dedent(text)
        result = work.tool(sys.executable, "-c", script, library, environment=environment)
        expect_equal(result.stdout + result.stderr, expected)


def test_resets_and_pictures_do_not_grow_the_process(work):
    work.write("depth.ls", "let rec node depth n = d where match n <= 0 with\n"
                           "true -> do d = 0 done | false -> do d = 1 + depth (n - 1) done end\n")
    states = " ".join(f"| S{i} -> do y = {i} until x then S{(i + 1) % 200}" for i in range(200))
    work.write("wide.ls", f"let node f x = y where automaton {states} end\n")
    expect_script(work, """
        node = make(sheen.sheen_jit, check("depth.ls", unbounded=""))
        wide = check("wide.ls")
        print(grows(lambda: (step(node, 5000), sheen.sheen_node_reset(node, None))),
              grows(lambda: sheen.sheen_object_free(make(sheen.sheen_compile, wide, emit="dot"))))
        """, "False False\n")


def test_each_node_calls_its_own_externals(work):
    work.write("f.lus", "extern function add(x: int) returns (y: int);\n"
                        "node f(x: int) returns (y: int); let y = add(x); tel\n")
    for name, gain in [("one", 1), ("ten", 10)]:
        work.write(f"{name}.c", f"int gain = {gain}, total;\n"
                                "int add(int x) { return total += gain * x; }\n")
        work.tool("cc", "-shared", "-fPIC", f"{name}.c", "-o", f"{name}.so")
    expect_script(work, """
        nodes = [make(sheen.sheen_jit, check("f.lus"), link=name)
                 for name in ["one.so", "ten.so", "one.c", "one.c"]]
        print([step(node, 2) for node in nodes])
        """, "[2, 20, 2, 2]\n")


def test_a_function_of_libm_is_not_taken_from_the_host(work):
    work.write("f.lus", "function cos(x: real) returns (y: real);\n"
                        "node f(x: real) returns (y: real); let y = cos(x); tel\n")
    work.write("own.c", "double cos(double x) { return 42; }\n")
    work.tool("cc", "-shared", "-fPIC", "own.c", "-o", "own.so")
    expect_script(work, """
        print(step(make(sheen.sheen_jit, check("f.lus")), 0, c.c_double))
        """, "1.0\n", environment={"LD_PRELOAD": str(work.folder / "own.so")})


def test_a_limit_on_address_space_leaves_room_for_the_heap(work):
    work.write("f.lus", "node f(x: int) returns (y: int); let y = x + 1; tel\n")
    for spare, expected in [(8, "status 5\n"), (33, "status 5\n"), (129, "2\n"), (1025, "2\n")]:
        expect_script(work, f"""
            limit = mapped() + ({spare} << 20)
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
            print(step(make(sheen.sheen_jit, check("f.lus")), 1))
            """, expected)
