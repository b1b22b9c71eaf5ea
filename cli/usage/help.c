// `--help` and `--version`. An option's text is wrapped in a column beside its name.
#include "cli/usage/usage.h"

#include <string.h>

enum {
    HELP_COLUMN = 22,
    HELP_GAP = 2, // between an option and its text
    HELP_WIDTH = 80,
};

void print_overview(Commands commands) {
    puts("sheen compiles synchronous programs, to run here or on a microcontroller.\n"
         "\n"
         "Usage: sheen COMMAND FILE [OPTIONS]\n"
         "\n"
         "Commands:");
    FOR_EACH (command, commands) {
        printf("  %-11s%s\n", command->name, command->summary);
    }
    puts("\n`sheen COMMAND --help` lists a command's options, and `sheen --version` prints the\n"
         "versions of sheen and LLVM.");
}

static void print_wrapped(const char *text) {
    size_t column = HELP_COLUMN;
    for (bool is_first = true; *text; is_first = false) {
        size_t length = strcspn(text, " ");
        if (!is_first && column + 1 + length > HELP_WIDTH) {
            printf("\n%*s", HELP_COLUMN, "");
            column = HELP_COLUMN;
        } else if (!is_first) {
            putchar(' ');
            column++;
        }
        printf("%.*s", (int)length, text);
        column += length;
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void print_option(Arena *arena, const Option *option) {
    const char *value_name = option->value_name ? option->value_name : "";
    const char *heading =
        text_format(arena, "  %s%s%s", option->name, *value_name ? " " : "", value_name);
    if (strlen(heading) + HELP_GAP > HELP_COLUMN) {
        puts(heading);
        heading = "";
    }
    printf("%-*s", HELP_COLUMN, heading);
    print_wrapped(option->help);
    Strings choices = option_choices(arena, option);
    if (choices.count > 0) {
        printf("%*s", HELP_COLUMN, "");
        print_wrapped(text_format(arena, "%s is %s", value_name, choices_text(arena, choices)));
    }
}

void print_command_help(Arena *arena, const Command *command) {
    printf("Usage: sheen %s %s [OPTIONS]\n\n%s\n\nOptions:\n", command->name,
           command->is_file_optional ? "[FILE]" : "FILE", command->description);
    OptionList options = options_of(arena, command->bit);
    FOR_EACH (option, options) {
        print_option(arena, option);
    }
    printf("\nExample:\n  %s\n", command->example);
}

void print_version(void) {
    printf("sheen " SHEEN_VERSION " (LLVM %s)\n", backend_llvm_version());
}
