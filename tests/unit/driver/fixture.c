// Criterion runs each test in a process of its own, so one global list serves them all.
#include "tests/unit/driver/fixture.h"

sheen_diagnostics *reported;

void open_list(void) {
    reported = sheen_diagnostics_create();
}

void close_list(void) {
    sheen_diagnostics_free(reported);
}

static const sheen_diagnostic *last_reported(void) {
    return sheen_diagnostics_at(reported, sheen_diagnostics_count(reported) - 1);
}

const sheen_diagnostic *expect_last(const char *kind, const char *words) {
    const sheen_diagnostic *last = last_reported();
    cr_assert_not_null(last);
    cr_assert_str_eq(last->kind, kind, "%s", last->text);
    cr_assert_not_null(strstr(last->message, words), "%s", last->text);
    return last;
}

sheen_program *program_of(const char *path, const char *text, const sheen_option *options) {
    sheen_program *program = NULL;
    sheen_status status = sheen_check_text(path, text, strlen(text), options, reported, &program);
    cr_assert_eq(status, SHEEN_OK, "%s", last_reported()->text);
    return program;
}

sheen_node *node_of(const char *path, const char *text, const sheen_option *options) {
    sheen_program *program = program_of(path, text, options);
    sheen_node *node = NULL;
    cr_assert_eq(sheen_jit(program, NULL, reported, &node), SHEEN_OK, "%s", last_reported()->text);
    sheen_program_free(program);
    return node;
}
