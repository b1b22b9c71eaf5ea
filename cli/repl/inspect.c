// Commands that only look. Each works on a model of its own, which it then throws away.
#include "cli/common/messages.h"
#include "cli/common/stages.h"
#include "cli/common/timing_report.h"
#include "cli/repl/repl.h"
#include "cli/repl/variables.h"
#include "ir/expand.h"
#include "ir/text/print.h"

#include <string.h>

#define USUAL_MICROCONTROLLER "cortex-m4f"

const char *signature_lines(Arena *arena, const Model *model, const char *name, bool with_clock) {
    const char *start = text_format(arena, "val %s : ", name);
    const char *found = NULL;
    for (const char *line = frontend_signatures(model->invocation.checked); *line;
         line += strcspn(line, "\n") + 1) {
        found = text_starts_with(line, start) ? line : found;
    }
    if (!found) {
        return "";
    }
    size_t length = strcspn(found, "\n") + 1;
    length += with_clock ? strcspn(found + length, "\n") + 1 : 0;
    return text_copy(arena, found, length);
}

const char *type_spelling(Arena *arena, const Model *model, const IrType *type) {
    const FrontendOptions *options = &model->invocation.options.frontend;
    if (type->kind == IR_TYPE_ARRAY) {
        return text_format(arena, "%s^%u", type_spelling(arena, model, type->element),
                           type->length);
    }
    if (type->kind == IR_TYPE_FLOAT && type->bits == options->real_bits) {
        return model->prompt.language == LANGUAGE_LUSTRE ? "real" : "float";
    }
    bool is_int =
        type->kind == IR_TYPE_INTEGER && type->is_signed && type->bits == options->int_bits;
    return is_int ? "int" : ir_type_text(arena, type);
}

static void print_types(const Model *model, IrVariables variables, const char *only) {
    FOR_EACH (variable, variables) {
        if (!only || text_equal(variable.name, only)) {
            printf("%s : %s\n", variable.name,
                   type_spelling(model->invocation.arena, model, variable.value->type));
        }
    }
}

static void print_variable_type(Repl *repl, const char *name) {
    Prompt prompt = current_prompt(repl);
    Model *model = model_compile(&repl->call.options, &prompt, SAY_ERRORS);
    IrProgram *program = model ? model_lower(model, repl->view->node, SAY_ERRORS) : NULL;
    if (program) {
        ir_expand_instances(program->main);
        add_former_names(program->main);
        keep_locals(program->main, (IrNames){.items = &name, .count = 1});
        print_types(model, program->main->inputs, name);
        print_types(model, program->main->outputs, name);
        print_types(model, program->main->locals, NULL);
    }
    model_destroy(model);
}

static void print_expression_type(Repl *repl, Request request) {
    Prompt prompt = prompt_showing(repl, expression_entry(repl, request));
    Model *model = model_compile(&repl->call.options, &prompt, SAY_NEWS);
    IrProgram *program = model ? model_lower(model, PROMPT_NODE, SAY_ERRORS) : NULL;
    if (program) {
        keep_locals(program->main, model->prompt.shown);
        IrVariables results = {0};
        FOR_EACH (local, program->main->locals) {
            if (local.span.source == LAST(model->prompt.entries).source) {
                PUSH(repl->call.arena, results, local);
            }
        }
        print_types(model, results.count > 0 ? results : program->main->locals, NULL);
    }
    model_destroy(model);
}

void command_type(Repl *repl, Request request) {
    Prompt prompt = current_prompt(repl);
    Model *model = model_compile(&repl->call.options, &prompt, SAY_ERRORS);
    if (!model) {
        return;
    }
    const char *signature = signature_lines(repl->call.arena, model, request.text, true);
    model_destroy(model);
    fputs(signature, stdout);
    if (repl->view && has_variable(repl->view, request.text)) {
        print_variable_type(repl, request.text);
    } else if (!*signature) {
        print_expression_type(repl, request);
    }
}

