// Strongly connected components are found by Tarjan's algorithm, with an explicit stack in place of
// recursion. A shortest cycle is found by breadth-first search.
#include "support/graph.h"

#include "support/map.h"

#define NO_VERTEX UINT32_MAX

uint32_t graph_add_vertex(Graph *graph) {
    PUSH(graph->arena, graph->needs, (Vertices){0});
    return (uint32_t)graph->needs.count - 1;
}

void graph_add_edge(Graph *graph, uint32_t vertex, uint32_t needed) {
    PUSH(graph->arena, graph->needs.items[vertex], needed);
}

bool *graph_reachable(const Graph *graph, Vertices roots) {
    bool *is_reached = NEW_ARRAY(graph->arena, bool, graph->needs.count);
    Vertices worklist = {0};
    PUSH_ALL(graph->arena, worklist, roots);
    while (worklist.count > 0) {
        uint32_t vertex = worklist.items[--worklist.count];
        if (!is_reached[vertex]) {
            is_reached[vertex] = true;
            PUSH_ALL(graph->arena, worklist, graph->needs.items[vertex]);
        }
    }
    return is_reached;
}

typedef struct {
    uint32_t number;   // in preorder, from 1; 0 if not reached yet
    uint32_t low_link; // the least number of an open vertex that it reaches
    uint32_t next_edge;
    bool needs_itself;
} Visit;

typedef struct {
    const Graph *graph;
    Arena *scratch;
    Visit *visits;
    uint32_t visit_count;
    Vertices path; // from the root of the search
    Vertices open; // reached, but in no component yet
    Components components;
} Search;

static void enter(Search *search, uint32_t vertex) {
    search->visit_count++;
    search->visits[vertex] =
        (Visit){.number = search->visit_count, .low_link = search->visit_count};
    search->components.component_of[vertex] = NO_VERTEX;
    PUSH(search->scratch, search->path, vertex);
    PUSH(search->scratch, search->open, vertex);
}

// The component is the open vertices from its root on. Only room is made for them here.
static void close_component(Search *search, uint32_t root) {
    Components *components = &search->components;
    size_t size = 0;
    for (uint32_t vertex = NO_VERTEX; vertex != root; size++) {
        vertex = search->open.items[--search->open.count];
        components->component_of[vertex] = (uint32_t)components->in_order.count;
    }
    Arena *arena = search->graph->arena;
    Component component = {
        .vertices = {.items = NEW_ARRAY(arena, uint32_t, size), .capacity = size},
        .is_cyclic = size > 1 || search->visits[root].needs_itself,
    };
    PUSH(arena, components->in_order, component);
}

static void search_from(Search *search, uint32_t root) {
    enter(search, root);
    while (search->path.count > 0) {
        uint32_t vertex = LAST(search->path);
        Visit *visit = &search->visits[vertex];
        Vertices needs = search->graph->needs.items[vertex];
        if (visit->next_edge == needs.count) {
            search->path.count--;
            if (visit->low_link == visit->number) {
                close_component(search, vertex);
            }
            continue;
        }
        uint32_t needed = needs.items[visit->next_edge];
        const Visit *other = &search->visits[needed];
        if (other->number == 0) {
            enter(search, needed); // the edge is not passed, so it is looked at again on return
            continue;
        }
        if (search->components.component_of[needed] == NO_VERTEX &&
            other->low_link < visit->low_link) {
            visit->low_link = other->low_link;
        }
        visit->needs_itself |= needed == vertex;
        visit->next_edge++;
    }
}

Components graph_components(const Graph *graph) {
    size_t count = graph->needs.count;
    Search search = {.graph = graph, .scratch = arena_create()};
    search.visits = NEW_ARRAY(search.scratch, Visit, count);
    search.components.in_order.items = NEW_ARRAY(graph->arena, Component, count);
    search.components.in_order.capacity = count;
    search.components.component_of = NEW_ARRAY(graph->arena, uint32_t, count);
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        if (search.visits[vertex].number == 0) {
            search_from(&search, vertex);
        }
    }
    arena_destroy(search.scratch);

    // The components are filled last, so that the vertices of each come in increasing order.
    Components components = search.components;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        Component *component = &components.in_order.items[components.component_of[vertex]];
        PUSH(graph->arena, component->vertices, vertex);
    }
    return components;
}

// A path from the start of a search, as a list that runs backwards.
typedef struct Path {
    uint32_t vertex;
    uint32_t length;
    const struct Path *previous;
} Path;

// The path whose last vertex has an edge back to the start.
static const Path *find_cycle(Arena *arena, const Graph *graph, const uint32_t *component_of,
                              const Path *start) {
    VECTOR(const Path *) queue = {0};
    BytesMap reached = {0};
    PUSH(arena, queue, start);
    FOR_EACH (path, queue) {
        FOR_EACH (needed, graph->needs.items[path->vertex]) {
            if (needed == start->vertex) {
                return path;
            }
            if (component_of[needed] == component_of[start->vertex] &&
                !bytes_map_get(&reached, &needed, sizeof needed)) {
                Path *longer = MAKE(arena, Path, needed, path->length + 1, path);
                bytes_map_put(arena, &reached, &needed, sizeof needed, longer);
                PUSH(arena, queue, longer);
            }
        }
    }
    return NULL;
}

Vertices graph_shortest_cycle(const Graph *graph, const Components *components, uint32_t start) {
    Arena *scratch = arena_create();
    Path first = {.vertex = start, .length = 1};
    const Path *path = find_cycle(scratch, graph, components->component_of, &first);
    size_t length = path ? path->length : 0;
    Vertices cycle = {NEW_ARRAY(graph->arena, uint32_t, length), length, length};
    for (; path; path = path->previous) {
        cycle.items[path->length - 1] = path->vertex;
    }
    arena_destroy(scratch);
    return cycle;
}

uint32_t union_find_root(uint32_t *leaders, uint32_t member) {
    while (leaders[member] != member) {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    return member;
}
