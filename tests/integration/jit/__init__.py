"""The JIT, and linking externals into it."""
