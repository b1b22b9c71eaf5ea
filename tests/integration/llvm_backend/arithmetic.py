"""The edges of arithmetic give one result, whoever computes it."""

from runner.integration import expect_equal

ENGINES = ["--engine interp", "-O0", "-O2", "-Os", "--target cortex-m0", "--target cortex-m4f",
           "--target cortex-m7f"]

# The operands, as a constant expression and as a trace spells them.
OPERANDS = {"zero": ("0", "0"), "seven": ("7", "7"), "minus_one": ("-1", "-1"),
            "smallest": ("-2147483647 - 1", "-2147483648"),
            "nought": ("0.0", "0.0"), "one": ("1.0", "1.0")}

CASES = [
    ("int", "seven / zero", "0"),
    ("int", "seven mod zero", "7"),
    ("int", "smallest / minus_one", "-2147483648"),
    ("int", "smallest mod minus_one", "0"),
    ("int", "-smallest", "-2147483648"),
    ("int", "smallest + minus_one", "2147483647"),
    ("int", "int(nought / nought)", "0"),
    ("int", "int(one / nought)", "2147483647"),
    ("int", "int(-one / nought)", "-2147483648"),
    ("real", "one / nought", "inf"),
    ("real", "one / (-nought)", "-inf"),
    ("real", "nought / nought", "nan"),
    ("real", "(one / nought) * 0.0", "nan"),
    ("real", "one / nought - one / nought", "nan"),
    ("real", "-nought", "-0.0"),
    ("real", "-one * 0.0", "-0.0"),
    ("real", "-nought + 0.0", "0.0"),
    ("real", "0.0 - nought", "0.0"),
    ("bool", "nought = -nought", "true"),
    ("bool", "nought / nought = nought / nought", "false"),
    ("bool", "nought / nought <> nought / nought", "true"),
    ("bool", "not (nought / nought < one)", "true"),
    ("bool", "nought / nought >= one", "false"),
]


def program(folded):
    operands = "; ".join(f"{name}: {'real' if '.' in cell else 'int'}"
                         for name, (_, cell) in OPERANDS.items())
    outputs = "; ".join(f"r{i}: {kind}" for i, (kind, _, _) in enumerate(CASES))
    equations = "".join(f"r{i} = {expression};\n" for i, (_, expression, _) in enumerate(CASES))
    if not folded:
        return f"node edges({operands}) returns ({outputs});\nlet\n{equations}tel\n"
    constants = "".join(f"{name} = {constant};\n" for name, (constant, _) in OPERANDS.items())
    return f"node edges() returns ({outputs}); var {operands};\nlet\n{constants}{equations}tel\n"


def judge(work, folded):
    work.write("edges.lus", program(folded))
    trace = ",".join(OPERANDS) + "\n" + ",".join(cell for _, cell in OPERANDS.values()) + "\n"
    for flags in (f"{engine} --real {bits}" for engine in ENGINES for bits in (32, 64)):
        output = work.sheen("run", "edges.lus", "--steps=1", *flags.split(), given=trace).stdout
        cells = output.splitlines()[1].split(",")
        for (_, expression, expected), cell in zip(CASES, cells, strict=True):
            expect_equal((flags, expression, cell), (flags, expression, expected))


def test_computed_from_inputs(work):
    judge(work, folded=False)


def test_folded_from_constants(work):
    judge(work, folded=True)
