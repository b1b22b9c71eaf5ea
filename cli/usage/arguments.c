#include "cli/usage/arguments.h"

#include "cli/common/messages.h"
#include "llvm_backend/target/custom.h"
#include "support/suggestion.h"

#include <string.h>

static bool is_long(const char *word) {
    return text_starts_with(word, "--");
}

// The row that parses it, or NULL if the command has no such option.
static const Option *find_option(const Command *command, const char *name) {
    const Option *parser = NULL;
    for (size_t i = 0; option_at(i); i++) {
        const Option *option = option_at(i);
        if (text_equal(option->name, name)) {
            parser = option->set ? option : parser;
            if (option->commands & command->bit) {
                return parser;
            }
        }
    }
    return NULL;
}

// An option of this command that is spelt nearly so, or with one dash, or that starts so.
static const char *nearest_option(const Invocation *invocation, const char *word) {
    const char *bare = word + strspn(word, "-");
    Suggestion suggestion = {.written = text_copy(invocation->arena, bare, strcspn(bare, "="))};
    for (size_t i = 0; option_at(i); i++) {
        const Option *option = option_at(i);
        if (!(option->commands & invocation->command->bit) || !is_long(option->name)) {
            continue;
        }
        if (*suggestion.written && text_starts_with(option->name + 2, suggestion.written)) {
            return option->name;
        }
        suggestion_offer(&suggestion, option->name + 2);
    }
    return suggestion.best ? suggestion.best - 2 : NULL;
}

static Status refuse_option(const Invocation *invocation, const char *word) {
    return usage_error(invocation, "`sheen %s` has no option `%s`%s", invocation->command->name,
                       word, did_you_mean(invocation->arena, nearest_option(invocation, word)));
}

static Status choose(const Invocation *invocation, const Option *option, OptionValue *value) {
    Words choices = option->choices(invocation->arena);
    Suggestion suggestion = {.written = value->text};
    FOR_EACH (choice, choices) {
        if (text_equal(choice, value->text)) {
            value->choice = choice_index;
            return STATUS_DONE;
        }
        suggestion_offer(&suggestion, choice);
    }
    return usage_error(invocation, "`%s` takes %s, not `%s`%s", option->name,
                       list_of_choices(invocation->arena, choices), value->text,
                       did_you_mean(invocation->arena, suggestion.best));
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
    OptionValue value = {.arena = invocation->arena, .text = text};
    if (option->choices && choose(invocation, option, &value) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    const char *wanted = option->set(&invocation->options, value);
    return wanted ? usage_error(invocation, "`%s` takes %s, not `%s`", option->name, wanted, text)
                  : STATUS_DONE;
}

// Moves `*next` past the option's value, if that is a word of its own.
static Status parse_option(Invocation *invocation, const char *word, char *const **next) {
    size_t name_length = is_long(word) ? strcspn(word, "=") : 2;
    const Option *option =
        find_option(invocation->command, text_copy(invocation->arena, word, name_length));
    if (!option) {
        return refuse_option(invocation, word);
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
    if (invocation->options.file) {
        return usage_error(invocation, "`sheen %s` takes one file, but got `%s` and `%s`",
                           invocation->command->name, invocation->options.file, word);
    }
    invocation->options.file = word;
    return STATUS_DONE;
}

static Status resolve_target(Invocation *invocation) {
    Options *options = &invocation->options;
    const char *error = NULL;
    if (options->triple || options->cpu) {
        if (options->target) {
            return usage_error(invocation, "`--target` cannot go with `--triple` or `--cpu`, which "
                                           "describe a target of their own");
        }
        options->target = target_custom(invocation->arena, options->triple, options->cpu,
                                        options->features, &error);
    } else if (options->features) {
        options->target =
            target_refine(invocation->arena, chosen_target(options), options->features, &error);
    }
    if (error) {
        return usage_error(invocation, "%s", error);
    }
    if (options->target && options->target->exceeds_core && invocation->command->bit != FOR_BUILD) {
        return usage_error(invocation,
                           "`%s` needs hardware that %s lacks, so sheen can only build for it",
                           options->features, options->target->name);
    }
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
    if (!invocation->options.file && !invocation->command->is_file_optional) {
        return usage_error(invocation, "`sheen %s` needs a source file", invocation->command->name);
    }
    return resolve_target(invocation);
}
