// A host with awkward surroundings, which does through libsheen what a command of sheen would do:
//
//   host build FILE [OPTION=VALUE...]   writes host.o and host.h
//   host timing FILE [OPTION=VALUE...]  prints the cycles and the stack
//   host step FILE [OPTION=VALUE...]    prints the real that the first step gives for an input of 1
//
// It takes its locale from the environment, rounds upwards, and fails if it ever has a child
// process that it was not asked for with --link. Diagnostics go to standard output.
#include <fenv.h>
#include <locale.h>
#include <sheen.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_OPTIONS = 8,
    STATUS_CHILD = 77,
};

static volatile sig_atomic_t had_child;

static void note_child(int number) {
    (void)number;
    had_child = true;
}

static void save(const char *path, const char *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    if (file) {
        fwrite(bytes, 1, size, file);
        fclose(file);
    }
}

static sheen_status build(sheen_program *program, sheen_diagnostics *list) {
    sheen_object *object = NULL;
    sheen_status status = sheen_compile(program, NULL, list, &object);
    if (status == SHEEN_OK) {
        save("host.o", object->bytes, object->size);
        save("host.h", object->header, strlen(object->header));
    }
    sheen_object_free(object);
    return status;
}

static sheen_status bound(sheen_program *program, sheen_diagnostics *list) {
    sheen_timing *timing = NULL;
    sheen_status status = sheen_bound(program, NULL, list, &timing);
    if (status == SHEEN_OK) {
        printf("%zu %zu\n", (size_t)timing->cycles, (size_t)timing->stack_bytes);
    }
    sheen_timing_free(timing);
    return status;
}

static sheen_status step(sheen_program *program, sheen_diagnostics *list) {
    sheen_node *node = NULL;
    sheen_status status = sheen_jit(program, NULL, list, &node);
    if (status == SHEEN_OK) {
        double output = 0;
        fesetround(FE_TONEAREST);
        status = sheen_node_step(node, &(double){1}, &output, list);
        printf("%g\n", output);
    }
    sheen_node_free(node);
    return status;
}

int main(int count, char **arguments) {
    sheen_option options[MOST_OPTIONS + 1] = {0};
    bool links = false;
    if (count < 3 || count > 3 + MOST_OPTIONS || !setlocale(LC_ALL, "")) {
        return EXIT_FAILURE;
    }
    for (int i = 3; i < count; i++) {
        char *value = arguments[i];
        const char *name = strsep(&value, "=");
        options[i - 3] = (sheen_option){name, value};
        links |= strcmp(name, "--link") == 0;
    }
    signal(SIGCHLD, note_child);
    fesetround(FE_UPWARD);

    sheen_diagnostics *list = sheen_diagnostics_create();
    sheen_program *program = NULL;
    sheen_status status = sheen_check_file(arguments[2], options, list, &program);
    if (fegetround() != FE_UPWARD) {
        puts("the rounding mode was not restored");
    }
    if (status == SHEEN_OK && strcmp(arguments[1], "build") == 0) {
        status = build(program, list);
    } else if (status == SHEEN_OK) {
        status = strcmp(arguments[1], "timing") == 0 ? bound(program, list) : step(program, list);
    }
    for (size_t i = 0; i < sheen_diagnostics_count(list); i++) {
        fputs(sheen_diagnostics_at(list, i)->text, stdout);
    }
    sheen_program_free(program);
    sheen_diagnostics_free(list);
    return had_child && !links ? STATUS_CHILD : (int)status;
}
