#include "fuzz/generate/forms.h"

#include "support/guard.h"

static Forms forms_of_integer(Integer value) {
    return (integer_sign(value) < 0 ? FORM_NEGATIVE : 0) |
           (integer_bits(value) >= 31 ? FORM_BIG : 0);
}

static Forms forms_of_node(const Term *term) {
    switch (term->kind) {
    case TERM_ATOM:
        return FORM_ATOM;
    case TERM_IF:
        return FORM_IF;
    case TERM_IS:
        return FORM_IS;
    case TERM_TUPLE:
    case TERM_UNPACK:
        return FORM_TUPLE;
    case TERM_LET:
        return FORM_LET;
    case TERM_LETREC:
        return FORM_REC;
    case TERM_DELAY:
    case TERM_FORCE:
        return FORM_THUNK;
    case TERM_WRONG:
        return FORM_WRONG;
    case TERM_INTEGER:
        return forms_of_integer(term->integer);
    case TERM_PRIMITIVE:
        if (!term_is_operator(term)) {
            return FORM_PRIMITIVE;
        }
        return (operator_divides(term_operator(term)) ? FORM_DIVIDE : 0) |
               (operator_compares(term_operator(term)) ? FORM_COMPARE : 0);
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_APPLY:
    case TERM_UNDEFINED:
        return 0;
    }
    UNREACHABLE();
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
                                        "thunk", "wrong",   "loop",   "misuse",   "primitive"};
    return index < LENGTH(names) ? names[index] : NULL;
}
