// Normal forms. A function is a lambda, whose body is what it gives for a new variable. A neutral
// term is its variable, and then the normal forms of its arguments, which wait on the root stack.
#include "backend/runtime/lazy/probe.h"

#include <inttypes.h>

enum { LETTERS = 26 };

// Where a subterm stands.
typedef struct {
    int64_t depth;   // of binders
    int64_t closers; // the parentheses that end with it
} Position;

// The binder at each depth has a name of its own: a to z, then a1 to z1, and so on.
static void put_variable(Prober *prober, int64_t depth) {
    lazy_put(prober->output, (int)('a' + depth % LETTERS));
    if (depth >= LETTERS) {
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRId64, depth / LETTERS);
        lazy_put_text(prober->output, digits);
    }
}

// Writes the binders and the head, and pushes the arguments, the first on top.
static void write_head(Prober *prober, Word value, Position position) {
    const LazyProgram *program = prober->program;
    int64_t outer = position.depth;
    while (!lazy_is(value, program->variable) && !lazy_is(value, program->application)) {
        lazy_put(prober->output, '\\');
        put_variable(prober, position.depth);
        value = lazy_call_on_new(prober, value, program->variable, position.depth++);
        value = lazy_evaluate(prober, value);
    }
    if (position.depth > outer) {
        lazy_put_text(prober->output, ". ");
    }
    for (; lazy_is(value, program->application); value = lazy_object(value)[APPLICATION_FUNCTION]) {
        lazy_push(prober, small_word(position.closers));
        lazy_push(prober, small_word(position.depth));
        lazy_push(prober, lazy_object(value)[APPLICATION_ARGUMENT]);
        position.closers = 0;
    }
    put_variable(prober, small_number(lazy_object(value)[VARIABLE_NUMBER]));
    for (; position.closers > 0; position.closers--) {
        lazy_put(prober->output, ')');
    }
}

void lazy_write_term(Prober *prober, Word value) {
    const Word *bottom = prober->top;
    write_head(prober, lazy_evaluate(prober, value), (Position){0});
    while (prober->top > bottom) {
        value = lazy_pop(prober);
        Position position = {.depth = small_number(lazy_pop(prober))};
        position.closers = small_number(lazy_pop(prober));
        value = lazy_evaluate(prober, value);
        bool is_variable = lazy_is(value, prober->program->variable);
        lazy_put_text(prober->output, is_variable ? " " : " (");
        position.closers += !is_variable;
        write_head(prober, value, position);
    }
    lazy_put(prober->output, '\n');
}
