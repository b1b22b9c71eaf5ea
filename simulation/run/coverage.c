// The program gets one more output, with a flag for each coverage point. A wrapper around the
// engine gathers those flags. A point that was lowered several times counts once, by its place in
// the source.
#include "simulation/run/coverage.h"

#include "ir/dependencies.h"

#include <string.h>

struct SimCoverage {
    SimEngine interface;
    SimEngine *watched;
    const IrProgram *program;
    size_t offset;    // of the flags in the outputs
    bool *is_reached; // by coverage point
};

// A state or a transition of the source. It is reached if any of its coverage points is.
typedef struct {
    IrCoveragePoint point;
    bool is_reached;
} Site;

typedef VECTOR(Site *) Sites;

typedef struct {
    size_t reached;
    size_t all;
} Reach;

static SimStepOutcome step(SimEngine *interface, const void *inputs, void *outputs) {
    SimCoverage *coverage = (SimCoverage *)interface;
    SimStepOutcome outcome = coverage->watched->step(coverage->watched, inputs, outputs);
    const unsigned char *flags = (const unsigned char *)outputs + coverage->offset;
    for (size_t i = 0; i < coverage->program->coverage_points.count && !outcome.failure; i++) {
        coverage->is_reached[i] |= flags[i] != 0;
    }
    return outcome;
}

static const char *reset(SimEngine *interface) {
    SimEngine *watched = ((SimCoverage *)interface)->watched;
    return watched->reset(watched);
}

static void dispose(SimEngine *interface) {
    SimEngine *watched = ((SimCoverage *)interface)->watched;
    if (watched->dispose) {
        watched->dispose(watched);
    }
}

SimCoverage *sim_coverage_create(IrProgram *program, IrObservation *observation,
                                 Diagnostics *diagnostics) {
    SimCoverage *coverage = MAKE(program->arena, SimCoverage, .program = program);
    coverage->interface = (SimEngine){.step = step, .reset = reset, .dispose = dispose};

    coverage->is_reached = NEW_ARRAY(program->arena, bool, program->coverage_points.count);
    if (program->coverage_points.count == 0) {
        return coverage;
    }
    const IrNode *recursion = ir_find_recursion(program);
    if (recursion) {
        report_error(diagnostics, DIAGNOSTIC_LIMIT, recursion->span,
                     "--coverage cannot follow `%s`, which recurs without bound", recursion->name);
        return NULL;
    }
    ir_expose_coverage(program);
    observation->interface = ir_interface(program->main);
    coverage->offset = LAST(observation->interface.outputs->fields).offset;
    return coverage;
}

SimEngine *sim_coverage_watch(SimCoverage *coverage, SimEngine *engine) {
    coverage->watched = engine;
    return &coverage->interface;
}

static bool is_transition(const Site *site) {
    return site->point.origin.source != NULL;
}

static Site *site_at(const BytesMap *known, Span span, bool of_transition) {
    uintptr_t key[] = {(uintptr_t)span.source, span.start, of_transition};
    return bytes_map_get(known, key, sizeof key);
}

static int compare_sites(const void *left, const void *right) {
    Span first = (*(const Site *const *)left)->point.span;
    Span second = (*(const Site *const *)right)->point.span;
    int order = strcmp(first.source->path, second.source->path);
    return order != 0 ? order : COMPARE(first.start, second.start);
}

static Sites find_sites(Arena *arena, const SimCoverage *coverage, BytesMap *known) {
    Sites sites = {0};
    FOR_EACH (point, coverage->program->coverage_points) {
        bool of_transition = point.origin.source != NULL;
        Site *site = site_at(known, point.span, of_transition);
        if (!site) {
            site = MAKE(arena, Site, .point = point);
            uintptr_t key[] = {(uintptr_t)point.span.source, point.span.start, of_transition};
            bytes_map_put(arena, known, key, sizeof key, site);
            PUSH(arena, sites, site);
        }
        site->is_reached |= coverage->is_reached[point_index];
    }
    SORT_WITH(sites, compare_sites);
    return sites;
}

// Warns of a site that was not reached. A transition is left out if its own state was never
// reached, since the warning for that state covers it.
static void report_missed(Diagnostics *diagnostics, const BytesMap *known, const Site *site) {
    IrCoveragePoint point = site->point;
    const Site *origin = is_transition(site) ? site_at(known, point.origin, false) : NULL;
    if (!origin) {
        report_warning(diagnostics, DIAGNOSTIC_TRACE, point.span,
                       "the run never reached the state `%s`", point.name);
    } else if (origin->is_reached) {
        report_warning(diagnostics, DIAGNOSTIC_TRACE, point.span,
                       "the run never took this transition from `%s` to `%s`", origin->point.name,
                       point.name);
    }
}

const char *sim_coverage_report(const SimCoverage *coverage, Diagnostics *diagnostics) {
    BytesMap known = {0};
    Sites sites = find_sites(diagnostics->arena, coverage, &known);
    Reach states = {0};
    Reach transitions = {0};
    FOR_EACH (site, sites) {
        Reach *tally = is_transition(site) ? &transitions : &states;
        tally->all++;
        tally->reached += site->is_reached;
        if (!site->is_reached) {
            report_missed(diagnostics, &known, site);
        }
    }
    return text_format(diagnostics->arena, "Coverage: %zu of %zu states, %zu of %zu transitions.",
                       states.reached, states.all, transitions.reached, transitions.all);
}
