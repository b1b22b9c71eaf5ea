"""The command line: options, help, output files and the REPL."""
