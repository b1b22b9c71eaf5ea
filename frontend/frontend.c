// The front end from top to bottom: read the files, check the main node and what it reaches, check
// the rest, and lower.
#include "frontend/frontend.h"

#include "frontend/allowance.h"
#include "frontend/diagram/diagram.h"
#include "frontend/elaborate/elaborate.h"
#include "frontend/lower/lower.h"
#include "frontend/prompt/entry.h"

struct Program {
    Checker checker;
    Resolver resolver;
    Scope *file;
    const Source *source;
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

static void check_outputs_of_uncalled(Checker *checker) {
    FOR_EACH (definition, checker->definitions) {
        if (definition->is_listed && !definition->is_called) {
            check_outputs_are_initialised(checker, definition);
        }
    }
}

static Program *program_create(const FrontendOptions *options, Diagnostics *diagnostics) {
    Program *program = NEW(diagnostics->arena, Program);
    program->checker = checker_create(diagnostics, options);
    program->resolver = resolver_create(&program->checker);
    return program;
}

// `errors` is how many had been reported before the program was loaded. A main node that the
// options name is checked first, so that the errors after it are those that it does not reach.
static bool check_loaded(Program *program, size_t errors) {
    Checker *checker = &program->checker;
    Resolver *resolver = &program->resolver;
    const FrontendOptions *options = checker->options;
    Diagnostics *diagnostics = checker->diagnostics;
    if (resolver->loader.is_incomplete) {
        return false;
    }

    if (options->main_node != NULL) {
        MainNode main = find_main_node(resolver, program->file, program->source);
        if (main.definition != NULL) {
            check_outputs_are_initialised(checker, main.definition);
        }
        check_by_lowering(checker);
    }
    size_t reached = diagnostics->reported.count;
    resolve_everything(resolver, program->file);
    check_by_lowering(checker);
    if (options->main_node == NULL || diagnostics->strict) {
        check_outputs_of_uncalled(checker);
    } else {
        demote_errors_since(diagnostics, reached);
    }
    if (diagnostics->error_count > errors) {
        return false;
    }
    warn_of_unexpanded(checker);
    return true;
}

typedef struct {
    Program *program;
    Prompt *prompt; // NULL for a file
    bool is_accepted;
} Checking;

static void load_and_check(void *context) {
    Checking *checking = context;
    Program *program = checking->program;
    size_t errors = program->checker.diagnostics->error_count;
    program->file = checking->prompt != NULL ? load_prompt(&program->resolver, checking->prompt)
                                             : load_program(&program->resolver, program->source);
    checking->is_accepted = check_loaded(program, errors);
}

static Program *check(Program *program, Prompt *prompt) {
    Checking checking = {.program = program, .prompt = prompt};
    run_within_allowance(program->checker.diagnostics, 0, load_and_check, &checking);
    return checking.is_accepted ? program : NULL;
}

Program *frontend_check(const Source *source, const FrontendOptions *options,
                        Diagnostics *diagnostics) {
    Program *program = program_create(options, diagnostics);
    program->source = source;
    PUSH(diagnostics->arena, program->resolver.loader.files_read, source->path);
    return check(program, NULL);
}

Program *frontend_check_prompt(Prompt *prompt, const FrontendOptions *options,
                               Diagnostics *diagnostics) {
    return check(program_create(options, diagnostics), prompt);
}

IrNames frontend_files(const Program *program) {
    return program->resolver.loader.files_read;
}

const char *frontend_signatures(const Program *program) {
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

// Has no definition if it reported an error.
static MainNode checked_main_node(Program *program) {
    Diagnostics *diagnostics = program->checker.diagnostics;
    size_t errors = diagnostics->error_count;
    MainNode main = find_main_node(&program->resolver, program->file, program->source);
    if (main.definition == NULL) {
        return main;
    }
    check_outputs_are_initialised(&program->checker, main.definition);
    if (main.definition->linkage != IR_DEFINED) {
        report_error(diagnostics, DIAGNOSTIC_NAME, main.definition->span,
                     "`%s` is external, so it cannot be the main node; choose another with %s",
                     main.name, node_chooser(program->checker.options));
    }
    return diagnostics->error_count > errors ? (MainNode){0} : main;
}

const char *frontend_diagram(Program *program) {
    MainNode main = checked_main_node(program);
    return main.definition == NULL
               ? NULL
               : diagram_text(program->checker.arena, main.definition, main.name);
}

typedef struct {
    Program *program;
    IrProgram *lowered;
} Lowering;

static void lower_main_node(void *context) {
    Lowering *lowering = context;
    MainNode main = checked_main_node(lowering->program);
    if (main.definition != NULL) {
        lowering->lowered = lower_program(&lowering->program->checker, main.definition, main.name);
    }
}

IrProgram *frontend_lower(Program *program) {
    Lowering lowering = {.program = program};
    run_within_allowance(program->checker.diagnostics, program->checker.token_count,
                         lower_main_node, &lowering);
    return lowering.lowered;
}
