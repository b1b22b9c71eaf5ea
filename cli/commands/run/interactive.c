// A long run shows one line of progress on standard error, and stops cleanly at Ctrl-C.
#include "cli/commands/run/run.h"

#include "cli/common/output.h"
#include "support/monotonic.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

// Progress

enum {
    NANOSECONDS_BEFORE_DRAWING = 500 * 1000 * 1000,
    NANOSECONDS_BETWEEN_DRAWINGS = 200 * 1000 * 1000,
    LONGEST_TEXT = 128,
    MINUTE = 60,
};

#define ERASE_TO_END "\033[K"

typedef struct {
    SimProgress interface;
    uint64_t most_steps;
    int trace; // the descriptor of the inputs, or -1
    uint64_t start;
    uint64_t next_drawing;
    bool is_drawn;
} ProgressLine;

static bool can_show_progress(void) {
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && text_equal(terminal, "dumb"));
}

// It is read at every step, and this clock is the cheapest.
static uint64_t coarse_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return ((uint64_t)now.tv_sec * NANOSECONDS_PER_SECOND) + (uint64_t)now.tv_nsec;
}

// The fraction of the run that is done: of --steps or of the trace's file, whichever is further on.
// Zero if neither is known.
static double share_done(const ProgressLine *line, uint64_t step_count) {
    double of_steps =
        line->most_steps < UINT64_MAX ? (double)step_count / (double)line->most_steps : 0;
    struct stat file;
    if (line->trace < 0 || fstat(line->trace, &file) != 0 || !S_ISREG(file.st_mode) ||
        file.st_size == 0) {
        return of_steps;
    }
    // The reader is up to a buffer ahead, so a file that it has finished tells nothing.
    off_t place = lseek(line->trace, 0, SEEK_CUR);
    double of_file = place < file.st_size ? (double)place / (double)file.st_size : 0;
    return of_file > of_steps ? of_file : of_steps;
}

static void draw(const ProgressLine *line, uint64_t step_count, double seconds) {
    double rate = (double)step_count / seconds;
    bool is_in_millions = rate >= 1e6;
    char text[LONGEST_TEXT];
    int length = snprintf(text, sizeof text, "step %" PRIu64 ", %.1f%s a second", step_count,
                          is_in_millions ? rate / 1e6 : rate, is_in_millions ? " million" : "");
    double share = share_done(line, step_count);
    if (share > 0 && seconds / share < UINT32_MAX) {
        unsigned left = (unsigned)(seconds / share - seconds);
        snprintf(text + length, sizeof text - (size_t)length, ", %u%%, %u:%02u left",
                 (unsigned)(100 * share), left / MINUTE, left % MINUTE);
    }
    // A line that wrapped could not be redrawn.
    fprintf(stderr, "\r%.*s" ERASE_TO_END, (int)terminal_width(stderr) - 1, text);
}

static bool is_in_background(void) {
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void advance(SimProgress *interface, uint64_t step_count) {
    ProgressLine *line = (ProgressLine *)interface;
    uint64_t now = coarse_nanoseconds();
    if (now < line->next_drawing) {
        return;
    }
    line->next_drawing = now + NANOSECONDS_BETWEEN_DRAWINGS;
    if (!is_in_background()) {
        draw(line, step_count, (double)(now - line->start) / NANOSECONDS_PER_SECOND);
        line->is_drawn = true;
    }
}

static ProgressLine progress_line_start(uint64_t most_steps, int trace) {
    uint64_t now = coarse_nanoseconds();
    return (ProgressLine){
        .interface = {advance},
        .most_steps = most_steps,
        .trace = trace,
        .start = now,
        .next_drawing = now + NANOSECONDS_BEFORE_DRAWING,
    };
}

static void progress_line_erase(ProgressLine *line) {
    if (line->is_drawn) {
        fputs("\r" ERASE_TO_END, stderr);
        line->is_drawn = false;
    }
}

// Ctrl-C
//
// The handler sets a flag, and puts /dev/null in the place of the inputs. A read that it
// interrupted is restarted and finds their end, as does one that was about to begin, so no reader
// needs to know about signals. Writes are restarted too, and lose nothing. Another Ctrl-C, a second
// or more later, ends the process, since the run may be stuck in a step or a write.

enum {
    // Tools such as `timeout` send the signal twice in a row.
    NANOSECONDS_OF_GRACE = 1000 * 1000 * 1000
};

// It is global because a signal handler takes no context.
static struct {
    volatile sig_atomic_t has_arrived;
    uint64_t time;
    int trace;
    struct sigaction earlier;
} interrupt;

static void end_inputs(void) {
    int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0) {
        dup2(nothing, interrupt.trace);
        dup2(nothing, STDIN_FILENO); // which the program itself may be reading
        close(nothing);
    }
}

static void handle_interrupt(int number) {
    int saved_errno = errno;
    if (!interrupt.has_arrived) {
        interrupt.has_arrived = true;
        interrupt.time = monotonic_nanoseconds();
        end_inputs();
    } else if (monotonic_nanoseconds() - interrupt.time >= NANOSECONDS_OF_GRACE) {
        signal(number, SIG_DFL);
        raise(number);
    }
    errno = saved_errno;
}

// `trace` is the descriptor of the inputs. Returns the flag.
static const volatile sig_atomic_t *catch_interrupt(int trace) {
    interrupt.trace = trace;
    sigaction(SIGINT, NULL, &interrupt.earlier);
    if (interrupt.earlier.sa_handler != SIG_IGN) { // as a shell sets it for a background job
        struct sigaction action = {.sa_handler = handle_interrupt, .sa_flags = SA_RESTART};
        sigaction(SIGINT, &action, NULL);
    }
    return &interrupt.has_arrived;
}

static void release_interrupt(void) {
    if (!interrupt.has_arrived) {
        sigaction(SIGINT, &interrupt.earlier, NULL);
    }
}

// The run

// A table in a pipe is on its way to a person, by `less` or `tee`.
static bool trace_reaches_terminal(const Options *options, FILE *stream) {
    if (options->quiet && !names_a_file(options->output)) {
        return false;
    }
    struct stat file;
    bool is_pipe = fstat(fileno(stream), &file) == 0 && S_ISFIFO(file.st_mode);
    return isatty(fileno(stream)) ||
           (is_pipe && choose_format(options, stream) == sim_format_find("table"));
}

// The line of progress needs the terminal to itself.
static bool shows_progress(const Options *options, const Simulation *simulation, int trace) {
    return can_show_progress() && !(trace >= 0 && isatty(trace)) &&
           !uses_console(simulation->program, "print_") &&
           !uses_console(simulation->program, "read_") &&
           !trace_reaches_terminal(options, simulation->writer->output.stream);
}

SimulationResult simulate_interactively(const Options *options, const Inputs *inputs,
                                        Simulation simulation) {
    int trace = inputs->reader && !options->random ? inputs->descriptor : -1;
    ProgressLine line = progress_line_start(simulation.most_steps, trace);
    simulation.progress = shows_progress(options, &simulation, trace) ? &line.interface : NULL;
    simulation.interrupted = catch_interrupt(trace >= 0 ? trace : STDIN_FILENO);
    SimulationResult result = sim_run(&simulation);
    release_interrupt();
    progress_line_erase(&line);
    return result;
}
