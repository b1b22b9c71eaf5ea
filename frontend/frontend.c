// The front end from top to bottom: read the files, check the main node and what it reaches, check
// the rest, and lower.
#include "frontend/frontend.h"

#include "frontend/allowance.h"
#include "frontend/diagram/diagram.h"
#include "frontend/elaborate/elaborate.h"
#include "frontend/lower/lower.h"
#include "frontend/prompt/entry.h"

struct FrontendProgram {
    Checker checker;
    Resolver resolver;
    const Source *source;   // NULL at a prompt
    FrontendPrompt *prompt; // NULL for a file
    Scope *file;
    // The results of the work that runs on a budget.
    bool is_accepted;
    IrProgram *lowered;
};

// With a main node given, a mistake in a node that it does not reach need not stop the work.
static void demote_errors_since(Diagnostics *diagnostics, size_t first) {
    for (size_t i = first; i < diagnostics->reported.count; i++) {
        Diagnostic *diagnostic = diagnostics->reported.items[i];
        if (diagnostic->is_error) {
            diagnostic_demote(diagnostics, diagnostic);
            diagnostic_note(diagnostic, NO_SPAN,
                            "only a warning, since the main node does not use this");
        }
    }
}

// A node that nothing calls may be meant as the main node, so no `->` can be counted on to hide a
// nil in its outputs.
static void check_outputs_of_uncalled(Checker *checker) {
    FOR_EACH (definition, checker->definitions) {
        if (definition->is_listed && !definition->is_called) {
            check_outputs_are_initialised(checker, definition);
        }
    }
}

static FrontendProgram *program_create(const FrontendOptions *options, Diagnostics *diagnostics) {
    FrontendProgram *program = NEW(diagnostics->arena, FrontendProgram);
    program->checker = checker_create(diagnostics, options);
    program->resolver = resolver_create(&program->checker);
    return program;
}

// `errors` is how many had been reported before the program was loaded. A main node that the
// options name is checked first, so that the errors after it are those that it does not reach.
static bool check_loaded(FrontendProgram *program, size_t errors) {
    Checker *checker = &program->checker;
    Resolver *resolver = &program->resolver;
    const FrontendOptions *options = checker->options;
    Diagnostics *diagnostics = checker->diagnostics;
    if (resolver->loader.is_incomplete) {
        return false;
    }

    if (options->main_node != NULL) {
        MainNode main = elaborate_main_node(resolver, program->file, program->source);
        if (main.definition != NULL) {
            check_outputs_are_initialised(checker, main.definition);
        }
        lower_to_check(checker);
    }
    size_t reached = diagnostics->reported.count;
    elaborate_all(resolver, program->file);
    lower_to_check(checker);
    if (options->main_node == NULL || diagnostics->strict) {
        check_outputs_of_uncalled(checker);
    } else {
        demote_errors_since(diagnostics, reached);
    }
    if (diagnostics->error_count > errors) {
        return false;
    }
    check_expansion_limit(checker);
    return true;
}

static void load_and_check(void *context) {
    FrontendProgram *program = context;
    size_t errors = program->checker.diagnostics->error_count;
    program->file = program->prompt != NULL
                        ? prompt_load(&program->resolver, program->prompt)
                        : elaborate_module(&program->resolver, program->source, NO_SPAN);
    program->is_accepted = check_loaded(program, errors);
}

static FrontendProgram *check(FrontendProgram *program) {
    allowance_run(program->checker.diagnostics, 0, load_and_check, program);
    return program->is_accepted ? program : NULL;
}

FrontendProgram *frontend_check(const Source *source, const FrontendOptions *options,
                                Diagnostics *diagnostics) {
    FrontendProgram *program = program_create(options, diagnostics);
    program->source = source;
    PUSH(diagnostics->arena, program->resolver.loader.files_read, source->path);
    return check(program);
}

FrontendProgram *frontend_check_prompt(FrontendPrompt *prompt, const FrontendOptions *options,
                                       Diagnostics *diagnostics) {
    FrontendProgram *program = program_create(options, diagnostics);
    program->prompt = prompt;
    return check(program);
}

Strings frontend_files(const FrontendProgram *program) {
    return program->resolver.loader.files_read;
}

const char *frontend_signatures(const FrontendProgram *program) {
    const Checker *checker = &program->checker;
    TextBuilder text = {.arena = checker->arena};
    FOR_EACH (definition, checker->definitions) {
        if (!definition->is_listed || definition->is_faulty) {
            continue;
        }
        TypePrinter types = {
            .arena = checker->arena, .options = checker->options, .language = definition->language};
        text_append(&text, "val %s : %s\n", definition->name, type_text(&types, definition->type));
        text_append(&text, "val %s :: %s\n", definition->name,
                    shape_text(checker->arena, definition->clock, definition->type));
    }
    return text_finish(&text);
}

// The main node, once its outputs are checked for nils. After an error its definition is NULL.
static MainNode checked_main_node(FrontendProgram *program) {
    Diagnostics *diagnostics = program->checker.diagnostics;
    size_t errors = diagnostics->error_count;
    MainNode main = elaborate_main_node(&program->resolver, program->file, program->source);
    if (main.definition == NULL) {
        return main;
    }
    check_outputs_are_initialised(&program->checker, main.definition);
    if (main.definition->linkage != IR_DEFINED) {
        report_error(diagnostics, DIAGNOSTIC_NAME, main.definition->span,
                     "`%s` is external, so it cannot be the main node; choose another with %s",
                     main.name, frontend_main_node_option(program->checker.options));
    }
    return diagnostics->error_count > errors ? (MainNode){0} : main;
}

const char *frontend_diagram(FrontendProgram *program) {
    MainNode main = checked_main_node(program);
    return main.definition == NULL
               ? NULL
               : diagram_text(program->checker.arena, main.definition, main.name);
}

static void lower_main_node(void *context) {
    FrontendProgram *program = context;
    MainNode main = checked_main_node(program);
    if (main.definition != NULL) {
        program->lowered = lower_program(&program->checker, main.definition, main.name);
    }
}

IrProgram *frontend_lower(FrontendProgram *program) {
    program->lowered = NULL;
    allowance_run(program->checker.diagnostics, program->checker.token_count, lower_main_node,
                  program);
    return program->lowered;
}
