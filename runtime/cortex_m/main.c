// The harness that steps a node under QEMU, for the host. It sends one byte when it is ready. Then,
// for each struct of inputs that it receives, it sends the struct of outputs and a word, which
// names a failed assertion.
//
// If it is compiled with a timer, it measures instead: the word is the step's count of
// instructions, and a last word after the last step is the depth of the stack.
#include "meter.h"
#include "node.h"
#include "semihosting.h"

uint32_t sheen_failed_assertion;

static _Alignas(8) char reply[OUTPUT_SIZE + sizeof(uint32_t)];

#ifdef TIMER_HERTZ

static void begin(void) {
    sheen_meter_start();
}

static uint32_t step(void) {
    return sheen_meter_count(NODE_STEP, state, inputs, reply);
}

static void end(uintptr_t to_host) {
    uint32_t depth = sheen_meter_stack();
    semihosting_transfer(SEMIHOSTING_WRITE, to_host, &depth, sizeof depth);
}

#else

static void begin(void) {
}

static uint32_t step(void) {
    sheen_failed_assertion = 0;
    NODE_STEP(state, inputs, reply);
    return sheen_failed_assertion;
}

static void end(uintptr_t to_host) {
    (void)to_host;
}

#endif

int main(void) {
    uintptr_t from_host = semihosting_open(CONSOLE_INPUT);
    uintptr_t to_host = semihosting_open(CONSOLE_OUTPUT);
    start_node();
    begin();
    bool is_connected = semihosting_transfer(SEMIHOSTING_WRITE, to_host, reply, 1);
    while (is_connected &&
           semihosting_transfer(SEMIHOSTING_READ, from_host, inputs, sizeof inputs)) {
        uint32_t word = step();
        flush_user_output();
        __builtin_memcpy(reply + OUTPUT_SIZE, &word, sizeof word);
        is_connected = semihosting_transfer(SEMIHOSTING_WRITE, to_host, reply, sizeof reply);
    }
    end(to_host);
    return 0;
}
