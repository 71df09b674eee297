#include "backend/lower/passes.h"

#include "support/guard.h"

// A width is the length of all the tuples that something gives, or one of these.
enum { WIDTH_NEVER = 0, WIDTH_MIXED = MOST_RESULTS + 1 };

typedef struct {
    Unit *unit;
    size_t *widths; // of each function
    Map tuples;     // the instruction that makes a variable, in the function at hand
} Unboxer;

static size_t join_widths(size_t a, size_t b) {
    return a == WIDTH_NEVER || a == b ? b : b == WIDTH_NEVER ? a : WIDTH_MIXED;
}

static bool is_unboxed(size_t width) {
    return width != WIDTH_NEVER && width != WIDTH_MIXED;
}

static void note_tuple(Unboxer *unboxer, const IrInstruction *instruction) {
    if (instruction->opcode == OP_ALLOCATE && instruction->is_tuple) {
        map_put(unboxer->unit->arena, &unboxer->tuples, instruction->results.items[0], instruction);
    }
}

// The words of a tuple that is constant or made in this function, and otherwise none.
static IrValues known_words(const Unboxer *unboxer, const IrValue *tuple) {
    const IrInstruction *allocate = map_get(&unboxer->tuples, tuple);
    if (allocate) {
        return allocate->operands;
    }
    if (tuple->kind != VALUE_STATIC) {
        return (IrValues){0};
    }
    IrValue **words = &unboxer->unit->statics.items[tuple->word / sizeof(Word)];
    if (has_tag(tuple->word, TAG_PAIR)) {
        return (IrValues){.items = words, .count = 2};
    }
    bool is_tuple = words[0]->kind == VALUE_WORD && has_mark(words[0]->word, MARK_TUPLE);
    return (IrValues){.items = words, .count = is_tuple ? 1 + header_count(words[0]->word) : 0};
}

static IrValues known_items(const Unboxer *unboxer, const IrValue *tuple) {
    IrValues words = known_words(unboxer, tuple);
    if (words.count == 0 || has_tag(tuple->word, TAG_PAIR)) {
        return words;
    }
    return (IrValues){.items = words.items + 1, .count = words.count - 1};
}

// A tuple that has other uses would be made twice.
static size_t value_width(const Unboxer *unboxer, const IrValue *value) {
    size_t length = known_items(unboxer, value).count;
    return length > 0 && length <= MOST_RESULTS && value->mentions <= 1 ? length : WIDTH_MIXED;
}

// The widths of functions. One that ends by calling another is at least as mixed as that.

static size_t own_width(Unboxer *unboxer, Function *function, Functions *tail_callers) {
    size_t width = function->is_entry ? WIDTH_MIXED : WIDTH_NEVER;
    unboxer->tuples = (Map){0};
    IrInstructions all = list_instructions(unboxer->unit, function);
    for (size_t i = 0; i < all.count; i++) {
        const IrInstruction *instruction = all.items[i];
        const Function *callee = known_callee(instruction);
        note_tuple(unboxer, instruction);
        if (instruction->opcode == OP_RETURN) {
            width = join_widths(width, value_width(unboxer, instruction->operands.items[0]));
        } else if (instruction->opcode == OP_TAIL_CALL && callee) {
            PUSH(unboxer->unit->arena, &tail_callers[callee->index], function);
        } else if (instruction->opcode == OP_TAIL_CALL) {
            width = WIDTH_MIXED;
        }
    }
    return width;
}

static void find_widths(Unboxer *unboxer) {
    Unit *unit = unboxer->unit;
    size_t *widths = unboxer->widths;
    Functions *tail_callers = NEW_ARRAY(unit->arena, Functions, unit->functions.count);
    Functions changed = {0};
    for (size_t i = 0; i < unit->functions.count; i++) {
        widths[i] = own_width(unboxer, unit->functions.items[i], tail_callers);
        PUSH(unit->arena, &changed, unit->functions.items[i]);
    }
    while (changed.count > 0) {
        size_t callee = POP(&changed)->index;
        for (size_t i = 0; i < tail_callers[callee].count; i++) {
            Function *caller = tail_callers[callee].items[i];
            size_t width = join_widths(widths[caller->index], widths[callee]);
            if (width != widths[caller->index]) {
                widths[caller->index] = width;
                PUSH(unit->arena, &changed, caller);
            }
        }
    }
}

// Rewriting

static void give_items(const Unboxer *unboxer, IrInstruction *exit) {
    IrValues items = known_items(unboxer, exit->operands.items[0]);
    exit->operands = (IrValues){0};
    values_append(unboxer->unit, &exit->operands, items.count, items.items);
}

