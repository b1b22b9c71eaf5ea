// Looks at the last two words to tell whether a command, an option, a value or a source comes next.
#include "cli/usage/usage.h"

#include <string.h>

static void offer_commands(Commands commands) {
    puts("words");
    FOR_EACH (command, commands) {
        printf("%s\t%s\n", command->name, command->summary);
    }
    puts("--help\tlist the commands\n--version\tprint the versions of sheen and LLVM");
}

static void offer_choices(Arena *arena, const Option *option, const char *prefix) {
    Strings choices = option_choices(arena, option);
    FOR_EACH (choice, choices) {
        printf("%s%s\n", prefix, choice);
    }
}

static void offer_options(Arena *arena, OptionList options) {
    puts("words");
    FOR_EACH (option, options) {
        if (option_choices(arena, option).count > 0 && !text_starts_with(option->name, "--")) {
            offer_choices(arena, option, option->name);
        } else {
            printf("%s\t%s\n", option->name, option->help);
        }
    }
}

static void offer_values(Arena *arena, const Option *option) {
    const char *name = option->value_name;
    if (text_equal(name, "DIR")) {
        puts("folders");
    } else if (text_equal(name, "FILE") || text_equal(name, "TRACE") ||
               text_ends_with(name, ".json")) {
        puts("files");
    } else {
        puts("words");
        offer_choices(arena, option, "");
    }
}

// `words` starts with the command's name, and has at least one more.
static void offer_arguments(Arena *arena, OptionList options, char *const *words) {
    for (; words[2]; words++) {
        if (text_equal(words[1], "--")) {
            puts("sources");
            return;
        }
    }
    const char *last = words[1];
    bool has_equals = text_starts_with(last, "--") && strchr(last, '=');
    const char *name = has_equals ? text_copy(arena, last, strcspn(last, "=")) : words[0];
    const Option *option = option_find(options, name);
    if (option && option->value_name) {
        offer_values(arena, option);
    } else if (last[0] == '-' && !has_equals) {
        offer_options(arena, options);
    } else {
        puts(has_equals ? "words" : "sources");
    }
}

void print_completions(Arena *arena, Commands commands, char *const *words) {
    if (!words[0] || !words[1] || (text_equal(words[0], "help") && !words[2])) {
        offer_commands(commands);
        return;
    }
    FOR_EACH (command, commands) {
        if (text_equal(command->name, words[0])) {
            offer_arguments(arena, options_of(arena, command->bit), words);
            return;
        }
    }
    puts("words");
}
