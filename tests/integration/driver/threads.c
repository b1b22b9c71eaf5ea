// Uses libsheen from several threads at once, each with a small stack and handles of its own, and
// exits with 0 if every answer is right. CI also runs it under ThreadSanitizer.
#include <pthread.h>
#include <sheen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    THREADS = 4,
    STACK_SIZE = 256 * 1024,
    NESTING = 20000, // of parentheses: checking them takes many times that stack
    CELLS = 200000,  // of an array, which a step cannot keep on that stack either
    STEPS = 1000,
};

#define REQUIRE(condition) require(condition, #condition)

static void require(bool holds, const char *condition) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", condition);
        exit(EXIT_FAILURE);
    }
}

typedef struct {
    int number;
    sheen_node *copy; // of one node that all the threads have a copy of
    sheen_object *object;
} Task;

static sheen_program *check(const char *text) {
    sheen_program *program = NULL;
    REQUIRE(sheen_check_text("t.lus", text, strlen(text), NULL, NULL, &program) == SHEEN_OK);
    return program;
}

static sheen_node *jit(const char *text) {
    sheen_program *program = check(text);
    sheen_node *node = NULL;
    REQUIRE(sheen_jit(program, NULL, NULL, &node) == SHEEN_OK);
    sheen_program_free(program);
    return node;
}

static const char sum[] = "node sum(x: int) returns (y: int);\n"
                          "let assert x > 0; y = x + (0 -> pre y); tel\n";

// Half of the threads break the assertion at every step, and the others must never hear of it.
static void step_copy(const Task *task) {
    int32_t input = task->number % 2 == 0 ? 1 : -1;
    for (int32_t count = 1; count <= STEPS; count++) {
        int32_t output = 0;
        sheen_status status = sheen_node_step(task->copy, &input, &output, NULL);
        REQUIRE(status == (input > 0 ? SHEEN_OK : SHEEN_ASSERTION_FAILED));
        REQUIRE(output == count * input);
    }
    sheen_node_free(task->copy);
}

static void nest_deeply(const Task *task) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs("node deep(x: int) returns (y: int); let y = ", stream);
    for (int i = 0; i < NESTING; i++) {
        fputc('(', stream);
    }
    fprintf(stream, "x + %d", task->number);
    for (int i = 0; i < NESTING; i++) {
        fputc(')', stream);
    }
    fputs("; tel", stream);
    fclose(stream);
    sheen_node *node = jit(text);
    int32_t output = 0;
    REQUIRE(sheen_node_step(node, &(int32_t){10}, &output, NULL) == SHEEN_OK);
    REQUIRE(output == 10 + task->number);
    sheen_node_free(node);
    free(text);
}

static void step_widely(void) {
    char text[512];
    snprintf(text, sizeof text,
             "function next(a, x: int) returns (b, y: int); let b = a + x; y = b; tel\n"
             "node wide(i: int) returns (y: int); var t: int^%d; s: int;\n"
             "let s, t = fillred<<next, %d>>(0, i^%d); y = t[i] + s; tel\n",
             CELLS, CELLS, CELLS);
    sheen_node *node = jit(text);
    int32_t output = 0;
    REQUIRE(sheen_node_step(node, &(int32_t){2}, &output, NULL) == SHEEN_OK);
    REQUIRE(output == 6 + (2 * CELLS));
    sheen_node_free(node);
}

static void cross_compile(Task *task) {
    sheen_program *program = check(sum);
    const sheen_option board[] = {
        {"--target", "cortex-m4f"}, {"--features", "+strict-align"}, {NULL, NULL}};
    REQUIRE(sheen_compile(program, board, NULL, &task->object) == SHEEN_OK);
    sheen_timing *timing = NULL;
    REQUIRE(sheen_bound(program, board, NULL, &timing) == SHEEN_OK);
    REQUIRE(timing->is_complete && timing->cycles > 0);
    sheen_timing_free(timing);
    sheen_program_free(program);
}

static void refuse(void) {
    const char *text = "let node f x = x + true";
    sheen_diagnostics *diagnostics = sheen_diagnostics_create();
    sheen_program *program = NULL;
    REQUIRE(sheen_check_text("t.ls", text, strlen(text), NULL, diagnostics, &program) ==
            SHEEN_REFUSED);
    REQUIRE(sheen_diagnostics_count(diagnostics) == 1);
    sheen_diagnostics_free(diagnostics);
}

static void *work(void *context) {
    Task *task = context;
    cross_compile(task);
    step_copy(task);
    nest_deeply(task);
    step_widely();
    refuse();
    return NULL;
}

int main(void) {
    sheen_node *original = jit(sum);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    Task tasks[THREADS] = {0};
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        tasks[i].number = i;
        REQUIRE(sheen_node_copy(original, NULL, &tasks[i].copy) == SHEEN_OK);
        REQUIRE(pthread_create(&threads[i], &attributes, work, &tasks[i]) == 0);
    }
    sheen_node_free(original);
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        REQUIRE(tasks[i].object->size == tasks[0].object->size);
        REQUIRE(memcmp(tasks[i].object->bytes, tasks[0].object->bytes, tasks[0].object->size) == 0);
    }
    for (int i = 0; i < THREADS; i++) {
        sheen_object_free(tasks[i].object);
    }
    pthread_attr_destroy(&attributes);
    return EXIT_SUCCESS;
}
