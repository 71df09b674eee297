#include "fuzz/generate/forms.h"

#include "support/guard.h"

static Forms forms_of_integer(Integer value) {
    return (integer_sign(value) < 0 ? FORM_NEGATIVE : 0) |
           (integer_bits(value) >= 31 ? FORM_BIG : 0);
}

static Forms forms_of_node(const Term *term) {
    static const Forms by_kind[TERM_UNDEFINED + 1] = {
        [TERM_ATOM] = FORM_ATOM,   [TERM_IF] = FORM_IF,       [TERM_IS] = FORM_IS,
        [TERM_TUPLE] = FORM_TUPLE, [TERM_LET] = FORM_LET,     [TERM_UNPACK] = FORM_TUPLE,
        [TERM_LETREC] = FORM_REC,  [TERM_DELAY] = FORM_THUNK, [TERM_FORCE] = FORM_THUNK,
        [TERM_WRONG] = FORM_WRONG,
    };
    if (term->kind == TERM_INTEGER) {
        return forms_of_integer(term->integer);
    }
    if (term->kind == TERM_BINARY) {
        return (operator_divides(term->binary.op) ? FORM_DIVIDE : 0) |
               (operator_compares(term->binary.op) ? FORM_COMPARE : 0);
    }
    return by_kind[term->kind];
}

Forms forms_of_term(const Term *term) {
    guard_check_stack();
    Forms forms = forms_of_node(term);
    for (size_t i = 0; i < term_child_count(term); i++) {
        forms |= forms_of_term(term_child(term, i));
    }
    return forms;
}

const char *form_name(size_t index) {
    static const char *const names[] = {"if",    "compare", "divide", "negative", "big",
                                        "let",   "rec",     "tuple",  "atom",     "is",
                                        "thunk", "wrong",   "loop",   "misuse"};
    return index < LENGTH(names) ? names[index] : NULL;
}
