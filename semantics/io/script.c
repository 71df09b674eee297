// Runs a script (core/io.h).
#include <errno.h>
#include <string.h>

#include "semantics/element_text.h"
#include "semantics/interpreter.h"
#include "support/guard.h"

// Unlike collect_result, it leaves the value whole for the rest of the run.
static const Element *as_element(Arena *arena, const Value *value) {
    guard_check_stack();
    const Element **items =
        value->kind == VALUE_TUPLE ? NEW_ARRAY(arena, const Element *, value->count) : NULL;
    for (size_t i = 0; items && i < value->count; i++) {
        items[i] = as_element(arena, value->parts[i]);
    }
    return value_least_element(arena, value, items);
}

static void print_piece(Interpreter *machine, const Value *piece) {
    Text text = {.arena = arena_new()};
    element_print_result(&text, as_element(text.arena, piece), machine->options.language);
    FILE *output = machine->options.output;
    if (fputs(text_string(&text), output) == EOF || fflush(output) == EOF) {
        interpreter_stop(
            machine, EVAL_FILE_ERROR, NO_SPAN,
            format_string(machine->arena, "cannot write the result: %s", strerror(errno)));
    }
    arena_free(text.arena);
}

void script_run(Interpreter *machine) {
    const Value *output = machine->value;
    while (output && output->kind == VALUE_TUPLE && output->count == 2) {
        if (machine->options.output) {
            print_piece(machine, output->parts[0]);
        }
        output = interpreter_call(machine, output->parts[1],
                                  interpreter_allocate(machine, VALUE_TUPLE, 0));
    }
}
