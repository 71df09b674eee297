// Seeded random programs that do real work. They are closed, they print as .lam that reads back,
// and the same seed gives the same program on every machine.
//
// Most are well shaped and return. A few go wrong or run forever, so always run them with fuel.
#pragma once

#include "fuzz/generate/forms.h"
#include "support/random.h"

typedef enum {
    PROGRAM_DATA,         // computes an integer, an atom, or tuples of those
    PROGRAM_FIRST_ORDER,  // the same, after zero to three integer arguments
    PROGRAM_HIGHER_ORDER, // takes and returns anything: functions, tuples, atoms, thunks
} ProgramKind;

// Most higher-order programs up to this size are fragments: a few constructs, nested in any way,
// around unknown parameters.
enum { FRAGMENT_SIZE = 14 };

typedef struct {
    size_t size; // about this many nodes
    Forms forms; // FORMS_ALL, FORMS_FIGURE_1, or any other set
    ProgramKind kind;
} GenerateOptions;

typedef struct {
    const Term *term;
    size_t arity; // the integer arguments of a PROGRAM_FIRST_ORDER; otherwise 0
} Generated;

Generated generate_program(Arena *arena, Random *random, GenerateOptions options);

// Mostly near 0. With FORM_BIG, sometimes at the boundary of a machine word.
Integer generate_integer(Arena *arena, Random *random, Forms forms);

// The program applied to `arity` random integers.
const Term *generate_call(Arena *arena, Random *random, Generated program);

// A closed function `c` for which `c term` exercises the term, with arguments of the shapes that it
// seems to want, and gives data without functions or thunks where it can. Any closed term will do.
const Term *generate_context(Arena *arena, Random *random, const Term *term);
