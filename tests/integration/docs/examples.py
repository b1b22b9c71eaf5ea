"""Every example is accepted, and gives the trace that is kept beside it."""

from runner.case import TESTS, Failure
from runner.integration import expect_equal


def test_examples_give_their_traces(work):
    # The sieve has no trace: lucid_host.py checks what it prints.
    sources = sorted(path for path in (TESTS.parent / "examples").iterdir()
                     if path.suffix in (".lus", ".ls") and path.stem != "sieve")
    if not sources:
        raise Failure("no example was found")
    for source in sources:
        glue = source.with_suffix(".c")
        result = work.sheen("run", source, "--strict", "--input", source.with_suffix(".in.csv"),
                            *(["--link", glue] if glue.exists() else []))
        expect_equal(result.stdout, source.with_suffix(".out.csv").read_text())
