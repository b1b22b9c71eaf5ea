// Checking, compiling and bounding through sheen.h.
#include "tests/unit/driver/fixture.h"

#include <stdlib.h>

TestSuite(api_program, .init = open_list, .fini = close_list);

#define SUM "node sum(x: int) returns (y: int); let y = x + (0 -> pre y); tel\n"

static sheen_status check(const char *text, const sheen_option *options) {
    sheen_program *program = (sheen_program *)&reported;
    sheen_status status =
        sheen_check_text("a.lus", text, strlen(text), options, reported, &program);
    cr_assert_eq(program == NULL, status != SHEEN_OK);
    sheen_program_free(program);
    return status;
}

Test(api_program, diagnostics_are_data_in_the_order_of_the_source) {
    cr_assert_eq(check("node f(speed: int) returns (y, z: int);\n"
                       "let (* é *) y = sped;\n"
                       "z = true; tel\n",
                       NULL),
                 SHEEN_REFUSED);
    cr_assert_eq(sheen_diagnostics_count(reported), 2);
    cr_assert_null(sheen_diagnostics_at(reported, 2));
    const sheen_diagnostic *first = sheen_diagnostics_at(reported, 0);
    cr_assert_eq(first->severity, SHEEN_ERROR);
    cr_assert_str_eq(first->kind, "name");
    cr_assert_str_eq(first->location->file, "a.lus");
    cr_assert(first->location->line == 2 && first->location->column == 17);
    cr_assert(first->location->end_line == 2 && first->location->end_column == 21);
    cr_assert_str_eq(first->notes->message, "did you mean `speed`?");
    cr_assert_null(first->notes->location);
    cr_assert_null(first->notes->next);
    cr_assert_not_null(strstr(first->text, "a.lus:2:17: error[name]: "));
    cr_assert_str_eq(sheen_diagnostics_at(reported, 1)->kind, "type");
}

Test(api_program, a_warning_is_an_error_only_when_strict) {
    const char *text = "node f(x: int) returns (y: int); let y = pre x; tel";
    cr_assert_eq(check(text, NULL), SHEEN_OK);
    cr_assert_eq(expect_last("init", "")->severity, SHEEN_WARNING);
    cr_assert_eq(check(text, OPTIONS({"--strict", NULL})), SHEEN_REFUSED);
    cr_assert_eq(expect_last("init", "")->severity, SHEEN_ERROR);
}

Test(api_program, a_text_need_not_end_with_a_zero_or_outlive_the_call) {
    char *text = strdup(SUM "this is past the end");
    sheen_program *program = NULL;
    cr_assert_eq(sheen_check_text("s.lus", text, strlen(SUM), NULL, NULL, &program), SHEEN_OK);
    free(text);
    cr_assert_not_null(strstr(sheen_program_signatures(program), "val sum : int => int"));
    cr_assert_str_eq(sheen_program_file(program, 0), "s.lus");
    cr_assert_null(sheen_program_file(program, 1));
    sheen_program_free(program);
}

Test(api_program, wrong_options_are_invalid) {
    cr_assert_eq(check(SUM, OPTIONS({"--dialect", "knid"})), SHEEN_INVALID);
    expect_last("failure", "did you mean `kind`?");
    cr_assert_eq(check(SUM, OPTIONS({"--real", NULL})), SHEEN_INVALID);
    expect_last("failure", "needs a value");
    cr_assert_eq(check(SUM, OPTIONS({"--strict", "yes"})), SHEEN_INVALID);
    expect_last("failure", "takes no value");
    cr_assert_eq(check(SUM, OPTIONS({"--time-passes", NULL})), SHEEN_INVALID);
    expect_last("failure", "no option `--time-passes`");

    sheen_program *program = program_of("s.lus", SUM, NULL);
    sheen_object *object = NULL;
    cr_assert_eq(sheen_compile(program, OPTIONS({"--int", "16"}), reported, &object),
                 SHEEN_INVALID);
    expect_last("failure", "when the program is checked");
    const sheen_option *unknown = OPTIONS({"--triple", "thumbv7m-none-eabi"}, {"--cpu", "abacus"});
    cr_assert_eq(sheen_compile(program, unknown, reported, &object), SHEEN_INVALID);
    expect_last("failure", "no processor 'abacus'");
    cr_assert_eq(sheen_compile(NULL, NULL, reported, &object), SHEEN_INVALID);
    sheen_timing *timing = NULL;
    cr_assert_eq(sheen_bound(program, NULL, reported, &timing), SHEEN_INVALID);
    expect_last("failure", "microcontroller");
    sheen_node *node = NULL;
    cr_assert_eq(sheen_jit(program, OPTIONS({"--target", "cortex-m3"}), reported, &node),
                 SHEEN_INVALID);
    cr_assert(!object && !timing && !node);
    sheen_program_free(program);
}

