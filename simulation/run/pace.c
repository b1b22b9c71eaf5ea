// Sleeps to absolute times on the monotonic clock, and keeps the figures of delays and overruns.
#include "simulation/run/pace.h"

#include "support/monotonic.h"

#include <sys/param.h>
#include <sys/prctl.h>
#include <time.h>

enum {
    // A signal that comes just before a sleep does not end it, so no sleep is longer than this.
    LONGEST_SLEEP = NANOSECONDS_PER_SECOND / 4,
};

static void sleep_until(uint64_t time) {
    struct timespec end = {.tv_sec = (time_t)(time / NANOSECONDS_PER_SECOND),
                           .tv_nsec = (long)(time % NANOSECONDS_PER_SECOND)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
}

void pace_wait(SimPace *pace, const volatile sig_atomic_t *interrupted) {
    if (pace->step_count == 0) {
        prctl(PR_SET_TIMERSLACK, 1UL); // Linux would lengthen each sleep by up to 50 us
        pace->due = monotonic_nanoseconds();
    }
    uint64_t now = monotonic_nanoseconds();
    for (; now < pace->due; now = monotonic_nanoseconds()) {
        if (interrupted && *interrupted) {
            return;
        }
        sleep_until(pace->due - now > LONGEST_SLEEP ? now + LONGEST_SLEEP : pace->due);
    }
    pace->delay = now - pace->due;
}

void pace_end_step(SimPace *pace) {
    pace->step_count++;
    pace->total_delay += (double)pace->delay;
    pace->longest_delay = MAX(pace->longest_delay, pace->delay);
    if (__builtin_add_overflow(pace->due, pace->period, &pace->due)) {
        pace->due = UINT64_MAX;
    }
    uint64_t now = monotonic_nanoseconds();
    if (now > pace->due) {
        if (pace->overrun_count++ == 0) {
            pace->first_overrun = pace->step_count;
        }
        pace->longest_overrun = MAX(pace->longest_overrun, now - pace->due);
    }
}
