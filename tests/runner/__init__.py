"""Finds the tests of each suite, and judges them."""
