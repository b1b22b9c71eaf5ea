// Adds the edges that carry no data. These anti-dependences (write after read) put a register's
// update after its reads, and a domain's deferred restarts after every access to its state.
//
// Reading a scalar register copies it, so only the read must come first. A register in memory is
// read where it lies, so every user of it, or of a view of it, must come first. Where that could
// make a cycle, the read takes a copy after all:
//
//     a = x fby b;  b = y fby a      each update reads what the other overwrites
#include "ir/schedule/task.h"

// Past this many pairs of a use and a write, a register is copied rather than ordered.
enum {
    MOST_ORDERED_PAIRS = 4096
};

// For each register in memory, the tasks that read its bytes. In the order of rank, a view comes
// after its operand and before its users, so one sweep is enough.
static Tasks *find_readers(const TaskGraph *graph, Tasks ranked) {
    const IrValueFacts *facts = graph->facts;
    Tasks *readers = NEW_ARRAY(graph->arena, Tasks, graph->node->values.count);
    // For each origin, the list of the register that it lies in, if any.
    Tasks **list_of = NEW_ARRAY(graph->arena, Tasks *, graph->node->values.count);
    FOR_EACH (task, ranked) {
        const IrValue *value = task->statement.value;
        bool computes = task->statement.kind == IR_STATEMENT_COMPUTE;
        if (task->is_dummy) {
            continue;
        }
        if (computes && value->kind == IR_REGISTER) {
            list_of[value->id] = ir_type_is_in_memory(value->type) ? &readers[value->id] : NULL;
        } else if (computes && ir_viewed_operand(facts, value)) {
            list_of[value->id] = list_of[facts[ir_viewed_operand(facts, value)->id].origin->id];
        } else {
            for (uint32_t i = 0; i < (computes ? value->operand_count : 1); i++) {
                const IrValue *used = computes ? value->operands[i] : task->statement.source;
                Tasks *list = list_of[facts[used->id].origin->id];
                if (list) {
                    PUSH(graph->arena, *list, task);
                }
            }
        }
    }
    return readers;
}

// Nothing but an update or a restart waits for an update, so a cycle could only be among updates.
// Letting each wait only for those of registers with greater ids rules that out.
static bool can_update_after(const TaskGraph *graph, const IrValue *reg, Tasks readers) {
    FOR_EACH (reader, readers) {
        IrStatement statement = reader->statement;
        if (statement.kind == IR_STATEMENT_UPDATE && statement.value->id <= reg->id) {
            return false;
        }
    }
    return readers.count * graph->values[reg->id].updates.count <= MOST_ORDERED_PAIRS;
}

// An update in another arm needs no edge, since no step runs both.
static void read_before_updates(const TaskGraph *graph, const IrValue *reg, Task *reader) {
    task_after(graph, graph->domains[reg->domain->id].exit, reader);
    FOR_EACH (update, graph->values[reg->id].updates) {
        if (!regions_exclude(reader->region, update->region)) {
            task_after(graph, update, reader);
        }
    }
}

static void order_register(const TaskGraph *graph, const IrValue *reg, Tasks readers) {
    const DomainTasks *domain = &graph->domains[reg->domain->id];
    // This edge is added only after sinking, so that the read could sink away from the updates.
    read_before_updates(graph, reg, graph->values[reg->id].task);
    FOR_EACH (update, graph->values[reg->id].updates) {
        task_after(graph, update, domain->entry);
        task_after(graph, domain->exit, update);
    }
    if (!can_update_after(graph, reg, readers)) {
        graph->facts[reg->id].needs_copy = true;
        return;
    }
    FOR_EACH (reader, readers) {
        read_before_updates(graph, reg, reader);
    }
}

void task_graph_add_antidependences(const TaskGraph *graph, Tasks ranked) {
    const Tasks *readers = find_readers(graph, ranked);
    FOR_EACH (value, graph->node->values) {
        if (value->kind == IR_REGISTER) {
            order_register(graph, value, readers[value->id]);
        } else if (ir_is_call(value)) {
            task_after(graph, graph->domains[value->domain->id].exit,
                       graph->values[value->id].task);
        }
    }
}
