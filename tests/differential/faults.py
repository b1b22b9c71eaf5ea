"""Faults to plant in sheen, one at a time. Most drop a condition that few programs depend on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plant:
    stage: str  # a pass, or another part that optimises
    mistake: str
    path: str
    sound: str  # which stands once in the file
    faulty: str
    needs: str = ""  # features, without which a program is not worth trying


PLANTS = [
    Plant("nil-guards", "judges an assertion that is nil", "ir/passes/nil_guards.c",
          "return ir_has_trait(value, IR_IS_EFFECT) &&", "return false &&", needs="assertions"),
    Plant("dead-code", "forgets the restarts of outer domains", "ir/passes/dead_code.c",
          "!live->domains[domain->id]; domain = domain->parent)",
          "!live->domains[domain->id]; domain = NULL)", needs="resets"),
    Plant("simplify", "lets k + 1 wrap in k < x", "ir/passes/simplify/operators.c",
          "if (!ir_operator_apply(OP_LESS, type, value->type, left->scalar, above).integer) {",
          "if (false) {"),
    Plant("registers", "shares registers that start differently", "ir/passes/registers.c",
          "value->domain->id, initial->id, next->id}", "value->domain->id, next->id}"),
    Plant("inline", "takes a callee's restarts out of its caller's", "ir/expand.c",
          "ir_domain_create(copy->node, copy->domains[domain->parent->id])",
          "ir_domain_create(copy->node, ir_root_domain(copy->node))", needs="resets calls"),
    Plant("split", "starts each part of a register as the first", "ir/passes/split.c",
          "ir_part_source(constant, index)",
          "ir_part_source(constant, constant->operands[0]->type != type ? index : 0)"),
    Plant("ports", "takes in constants that differ between calls", "ir/passes/ports.c",
          "(common && common->scalar.integer != argument->scalar.integer)", "false", needs="calls"),
    Plant("arrows", "takes 0 - x for x", "ir/passes/arrows.c",
          "(value->op != OP_SUBTRACT &&", "(true &&"),
    Plant("restarts", "overlooks the domains inside one", "ir/passes/restarts.c",
          "->parent->id].has_other_state = true;", "->parent->id].has_other_state |= false;",
          needs="resets"),
    Plant("induction", "merges state that is restarted differently", "ir/passes/induction.c",
          "graph_add_edge(graph, value->id, ir_domain_vertex(node, value->domain));", "",
          needs="resets"),
    Plant("ranges", "masks a negative number for its remainder", "ir/passes/ranges.c",
          "(x.low >= 0 || value->op == OP_EUCLID_MODULO)", "true"),
    Plant("retime", "ignores a visible initial value", "ir/passes/retime.c",
          "is_same_constant(holder->operands[0], reg->operands[0])",
          "is_same_constant(holder, holder)"),
    Plant("tables", "confuses states whose hashes collide", "ir/control/mealy.c",
          "if (AT(search->states, *entry - 1) == state) {", "if (true) {"),
    Plant("fuse", "fuses a loop into one on a slower clock", "ir/passes/fuse.c",
          " || info->consumer->clock != loop->clock", "", needs="arrays clocks"),
    Plant("hoist", "hoists a register from a slower clock", "ir/passes/hoist.c",
          "value->clock == ir_base_clock(node) &&", "node &&", needs="arrays clocks"),
    Plant("narrow", "trusts an index one past the end", "ir/passes/narrow.c",
          "(int64_t)value->operands[0]->type->length - 1)",
          "(int64_t)value->operands[0]->type->length)", needs="arrays"),
    Plant("branches", "sinks into an arm what a register stores", "ir/passes/branches.c",
          "note_use(sinker, value->operands[1], value->clock);", ""),
    Plant("storage", "lets a loop overwrite any array that it reads", "ir/schedule/liveness.c",
          "coincide && storage_loop_can_overwrite(value, use.operand, written)",
          "true || storage_loop_can_overwrite(value, use.operand, written)", needs="arrays"),
    Plant("first step", "peels on the flag of a domain that restarts",
          "llvm_backend/codegen/functions.c", " && !value->domain->parent", "", needs="resets"),
    Plant("widen", "widens a sum that may wrap", "llvm_backend/tune/widen.c",
          "if (!LLVMGetNUW(instruction)) {", "if (false) {", needs="sized"),
    Plant("order", "moves a load past a store", "llvm_backend/tune/dependences.c",
          "first.kind != ACCESS_WRITE && second.kind != ACCESS_WRITE",
          "first.kind != ACCESS_WRITE || second.kind != ACCESS_WRITE"),
]
