#include "cli/common/stages.h"

#include "cli/common/messages.h"
#include "ir/passes/pipeline.h"
#include "llvm_backend/c_interface/names.h"
#include "llvm_backend/target/real_warnings.h"

#include <errno.h>
#include <string.h>

Program *check_source(Invocation *invocation) {
    const Options *options = &invocation->options;
    const Source *source = source_read(invocation->arena, options->file);
    if (!source && errno == EFBIG) {
        const Source *unread = source_from_text(invocation->arena, options->file, "", 0);
        report_large_source(&invocation->diagnostics, (Span){.source = unread}, options->file);
        flush_diagnostics(invocation);
        return NULL;
    }
    if (!source) {
        failure(invocation, "cannot read `%s`: %s", options->file, strerror(errno));
        return NULL;
    }
    Program *program = frontend_check(source, &options->frontend, &invocation->diagnostics);
    flush_diagnostics(invocation);
    invocation->files_read = program ? frontend_files(program) : (IrNames){0};
    invocation->checked = program;
    return program;
}

IrProgram *lower_source(Invocation *invocation) {
    Program *program = check_source(invocation);
    IrProgram *lowered = program ? frontend_lower(program) : NULL;
    if (lowered && !c_check_externals(lowered, &invocation->diagnostics)) {
        lowered = NULL;
    }
    flush_diagnostics(invocation);
    return lowered;
}

IrProgram *lower_for_firmware(Invocation *invocation) {
    IrProgram *program = lower_source(invocation);
    for (size_t i = 0; program && i < program->nodes.count; i++) {
        const IrNode *node = program->nodes.items[i];
        if (node->linkage == IR_RECURSION) {
            Diagnostic *error =
                report_error(&invocation->diagnostics, DIAGNOSTIC_LIMIT, node->span,
                             "`%s` recurs without bound, which needs a heap", node->name);
            diagnostic_note(error, NO_SPAN, "only `sheen run` on this machine has one");
            flush_diagnostics(invocation);
            return NULL;
        }
    }
    return program;
}

IrProgram *lower_again(Invocation *invocation) {
    IrProgram *copy = frontend_lower(invocation->checked);
    if (copy) {
        invocation->diagnostics.reported.count = 0; // the first lowering gave the same warnings
    }
    return copy;
}

void optimise(Invocation *invocation, IrProgram *program, const Target *target,
              bool keep_assertions) {
    PipelineOptions pipeline = {
        .level = invocation->options.level,
        .costs = target_costs(target),
        .keep_assertions = keep_assertions,
        .assumes_assertions = invocation->options.assumes_assertions,
        .dump_after = invocation->options.dump_after,
        .time_passes = invocation->options.time_passes,
        .log = stderr,
    };
    ir_optimise(program, &pipeline);
    if (invocation->options.frontend.real_bits == 64) {
        warn_of_software_reals(program, target, &invocation->diagnostics);
    }
    warn_of_deviant_reals(program, target, &invocation->diagnostics);
    flush_diagnostics(invocation);
}