// What an expression shows must become outputs, or the optimiser would leave nothing of it.
static void give_outputs(const Model *model, IrProgram *program) {
    program->main->name = "it";
    keep_locals(program->main, model->prompt.shown);
    ir_observe(program, true);
}

static bool recurs(const IrProgram *program) {
    FOR_EACH (node, program->nodes) {
        if (node->linkage == IR_RECURSION) {
            return true;
        }
    }
    return false;
}

typedef void Inspection(Repl *repl, const IrProgram *program, const Target *target);

static void inspect(Repl *repl, const char *node, const Target *target, Inspection *inspection) {
    Prompt prompt = current_prompt(repl);
    Model *model = model_compile(&repl->call.options, &prompt, SAY_ERRORS);
    IrProgram *program = model ? model_lower(model, node, SAY_ERRORS) : NULL;
    if (program && recurs(program)) {
        failure(&repl->call, "`%s` recurs without bound, so it can only be stepped", node);
    } else if (program) {
        if (text_equal(node, PROMPT_NODE)) {
            give_outputs(model, program);
        }
        optimise(&model->invocation, program, target, false);
        inspection(repl, program, target);
    }
    model_destroy(model);
}

// The one that is named, else that of --target, else `usual`. NULL if it reported an error.
static const Target *choose_target(Repl *repl, Request request, const char *usual) {
    if (!*request.text && repl->call.options.target) {
        return repl->call.options.target;
    }
    IrNames names = {0};
    for (size_t i = 0; i < target_count(); i++) {
        if (text_equal(target_at(i)->name, *request.text ? request.text : usual)) {
            return target_at(i);
        }
        PUSH(repl->call.arena, names, target_at(i)->name);
    }
    refuse_name(repl, request, request.text, strlen(request.text), "target", names);
    return NULL;
}

static void print_ir(Repl *repl, const IrProgram *program, const Target *target) {
    (void)repl;
    (void)target;
    ir_print_program(stdout, program);
}

void command_ir(Repl *repl, Request request) {
    if (*request.text && !model_definer(repl->model, request.text)) {
        refuse_name(repl, request, request.text, strlen(request.text), "node",
                    model_nodes(repl->call.arena, repl->model));
    } else if (!*request.text && !repl->view) {
        failure(&repl->call, "there is no current node, so name one: `:ir NODE`");
    } else {
        inspect(repl, *request.text ? request.text : repl->view->node,
                chosen_target(&repl->call.options), print_ir);
    }
}

static void print_assembly(Repl *repl, const IrProgram *program, const Target *target) {
    CompileOptions options = {
        .target = target, .level = repl->call.options.level, .output = OUTPUT_ASSEMBLY};
    Compiled compiled = compile_program(program, &options);
    if (compiled.error) {
        failure(&repl->call, "%s", compiled.error);
    } else {
        fwrite(compiled.bytes, 1, compiled.size, stdout);
    }
}

void command_asm(Repl *repl, Request request) {
    const Target *target = choose_target(repl, request, target_native()->name);
    if (target) {
        inspect(repl, repl->view->node, target, print_assembly);
    }
}

static void print_timing(Repl *repl, const IrProgram *program, const Target *target) {
    TimingOptions options = {.target = target, .level = repl->call.options.level};
    TimingReport report = {
        .node = program->main->name, .target = target, .timing = timing_analyse(program, &options)};
    if (report.timing.error) {
        failure(&repl->call, "%s", report.timing.error);
    } else {
        timing_print(repl->call.arena, &report, stdout);
    }
}

void command_timing(Repl *repl, Request request) {
    const Target *target = choose_target(repl, request, USUAL_MICROCONTROLLER);
    if (target && !timing_knows_target(target)) {
        failure(&repl->call, "a bound needs a microcontroller, as in `:timing %s`",
                USUAL_MICROCONTROLLER);
    } else if (target) {
        inspect(repl, repl->view->node, target, print_timing);
    }
}
