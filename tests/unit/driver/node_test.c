// Ports, steps and states through sheen.h.
#include "tests/unit/driver/fixture.h"

#include <stdlib.h>

TestSuite(api_node, .init = open_list, .fini = close_list);

#define SUM "node sum(x: int) returns (y: int);\nlet assert x >= 0; y = x + (0 -> pre y); tel\n"

static int32_t step(sheen_node *node, int32_t input) {
    int32_t output = 0;
    cr_assert_eq(sheen_node_step(node, &input, &output, reported), SHEEN_OK);
    return output;
}

Test(api_node, steps_and_resets) {
    sheen_node *node = node_of("s.lus", SUM, NULL);
    cr_assert_str_eq(sheen_node_name(node), "sum");
    cr_assert(step(node, 2) == 2 && step(node, 3) == 5);
    cr_assert_eq(sheen_node_reset(node, reported), SHEEN_OK);
    cr_assert_eq(step(node, 4), 4);
    int32_t output = 0;
    cr_assert_eq(sheen_node_step(node, NULL, &output, reported), SHEEN_INVALID);
    sheen_node_free(node);
}

Test(api_node, a_batch_stops_after_a_failed_assertion_and_can_go_on) {
    sheen_node *node = node_of("s.lus", SUM, NULL);
    const int32_t inputs[] = {1, 2, -1, 10};
    int32_t outputs[4] = {0};
    size_t done = 0;
    cr_assert_eq(step(node, 100), 100);
    cr_assert_eq(sheen_node_run(node, inputs, outputs, 4, &done, reported), SHEEN_ASSERTION_FAILED);
    cr_assert_eq(done, 3);
    cr_assert_arr_eq(outputs, ((int32_t[]){101, 103, 102, 0}), sizeof outputs);
    cr_assert_eq(expect_last("trace", "failed at step 4")->location->line, 2);
    cr_assert_eq(sheen_node_run(node, inputs + 3, outputs + 3, 1, &done, NULL), SHEEN_OK);
    cr_assert(done == 1 && outputs[3] == 112);
    sheen_node_free(node);
}

Test(api_node, a_node_without_inputs_takes_none) {
    sheen_node *node = node_of("n.ls", "let node count () = n where rec n = 0 fby (n + 1)", NULL);
    int32_t outputs[3];
    cr_assert_eq(sheen_node_run(node, NULL, outputs, 3, NULL, reported), SHEEN_OK);
    cr_assert_arr_eq(outputs, ((int32_t[]){0, 1, 2}), sizeof outputs);
    sheen_node_free(node);
}

static const sheen_leaf *leaf_named(sheen_node *node, const char *name) {
    for (size_t i = 0; sheen_node_leaf(node, i); i++) {
        if (strcmp(sheen_node_leaf(node, i)->name, name) == 0) {
            return sheen_node_leaf(node, i);
        }
    }
    cr_assert_fail("there is no leaf %s", name);
    return NULL;
}

