// The paper's five models. Each embeds in the model of tables: its elements become elements of
// that one, and programs are translated to match, so that one exact search decides them all.
//
// A finite set D of Plotkin's or Engeler's becomes thunk{D}, and an entry becomes a table with that
// entry alone. A type of Coppo's becomes the thunk of its conjuncts, once arrows are distributed
// over intersections. A type of Figure 6 becomes its eltof.
#pragma once

#include "core/term.h"
#include "semantics/element.h"
#include "support/source.h"

typedef enum { MODEL_TABLES, MODEL_TYPES, MODEL_COPPO, MODEL_PLOTKIN, MODEL_ENGELER } Model;

// As on the command line; NULL past the last.
const char *model_name(size_t model);

// Whether a function's input is a set of elements, not one.
bool model_takes_sets(Model model);

// The closed term's translation. All models but MODEL_TABLES have only Figure 1, `let` and
// `let rec`: any other form gives NULL and an error that names it.
const Term *model_program(Arena *arena, Model model, const Term *term, Diagnostic *error);

// An element in the model's own syntax, or NULL.
const Element *model_read(Arena *arena, Model model, const Source *source, Diagnostic *error);

// In the model's own syntax, with a line for each entry. In Plotkin's and Engeler's models a table
// is many elements, or none.
void model_print_rows(Text *text, Model model, const Element *element);
