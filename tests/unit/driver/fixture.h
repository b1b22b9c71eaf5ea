// Short ways to libsheen's handles, for tests. Each fails the test if its call fails.
#pragma once

#include <criterion/criterion.h>
#include <sheen.h>
#include <string.h>

#define OPTIONS(...) ((const sheen_option[]){__VA_ARGS__, {NULL, NULL}})

// The list that the current test's calls add to. A suite names these as its `init` and `fini`.
extern sheen_diagnostics *reported;
void open_list(void);
void close_list(void);

// Fails unless the last diagnostic is of this kind, and its message holds the words.
const sheen_diagnostic *expect_last(const char *kind, const char *words);

sheen_program *program_of(const char *path, const char *text, const sheen_option *options);
// The program has been freed already.
sheen_node *node_of(const char *path, const char *text, const sheen_option *options);
