// From a script to a core term.
#include "frontend/uplc/lower.h"

#include <string.h>

#include "core/language.h"
#include "frontend/uplc/library.h"
#include "frontend/uplc/uplc.h"
#include "frontend/uplc/value.h"
#include "support/guard.h"

typedef struct {
    Arena *arena;
    UplcLibrary *library;
    bool wraps_bytes; // consByteString takes any integer, as it does before Plutus V3
    UplcClosures *closures;
    // Only with `closures`: what is in scope, and a term for the list of its values.
    const UplcScope *scope;
    const Term *values;
} UplcLowering;

static const Term *lower(UplcLowering *lowering, const UplcTerm *term);

static const Term *lower_count(Arena *arena, uint64_t count) {
    mpz_t number;
    mpz_init_set_ui(number, count);
    Integer integer;
    integer_take_mpz(arena, number, INTEGER_MAX_BITS, &integer);
    return term_integer(arena, NO_SPAN, integer);
}

static const Term *lower_constant(UplcLowering *lowering, Span span, const Element *constant) {
    guard_check_stack();
    Arena *arena = lowering->arena;
    if (constant->kind != ELEMENT_TUPLE) {
        return constant->kind == ELEMENT_ATOM ? term_atom(arena, span, constant->atom)
                                              : term_integer(arena, span, constant->integer);
    }
    const Term **items = NEW_ARRAY(arena, const Term *, constant->count);
    for (size_t i = 0; i < constant->count; i++) {
        items[i] = lower_constant(lowering, span, constant->items[i]);
    }
    // The reader cannot tell whether a point is on its curve.
    UplcTypeKind kind = constant->count == 3 ? uplc_type_kind(constant) : UPLC_TYPE_NONE;
    if (kind == UPLC_TYPE_G1 || kind == UPLC_TYPE_G2) {
        const char *check =
            kind == UPLC_TYPE_G1 ? "bls12_381_G1_uncompress" : "bls12_381_G2_uncompress";
        return uplc_library_call(lowering->library, check, span, 1, &items[2]);
    }
    return term_tuple(arena, span, constant->count, items);
}

static const Term *close_over(UplcLowering *lowering, const UplcTerm *source, const Term *code) {
    if (!lowering->closures) {
        return code;
    }
    Arena *arena = lowering->arena;
    const Term *items[] = {term_atom(arena, NO_SPAN, "closure"),
                           lower_count(arena, lowering->closures->count), lowering->values, code};
    PUSH(arena, lowering->closures, (UplcClosure){source, lowering->scope});
    return term_tuple(arena, NO_SPAN, LENGTH(items),
                      arena_copy(arena, items, LENGTH(items), sizeof *items));
}

static const Term *callable(UplcLowering *lowering, Span span, const Term *value) {
    return lowering->closures ? uplc_library_call(lowering->library, "callable", span, 1, &value)
                              : value;
}

// Starts the scope of a variable in `inner`, which is a copy of the lowering outside it.
static void enter(UplcLowering *inner, const Variable *variable) {
    if (inner->closures) {
        UplcScope scope = {variable, inner->scope};
        inner->scope = arena_copy(inner->arena, &scope, 1, sizeof scope);
        inner->values = term_variable(inner->arena, NO_SPAN, variable_new(inner->arena, "scope"));
    }
}

static const Term *leave(const UplcLowering *inner, const UplcLowering *outer, const Term *body) {
    if (!inner->closures) {
        return body;
    }
    Arena *arena = inner->arena;
    const Term *newest = term_variable(arena, NO_SPAN, inner->scope->variable);
    return term_let(arena, NO_SPAN, inner->values->variable,
                    term_pair(arena, NO_SPAN, newest, outer->values), body);
}

static const Term *lower_lambda(UplcLowering *lowering, const UplcTerm *lambda) {
    UplcLowering inner = *lowering;
    enter(&inner, lambda->variable);
    const Term *body = leave(&inner, lowering, lower(&inner, lambda->children[0]));
    return close_over(lowering, lambda,
                      term_lambda(lowering->arena, lambda->span, lambda->variable, body));
}

static const UplcTerm *without_forces(const UplcTerm *term, size_t *forces) {
    for (*forces = 0; term->kind == UPLC_FORCE; term = term->children[0]) {
        ++*forces;
    }
    return term;
}

