// The codes and closures from which the runtime builds input, numerals and neutral terms. They are
// shared with the program's own, so the runtime knows most bits and cells without a call.
#include "backend/lazy/code.h"

#include "core/io.h"

#define SELF lazy_operand(OPERAND_SELF, 0)
#define CAPTURED(index) lazy_operand(OPERAND_CAPTURED, index)
#define LOCAL(index) lazy_operand(OPERAND_LOCAL, index)

#define ADD_MAKE(lazy, code, made, ...)                                                            \
    PUSH((lazy)->arena, &(code)->body,                                                             \
         (LazyStatement){STATEMENT_MAKE, made, LAZY_OPERANDS(lazy, __VA_ARGS__)})
#define ADD_CALL(lazy, code, ...)                                                                  \
    PUSH((lazy)->arena, &(code)->body,                                                             \
         (LazyStatement){STATEMENT_CALL, NULL, LAZY_OPERANDS(lazy, __VA_ARGS__)})

static void add_lists(LazyUnit *lazy) {
    for (size_t i = 0; i < 2; i++) {
        LazyCode bit = {.name = "bit", .arity = 2};
        ADD_CALL(lazy, &bit, LOCAL(i));
        lazy->bits[i] = lazy_share_closed(lazy, bit);
    }
    LazyCode cell = {.name = "cell", .arity = 1, .capture_count = 2};
    ADD_CALL(lazy, &cell, LOCAL(0), CAPTURED(0), CAPTURED(1));
    lazy->cell = lazy_share_code(lazy, cell);

    bool has_bytes = lazy->unit->io.mode == IO_BYTES;
    for (size_t byte = 0; byte < LENGTH(lazy->items); byte++) {
        LazyOperand item = lazy->bits[has_bytes ? 1 : byte & 1];
        for (size_t i = 0; has_bytes && i < 8; i++) {
            item = lazy_share_static(lazy, lazy->cell,
                                     LAZY_OPERANDS(lazy, lazy->bits[byte >> i & 1], item));
        }
        lazy->items[byte] = item;
    }
}

// A neutral term is a variable, or one with arguments. Calling it only collects another argument.
static void add_neutral_terms(LazyUnit *lazy) {
    lazy->application =
        lazy_new_code(lazy, (LazyCode){.name = "application", .arity = 1, .capture_count = 2});
    ADD_MAKE(lazy, lazy->application, lazy->application, SELF, LOCAL(0));
    ADD_CALL(lazy, lazy->application, LOCAL(1));
    lazy->variable = lazy_new_code(lazy, (LazyCode){.name = "variable",
                                                    .arity = 1,
                                                    .capture_count = 1,
                                                    .body = lazy->application->body});
}

static void add_numerals(LazyUnit *lazy) {
    LazyCode apply = {.name = "apply", .capture_count = 2}; // f x
    ADD_CALL(lazy, &apply, CAPTURED(0), CAPTURED(1));

    LazyCode square = {.name = "square", .arity = 1, .capture_count = 1}; // \x. f (f x)
    ADD_MAKE(lazy, &square, lazy_share_code(lazy, apply), CAPTURED(0), LOCAL(0));
    ADD_CALL(lazy, &square, CAPTURED(0), LOCAL(1));

    LazyCode twice = {.name = "twice", .arity = 3}; // \n f x. n (\x. f (f x)) x
    ADD_MAKE(lazy, &twice, lazy_share_code(lazy, square), LOCAL(1));
    ADD_CALL(lazy, &twice, LOCAL(0), LOCAL(3), LOCAL(2));
    lazy->twice = lazy_share_closed(lazy, twice);

    LazyCode rest = {.name = "twice", .capture_count = 3}; // twice n f x
    ADD_CALL(lazy, &rest, lazy->twice, CAPTURED(0), CAPTURED(1), CAPTURED(2));

    LazyCode odd = {.name = "twice_and_one", .arity = 3}; // \n f x. f (twice n f x)
    ADD_MAKE(lazy, &odd, lazy_share_code(lazy, rest), LOCAL(0), LOCAL(1), LOCAL(2));
    ADD_CALL(lazy, &odd, LOCAL(1), LOCAL(3));
    lazy->twice_and_one = lazy_share_closed(lazy, odd);
}

void lazy_add_builtins(LazyUnit *lazy) {
    lazy->indirection = lazy_new_code(lazy, (LazyCode){.name = "indirection"});
    lazy->black_hole = lazy_new_code(lazy, (LazyCode){.name = "black_hole"});
    lazy->unread = lazy_new_code(lazy, (LazyCode){.name = "unread"});
    for (size_t held = 1; held < LAZY_MOST_ARGUMENTS; held++) {
        lazy_partial_code(lazy, held)->is_specialized = true;
    }
    add_lists(lazy);
    add_neutral_terms(lazy);
    add_numerals(lazy);
}

void lazy_write_input(LazyUnit *lazy, IrValue *items) {
    Unit *unit = lazy->unit;
    IrBody *body = &lazy->unread->run->body;
    lazy_add_black_hole(lazy, body, lazy->unread->run);
    IrValue *byte = result_of(unit, body_add(unit, body, OP_READ, 0, NULL));
    IrValue *zero = word_value(unit, 0);
    IrBody *is_at_end = add_if(unit, body, add_compute(unit, body, OPERATION_LESS, byte, zero));
    ADD(unit, &is_at_end[0], OP_RETURN, lazy->statics.items[lazy->bits[1].index].address);

    // An even address passes for a small integer, whose word is twice its number.
    body = &is_at_end[1];
    IrValue *scale = word_value(unit, small_word(sizeof(Word) / 2));
    IrValue *offset = add_compute(unit, body, OPERATION_MULTIPLY, byte, scale);
    IrValue *item =
        add_load(unit, body, add_compute(unit, body, OPERATION_ADD, offset, items), 0, 0);

    IrValue *rest = result_of(unit, ADD(unit, body, OP_ALLOCATE, lazy->unread->descriptor, zero));
    IrValue *cell =
        result_of(unit, ADD(unit, body, OP_ALLOCATE, lazy->cell->descriptor, item, rest));
    rest->word = cell->word = TAG_FUNCTION;
    ADD(unit, body, OP_RETURN, cell);
}
