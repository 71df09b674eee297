// The values of one side's variables. A scope is a chain keyed by variable, and the nearest wins.
#pragma once

#include "validate/replay/state.h"

typedef struct {
    ReplayState *state;
    Map by_variable; // its de Bruijn level, so that a scope need not be searched
} VariableLevels;

const Chain *scope_bind(VariableLevels *levels, const Chain *scope, const Variable *variable,
                        ReplayValue *value);

// A variable that the scope lacks is a free one.
ReplayValue *scope_look_up(const VariableLevels *levels, const Chain *scope,
                           const Variable *variable);

// Both concern only the innermost `count` variables. The first gives NULL for any other.
ReplayValue *scope_look_up_among(const Chain *scope, size_t count, const Variable *variable);
const Chain *scope_with_unknowns(ReplayState *state, const Chain *scope, size_t count);
