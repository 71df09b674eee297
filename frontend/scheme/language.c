#include "frontend/read.h"
#include "frontend/scheme/lower.h"
#include "frontend/scheme/value.h"
#include "semantics/domain.h"

static const Domain SCHEME_VALUES;
static const Domain SCHEME_LISTS =
    DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&SCHEME_VALUES, &SCHEME_LISTS));
static const Domain SCHEME_VALUES =
    DOMAIN(ALTERNATIVE_OF_INTEGERS(RANGE_ALL), ALTERNATIVE_OF_ATOMS(CONSTANT_ATOM),
           ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&SCHEME_VALUES, &SCHEME_VALUES),
           ALTERNATIVE_OF_FUNCTIONS(&SCHEME_LISTS, &SCHEME_VALUES),
           {.kind = ELEMENT_THUNK, .output = &SCHEME_VALUES});

// Several of Scheme's procedures share a row, and its = takes no atoms.
static const char *need(Arena *arena, const Primitive *row) {
    if (row->is_operator && operator_divides(row->op)) {
        return "a division needs two integers";
    }
    if (name_matches(row->name, "bit_* shift")) {
        return "a bit operation needs integers";
    }
    return primitive_equates(row) ? format_string(arena, "'%s' needs two integers", row->name)
                                  : primitive_need(arena, row);
}

static const Wording WORDING = {
    .atom_text = scheme_atom_text,
    .atom_noun = "",
    .function_text = "#<procedure>",
    .function_noun = "a procedure",
    .thunk_text = "#<promise>",
    .thunk_noun = "a promise",
    .writes_lists = true,
    .need = need,
};

const Language LANGUAGE_SCHEME = {
    .name = "scheme",
    .extensions = (const char *const[]){".scm", ".ss", ".sps", ".sls", ".sld", ".rkt", NULL},
    .read = scheme_read,
    .split = datum_split,
    .print_context = scheme_context_string,
    .print_program = scheme_program_string,
    .inputs = &SCHEME_VALUES,
    .passes_lists = true,
    .wording = &WORDING,
};
