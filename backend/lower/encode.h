// Writes functions as fallback steps (backend/runtime/steps.h).
#pragma once

#include "backend/lower/ir.h"

typedef VECTOR(int32_t) Fields;

// A routine is a place among the steps at which they may start. Routine i is function i, entered by
// a call; the later ones are checkpoints, entered with a full frame.
typedef struct {
    Unit *unit;
    Fields steps, routines;
    IrValues constants;
    Map positions; // of the constants
} Encoder;

Encoder encoder_new(Unit *unit);

// The frame must have been laid out. Sets the `resume` of the function and of its instructions.
void encode_function(Encoder *encoder, Function *function, size_t frame_size);

// A new routine, for one of those places.
size_t encode_checkpoint(Encoder *encoder, size_t resume);
