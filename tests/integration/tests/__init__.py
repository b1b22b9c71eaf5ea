"""The tools of tests/ itself."""
