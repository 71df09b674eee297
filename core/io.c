#include "core/io.h"

// \f. \x. let rec apply n = if n then force f (delay! (apply (n - 1))) else force x in apply count
const Term *term_church_numeral(Arena *arena, Integer count) {
    const Variable *f = variable_new(arena, "f"), *x = variable_new(arena, "x");
    const Variable *apply = variable_new(arena, "apply"), *n = variable_new(arena, "n");
    const Term *less =
        term_binary(arena, NO_SPAN, OPERATOR_SUBTRACT, term_variable(arena, NO_SPAN, n),
                    term_integer(arena, NO_SPAN, integer_small(1)));
    const Term *rest = term_apply(arena, NO_SPAN, term_variable(arena, NO_SPAN, apply), less);
    const Term *once =
        term_apply(arena, NO_SPAN, term_force(arena, NO_SPAN, term_variable(arena, NO_SPAN, f)),
                   term_thunk(arena, NO_SPAN, rest, true));
    const Term *loop =
        term_lambda(arena, NO_SPAN, n,
                    term_if(arena, NO_SPAN, term_variable(arena, NO_SPAN, n), once,
                            term_force(arena, NO_SPAN, term_variable(arena, NO_SPAN, x))));
    const Term *body = term_letrec(arena, NO_SPAN, 1, arena_copy(arena, &apply, 1, sizeof(void *)),
                                   arena_copy(arena, &loop, 1, sizeof(void *)),
                                   term_apply(arena, NO_SPAN, term_variable(arena, NO_SPAN, apply),
                                              term_integer(arena, NO_SPAN, count)));
    return term_lambda(arena, NO_SPAN, f, term_lambda(arena, NO_SPAN, x, body));
}
