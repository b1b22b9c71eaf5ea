"""A quick batch of tests/hunt, and the parts of it that a green batch would not show."""

from differential import tree
from differential.draw import draw
from differential.faults import PLANTS
from differential.hunt import Hunt
from differential.trial import INTERPRETER, Way, all_ways, usual_ways
from runner.case import TESTS, Failure
from runner.integration import expect_equal, expect_words


def expect_no_finding(work, seeds, ways=usual_ways, scale=1):
    hunt = Hunt(work.program, ways, scale)
    for finding in hunt.findings(seeds):
        raise Failure(hunt.shrunk(finding).report())


def test_a_first_batch(work):
    expect_no_finding(work, range(100))


def test_a_second_batch(work):
    expect_no_finding(work, range(100, 200))


def test_a_few_in_all_ways(work):
    expect_no_finding(work, range(200, 205), all_ways)


def test_a_few_large_ones(work):
    expect_no_finding(work, range(205, 210), scale=10)


def test_the_batches_hold_every_construct(work):
    drawn = {type(part) for seed in range(200) for part in tree.walk(draw(seed)[0])}
    constructs = {*tree.Term.__subclasses__(), *tree.Statement.__subclasses__()}
    expect_equal(constructs - drawn, {tree.Tupled})


def test_a_wrong_compiler_is_caught_and_its_program_shrunk(work):
    work.write("wrong", f'#!/bin/sh\nsed -i "s/ \\* / + /g" "$2"\nexec "{work.program}" "$@"\n')
    (work.folder / "wrong").chmod(0o755)
    hunt = Hunt(work.folder / "wrong", lambda program, _: [Way(program.syntaxes[0], INTERPRETER)])
    finding = hunt.shrunk(next(hunt.findings(range(200))))
    expect_words(finding.report(), "wrong trace", " * ")
    if len(finding.subject.source(finding.way).splitlines()) > 25:
        raise Failure(f"it is still large:\n{finding.report()}")


def test_each_fault_can_still_be_planted(work):
    for plant in PLANTS:
        places = (TESTS.parent / plant.path).read_text().count(plant.sound)
        expect_equal((plant.stage, places), (plant.stage, 1))
