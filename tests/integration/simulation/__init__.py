"""Running a program: engines, traces, random inputs and measurement."""