// A builtin under no more forces than it needs, with the right number if it has arguments.
static const UplcBuiltin *builtin_at_head(const UplcTerm *head, size_t arguments, size_t *forces) {
    head = without_forces(head, forces);
    bool fits = head->kind == UPLC_BUILTIN && (arguments > 0 ? *forces == head->builtin->forces
                                                             : *forces <= head->builtin->forces);
    return fits ? head->builtin : NULL;
}

// `partial` is a builtin that lacks a force, or arguments beyond the variables that it has.
static const Term *lower_partial(UplcLowering *lowering, const UplcTerm *partial, bool is_forced) {
    Arena *arena = lowering->arena;
    Span span = partial->span;
    if (!is_forced) {
        const UplcTerm *next = uplc_term(arena, (UplcTerm){UPLC_FORCE, .span = span}, 1, &partial);
        return close_over(lowering, partial, term_delay(arena, span, lower(lowering, next)));
    }
    const Variable *parameter = variable_new(arena, "x");
    const UplcTerm *argument =
        uplc_term(arena, (UplcTerm){UPLC_VARIABLE, .variable = parameter}, 0, NULL);
    UplcLowering inner = *lowering;
    enter(&inner, parameter);
    const Term *body =
        leave(&inner, lowering, lower(&inner, uplc_apply(arena, span, partial, argument)));
    return close_over(lowering, partial, term_lambda(arena, span, parameter, body));
}

static bool are_variables(UplcTerms terms) {
    bool all = true;
    for (size_t i = 0; i < terms.count; i++) {
        all &= terms.items[i]->kind == UPLC_VARIABLE;
    }
    return all;
}

static const Term *lower_builtin_call(UplcLowering *lowering, const UplcBuiltin *builtin, Span span,
                                      const UplcTerm *const *arguments) {
    const Term *operands[PRIMITIVE_MAX_ARITY];
    for (size_t i = 0; i < builtin->arity; i++) {
        operands[i] = lower(lowering, arguments[i]);
    }
    bool wraps = lowering->wraps_bytes && strcmp(builtin->name, "consByteString") == 0;
    return uplc_library_call(lowering->library, wraps ? "consWrappedByte" : builtin->name, span,
                             builtin->arity, operands);
}

// [(lam x (lam y body)) a b] is `let x = a in let y = b in body`. Counts the arguments that it
// uses.
static const Term *lower_lets(UplcLowering *lowering, const UplcTerm *function, UplcTerms arguments,
                              size_t *used) {
    guard_check_stack();
    if (function->kind != UPLC_LAMBDA || *used == arguments.count || lowering->closures) {
        return lower(lowering, function);
    }
    const Term *value = lower(lowering, arguments.items[(*used)++]);
    return term_let(lowering->arena, function->span, function->variable, value,
                    lower_lets(lowering, function->children[0], arguments, used));
}

static const Term *lower_call(UplcLowering *lowering, const UplcTerm *call) {
    UplcTerms arguments;
    size_t forces = 0, used = 0;
    const UplcTerm *head = uplc_split_call(lowering->arena, call, &arguments);
    const UplcBuiltin *builtin = builtin_at_head(head, arguments.count, &forces);
    const Term *result = NULL;
    if (builtin && arguments.count >= builtin->arity) {
        used = builtin->arity;
        result = lower_builtin_call(lowering, builtin, call->span, arguments.items);
    } else if (builtin && are_variables(arguments)) {
        return lower_partial(lowering, call, forces == builtin->forces);
    } else {
        result = lower_lets(lowering, head, arguments, &used);
    }
    for (; used < arguments.count; used++) {
        const Term *function = callable(lowering, call->span, result);
        result = term_apply(lowering->arena, call->span, function,
                            lower(lowering, arguments.items[used]));
    }
    return result;
}

static const Term *lower_force(UplcLowering *lowering, const UplcTerm *force) {
    size_t forces = 0;
    const UplcTerm *operand = without_forces(force, &forces);
    size_t absorbed = operand->kind != UPLC_BUILTIN       ? 0
                      : forces < operand->builtin->forces ? forces
                                                          : operand->builtin->forces;
    operand = force;
    for (size_t i = absorbed; i < forces; i++) {
        operand = operand->children[0];
    }
    const Term *result = absorbed ? lower_call(lowering, operand) : lower(lowering, operand);
    for (size_t i = absorbed; i < forces; i++) {
        result = term_force(lowering->arena, force->span, callable(lowering, force->span, result));
    }
    return result;
}

