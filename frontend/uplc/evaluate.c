// Runs a script on the reference interpreter, and reads its value back as a term.

#include "frontend/uplc/lower.h"
#include "frontend/uplc/uplc.h"
#include "frontend/uplc/value.h"
#include "support/guard.h"
#include "support/map.h"

// A value shares its parts and its text does not, so a short run can give an endless text.
enum { LARGEST_RESULT = 10000000 };

// A row that is not in the table, because it has an effect. Only the interpreter ever meets it.
typedef struct {
    Primitive row;
    FILE *stream;
} UplcTracer;

static PrimitiveStatus write_trace(PrimitiveCall *call) {
    FILE *stream = ((const UplcTracer *)call->row)->stream;
    Bytes text = atom_decode(call->arena, call->operands[0].atom);
    fwrite(text.items, 1, text.length, stream);
    fputc('\n', stream);
    return PRIMITIVE_DONE;
}

typedef struct {
    Arena *arena;
    UplcClosures closures;
    bool is_opaque; // it met a function or a thunk that the lowering did not describe
    size_t work;
} UplcReadback;

static const UplcTerm *read_back(UplcReadback *readback, const Element *value);

static bool has_room(UplcReadback *readback, size_t work) {
    readback->work += work;
    return readback->work <= LARGEST_RESULT;
}

static const UplcTerm *substitute(UplcReadback *readback, const UplcTerm *term, const Map *values) {
    guard_check_stack();
    const Element *value = term->kind == UPLC_VARIABLE ? map_get(values, term->variable) : NULL;
    if (value) {
        return read_back(readback, value);
    }
    if (!has_room(readback, 1) || term->count == 0) {
        return term;
    }
    const UplcTerm **children = NEW_ARRAY(readback->arena, const UplcTerm *, term->count);
    for (size_t i = 0; i < term->count; i++) {
        children[i] = substitute(readback, term->children[i], values);
    }
    return uplc_term(readback->arena, *term, term->count, children);
}

static uint64_t small_count(const Element *integer) {
    IntegerView view;
    return mpz_get_ui(integer_view(integer->integer, &view));
}

static const UplcTerm *read_closure(UplcReadback *readback, const Element *value) {
    uint64_t index = small_count(value->items[1]);
    assert(index < readback->closures.count);
    UplcClosure closure = readback->closures.items[index];
    Arena *scratch = arena_new();
    Map values = {0};
    const Element *rest = value->items[2];
    for (const UplcScope *scope = closure.scope; scope; scope = scope->outer) {
        map_put(scratch, &values, scope->variable, rest->items[0]);
        rest = rest->items[1];
    }
    readback->work += values.count / 16;
    const UplcTerm *term = substitute(readback, closure.term, &values);
    arena_free(scratch);
    return term;
}

static const UplcTerm *read_back(UplcReadback *readback, const Element *value) {
    guard_check_stack();
    Arena *arena = readback->arena;
    bool is_opaque = value->kind == ELEMENT_TABLE || value->kind == ELEMENT_THUNK;
    readback->is_opaque |= is_opaque;
    if (is_opaque || !has_room(readback, 1)) {
        return uplc_term(arena, (UplcTerm){.kind = UPLC_ERROR}, 0, NULL);
    }
    if (uplc_is(value, "closure")) {
        return read_closure(readback, value);
    }
    if (!uplc_is(value, "constr")) {
        readback->work += value->size;
        return uplc_constant(arena, value);
    }
    UplcTerms fields = {0};
    for (const Element *rest = value->items[2]; rest->count > 0; rest = rest->items[1]) {
        PUSH(arena, &fields, read_back(readback, rest->items[0]));
    }
    return uplc_term(arena, (UplcTerm){UPLC_CONSTR, .tag = small_count(value->items[1])},
                     fields.count, fields.items);
}

static UplcEvaluation conclude(UplcReadback *readback, Evaluation run) {
    if (run.status != EVAL_VALUE) {
        return (UplcEvaluation){run.status, .error = run.error};
    }
    const UplcTerm *result = read_back(readback, run.value);
    if (!has_room(readback, 0)) {
        return (UplcEvaluation){EVAL_OUT_OF_MEMORY,
                                .error.message = "the result is too large to print"};
    }
    return (UplcEvaluation){EVAL_VALUE, .result = result};
}

// The first run is of the term that comparisons use. Only a result with functions in it takes a
// second, which is known to end.
UplcEvaluation uplc_evaluate(Arena *arena, const UplcScript *script, EvalOptions options,
                             FILE *traces) {
    UplcTracer tracer = {{"trace", 1, {CONSTANT_STRING}, CONSTANT_INTEGER, .compute = write_trace},
                         traces};
    UplcReadback readback = {.arena = arena};
    const Term *term = uplc_lower_for_eval(arena, script, traces ? &tracer.row : NULL, NULL);
    UplcEvaluation evaluation = conclude(&readback, evaluate(arena, term, options));
    if (!readback.is_opaque) {
        return evaluation;
    }
    readback = (UplcReadback){.arena = arena};
    term = uplc_lower_for_eval(arena, script, NULL, &readback.closures);
    options.fuel = 0;
    return conclude(&readback, evaluate(arena, term, options));
}

const char *uplc_data_cbor(Arena *arena, const Element *data) {
    UplcTerm serialise = {UPLC_BUILTIN, .builtin = uplc_builtin_named("serialiseData")};
    UplcScript script = {.term = uplc_apply(arena, NO_SPAN, uplc_term(arena, serialise, 0, NULL),
                                            uplc_constant(arena, data))};
    Evaluation run = evaluate(arena, uplc_lower(arena, &script), (EvalOptions){0});
    if (run.status != EVAL_VALUE) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    return run.value->atom + 1;
}
