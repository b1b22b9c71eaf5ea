// Hopcroft's algorithm. Each class in turn is the splitter: for each position, the vertices whose
// successor there lies in the splitter are parted from the rest of their class. The smaller half of
// a split becomes a new class, and only it needs a turn of its own, which gives the log n.
#include "support/graph.h"

typedef struct {
    uint32_t from;
    uint32_t position;
} Edge;

typedef VECTOR(Edge) Edges;

// A run of `order`, with its marked vertices first.
typedef struct {
    uint32_t start;
    uint32_t size;
    uint32_t marked;
} Class;

typedef struct {
    Arena *arena;
    uint32_t *class_of;
    uint32_t *order;
    uint32_t *place_of; // in `order`
    Class *classes;
    uint32_t class_count;
    Vertices touched; // the classes with a marked vertex
} Partition;

static void put(const Partition *partition, uint32_t vertex, uint32_t place) {
    partition->order[place] = vertex;
    partition->place_of[vertex] = place;
}

// A counting sort of the vertices by class.
static void lay_out(Partition *partition, size_t count) {
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        partition->classes[partition->class_of[vertex]].size++;
    }
    for (uint32_t start = 0; start < count; partition->class_count++) {
        Class *class = &partition->classes[partition->class_count];
        uint32_t size = class->size;
        *class = (Class){.start = start};
        start += size;
    }
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        Class *class = &partition->classes[partition->class_of[vertex]];
        put(partition, vertex, class->start + class->size++);
    }
}

// Swaps the vertex into the marked start of its class.
static void mark(Partition *partition, uint32_t vertex) {
    Class *class = &partition->classes[partition->class_of[vertex]];
    if (class->marked == 0) {
        PUSH(partition->arena, partition->touched, partition->class_of[vertex]);
    }
    uint32_t place = class->start + class->marked++;
    put(partition, partition->order[place], partition->place_of[vertex]);
    put(partition, vertex, place);
}

// Parts the marked vertices of a class from the rest. The smaller part becomes a new class.
static void split(Partition *partition, Class *class) {
    Class marked = {.start = class->start, .size = class->marked};
    Class rest = {.start = class->start + class->marked, .size = class->size - class->marked};
    if (rest.size == 0) {
        *class = marked;
        return;
    }
    Class smaller = marked.size < rest.size ? marked : rest;
    *class = marked.size < rest.size ? rest : marked;
    for (uint32_t i = 0; i < smaller.size; i++) {
        partition->class_of[partition->order[smaller.start + i]] = partition->class_count;
    }
    partition->classes[partition->class_count++] = smaller;
}

// The edges are those that lead into the splitter.
static void split_by(Partition *partition, Edges edges) {
    SORT_BY(edges, position);
    FOR_EACH (edge, edges) {
        mark(partition, edge.from);
        if (edge_index + 1 == edges.count ||
            edges.items[edge_index + 1].position != edge.position) {
            FOR_EACH (touched, partition->touched) {
                split(partition, &partition->classes[touched]);
            }
            partition->touched.count = 0;
        }
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): written through `class_of`
void partition_refine(const Graph *graph, uint32_t *classes) {
    Arena *arena = arena_create();
    size_t count = graph->needs.count;
    Partition partition = {
        .arena = arena,
        .class_of = classes,
        .order = NEW_ARRAY(arena, uint32_t, count),
        .place_of = NEW_ARRAY(arena, uint32_t, count),
        .classes = NEW_ARRAY(arena, Class, count),
    };
    lay_out(&partition, count);
    Edges *incoming = NEW_ARRAY(arena, Edges, count);
    FOR_EACH (successors, graph->needs) {
        // A class of one can never be split, so its edges are not needed.
        bool is_alone = partition.classes[classes[successors_index]].size == 1;
        for (uint32_t i = 0; !is_alone && i < successors.count; i++) {
            PUSH(arena, incoming[successors.items[i]], (Edge){(uint32_t)successors_index, i});
        }
    }
    Edges edges = {0};
    // New classes are appended, so the array of classes is also the worklist.
    for (uint32_t turn = 0; turn < partition.class_count; turn++) {
        Class class = partition.classes[turn];
        edges.count = 0;
        for (uint32_t i = 0; i < class.size; i++) {
            PUSH_ALL(arena, edges, incoming[partition.order[class.start + i]]);
        }
        split_by(&partition, edges);
    }
    arena_destroy(arena);
}
