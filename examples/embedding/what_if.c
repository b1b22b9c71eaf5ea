// Compiles a controller from a text, fills a tank with it, and then asks from that state what three
// different leaks would do. Last, it bounds the time of a step on a microcontroller.
#include <sheen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char source[] = "node tank(wanted, leak: real) returns (level: real);\n"
                             "var before, flow: real;\n"
                             "let\n"
                             "  before = 0.0 -> pre level;\n"
                             "  flow = if before < wanted then 0.5 * (wanted - before) else 0.0;\n"
                             "  level = before + flow - leak;\n"
                             "tel\n";

// A step's struct of inputs. A host that does not know the node asks sheen_node_port instead.
typedef struct {
    float wanted;
    float leak;
} Inputs;

static sheen_diagnostics *diagnostics;

static void require(sheen_status status) {
    if (status != SHEEN_OK) {
        for (size_t i = 0; i < sheen_diagnostics_count(diagnostics); i++) {
            fputs(sheen_diagnostics_at(diagnostics, i)->text, stderr);
        }
        exit(EXIT_FAILURE);
    }
}

static float level_after(sheen_node *node, Inputs inputs, int steps) {
    float level = 0;
    for (int i = 0; i < steps; i++) {
        require(sheen_node_step(node, &inputs, &level, diagnostics));
    }
    return level;
}

int main(void) {
    diagnostics = sheen_diagnostics_create();
    sheen_option single[] = {{"--real", "32"}, {NULL, NULL}};
    sheen_program *program = NULL;
    require(sheen_check_text("tank.lus", source, strlen(source), single, diagnostics, &program));

    sheen_node *node = NULL;
    require(sheen_jit(program, NULL, diagnostics, &node));
    printf("filled to %.2f\n", level_after(node, (Inputs){8, 0}, 20));
    for (int leak = 1; leak <= 3; leak++) {
        sheen_node *copy = NULL;
        require(sheen_node_copy(node, diagnostics, &copy));
        printf("with a leak of %d: %.2f\n", leak, level_after(copy, (Inputs){8, (float)leak}, 3));
        sheen_node_free(copy);
    }

    sheen_option board[] = {{"--target", "cortex-m4f"}, {NULL, NULL}};
    sheen_timing *timing = NULL;
    require(sheen_bound(program, board, diagnostics, &timing));
    printf("a step takes at most %llu cycles\n", (unsigned long long)timing->cycles);

    sheen_timing_free(timing);
    sheen_node_free(node);
    sheen_program_free(program);
    sheen_diagnostics_free(diagnostics);
    return EXIT_SUCCESS;
}
