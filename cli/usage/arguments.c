// Reads the words in order, and looks each option up in the table. The first mistake ends the
// parsing.
#include "cli/usage/usage.h"

#include "support/suggestion.h"

#include <string.h>

static bool is_long(const char *word) {
    return text_starts_with(word, "--");
}

// The long option that the word was probably meant to be: one that it begins, or one that is spelt
// nearly the same, however many dashes it has.
static const char *nearest_option(Arena *arena, OptionList options, const char *word) {
    const char *bare = word + strspn(word, "-");
    Suggestion suggestion = {.written = text_copy(arena, bare, strcspn(bare, "="))};
    FOR_EACH (option, options) {
        if (!is_long(option->name)) {
            continue;
        }
        if (*suggestion.written && text_starts_with(option->name + 2, suggestion.written)) {
            return option->name;
        }
        suggestion_offer(&suggestion, option->name + 2);
    }
    return suggestion.best ? suggestion.best - 2 : NULL;
}

// Returns NULL, or a complaint about the value.
static const char *store(Invocation *invocation, const Option *option, const char *text) {
    Arena *arena = invocation->arena;
    if (!option->set) {
        return driver_set_option(&invocation->driver, option->name, text);
    }
    OptionValue value = {.arena = arena, .text = text};
    const char *complaint =
        option->choices
            ? choices_find(arena, option->name, option->choices(arena), text, &value.choice)
            : NULL;
    const char *wanted = complaint ? NULL : option->set(&invocation->options, value);
    return wanted ? text_format(arena, "`%s` takes %s, not `%s`", option->name, wanted, text)
                  : complaint;
}

// `text` is NULL if no value was given.
static Status apply(Invocation *invocation, const Option *option, const char *text) {
    if (!option->value_name && text) {
        return usage_error(invocation, "`%s` takes no value", option->name);
    }
    if (option->value_name && (!text || !*text)) {
        return usage_error(invocation, "`%s` needs a value: %s %s", option->name, option->name,
                           option->value_name);
    }
    return refuse_usage(invocation, store(invocation, option, text));
}

// Moves `*next` past the option's value, if that is a word of its own.
static Status parse_option(Invocation *invocation, const char *word, char *const **next) {
    size_t name_length = is_long(word) ? strcspn(word, "=") : 2;
    Arena *arena = invocation->arena;
    OptionList options = options_of(arena, invocation->command->bit);
    const Option *option = option_find(options, text_copy(arena, word, name_length));
    if (!option) {
        return usage_error(invocation, "`sheen %s` has no option `%s`%s", invocation->command->name,
                           word, choices_hint(arena, nearest_option(arena, options, word)));
    }
    const char *value = NULL;
    if (word[name_length] != '\0') {
        value = word + name_length + is_long(word);
    } else if (option->value_name && **next && !is_long(**next)) {
        value = *(*next)++;
    }
    return apply(invocation, option, value);
}

static Status set_file(Invocation *invocation, const char *word) {
    if (invocation->driver.options.file) {
        return usage_error(invocation, "`sheen %s` takes one file, but got `%s` and `%s`",
                           invocation->command->name, invocation->driver.options.file, word);
    }
    invocation->driver.options.file = word;
    return STATUS_DONE;
}

Status parse_arguments(Invocation *invocation, char *const *words) {
    bool takes_options = true;
    Status status = STATUS_DONE;
    while (*words && status == STATUS_DONE && !invocation->options.wants_help) {
        const char *word = *words++;
        if (!takes_options || word[0] != '-' || word[1] == '\0') {
            status = set_file(invocation, word);
        } else if (text_equal(word, "--")) {
            takes_options = false;
        } else {
            status = parse_option(invocation, text_equal(word, "-h") ? "--help" : word, &words);
        }
    }
    if (status != STATUS_DONE || invocation->options.wants_help) {
        return status;
    }
    if (!invocation->driver.options.file && !invocation->command->is_file_optional) {
        return usage_error(invocation, "`sheen %s` needs a source file", invocation->command->name);
    }
    bool only_builds = invocation->command->bit == FOR_BUILD;
    return refuse_usage(invocation, driver_resolve_target(&invocation->driver, only_builds));
}
