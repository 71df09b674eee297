// Normal forms. A function is a lambda, whose body is what it gives for a new variable. A neutral
// term is its variable, and then the normal forms of its arguments, which wait on the root stack.
#include "backend/runtime/lazy/readback.h"

#include <inttypes.h>

enum { LETTERS = 26 };

// Where a subterm stands.
typedef struct {
    int64_t depth;               // of binders
    int64_t closing_parentheses; // to write after it
} Position;

// The binder at each depth has a name of its own: a to z, then a1 to z1, and so on.
static void put_variable(Readback *readback, int64_t depth) {
    lazy_put(readback->output, (int)('a' + depth % LETTERS));
    if (depth >= LETTERS) {
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRId64, depth / LETTERS);
        lazy_put_text(readback->output, digits);
    }
}

// Writes the binders and the head, and pushes the arguments, the first on top.
static void write_head(Readback *readback, Word value, Position position) {
    const LazyProgram *program = readback->program;
    int64_t outer = position.depth;
    while (!lazy_is(value, program->variable) && !lazy_is(value, program->application)) {
        lazy_put(readback->output, '\\');
        put_variable(readback, position.depth);
        value = lazy_call_on_new(readback, value, program->variable, position.depth++);
        value = lazy_evaluate(readback, value);
    }
    if (position.depth > outer) {
        lazy_put_text(readback->output, ". ");
    }
    for (; lazy_is(value, program->application); value = lazy_object(value)[APPLICATION_FUNCTION]) {
        lazy_push(readback, small_word(position.closing_parentheses));
        lazy_push(readback, small_word(position.depth));
        lazy_push(readback, lazy_object(value)[APPLICATION_ARGUMENT]);
        position.closing_parentheses = 0;
    }
    put_variable(readback, small_number(lazy_object(value)[VARIABLE_NUMBER]));
    for (; position.closing_parentheses > 0; position.closing_parentheses--) {
        lazy_put(readback->output, ')');
    }
}

void lazy_write_term(Readback *readback, Word value) {
    const Word *bottom = readback->top;
    write_head(readback, lazy_evaluate(readback, value), (Position){0});
    while (readback->top > bottom) {
        value = lazy_pop(readback);
        Position position = {.depth = small_number(lazy_pop(readback))};
        position.closing_parentheses = small_number(lazy_pop(readback));
        value = lazy_evaluate(readback, value);
        bool is_variable = lazy_is(value, readback->program->variable);
        lazy_put_text(readback->output, is_variable ? " " : " (");
        position.closing_parentheses += !is_variable;
        write_head(readback, value, position);
    }
    lazy_put(readback->output, '\n');
}
