"""Tests that run the built program, by the source folder that they try; and what they share."""

SUM = """\
node sum(x: int; restart: bool) returns (total: int);
let
  total = x + (if restart then 0 else 0 -> pre total);
tel
"""
SUM_INPUT = "x,restart\n1,false\n2,false\n5,true\n"
SUM_OUTPUT = "total\n1\n3\n5\n"

TICKS = """\
node ticks() returns (n: int);
let
  n = 0 -> pre n + 1;
tel
"""

ENGINES = [["--engine", "interp"], ["-O0"], ["-O2"], ["--target", "cortex-m3"]]
