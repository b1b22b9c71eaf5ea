#include "ir/schedule/lives.h"

#include "ir/dependencies.h"

typedef struct {
    Arena *arena;
    IrValueFacts *facts;
    Lives lives;
    uint32_t position;
} Survey;

static void note_use(Survey *survey, const IrValue *used, uint32_t operand) {
    used = survey->facts[used->id].origin;
    const IrValue *base = survey->facts[used->id].base;
    if (base) {
        PUSH(survey->arena, survey->lives.of[base->id].uses,
             (Use){survey->position, operand, used});
    }
}

static void note_write(Survey *survey, const IrValue *value) {
    if (value && ir_type_is_in_memory(value->type)) {
        survey->facts[value->id].base = value;
        PUSH(survey->arena, survey->lives.of[value->id].writes, survey->position);
    }
}

static void note_computation(Survey *survey, const IrValue *value) {
    IrValueFacts *facts = survey->facts;
    const IrValue *viewed = viewed_operand(facts, value);
    if (viewed) {
        facts[value->id].base = facts[facts[viewed->id].origin->id].base;
        return;
    }
    if (value->kind == IR_INPUT && ir_type_is_in_memory(value->type)) {
        facts[value->id].base = value;
        survey->lives.of[value->id].is_given = true;
        return;
    }
    if (facts[value->id].is_nested_update || chooses_between_inputs(value)) {
        return;
    }
    for (uint32_t i = 0; value->kind != IR_REGISTER && i < value->operand_count; i++) {
        note_use(survey, value->operands[i], i);
    }
    note_write(survey, value);
    for (size_t i = 0; ir_is_call(value) && i < value->callee->outputs.count; i++) {
        note_write(survey, facts[value->id].results[i]);
    }
    if (value->kind == IR_RESTART && value->is_deferred) {
        uint32_t *first = &survey->lives.restarted_at[value->domain->id];
        *first = survey->position < *first ? survey->position : *first;
    }
}

static void note_statement(Survey *survey, IrStatement statement) {
    if (statement.kind == IR_STATEMENT_COMPUTE) {
        note_computation(survey, statement.value);
        return;
    }
    note_use(survey, statement.source, 0);
    if (statement.kind == IR_STATEMENT_ASSIGN) {
        note_write(survey, statement.value);
    } else if (statement.kind == IR_STATEMENT_UPDATE) {
        PUSH(survey->arena, survey->lives.updates[statement.value->id].writes, survey->position);
    } else if (statement.kind == IR_STATEMENT_OUTPUT) {
        PUSH(survey->arena, survey->lives.outputs[statement.index].writes, survey->position);
    }
}

Lives lives_of(Arena *arena, const IrNode *node, Tasks order, IrValueFacts *facts) {
    uint32_t *restarted_at = NEW_ARRAY(arena, uint32_t, node->domains.count);
    for (size_t i = 0; i < node->domains.count; i++) {
        restarted_at[i] = UINT32_MAX;
    }
    Lives lives = {
        .order = order,
        .of = NEW_ARRAY(arena, Life, node->values.count),
        .updates = NEW_ARRAY(arena, Life, node->values.count),
        .outputs = NEW_ARRAY(arena, Life, node->outputs.count),
        .restarted_at = restarted_at,
    };
    Survey survey = {.arena = arena, .facts = facts, .lives = lives};
    FOR_EACH (task, order) {
        survey.position = (uint32_t)task_index;
        note_statement(&survey, task->statement);
    }
    FOR_EACH (domain, node->domains) {
        if (domain->parent && restarted_at[domain->parent->id] < restarted_at[domain->id]) {
            restarted_at[domain->id] = restarted_at[domain->parent->id];
        }
    }
    return lives;
}

uint32_t life_start(const Life *life) {
    return AT(life->writes, 0);
}

uint32_t life_end(const Life *life) {
    uint32_t written = LAST(life->writes);
    uint32_t read = life->uses.count > 0 ? LAST(life->uses).position : 0;
    return read > written ? read : written;
}

static bool can_both_run(const Lives *lives, uint32_t first, uint32_t second) {
    return !regions_exclude(AT(lives->order, first)->region, AT(lives->order, second)->region);
}

bool is_live_across(const Lives *lives, const Life *life, uint32_t position) {
    bool is_read = false;
    for (size_t i = life->uses.count; !is_read && i > 0; i--) {
        uint32_t read_at = life->uses.items[i - 1].position;
        if (read_at <= position) {
            break;
        }
        is_read = can_both_run(lives, read_at, position);
    }
    for (size_t i = 0; is_read && i < life->writes.count && life->writes.items[i] <= position;
         i++) {
        if (can_both_run(lives, life->writes.items[i], position)) {
            return true;
        }
    }
    return is_read && life->is_given;
}
