// What is made from the table of options: the parser of arguments, the help, the manual page, and
// completion. All that is printed here goes to standard output.
#pragma once

#include "cli/common/command.h"

// arguments.c

// Fills the invocation's options from the words after the command's name, which end with NULL.
// Options go before or after the file, as `--name value`, `--name=value`, `-o value` or `-ovalue`.
Status parse_arguments(Invocation *invocation, char *const *words);

// help.c

void print_overview(Commands commands);
void print_command_help(Arena *arena, const Command *command);
void print_version(void);

// completion.c

// `sheen --complete WORD...`, which the shells' scripts in packaging/completion call.
// Says what may stand in place of the last word. The first line is `sources`, `files` or `folders`,
// which the shell lists, or else `words`; then each line has a word, and perhaps a tab and its
// help.
void print_completions(Arena *arena, Commands commands, char *const *words);

// man_page.c

// `sheen --roff`: the commands and their options, which the build puts in packaging/sheen.1.in.
void print_roff(Arena *arena, Commands commands);