Test(api_node, ports_and_leaves_give_the_layout) {
    sheen_node *node = node_of(
        "p.lus",
        "type mode = enum {Off, Slow, Fast};\n"
        "type gain = struct {m: mode; k: real};\n"
        "node f(c: bool; g: gain^2; n: subrange [1, 9] of int when c) returns (y: int when c);\n"
        "let y = n * (if g[1].k > 0.0 and g[1].m = Fast then 2 else 1) when c; tel",
        NULL);
    typedef struct {
        bool c;
        struct {
            uint8_t m;
            double k;
        } g[2];
        int32_t n;
    } Inputs;
    cr_assert_eq(sheen_node_input_size(node), sizeof(Inputs));
    const sheen_port *gains = sheen_node_port(node, 1);
    cr_assert(gains->role == SHEEN_INPUT && !gains->is_clocked &&
              gains->offset == offsetof(Inputs, g));
    const sheen_port *output = sheen_node_port(node, 3);
    cr_assert(output->role == SHEEN_OUTPUT && output->is_clocked &&
              output->size == sizeof(int32_t));
    cr_assert_null(sheen_node_port(node, 4));

    const sheen_leaf *gain = leaf_named(node, "g[1].k");
    cr_assert(gain->port == gains && gain->kind == SHEEN_REAL && !gain->guard);
    cr_assert_eq(gain->offset, offsetof(Inputs, g[1].k));
    const sheen_leaf *mode = leaf_named(node, "g[0].m");
    cr_assert(mode->kind == SHEEN_ENUM && mode->constructor_count == 3);
    cr_assert_str_eq(mode->constructors[2], "Fast");
    const sheen_leaf *count = leaf_named(node, "n");
    cr_assert(count->has_range && count->low == 1 && count->high == 9 &&
              count->guard->role == SHEEN_OUTPUT);

    int32_t outputs[4];
    cr_assert_leq(sheen_node_output_size(node), sizeof outputs);
    Inputs inputs = {.c = true, .g[1] = {2, 0.5}, .n = 7};
    for (int present = 1; present >= 0; present--) {
        inputs.c = present;
        cr_assert_eq(sheen_node_step(node, &inputs, outputs, reported), SHEEN_OK);
        cr_assert_eq(((const bool *)outputs)[output->presence_offset], present);
        cr_assert_eq(((const bool *)outputs)[count->guard->offset], present);
        cr_assert(!present || outputs[0] == 14);
    }
    sheen_node_free(node);
}

Test(api_node, a_signal_is_guarded_by_a_flag_beside_it) {
    sheen_node *node = node_of("s.ls",
                               "let node f s = y where present s(v) -> do y = v + 1 done "
                               "| _ -> do y = 0 done end",
                               NULL);
    const sheen_leaf *signal = leaf_named(node, "s");
    cr_assert(signal->guard->role == SHEEN_INPUT && signal->guard->value == 1 &&
              !signal->guard->next);
    int32_t inputs[2] = {0};
    int32_t output = 0;
    ((bool *)inputs)[signal->guard->offset] = true;
    inputs[signal->offset / sizeof(int32_t)] = 41;
    cr_assert_eq(sheen_node_step(node, inputs, &output, reported), SHEEN_OK);
    cr_assert_eq(output, 42);
    sheen_node_free(node);
}

Test(api_node, a_saved_state_fits_the_same_code_and_no_other) {
    sheen_node *node = node_of("s.lus", SUM, NULL);
    step(node, 5);
    size_t size = sheen_node_state_size(node);
    char *saved = malloc(size);
    cr_assert_eq(sheen_node_save(node, saved, size, reported), SHEEN_OK);
    cr_assert_eq(step(node, 1), 6);
    cr_assert_eq(sheen_node_restore(node, saved, size - 1, reported), SHEEN_INVALID);
    cr_assert_eq(sheen_node_restore(node, saved, size, reported), SHEEN_OK);
    cr_assert_eq(step(node, 2), 7);

    sheen_node *twin = node_of("s.lus", SUM, NULL);
    cr_assert_eq(sheen_node_restore(twin, saved, size, reported), SHEEN_OK);
    int32_t output = 0;
    cr_assert_eq(sheen_node_step(twin, &(int32_t){-1}, &output, reported), SHEEN_ASSERTION_FAILED);
    expect_last("trace", "at step 2");
    cr_assert_eq(output, 4);

    sheen_node *other =
        node_of("s.lus", "node sum(x: int) returns (y: int); let y = x - (0 -> pre y); tel", NULL);
    cr_assert_eq(sheen_node_state_size(other), size);
    cr_assert_eq(sheen_node_restore(other, saved, size, reported), SHEEN_INVALID);
    expect_last("failure", "other machine code");
    free(saved);
    sheen_node_free(node);
    sheen_node_free(twin);
    sheen_node_free(other);
}

