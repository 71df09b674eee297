// A program's meaning within bounds, as text: its largest elements, with a function's table in
// rows.
//
// The bounds limit the inputs that are tried. Outputs are exact. A row is left out when a row with
// a smaller input already gives its output, as it then holds for every larger input too.
#pragma once

#include <signal.h>

#include "paper/model.h"

// Zeroed options are the defaults, under which depth and width grow while the result stays small.
typedef struct {
    Model model;
    bool wrong;
    bool ints_given, depth_given, width_given;
    int64_t ints_low, ints_high;
    size_t depth, width;
    uint64_t fuel; // steps for one evaluation
    const volatile sig_atomic_t *interrupt;
} DenoteOptions;

typedef enum {
    DENOTE_DONE,
    DENOTE_UNFINISHED, // the program gave no result in time, or the given bounds are too large
    DENOTE_REFUSED,    // the model lacks a form that the program uses
} DenoteStatus;

typedef struct {
    DenoteStatus status;
    Diagnostic error;   // unless DENOTE_DONE
    const char *text;   // what was found, ending in a newline; "∅\n" for no element; or NULL
    const char *bounds; // the inputs that it covers, as a phrase; NULL if it has no inputs
} Denotation;

// The term must be closed.
Denotation denote(Arena *arena, const Term *term, DenoteOptions options);
