// The parts of the language that a generated program may use. Variables, lambdas, calls, small
// natural numbers and + - * are always allowed.
#pragma once

#include "core/term.h"

enum {
    FORM_IF = 1 << 0,
    FORM_COMPARE = 1 << 1,  // == != < <= > >=
    FORM_DIVIDE = 1 << 2,   // / %
    FORM_NEGATIVE = 1 << 3, // negative literals
    FORM_BIG = 1 << 4,      // literals of 31 bits or more
    FORM_LET = 1 << 5,
    FORM_REC = 1 << 6,   // let rec
    FORM_TUPLE = 1 << 7, // and tuple patterns
    FORM_ATOM = 1 << 8,
    FORM_IS = 1 << 9,
    FORM_THUNK = 1 << 10,     // delay and force
    FORM_WRONG = 1 << 11,     // the keyword
    FORM_LOOP = 1 << 12,      // code that is meant to run forever
    FORM_MISUSE = 1 << 13,    // operands of the wrong kind
    FORM_PRIMITIVE = 1 << 14, // @name(…)

    FORMS_ALL = (1 << 15) - 1,
    FORMS_FIGURE_1 =
        FORM_IF | FORM_COMPARE | FORM_DIVIDE | FORM_NEGATIVE | FORM_BIG | FORM_LOOP | FORM_MISUSE,
};

typedef unsigned Forms;

// The forms that a term is written with. FORM_LOOP and FORM_MISUSE do not show in the text.
Forms forms_of_term(const Term *term);

// The name of the form `1 << index`, as users write it; NULL past the last.
const char *form_name(size_t index);
