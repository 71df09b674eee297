#include "backend/lower/thunks.h"

#include "backend/lower/constants.h"
#include "support/guard.h"

// The last is what a plain thunk returns for add_tail_force, and no program sees it.
typedef enum { CELL_PENDING, CELL_RUNNING, CELL_DONE, CELL_TAIL, CELL_STATE_COUNT } CellState;

enum { CELL_WORDS = 2, DESCRIPTOR_WORDS = DESCRIPTOR_ENTRIES + 1 };

static bool mentions(const Term *term, const Variable *variable) {
    guard_check_stack();
    bool found = term->kind == TERM_VARIABLE && term->variable == variable;
    for (size_t i = 0; !found && i < term_child_count(term); i++) {
        found = mentions(term_child(term, i), variable);
    }
    return found;
}

bool is_recursive_thunk(const Term *lambda) {
    const Term *body = lambda->lambda.body;
    return body->kind == TERM_DELAY && body->is_memoized &&
           !mentions(body, lambda->lambda.parameter);
}

// The descriptor's words among the unit's static data. Its entry is 0 until it is written.
static IrValue **descriptor_words(Unit *unit, CellState state) {
    if (!unit->cells) {
        unit->cells = next_static(unit, 0);
        for (size_t i = 0; i < CELL_STATE_COUNT; i++) {
            IrValue *words[] = {next_static(unit, 0), word_value(unit, CELL_WORDS),
                                word_value(unit, 0)};
            values_append(unit, &unit->statics, DESCRIPTOR_WORDS, words);
        }
    }
    return &unit->statics
                .items[unit->cells->word / sizeof(Word) + (size_t)state * DESCRIPTOR_WORDS];
}

static IrValue *descriptor_of(Unit *unit, CellState state) {
    return descriptor_words(unit, state)[DESCRIPTOR_SELF];
}

static IrValue *add_new(Unit *unit, IrBody *body, CellState state, IrValue *contents) {
    IrValue *cell =
        result_of(unit, ADD(unit, body, OP_ALLOCATE, descriptor_of(unit, state), contents));
    cell->word = TAG_BOXED;
    return cell;
}

IrValue *add_cell(Unit *unit, IrBody *body, Function *owner, bool is_done, IrValue *contents) {
    IrValue *cell = add_new(unit, body, is_done ? CELL_DONE : CELL_PENDING, contents);
    cell->owner = owner;
    return cell;
}

void add_cell_fill(Unit *unit, IrBody *body, IrValue *cell, IrValue *thunk) {
    add_fill_at(unit, body, cell, TAG_BOXED, 1, thunk);
}

void add_tail_force(Unit *unit, IrBody *body, IrValue *thunk, IrValue *site) {
    ADD(unit, body, OP_EXPECT, thunk, site)->test = (Test){.kind = SHAPE_THUNK};
    ADD(unit, body, OP_RETURN, add_new(unit, body, CELL_TAIL, thunk));
}

// Entries

static IrValue *add_word_of(Unit *unit, IrBody *body, IrValue *thunk, size_t index) {
    return add_load(unit, body, thunk, TAG_BOXED, index);
}

// Returns the arms for a thunk that is a cell in that state, and for any other thunk.
static IrBody *add_state_test(Unit *unit, IrBody *body, IrValue *thunk, CellState state) {
    IrValue *descriptor = add_word_of(unit, body, thunk, 0);
    return add_if(unit, body,
                  add_compute(unit, body, OPERATION_EQUAL, descriptor, descriptor_of(unit, state)));
}

static void add_change(Unit *unit, IrBody *body, IrValue *cell, CellState state,
                       IrValue *contents) {
    add_cell_fill(unit, body, cell, contents);
    add_store(unit, body, cell, TAG_BOXED, 0, descriptor_of(unit, state));
}

static void add_start(Unit *unit, IrBody *body, Function *loop, IrValue *cell, IrValue *target) {
    IrValue *thunk = add_word_of(unit, body, cell, 1);
    add_change(unit, body, cell, CELL_RUNNING, target);
    ADD(unit, body, OP_TAIL_CALL, code_value(unit, loop), thunk, target);
}

static void add_finish(Unit *unit, IrBody *body, IrValue *target, IrValue *value) {
    add_change(unit, body, target, CELL_DONE, value);
    ADD(unit, body, OP_RETURN, value);
}

// It takes a thunk and a cell, forces the one, and updates the other.
static Function *write_loop(Unit *unit) {
    Function *loop = function_of_words(unit, "update", 2);
    IrValue *target = loop->parameters.items[1];
    IrValue *result =
        result_of(unit, add_unknown_call(unit, &loop->body, loop->parameters.items[0], FORM_CURRIED,
                                         (IrValues){0}, word_value(unit, NO_SITE)));
    IrInstruction *test = ADD(unit, &loop->body, OP_IS, result);
    test->test.kind = SHAPE_THUNK;
    IrBody *is_thunk = add_if(unit, &loop->body, result_of(unit, test));
    add_finish(unit, &is_thunk[1], target, result);

    IrBody *is_tail = add_state_test(unit, &is_thunk[0], result, CELL_TAIL);
    add_finish(unit, &is_tail[1], target, result);

    IrValue *next = add_word_of(unit, &is_tail[0], result, 1);
    IrBody *is_pending = add_state_test(unit, &is_tail[0], next, CELL_PENDING);
    add_start(unit, &is_pending[0], loop, next, target);
    ADD(unit, &is_pending[1], OP_TAIL_CALL, code_value(unit, loop), next, target);
    return loop;
}

static Function *add_entry(Unit *unit, CellState state, const char *name) {
    Function *entry = function_of_words(unit, name, 1);
    entry->is_entry = true;
    descriptor_words(unit, state)[DESCRIPTOR_ENTRIES] = code_value(unit, entry);
    return entry;
}

void write_cell_entries(Unit *unit) {
    if (!unit->cells) {
        return;
    }
    Function *pending = add_entry(unit, CELL_PENDING, "pending");
    IrValue *cell = pending->parameters.items[0];
    add_start(unit, &pending->body, write_loop(unit), cell, cell);

    Function *done = add_entry(unit, CELL_DONE, "done");
    ADD(unit, &done->body, OP_RETURN, add_word_of(unit, &done->body, done->parameters.items[0], 1));

    Function *running = add_entry(unit, CELL_RUNNING, "running");
    IrValue *target = add_word_of(unit, &running->body, running->parameters.items[0], 1);
    IrBody *is_done = add_state_test(unit, &running->body, target, CELL_DONE);
    ADD(unit, &is_done[0], OP_RETURN, add_word_of(unit, &is_done[0], target, 1));
    add_endless_failure(unit, &is_done[1]);
}

void add_endless_failure(Unit *unit, IrBody *body) {
    const char *message = "the program would run forever: a thunk needs its own value";
    ADD(unit, body, OP_FAIL, constant_site(unit, NO_SPAN, message))->status = RUN_UNDEFINED;
}
