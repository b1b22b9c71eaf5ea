// Components are found by Tarjan's algorithm, with the recursion kept in a vector.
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

typedef struct {
    uint32_t number; // in the order of the search, from 1; 0 if not reached yet
    uint32_t lowest; // the least number of an open vertex that it reaches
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
    search->visits[vertex] = (Visit){.number = search->visit_count, .lowest = search->visit_count};
    search->components.component_of[vertex] = NO_VERTEX;
    PUSH(search->scratch, search->path, vertex);
    PUSH(search->scratch, search->open, vertex);
}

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
            if (visit->lowest == visit->number) {
                close_component(search, vertex);
            }
            continue;
        }
        uint32_t needed = needs.items[visit->next_edge];
        const Visit *other = &search->visits[needed];
        if (other->number == 0) {
            enter(search, needed); // this edge is seen again on the way back
            continue;
        }
        if (search->components.component_of[needed] == NO_VERTEX && other->lowest < visit->lowest) {
            visit->lowest = other->lowest;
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

    Components components = search.components;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        Component *component = &components.in_order.items[components.component_of[vertex]];
        PUSH(graph->arena, component->vertices, vertex);
    }
    return components;
}

typedef struct Route {
    uint32_t vertex;
    uint32_t length;
    const struct Route *previous;
} Route;

static Vertices route_vertices(Arena *arena, const Route *route) {
    Vertices vertices = {NEW_ARRAY(arena, uint32_t, route->length), route->length, route->length};
    for (; route; route = route->previous) {
        vertices.items[route->length - 1] = route->vertex;
    }
    return vertices;
}

Vertices graph_shortest_cycle(const Graph *graph, const Components *components, uint32_t start) {
    Arena *scratch = arena_create();
    Route first = {.vertex = start, .length = 1};
    VECTOR(const Route *) queue = {0};
    PUSH(scratch, queue, &first);
    BytesMap reached = {0};
    Vertices cycle = {0};
    for (size_t next = 0; next < queue.count && cycle.count == 0; next++) {
        const Route *route = queue.items[next];
        FOR_EACH (needed, graph->needs.items[route->vertex]) {
            if (needed == start) {
                cycle = route_vertices(graph->arena, route);
                break;
            }
            if (components->component_of[needed] == components->component_of[start] &&
                !bytes_map_get(&reached, &needed, sizeof needed)) {
                Route *longer = NEW(scratch, Route);
                *longer = (Route){needed, route->length + 1, route};
                bytes_map_put(scratch, &reached, &needed, sizeof needed, longer);
                PUSH(scratch, queue, longer);
            }
        }
    }
    arena_destroy(scratch);
    return cycle;
}

uint32_t find_leader(uint32_t *leaders, uint32_t member) {
    while (leaders[member] != member) {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    return member;
}
