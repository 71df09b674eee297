// The values of one side's variables. A scope is a chain keyed by variable, and the nearest wins.
#pragma once

#include "validate/replay/world.h"

typedef struct {
    World *world;
    Map heights; // where each variable stands in a scope, so that it need not be searched for
} Names;

const Chain *scope_bind(Names *names, const Chain *scope, const Variable *variable,
                        ReplayValue *value);

// A variable that the scope lacks is a free one.
ReplayValue *scope_look_up(const Names *names, const Chain *scope, const Variable *variable);

// Both concern only the innermost `count` variables. The first gives NULL for any other.
ReplayValue *scope_look_up_among(const Chain *scope, size_t count, const Variable *variable);
const Chain *scope_with_unknowns(World *world, const Chain *scope, size_t count);
