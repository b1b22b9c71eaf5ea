// Replays the steps of inputs.bin on a real board, and measures each. The results are left in
// `sheen_results` for a debugger, and then printed through semihosting.
#include "meter.h"
#include "node.h"
#include "semihosting.h"

__asm__(".pushsection .rodata\n"
        "sheen_inputs: .incbin \"inputs.bin\"\n"
        ".popsection");
extern const char sheen_inputs[];

static _Alignas(8) char outputs[OUTPUT_SIZE];

volatile struct {
    const char *counter;
    uint32_t steps, min_cycles, mean_cycles, max_cycles, worst_step, stack_bytes;
} sheen_results;

// For the user to replace, with what sets the clock and the flash's wait states.
__attribute__((weak)) void sheen_set_up_board(void) {
}

static void measure(void) {
    start_node();
    sheen_results.counter = sheen_meter_start();
    sheen_results.min_cycles = UINT32_MAX;
    uint64_t total = 0;
    for (uint32_t step = 1; step <= STEP_COUNT; step++) {
        // Inputs are read from RAM, as they would be in an application.
        __builtin_memcpy(inputs, sheen_inputs + ((step - 1) * sizeof inputs), sizeof inputs);
        uint32_t cycles = sheen_meter_count(NODE_STEP, state, inputs, outputs);
        if (cycles < sheen_results.min_cycles) {
            sheen_results.min_cycles = cycles;
        }
        if (step == 1 || cycles > sheen_results.max_cycles) {
            sheen_results.max_cycles = cycles;
            sheen_results.worst_step = step;
        }
        total += cycles;
        sheen_results.steps = step;
    }
    bool is_whole = sheen_results.max_cycles != METER_OVERFLOW;
    sheen_results.mean_cycles = is_whole ? (uint32_t)(total / STEP_COUNT) : METER_OVERFLOW;
    sheen_results.stack_bytes = sheen_meter_stack();
}

static void print_figure(const char *name, uint32_t figure) {
    char text[sizeof "4294967295"] = {0};
    char *digits = text + sizeof text - 1;
    uint32_t rest = figure;
    do {
        *--digits = (char)('0' + (rest % 10));
        rest /= 10;
    } while (rest > 0);
    semihosting_print(name);
    semihosting_print(figure == METER_OVERFLOW ? "overflow" : digits);
    semihosting_print("\n");
}

int main(void) {
    sheen_set_up_board();
    measure();
    flush_user_output();
    semihosting_print("counter ");
    semihosting_print(sheen_results.counter);
    print_figure("\nsteps ", sheen_results.steps);
    print_figure("min_cycles ", sheen_results.min_cycles);
    print_figure("mean_cycles ", sheen_results.mean_cycles);
    print_figure("max_cycles ", sheen_results.max_cycles);
    print_figure("worst_step ", sheen_results.worst_step);
    print_figure("stack_bytes ", sheen_results.stack_bytes);
    return 0;
}
