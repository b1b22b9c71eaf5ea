// Writes the table of options in roff: first those of every command, then each command's own.
#include "cli/usage/usage.h"

// Escapes a text for roff, and makes bold what it has in backticks.
static void print_escaped(const char *text) {
    bool is_bold = false;
    for (const char *next = text; *next; next++) {
        bool starts_line = next == text || next[-1] == '\n';
        if (starts_line && (*next == '.' || *next == '\'')) {
            fputs("\\&", stdout);
        }
        if (*next == '`') {
            is_bold = !is_bold;
            fputs(is_bold ? "\\fB" : "\\fR", stdout);
        } else if (*next == '-') {
            fputs("\\-", stdout);
        } else if (*next == '\\') {
            fputs("\\e", stdout);
        } else {
            putchar(*next);
        }
    }
}

static void print_line(const char *text) {
    print_escaped(text);
    putchar('\n');
}

static void print_option(Arena *arena, const Option *option) {
    puts(".TP");
    print_escaped(text_format(arena, "`%s`", option->name));
    if (option->value_name) {
        printf(" \\fI%s\\fR", option->value_name);
    }
    putchar('\n');
    print_line(option->help);
    Strings choices = option_choices(arena, option);
    if (choices.count > 0) {
        printf(".br\n\\fI%s\\fR is ", option->value_name);
        print_line(choices_text(arena, choices));
    }
}

static void print_command(Arena *arena, const Command *command) {
    printf(".SS sheen %s %s\n", command->name, command->is_file_optional ? "[FILE]" : "FILE");
    print_line(command->description);
    puts(".TP\nExample:");
    print_line(command->example);
    OptionList options = options_of(arena, command->bit);
    FOR_EACH (option, options) {
        if (option->commands != FOR_ALL) {
            print_option(arena, option);
        }
    }
}

void print_roff(Arena *arena, Commands commands) {
    puts(".SH OPTIONS\nEvery command takes these.");
    OptionList common = options_of(arena, FOR_ALL);
    FOR_EACH (option, common) {
        print_option(arena, option);
    }
    puts(".SH COMMANDS");
    FOR_EACH (command, commands) {
        print_command(arena, command);
    }
}
