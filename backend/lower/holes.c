#include "backend/lower/passes.h"

#include "support/guard.h"

// The end of a body: a call of the function itself, then only tuples, one of which takes the result
// of the call, then a return.
typedef struct {
    size_t call_index;
    const IrInstruction *call, *holder;
    size_t hole; // among the holder's words
} Tail;

typedef struct {
    Unit *unit;
    const Function *function;
    Function *loop;
    IrValue *first, *last, *offset; // the loop's further parameters; NULL in the function itself
} Rewriter;

static size_t find_hole(const IrBody *body, Tail *tail) {
    size_t uses = 0;
    for (size_t i = tail->call_index + 1; i + 1 < body->code.count; i++) {
        const IrInstruction *tuple = body->code.items[i];
        for (size_t j = 0; j < tuple->operands.count; j++) {
            if (tuple->operands.items[j] == tail->call->results.items[0]) {
                tail->holder = tuple;
                tail->hole = j;
                uses++;
            }
        }
    }
    return uses;
}

static bool match_tail(const Function *function, const IrBody *body, Tail *tail) {
    size_t index = body->code.count - 1;
    const IrInstruction *exit = body->code.items[index];
    if (exit->opcode != OP_RETURN) {
        return false;
    }
    while (index > 0 && body->code.items[index - 1]->opcode == OP_ALLOCATE &&
           body->code.items[index - 1]->is_tuple) {
        index--;
    }
    if (index == 0 || known_callee(body->code.items[index - 1]) != function) {
        return false;
    }
    *tail = (Tail){.call_index = index - 1, .call = body->code.items[index - 1]};
    return exit->operands.items[0] != tail->call->results.items[0] && find_hole(body, tail) == 1;
}

// A function with other recursive calls needs its stack anyway, and gains more from being inlined
// into itself.
static bool is_worth_a_loop(Unit *unit, const Function *function) {
    Tail tail;
    size_t calls = 0;
    size_t tails = match_tail(function, &function->body, &tail);
    IrInstructions all = list_instructions(unit, function);
    for (size_t i = 0; i < all.count; i++) {
        const IrInstruction *instruction = all.items[i];
        calls += instruction->opcode == OP_CALL && known_callee(instruction) == function;
        for (size_t arm = 0; instruction->opcode == OP_IF && arm < 2; arm++) {
            tails += match_tail(function, &instruction->arms[arm], &tail);
        }
    }
    return calls > 0 && calls == tails;
}

static IrInstruction *add_copy(Unit *unit, IrBody *body, const IrInstruction *model) {
    IrInstruction *copy = arena_copy(unit->arena, model, 1, sizeof *model);
    copy->operands = copy->results = (IrValues){0};
    values_append(unit, &copy->operands, model->operands.count, model->operands.items);
    values_append(unit, &copy->results, model->results.count, model->results.items);
    PUSH(unit->arena, &body->code, copy);
    return copy;
}

static void add_repeat(Rewriter rewriter, IrBody *body, const IrInstruction *call) {
    Unit *unit = rewriter.unit;
    IrInstruction *repeat = ADD(unit, body, OP_TAIL_CALL, code_value(unit, rewriter.loop));
    values_append(unit, &repeat->operands, call->operands.count - 1, call->operands.items + 1);
    IrValue *extras[] = {rewriter.first, rewriter.last, rewriter.offset};
    values_append(unit, &repeat->operands, LENGTH(extras), extras);
}

static void add_fill(Rewriter rewriter, IrBody *body, IrValue *value) {
    ADD(rewriter.unit, body, OP_FILL, rewriter.last, rewriter.offset, value);
}

static void rewrite_tail(Rewriter rewriter, IrBody *body, const IrBody *model, Tail tail) {
    Unit *unit = rewriter.unit;
    for (size_t i = tail.call_index + 1; i + 1 < model->code.count; i++) {
        IrInstruction *tuple = add_copy(unit, body, model->code.items[i]);
        if (model->code.items[i] == tail.holder) {
            tuple->operands.items[tail.hole] = word_value(unit, 0);
        }
    }
    IrValue *result = LAST(&model->code)->operands.items[0];
    if (rewriter.first) {
        add_fill(rewriter, body, result);
    } else {
        rewriter.first = result;
    }
    rewriter.last = tail.holder->results.items[0];
    rewriter.offset = word_value(unit, tail.hole * sizeof(Word) + TAG_PAIR - rewriter.last->word);
    add_repeat(rewriter, body, tail.call);
}

// In the loop, a result goes in the hole.
static void rewrite_exit(Rewriter rewriter, IrBody *body, const IrInstruction *exit) {
    Unit *unit = rewriter.unit;
    if (known_callee(exit) == rewriter.function) {
        add_repeat(rewriter, body, exit);
        return;
    }
    IrValue *result = exit->operands.items[0];
    if (exit->opcode == OP_TAIL_CALL) {
        IrInstruction *call = add_copy(unit, body, exit);
        call->opcode = OP_CALL;
        result = result_of(unit, call);
    }
    add_fill(rewriter, body, result);
    ADD(unit, body, OP_RETURN, rewriter.first);
}

static IrBody rewrite_body(Rewriter rewriter, const IrBody *model) {
    guard_check_stack();
    IrBody body = {0};
    Tail tail = {0};
    bool has_tail = match_tail(rewriter.function, model, &tail);
    for (size_t i = 0; i < (has_tail ? tail.call_index : model->code.count); i++) {
        const IrInstruction *instruction = model->code.items[i];
        if (rewriter.first &&
            (instruction->opcode == OP_RETURN || instruction->opcode == OP_TAIL_CALL)) {
            rewrite_exit(rewriter, &body, instruction);
            continue;
        }
        IrInstruction *copy = add_copy(rewriter.unit, &body, instruction);
        if (copy->opcode == OP_IF) {
            copy->arms = NEW_ARRAY(rewriter.unit->arena, IrBody, 2);
            copy->arms[0] = rewrite_body(rewriter, &instruction->arms[0]);
            copy->arms[1] = rewrite_body(rewriter, &instruction->arms[1]);
        }
    }
    if (has_tail) {
        rewrite_tail(rewriter, &body, model, tail);
    }
    return body;
}

static void add_loop(Unit *unit, Function *function) {
    Function *loop = function_new(unit, format_string(unit->arena, "%s.fill", function->name));
    IrValue *extras[] = {variable_in(unit, loop), variable_in(unit, loop), variable_in(unit, loop)};
    values_append(unit, &loop->parameters, function->parameters.count, function->parameters.items);
    values_append(unit, &loop->parameters, LENGTH(extras), extras);
    Rewriter looping = {unit, function, loop, extras[0], extras[1], extras[2]};
    Rewriter starting = {.unit = unit, .function = function, .loop = loop};
    loop->body = rewrite_body(looping, &function->body);
    function->body = rewrite_body(starting, &function->body);
}

void fill_tuples_in_loops(Unit *unit) {
    for (size_t i = 0, count = unit->functions.count; i < count; i++) {
        if (is_worth_a_loop(unit, unit->functions.items[i])) {
            add_loop(unit, unit->functions.items[i]);
        }
    }
}