Test(api_node, a_copy_goes_its_own_way_and_outlives_the_original) {
    sheen_node *node = node_of("s.lus", SUM, NULL);
    step(node, 10);
    sheen_node *copy = NULL;
    cr_assert_eq(sheen_node_copy(node, reported, &copy), SHEEN_OK);
    cr_assert(step(node, 1) == 11 && step(copy, 2) == 12);
    sheen_node_free(node);
    int32_t output = 0;
    cr_assert_eq(sheen_node_step(copy, &(int32_t){-2}, &output, reported), SHEEN_ASSERTION_FAILED);
    cr_assert_not_null(strstr(expect_last("trace", "at step 3")->text, "assert x >= 0"));
    sheen_node_free(copy);
}

Test(api_node, a_state_with_addresses_is_not_copied) {
    sheen_node *node = node_of(
        "w.ls", "let node f c = (w = \"on\") where rec w = \"off\" fby (if c then \"on\" else w)",
        NULL);
    sheen_node *copy = NULL;
    cr_assert_eq(sheen_node_state_size(node), 0);
    cr_assert_eq(sheen_node_copy(node, reported, &copy), SHEEN_REFUSED);
    expect_last("limit", "holds a string");
    sheen_node_free(node);
}

Test(api_node, a_recursion_that_goes_too_deep_is_an_error_until_a_reset) {
    sheen_node *node = node_of(
        "r.ls",
        "let rec node depth n = d where\n"
        "  match n <= 0 with true -> do d = 0 done | false -> do d = 1 + depth (n - 1) done end",
        OPTIONS({"--unbounded", NULL}));
    cr_assert_eq(step(node, 40000), 40000);
    int32_t output = 0;
    cr_assert_eq(sheen_node_step(node, &(int32_t){60000}, &output, reported), SHEEN_REFUSED);
    expect_last("limit", "at step 2, a recursion went");
    cr_assert_eq(sheen_node_reset(node, reported), SHEEN_OK);
    cr_assert_eq(step(node, 3), 3);
    cr_assert_eq(sheen_node_state_size(node), 0);
    sheen_node_free(node);
}

Test(api_node, a_program_has_no_console_to_print_to) {
    sheen_program *program = program_of("p.ls", "let node f x = print_int x", NULL);
    sheen_node *node = NULL;
    cr_assert_eq(sheen_jit(program, NULL, reported, &node), SHEEN_REFUSED);
    expect_last("name", "`print_int` is external");
    sheen_program_free(program);
}

Test(api_node, a_null_handle_or_buffer_is_invalid) {
    char byte = 0;
    size_t done = 1;
    sheen_node *copy = NULL;
    cr_assert(!sheen_node_name(NULL) && !sheen_node_port(NULL, 0) && !sheen_node_leaf(NULL, 0));
    cr_assert_eq(sheen_node_input_size(NULL) + sheen_node_output_size(NULL) +
                     sheen_node_state_size(NULL),
                 0);
    cr_assert_eq(sheen_node_run(NULL, &byte, &byte, 1, &done, reported), SHEEN_INVALID);
    cr_assert_eq(done, 0);
    cr_assert_eq(sheen_node_reset(NULL, reported), SHEEN_INVALID);
    cr_assert_eq(sheen_node_save(NULL, &byte, 0, reported), SHEEN_INVALID);
    cr_assert_eq(sheen_node_restore(NULL, &byte, 0, reported), SHEEN_INVALID);
    cr_assert_eq(sheen_node_copy(NULL, reported, &copy), SHEEN_INVALID);
    expect_last("failure", "there is no node");

    sheen_node *node = node_of("s.lus", SUM, NULL);
    size_t size = sheen_node_state_size(node);
    cr_assert_eq(sheen_node_save(node, NULL, size, reported), SHEEN_INVALID);
    cr_assert_eq(sheen_node_restore(node, NULL, size, reported), SHEEN_INVALID);
    cr_assert_eq(sheen_node_copy(node, reported, NULL), SHEEN_INVALID);
    cr_assert_eq(sheen_node_run(node, NULL, NULL, 0, NULL, reported), SHEEN_OK);
    sheen_node_free(node);
}