static const Term *lower_constr(UplcLowering *lowering, const UplcTerm *constr) {
    Arena *arena = lowering->arena;
    const Term **fields = NEW_ARRAY(arena, const Term *, constr->count);
    for (size_t i = 0; i < constr->count; i++) {
        fields[i] = lower(lowering, constr->children[i]);
    }
    const Term **items = NEW_ARRAY(arena, const Term *, 3);
    items[0] = term_atom(arena, constr->span, "constr");
    items[1] = lower_count(arena, constr->tag);
    items[2] = term_list(arena, constr->span, constr->count, fields);
    return term_tuple(arena, constr->span, 3, items);
}

// A binary search for the branch with that index, which is known to be among these.
static const Term *lower_branches(UplcLowering *lowering, const UplcTerm *cases, const Term *index,
                                  size_t first, size_t count) {
    Arena *arena = lowering->arena;
    if (count <= 1) {
        return count ? lower(lowering, cases->children[1 + first])
                     : term_wrong(arena, cases->span, NULL);
    }
    size_t half = count / 2;
    const Term *is_low =
        term_binary(arena, cases->span, OPERATOR_LESS, index, lower_count(arena, first + half));
    const Term *low = lower_branches(lowering, cases, index, first, half);
    return term_if(arena, cases->span, is_low, low,
                   lower_branches(lowering, cases, index, first + half, count - half));
}

static const Term *lower_case(UplcLowering *lowering, const UplcTerm *cases) {
    Arena *arena = lowering->arena;
    Span span = cases->span;
    const Variable **parts = NEW_ARRAY(arena, const Variable *, 2);
    parts[0] = variable_new(arena, "branch");
    parts[1] = variable_new(arena, "fields");
    const Term *question[] = {lower_count(arena, cases->count - 1),
                              lower(lowering, cases->children[0])};
    const Term *answer[] = {
        lower_branches(lowering, cases, term_variable(arena, span, parts[0]), 0, cases->count - 1),
        term_variable(arena, span, parts[1])};
    return term_unpack(arena, span, 2, parts,
                       uplc_library_call(lowering->library, "choose_branch", span, 2, question),
                       uplc_library_call(lowering->library, "apply_branch", span, 2, answer));
}

static const Term *lower(UplcLowering *lowering, const UplcTerm *term) {
    guard_check_stack();
    Arena *arena = lowering->arena;
    switch (term->kind) {
    case UPLC_VARIABLE:
        return term_variable(arena, term->span, term->variable);
    case UPLC_CONSTANT:
        return lower_constant(lowering, term->span, term->constant);
    case UPLC_LAMBDA:
        return lower_lambda(lowering, term);
    case UPLC_DELAY:
        return close_over(lowering, term,
                          term_delay(arena, term->span, lower(lowering, term->children[0])));
    case UPLC_APPLY:
    case UPLC_BUILTIN:
        return lower_call(lowering, term);
    case UPLC_FORCE:
        return lower_force(lowering, term);
    case UPLC_ERROR:
        return term_wrong(arena, term->span, "the script reached (error)");
    case UPLC_CONSTR:
        return lower_constr(lowering, term);
    case UPLC_CASE:
        return lower_case(lowering, term);
    }
    UNREACHABLE();
}

const Term *uplc_lower_for_eval(Arena *arena, const UplcScript *script, const Primitive *tracer,
                                UplcClosures *closures) {
    UplcLowering lowering = {.arena = arena,
                             .library = uplc_library_open(arena, closures, tracer),
                             .wraps_bytes = script->ledger && strcmp(script->ledger, "v3") != 0,
                             .closures = closures,
                             .values = term_tuple(arena, NO_SPAN, 0, NULL)};
    return uplc_library_close(lowering.library, lower(&lowering, script->term));
}

const Term *uplc_lower(Arena *arena, const UplcScript *script) {
    return uplc_lower_for_eval(arena, script, NULL, NULL);
}
