"""The rules of docs/internals/architecture.md, tried on the sources and on what is built."""
