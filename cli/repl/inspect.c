// The commands that print something about the program and change nothing. Each compiles a model of
// its own, because optimising rewrites it.
#include "cli/repl/repl.h"

#include "cli/common/timing_report.h"

#include <string.h>

#define USUAL_MICROCONTROLLER "cortex-m4f"

const char *signature_lines(Arena *arena, const Model *model, const char *name, bool with_clock) {
    const char *start = text_format(arena, "val %s : ", name);
    const char *found = NULL;
    for (const char *line = driver_signatures(&model->driver); *line;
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
    const FrontendOptions *options = &model->driver.options.frontend;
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
                   type_spelling(model->driver.arena, model, variable.value->type));
        }
    }
}

static void print_variable_type(Repl *repl, const char *name) {
    Model *model = repl_recompile(repl);
    IrProgram *program = model ? model_lower(model, repl->view->node, PRINT_ERRORS) : NULL;
    if (program) {
        driver_expand_instances(program->main);
        driver_keep_locals(program->main, (Strings){.items = &name, .count = 1});
        print_types(model, program->main->inputs, name);
        print_types(model, program->main->outputs, name);
        print_types(model, program->main->locals, NULL);
    }
    model_destroy(model);
}

static void print_expression_type(Repl *repl, Request request) {
    FrontendPrompt prompt = prompt_showing(repl, expression_entry(repl, request));
    Model *model = model_compile(&repl->call.driver, &prompt, PRINT_NEW_WARNINGS);
    IrProgram *program = model ? model_lower(model, PROMPT_NODE, PRINT_ERRORS) : NULL;
    if (program) {
        driver_keep_locals(program->main, model->prompt.shown);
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
    Model *model = repl_recompile(repl);
    if (!model) {
        return;
    }
    const char *signature = signature_lines(repl->call.arena, model, request.text, true);
    model_destroy(model);
    fputs(signature, stdout);
    if (repl->view && view_has_variable(repl->view, request.text)) {
        print_variable_type(repl, request.text);
    } else if (!*signature) {
        print_expression_type(repl, request);
    }
}

typedef void Inspection(Driver *driver, IrProgram *program);

// Lowers a node and hands it to `inspection`. The results of an expression first become outputs, or
// the optimiser would leave nothing of it.
static void inspect(Repl *repl, const char *node, const BackendTarget *target,
                    Inspection *inspection) {
    Model *model = repl_recompile(repl);
    IrProgram *program = model ? model_lower(model, node, PRINT_ERRORS) : NULL;
    if (program && ir_find_recursion(program)) {
        print_failure(&repl->call, "`%s` recurs without bound, so it can only be stepped", node);
    } else if (program) {
        if (text_equal(node, PROMPT_NODE)) {
            program->main->name = "it";
            driver_output_locals(program, model->prompt.shown);
        }
        model->driver.options.target = target;
        model->driver.end_stage = print_diagnostics;
        inspection(&model->driver, program);
        print_diagnostics(&model->driver.diagnostics);
    }
    model_destroy(model);
}

// The target that the request names, else that of --target, else `usual`. Returns NULL after
// reporting an unknown name.
static const BackendTarget *choose_target(Repl *repl, Request request, const char *usual) {
    if (!*request.text && repl->call.driver.options.target) {
        return repl->call.driver.options.target;
    }
    const BackendTarget *target = backend_target_find(*request.text ? request.text : usual);
    if (!target) {
        refuse_name(repl, request, request.text, strlen(request.text), "target",
                    driver_target_names(repl->call.arena, NULL));
    }
    return target;
}

static void print_code(Driver *driver, IrProgram *program, DriverEmit form) {
    driver->options.emit = form;
    DriverOutput output;
    if (driver_build(driver, program, &output)) {
        fwrite(output.bytes, 1, output.size, stdout);
    }
}

static void print_ir(Driver *driver, IrProgram *program) {
    print_code(driver, program, DRIVER_EMIT_IR);
}

void command_ir(Repl *repl, Request request) {
    if (*request.text && !model_definer(repl->model, request.text)) {
        refuse_name(repl, request, request.text, strlen(request.text), "node",
                    model_nodes(repl->call.arena, repl->model));
    } else if (!*request.text && !repl->view) {
        print_failure(&repl->call, "there is no current node, so name one: `:ir NODE`");
    } else {
        inspect(repl, *request.text ? request.text : repl->view->node,
                driver_target(&repl->call.driver), print_ir);
    }
}

static void print_assembly(Driver *driver, IrProgram *program) {
    print_code(driver, program, DRIVER_EMIT_ASSEMBLY);
}

void command_asm(Repl *repl, Request request) {
    const BackendTarget *target = choose_target(repl, request, backend_target_native()->name);
    if (target) {
        inspect(repl, repl->view->node, target, print_assembly);
    }
}

static void print_timing(Driver *driver, IrProgram *program) {
    TimingReport report = {.node = program->main->name, .target = driver->options.target};
    if (driver_bound(driver, program, &report.timing)) {
        timing_print(driver->arena, &report, stdout);
    }
}

void command_timing(Repl *repl, Request request) {
    const BackendTarget *target = choose_target(repl, request, USUAL_MICROCONTROLLER);
    if (target && !backend_can_bound(target)) {
        print_failure(&repl->call, "a bound needs a microcontroller, as in `:timing %s`",
                      USUAL_MICROCONTROLLER);
    } else if (target) {
        inspect(repl, repl->view->node, target, print_timing);
    }
}