Test(api_program, a_missing_file_fails) {
    sheen_program *program = NULL;
    cr_assert_eq(sheen_check_file("no such.lus", NULL, reported, &program), SHEEN_FAILED);
    cr_assert_null(expect_last("failure", "cannot read `no such.lus`")->location);
}

Test(api_program, a_refusal_to_lower_is_given_each_time) {
    sheen_program *program = program_of("t.lus", "type t = int;", NULL);
    for (size_t count = 1; count <= 3; count++) {
        sheen_object *object = NULL;
        cr_assert_eq(sheen_compile(program, NULL, reported, &object), SHEEN_REFUSED);
        cr_assert_eq(sheen_diagnostics_count(reported), count);
    }
    sheen_program_free(program);
}

static sheen_object *object_of(sheen_program *program, const sheen_option *options) {
    sheen_object *object = NULL;
    cr_assert_eq(sheen_compile(program, options, reported, &object), SHEEN_OK);
    return object;
}

Test(api_program, one_call_leaves_no_trace_on_the_next) {
    sheen_program *program = program_of("s.lus", SUM, OPTIONS({"--target", "cortex-m0"}));
    sheen_object *objects[] = {
        object_of(program, NULL),
        object_of(program, OPTIONS({"--target", "rv32imac"}, {"-O", "0"}, {"--emit", "asm"})),
        object_of(program, OPTIONS({"--emit", "dot"})),
        object_of(program, NULL),
    };
    sheen_program_free(program);
    cr_assert_not_null(strstr(objects[0]->header, "void sum_step("));
    cr_assert(!objects[1]->header && strstr(objects[1]->bytes, "sum_step:"));
    cr_assert_not_null(strstr(objects[2]->bytes, "digraph"));
    cr_assert_eq(objects[0]->size, objects[3]->size);
    cr_assert_arr_eq(objects[0]->bytes, objects[3]->bytes, objects[0]->size);
    for (size_t i = 0; i < sizeof objects / sizeof *objects; i++) {
        sheen_object_free(objects[i]);
    }
}

Test(api_program, a_bound_says_what_it_leaves_out) {
    sheen_program *program =
        program_of("e.lus",
                   "extern function probe(x: int) returns (y: int);\n"
                   "node f(x: int) returns (y: int); let y = probe(x) + 1; tel",
                   OPTIONS({"--target", "cortex-m3"}));
    sheen_timing *partial = NULL;
    sheen_timing *whole = NULL;
    cr_assert_eq(sheen_bound(program, NULL, reported, &partial), SHEEN_OK);
    cr_assert_eq(expect_last("limit", "leaves out `probe`")->severity, SHEEN_WARNING);
    cr_assert_eq(sheen_bound(program, OPTIONS({"--assume", "probe=100,40"}), reported, &whole),
                 SHEEN_OK);
    cr_assert(!partial->is_complete && whole->is_complete && whole->is_stack_complete);
    cr_assert_eq(whole->cycles, partial->cycles + 100);
    cr_assert_eq(whole->stack_bytes, partial->stack_bytes + 40);
    sheen_timing_free(partial);
    sheen_timing_free(whole);
    sheen_program_free(program);
}

Test(api_program, a_null_program_or_result_is_invalid) {
    cr_assert(!sheen_program_file(NULL, 0) && !sheen_program_signatures(NULL));
    cr_assert_eq(sheen_check_text("s.lus", SUM, strlen(SUM), NULL, reported, NULL), SHEEN_INVALID);
    cr_assert_eq(sheen_check_file("s.lus", NULL, reported, NULL), SHEEN_INVALID);
    sheen_program *program = program_of("s.lus", SUM, OPTIONS({"--target", "cortex-m3"}));
    cr_assert_eq(sheen_compile(program, NULL, reported, NULL), SHEEN_INVALID);
    cr_assert_eq(sheen_bound(program, NULL, reported, NULL), SHEEN_INVALID);
    cr_assert_eq(sheen_jit(program, NULL, reported, NULL), SHEEN_INVALID);
    expect_last("failure", "the result is NULL");
    sheen_program_free(program);
}

static void expect_processor(const sheen_option *defaults, const sheen_option *options,
                             const char *name) {
    sheen_program *program = program_of("s.lus", SUM, defaults);
    sheen_object *object = object_of(program, options);
    cr_assert_not_null(strstr(object->bytes, name), "%s", object->bytes);
    sheen_object_free(object);
    sheen_program_free(program);
}

Test(api_program, the_target_of_a_call_replaces_that_of_the_program) {
    const sheen_option *named = OPTIONS({"--emit", "asm"}, {"--target", "cortex-m0"});
    const sheen_option *custom =
        OPTIONS({"--emit", "asm"}, {"--triple", "thumbv7m-none-eabi"}, {"--cpu", "cortex-m3"});
    expect_processor(named, custom, "cortex-m3");
    expect_processor(custom, named, "cortex-m0");
}
