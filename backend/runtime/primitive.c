// Calls a row of the table of primitives through its function.
#include "backend/runtime/arithmetic.h"

#include <string.h>

#include "backend/runtime/heap.h"
#include "support/guard.h"

// Calls share an arena until it has grown to this size.
enum { MOST_SCRATCH_BYTES = 64 << 10 };

typedef struct {
    Machine *machine;
    const Primitive *row;
    Arena *arena;
    size_t misfit;
    PrimitiveStatus status;
    Constant result;
} RowCall;

static Constant constant_of(const RowCall *call, Word value) {
    if (has_mark(value, MARK_ATOM)) {
        const char *printed = call->machine->executable->texts + payload_of(value);
        return (Constant){.atom = printed + strlen(printed) + 1};
    }
    IntegerView view;
    return (Constant){.integer = integer_from_mpz(call->arena, view_integer(value, &view))};
}

static void call_row(void *data) {
    RowCall *call = data;
    Constant constants[PRIMITIVE_MAX_ARITY];
    call->arena = call->arena ? call->arena : arena_new();
    for (size_t i = 0; i < call->row->arity; i++) {
        constants[i] = constant_of(call, call->machine->arguments[i]);
    }
    call->misfit = primitive_misfit(call->row, constants);
    call->status =
        primitive_apply(call->arena, call->row, constants, INTEGER_MAX_BITS, &call->result);
}

static void check_status(Machine *machine, const RowCall *call, Word site) {
    switch (call->status) {
    case PRIMITIVE_DONE:
        break;
    case PRIMITIVE_WRONG_KIND:
        machine_stop(machine, (RunEnding){RUN_WRONG, site, NULL, machine->arguments[call->misfit]});
    case PRIMITIVE_FAILED:
        machine_stop(machine, (RunEnding){RUN_WRONG, site, call->row->failure, NO_CULPRIT});
    case PRIMITIVE_UNAVAILABLE:
        machine_stop(machine,
                     (RunEnding){RUN_UNDEFINED, site,
                                 "this primitive needs a library that is not here", NO_CULPRIT});
    case PRIMITIVE_TOO_LARGE:
        machine_stop(machine, (RunEnding){RUN_INTEGER_TOO_LARGE, site, NULL, NO_CULPRIT});
    }
    if (call->result.atom) {
        const char *message =
            "native code cannot make new byte strings or strings; use 'elam eval'";
        machine_stop(machine, (RunEnding){RUN_UNDEFINED, site, message, NO_CULPRIT});
    }
}

Word elam_primitive(Machine *machine, Word *top, Word row, Word unused, Word site) {
    (void)unused;
    if (machine->scratch && arena_bytes(machine->scratch) > MOST_SCRATCH_BYTES) {
        arena_free(machine->scratch);
        machine->scratch = NULL;
    }
    if (row == primitive_index(primitive_on_trees())) {
        return small_word(compare_trees(machine, machine->arguments[0], machine->arguments[1]));
    }
    RowCall call = {.machine = machine, .row = primitive_at(row), .arena = machine->scratch};
    for (size_t i = 0; i < call.row->arity; i++) {
        Word operand = machine->arguments[i];
        if (!is_integer(operand) && !has_mark(operand, MARK_ATOM)) {
            machine_stop(machine, (RunEnding){RUN_WRONG, site, NULL, operand});
        }
    }
    check_stack(machine);
    if (guard_run_shallow(call_row, &call) != GUARD_FINISHED) {
        heap_exhausted(machine);
    }
    machine->scratch = call.arena;
    check_status(machine, &call, site);
    IntegerView view;
    return copy_integer(machine, top, integer_view(call.result.integer, &view), site);
}
