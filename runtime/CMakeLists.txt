# Only the console is compiled for this machine. simulation/ carries the sources of the harness.
add_library(sheen_runtime STATIC console/console.c)
