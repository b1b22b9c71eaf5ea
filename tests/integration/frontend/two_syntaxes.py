"""Lucid Synchrone's abstractions cost nothing: it gives the instructions that Lustre does."""

import re

from runner.case import TESTS, Failure
from runner.integration import expect_equal

LUSTRE = """\
node sum(x: int) returns (total: int);
let total = (0 fby total) + x; tel

node meter(on: bool; flow: int) returns (volume: int; alarm: bool);
let
  volume = merge on (sum(flow when on)) ((0 fby volume) when not on);
  automaton
    state Quiet do alarm = false unless volume > 100 then Ringing
    state Ringing do alarm = true fby (not alarm) unless not on then Quiet
  end
tel
"""

LUCID = """\
let node fold f first x = total where rec total = f (first fby total) x
let node only_when c first f x = y where
  rec y = merge c (run f (x when c)) ((first fby y) whenot c)

let node meter on flow = (volume, alarm) where
  rec volume = only_when on 0 (fold (+) 0) flow
  and automaton
        Quiet -> do alarm = false unless (volume > 100) then Ringing
      | Ringing -> do alarm = true fby (not alarm) unless (not on) then Quiet
      end
"""


def instructions(work, source):
    assembly = work.sheen("build", source, "--target", "cortex-m4f", "--emit", "asm").stdout
    return [line.replace(".w", "") for line in re.findall(r"^\t([a-z].*)", assembly, re.M)]


def test_both_syntaxes_cost_the_same(work):
    work.write("meter.lus", LUSTRE)
    work.write("meter.ls", LUCID)
    # The two may lay their states out in different orders.
    from_lustre, from_lucid = (sorted(line.split()[0] for line in instructions(work, source))
                               for source in ("meter.lus", "meter.ls"))
    if not from_lustre:
        raise Failure("no instruction was found")
    expect_equal(from_lucid, from_lustre)


def test_higher_order_leaves_no_indirect_call(work):
    code = instructions(work, TESTS.parent / "examples/combinators.ls")
    expect_equal([line for line in code if re.match(r"blx|bx\s+r", line)], [])
