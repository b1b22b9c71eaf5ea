#include "simulation/engines/board_image.h"

#include "ir/interface.h"

const char *compile_for_board(const EngineOptions *options, bool is_simulation,
                              ImageOptions *image) {
    const IrProgram *program = options->program;
    const Target *target = options->target;
    const Board *board = board_find(target->qemu_board);
    if (!board) {
        return text_format(program->arena, "there is no harness for %s", target->qemu_board);
    }
    Compiled object = compile_program(program, &(CompileOptions){
                                                   .target = target,
                                                   .level = options->level,
                                                   .output = OUTPUT_OBJECT,
                                                   .is_simulation = is_simulation,
                                               });
    IrInterface interface = ir_interface(program->main);
    CSymbols exported = c_exports(program, is_simulation);
    *image = (ImageOptions){
        .board = board,
        .gcc = target->gcc,
        .gcc_flags = target->gcc_flags,
        .object = object.bytes,
        .object_size = object.size,
        .step = exported.function,
        .reset = exported.reset,
        .is_measured = !is_simulation,
        .user_objects = options->linked.objects.items,
        .user_object_count = options->linked.objects.count,
        .defaults = options->linked.defaults.items,
        .default_count = options->linked.defaults.count,
        .console = options->linked.console,
        .state_size = object.state.size,
        .input_size = interface.inputs->size,
        .output_size = interface.outputs->size,
    };
    return object.error;
}
