// The commands that step, go back, reset, and save the steps as a trace.
#include "cli/common/output.h"
#include "cli/repl/repl.h"
#include "support/files.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static bool read_count(Repl *repl, Request request, uint64_t *count) {
    char *end = NULL;
    errno = 0;
    *count = *request.text ? strtoull(request.text, &end, 10) : 1;
    if (end && (*end || errno || *request.text == '-')) {
        refuse_part(repl, request, request.text, strlen(request.text), DIAGNOSTIC_SYNTAX,
                    "expected a number of steps");
        return false;
    }
    return true;
}

bool take_step(Repl *repl) {
    Player *player = repl->player;
    Diagnostics *diagnostics = &repl->call.driver.diagnostics;
    SimStepOutcome outcome = player_step(player, repl->script);
    FOR_EACH (warning, player->diagnostics.reported) {
        PUSH(diagnostics->arena, diagnostics->reported, warning);
    }
    player->diagnostics.reported.count = 0;
    if (outcome.failure) {
        report_error(diagnostics, DIAGNOSTIC_LIMIT, NO_SPAN, "at step %" PRIu64 ", %s",
                     player->step_count, outcome.failure);
    } else if (outcome.failed_assertion) {
        report_error(diagnostics, DIAGNOSTIC_TRACE,
                     repl->view->run.program->assertions.items[outcome.failed_assertion - 1],
                     "this assertion failed at step %" PRIu64, player->step_count);
    } else if (repl_is_interrupted(repl, player)) {
        printf("Interrupted after step %" PRIu64 ".\n", player->step_count);
    } else {
        return true;
    }
    return false;
}

void take_steps(Repl *repl, uint64_t count) {
    uint64_t start = repl->player->step_count;
    while (repl->player->step_count - start < count && take_step(repl)) {
    }
    draw_recent(repl, repl->player->step_count - start);
}

void command_step(Repl *repl, Request request) {
    uint64_t count = 0;
    if (read_count(repl, request, &count)) {
        take_steps(repl, count);
    }
}

static void go_to(Repl *repl, uint64_t step) {
    Player *player = repl_replay(repl, repl->view, step);
    if (player) {
        player_destroy(repl->player);
        repl->player = player;
        draw_recent(repl, 0);
    }
}

void command_back(Repl *repl, Request request) {
    uint64_t count = 0;
    if (read_count(repl, request, &count)) {
        uint64_t now = repl->player->step_count;
        go_to(repl, count < now ? now - count : 0);
    }
}

void command_reset(Repl *repl, Request request) {
    (void)request;
    Script *script = script_from(repl->script, repl->player->step_count);
    script_destroy(repl->script);
    repl->script = script;
    go_to(repl, 0);
}

static const SimFormat *format_of(Repl *repl, const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    const SimFormat *format = sim_format_find(dot ? dot + 1 : "csv");
    if (!format) {
        Strings extensions = {0};
        for (size_t i = 0; sim_format_at(i); i++) {
            PUSH(repl->call.arena, extensions,
                 text_format(repl->call.arena, ".%s", sim_format_at(i)->name));
        }
        print_failure(&repl->call, "the name of a trace ends in %s, and `%s` does not",
                      choices_text(repl->call.arena, extensions), path);
    }
    return format;
}

// A CSV trace gets the inputs too, so that `sheen run --input` can play it.
static SimColumns columns_to_save(Repl *repl, const SimFormat *format) {
    SimColumns columns = {0};
    FOR_EACH (column, repl->view->run.layout.columns) {
        column.is_input &= !text_equal(format->name, "csv");
        PUSH(repl->call.arena, columns, column);
    }
    return columns;
}

void command_save(Repl *repl, Request request) {
    const char *path = request_path(repl, request);
    const SimFormat *format = format_of(repl, path);
    if (!format) {
        return;
    }
    FILE *file = fopen(path, "w");
    if (!file) {
        write_failure(&repl->call, path);
        return;
    }
    const char *title = view_is_expression(repl->view) ? NULL : repl->view->node;
    SimWriter *writer = format->create_writer(repl->call.arena, columns_to_save(repl, format),
                                              trace_output_to(file, title));
    Player *player = player_create(repl->view);
    while (player->step_count < repl->player->step_count && !repl_is_interrupted(repl, player)) {
        player_step(player, repl->script);
        writer->write(writer, player->row);
    }
    bool is_written = sim_writer_finish(writer);
    if (fclose(file) == 0 && is_written) {
        printf("Saved %" PRIu64 " step%s in `%s`.\n", player->step_count,
               text_plural(player->step_count), path);
    } else {
        write_failure(&repl->call, path);
    }
    player_destroy(player);
}
