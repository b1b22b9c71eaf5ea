// Reachability, strongly connected components and shortest cycles.
#include "support/graph.h"

#include <criterion/criterion.h>

static Graph graph_with_vertices(uint32_t count) {
    Graph graph = {.arena = arena_create()};
    for (uint32_t i = 0; i < count; i++) {
        graph_add_vertex(&graph);
    }
    return graph;
}

Test(graph, only_the_roots_and_what_they_need_are_reachable) {
    Graph graph = graph_with_vertices(5);
    const uint32_t edges[][2] = {{0, 1}, {1, 2}, {2, 1}, {3, 0}};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        graph_add_edge(&graph, edges[i][0], edges[i][1]);
    }
    const bool *is_reached = graph_reachable(&graph, VECTOR_OF(graph.arena, Vertices, 0, 4));
    cr_assert_arr_eq(is_reached, ((bool[]){true, true, true, false, true}), 5 * sizeof(bool));
    arena_destroy(graph.arena);
}

Test(graph, components_come_after_what_they_need) {
    Graph graph = graph_with_vertices(5);
    const uint32_t edges[][2] = {{0, 3}, {3, 1}, {1, 3}, {1, 2}, {4, 4}};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        graph_add_edge(&graph, edges[i][0], edges[i][1]);
    }
    Components components = graph_components(&graph);
    cr_assert_eq(components.in_order.count, 4);
    cr_assert_arr_eq(components.component_of, ((uint32_t[]){2, 1, 0, 1, 3}), 5 * sizeof(uint32_t));
    Component loop = components.in_order.items[1];
    cr_assert_arr_eq(loop.vertices.items, ((uint32_t[]){1, 3}), 2 * sizeof(uint32_t));
    cr_assert(loop.is_cyclic);
    cr_assert_not(components.in_order.items[0].is_cyclic);
    cr_assert(components.in_order.items[3].is_cyclic);
    arena_destroy(graph.arena);
}

Test(graph, the_shortest_cycle_of_a_long_ring_takes_the_shortcut) {
    const uint32_t count = 300000;
    Graph graph = graph_with_vertices(count);
    for (uint32_t i = 0; i < count; i++) {
        graph_add_edge(&graph, i, (i + 1) % count);
    }
    graph_add_edge(&graph, 1, count - 1);
    Components components = graph_components(&graph);
    cr_assert_eq(components.in_order.count, 1);
    Vertices cycle = graph_shortest_cycle(&graph, &components, 0);
    cr_assert_eq(cycle.count, 3);
    cr_assert_arr_eq(cycle.items, ((uint32_t[]){0, 1, count - 1}), 3 * sizeof(uint32_t));
    arena_destroy(graph.arena);
}
