#include "validate/replay/scope.h"

#include "support/guard.h"

// A variable that is bound at several levels may be shadowed, and is searched for.
#define SEVERAL_LEVELS UINTPTR_MAX

const Chain *scope_bind(VariableLevels *levels, const Chain *scope, const Variable *variable,
                        ReplayValue *value) {
    Arena *arena = levels->state->arena;
    scope = chain_push(arena, scope, variable, value);
    uintptr_t seen = (uintptr_t)map_get(&levels->by_variable, variable);
    if (seen != scope->length) {
        map_put(arena, &levels->by_variable, variable,
                (void *)(seen ? SEVERAL_LEVELS : scope->length));
    }
    return scope;
}

ReplayValue *scope_look_up(const VariableLevels *levels, const Chain *scope,
                           const Variable *variable) {
    uintptr_t length = (uintptr_t)map_get(&levels->by_variable, variable);
    const Chain *link = scope;
    if (length == SEVERAL_LEVELS) {
        for (; link && link->key != variable; link = link->previous) {
            state_spend(levels->state, 1);
        }
    } else {
        link = length ? chain_at(link, length - 1) : NULL;
    }
    return link && link->key == variable ? link->value
                                         : state_free_variable(levels->state, variable->name);
}

ReplayValue *scope_look_up_among(const Chain *scope, size_t count, const Variable *variable) {
    for (; scope && count > 0 && scope->key != variable; count--) {
        scope = scope->previous;
    }
    return scope && count > 0 ? scope->value : NULL;
}

const Chain *scope_with_unknowns(ReplayState *state, const Chain *scope, size_t count) {
    guard_check_stack();
    if (!scope || count == 0) {
        return scope;
    }
    return chain_push(state->arena, scope_with_unknowns(state, scope->previous, count - 1),
                      scope->key, state_value(state, VALUE_UNKNOWN));
}