// The instruction now gives the items, and the tuple is made after it.
static void receive_items(Unboxer *unboxer, IrBody *body, IrInstruction *instruction,
                          size_t width) {
    Unit *unit = unboxer->unit;
    IrValue *tuple = POP(&instruction->results);
    for (size_t i = 0; i < width; i++) {
        result_of(unit, instruction);
    }
    add_tuple(unit, body, tuple, instruction->results);
    note_tuple(unboxer, LAST(&body->code));
}

static IrInstruction *yield_of(const IrBody *arm) {
    return arm->code.count > 0 && LAST(&arm->code)->opcode == OP_YIELD ? LAST(&arm->code) : NULL;
}

static void unbox_join(Unboxer *unboxer, IrBody *body, IrInstruction *branch) {
    size_t width = WIDTH_NEVER;
    for (size_t i = 0; i < 2; i++) {
        const IrInstruction *yield = yield_of(&branch->arms[i]);
        width = yield ? join_widths(width, value_width(unboxer, yield->operands.items[0])) : width;
    }
    if (!is_unboxed(width)) {
        return;
    }
    for (size_t i = 0; i < 2; i++) {
        if (yield_of(&branch->arms[i])) {
            give_items(unboxer, yield_of(&branch->arms[i]));
        }
    }
    receive_items(unboxer, body, branch, width);
}

// A mixed function cannot end by calling an unboxed one. But an unboxed one ends by calling only
// its like, so a chain of tail calls takes at most this one frame.
static void unbox_call(Unboxer *unboxer, IrBody *body, IrInstruction *call, size_t caller_width) {
    size_t width = unboxer->widths[known_callee(call)->index];
    if (is_unboxed(width) && call->opcode == OP_CALL) {
        receive_items(unboxer, body, call, width);
    } else if (is_unboxed(width) && !is_unboxed(caller_width)) {
        call->opcode = OP_CALL;
        IrValue *tuple = result_of(unboxer->unit, call);
        receive_items(unboxer, body, call, width);
        ADD(unboxer->unit, body, OP_RETURN, tuple);
    }
}

static bool is_sure_to_pass(const Unboxer *unboxer, const IrInstruction *expect) {
    size_t length = known_items(unboxer, expect->operands.items[0]).count;
    return length > 0 && expect->test.kind == SHAPE_TUPLE && expect->test.word == length;
}

static void forward_load(const Unboxer *unboxer, IrInstruction *load) {
    const IrValue *tuple = load->operands.items[0];
    IrValues words = known_words(unboxer, tuple);
    size_t position = (size_t)load->offset + (tuple->word & TAG_MASK);
    // After an OP_EXPECT that cannot pass, the load may be for an object of another shape.
    if (position % sizeof(Word) == 0 && position / sizeof(Word) < words.count) {
        load->opcode = OP_MOVE;
        load->operands.items[0] = words.items[position / sizeof(Word)];
    }
}

static void rewrite_body(Unboxer *unboxer, IrBody *body, size_t width) {
    guard_check_stack();
    IrInstructions code = body->code;
    body->code = (IrInstructions){0};
    for (size_t i = 0; i < code.count; i++) {
        IrInstruction *instruction = code.items[i];
        if (instruction->opcode == OP_EXPECT && is_sure_to_pass(unboxer, instruction)) {
            continue;
        }
        PUSH(unboxer->unit->arena, &body->code, instruction);
        note_tuple(unboxer, instruction);
        if (instruction->opcode == OP_LOAD) {
            forward_load(unboxer, instruction);
        } else if (instruction->opcode == OP_RETURN && is_unboxed(width)) {
            give_items(unboxer, instruction);
        } else if (known_callee(instruction)) {
            unbox_call(unboxer, body, instruction, width);
        } else if (instruction->opcode == OP_IF) {
            rewrite_body(unboxer, &instruction->arms[0], width);
            rewrite_body(unboxer, &instruction->arms[1], width);
            unbox_join(unboxer, body, instruction);
        }
    }
}

void unbox_tuples(Unit *unit) {
    Unboxer unboxer = {.unit = unit,
                       .widths = NEW_ARRAY(unit->arena, size_t, unit->functions.count)};
    find_widths(&unboxer);
    for (size_t i = 0; i < unit->functions.count; i++) {
        unboxer.tuples = (Map){0};
        rewrite_body(&unboxer, &unit->functions.items[i]->body, unboxer.widths[i]);
    }
}
