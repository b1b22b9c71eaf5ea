// Bourdoncle's weak topological order of a routine's control-flow graph, whose vertices are single
// instructions. The strongly connected components are sorted topologically. A cyclic one is a loop:
// its head is taken out, which breaks the cycles through it, and the rest is ordered recursively.
#include "llvm_backend/timing/code/listing.h"

#include "support/graph.h"

typedef struct {
    Arena *arena;
    Arena *scratch;
    const Listing *listing;
    Routine *routine;
    Vertices *successors; // for each instruction, by its index in the routine
    uint32_t *vertex_of;  // of each instruction in the graph being built, plus one; else 0
} Orderer;

static void add_successor(Orderer *orderer, uint32_t from, uint32_t address) {
    const MachineInstruction *next = listing_instruction_at(orderer->listing, address);
    if (next && routine_contains(orderer->routine, address)) {
        PUSH(orderer->scratch, orderer->successors[from],
             (uint32_t)(next - orderer->routine->instructions.items));
    }
}

// A call is taken to return to the next instruction. A return or a tail call has no successor.
static void find_successors(Orderer *orderer, uint32_t index) {
    const MachineInstruction *instruction = &orderer->routine->instructions.items[index];
    if (instruction->flow == FLOW_NEXT || instruction->flow == FLOW_CALL ||
        instruction->condition != IF_ALWAYS) {
        add_successor(orderer, index, instruction->address + instruction->size);
    }
    if (instruction->flow == FLOW_JUMP && instruction->target.kind == OPERAND_ADDRESS) {
        add_successor(orderer, index, instruction->target.value);
    }
    FOR_EACH (option, instruction->cases) {
        add_successor(orderer, index, option.address);
    }
}

// The search is breadth first, so that of the instructions of a loop, the first to be listed is one
// by which the loop is entered. That one becomes its head.
static Vertices find_reachable(Orderer *orderer) {
    bool *is_seen = NEW_ARRAY(orderer->scratch, bool, orderer->routine->instructions.count);
    Vertices reached = VECTOR_OF(orderer->scratch, Vertices, 0);
    is_seen[0] = true;
    FOR_EACH (index, reached) {
        find_successors(orderer, index);
        FOR_EACH (next, orderer->successors[index]) {
            if (!is_seen[next]) {
                is_seen[next] = true;
                PUSH(orderer->scratch, reached, next);
            }
        }
    }
    return reached;
}

// The components of the subgraph that the members induce. Edges are reversed, since in
// support/graph.h an edge points to what comes first.
static Components components_of(Orderer *orderer, Vertices members) {
    Graph graph = {.arena = orderer->scratch};
    FOR_EACH (member, members) {
        orderer->vertex_of[member] = graph_add_vertex(&graph) + 1;
    }
    FOR_EACH (member, members) {
        FOR_EACH (next, orderer->successors[member]) {
            if (orderer->vertex_of[next]) {
                graph_add_edge(&graph, orderer->vertex_of[next] - 1, (uint32_t)member_index);
            }
        }
    }
    FOR_EACH (member, members) {
        orderer->vertex_of[member] = 0;
    }
    return graph_components(&graph);
}

// Appends the members to the routine's order. A vertex of their graph is an index into `members`.
static void order_members(Orderer *orderer, Vertices members) {
    Routine *routine = orderer->routine;
    Components components = components_of(orderer, members);
    FOR_EACH (component, components.in_order) {
        size_t position = routine->order.count;
        uint32_t head = AT(members, component.vertices.items[0]);
        PUSH(orderer->arena, routine->order,
             (OrderEntry){.instruction = &routine->instructions.items[head]});
        if (!component.is_cyclic) {
            continue;
        }
        Vertices body = {0};
        FOR_EACH (vertex, TAIL(component.vertices, 1)) {
            PUSH(orderer->scratch, body, AT(members, vertex));
        }
        order_members(orderer, body);
        routine->order.items[position].loop_end = (uint32_t)routine->order.count;
    }
}

void order_routine(Arena *arena, const Listing *listing, Routine *routine) {
    size_t count = routine->instructions.count;
    if (count == 0) {
        return;
    }
    Arena *scratch = arena_create();
    Orderer orderer = {
        .arena = arena,
        .scratch = scratch,
        .listing = listing,
        .routine = routine,
        .successors = NEW_ARRAY(scratch, Vertices, count),
        .vertex_of = NEW_ARRAY(scratch, uint32_t, count),
    };
    order_members(&orderer, find_reachable(&orderer));
    arena_destroy(scratch);
}
