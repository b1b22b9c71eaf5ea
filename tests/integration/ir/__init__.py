"""What the passes and the scheduler make of a program."""
