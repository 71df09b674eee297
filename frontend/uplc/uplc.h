// Untyped Plutus Core, the language of Cardano's contracts.
//
//     file ─ read/ ─▶ script (syntax.h) ─ lower.c ─▶ term
//                       └─ print.c ─▶ text
//
// A lambda, a call, `delay` and `force` are the core's own, and `error` goes wrong. The builtins
// are written in builtins.lam. A call with all its arguments becomes the builtin's body, and any
// other use becomes a curried function under as many delays as the builtin needs forces.
//
// Values are core values, so the engines need no case for them:
//
//     integer      7
//     bytestring   '#00ff
//     string       '"text"
//     bool         'True  'False
//     unit         'unit
//     data         ('I, n)  ('B, bytes)  ('List, ITEMS)  ('Map, ITEMS)  ('Constr, (n, ITEMS))
//     pair         ('pair, first, second), also as an entry of a Map
//     list         ('list, TYPE, ITEMS), where TYPE is that of the items
//     array        ('array, TYPE, ITEMS)
//     value        ('value, (), ITEMS), with the items of the list that its literal is
//     BLS12-381    (TYPE, (), bytes)
//     constr       ('constr, n, ITEMS)
//
//     ITEMS        ()  (item, ITEMS)
//     TYPE         'integer and the other names  ('list, TYPE)  ('array, TYPE)  ('pair, TYPE, TYPE)
//
// Only Data is a tuple of two, so a value can be seen to be Data without asking which kind it is.
#pragma once

#include <stdio.h>

#include "frontend/uplc/syntax.h"
#include "semantics/eval.h"

// From text, flat, CBOR, hex, a JSON envelope or a blueprint, as the content shows. `entry` picks a
// blueprint's validator, and may be NULL.
bool uplc_read(Arena *arena, const Source *source, const char *entry, UplcScript *script,
               Diagnostic *error);

// Whether it is a .json file that has nothing to do with scripts, such as a package.json.
bool uplc_is_other_json(const char *path);

// Data as CBOR in hex or in the text syntax, or NULL.
const Element *uplc_read_data(Arena *arena, const Source *source, Diagnostic *error);

// The text syntax, without a final newline. A script is in lines of at most 100 columns where it
// can be, and a term is on one line.
const char *uplc_script_text(Arena *arena, const UplcScript *script);
const char *uplc_term_text(Arena *arena, const UplcTerm *term);

// Without its type: `Constr 0 [I 1]`.
const char *uplc_constant_text(Arena *arena, const Element *constant);

// In hex.
const char *uplc_data_cbor(Arena *arena, const Element *data);

// `trace` only returns its second argument.
const Term *uplc_lower(Arena *arena, const UplcScript *script);

typedef struct {
    EvalStatus status;
    const UplcTerm *result; // with EVAL_VALUE
    Diagnostic error;       // otherwise
} UplcEvaluation;

// Writes each trace as a line, unless `traces` is NULL.
UplcEvaluation uplc_evaluate(Arena *arena, const UplcScript *script, EvalOptions options,
                             FILE *traces);

// For the fields of core/language.h. A context that looks inside a value is printed as .lam.
const char *uplc_context_text(Arena *arena, const Term *context);
const char *const *uplc_context_arguments(Arena *arena, const Term *context);
void uplc_print_value(Text *text, const Element *value);
