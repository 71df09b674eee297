#include "validate/replay/scope.h"

#include "support/guard.h"

// A variable that is bound at several heights may be shadowed, and is searched for.
#define VARIOUS_HEIGHTS UINTPTR_MAX

const Chain *scope_bind(Names *names, const Chain *scope, const Variable *variable,
                        ReplayValue *value) {
    Arena *arena = names->world->arena;
    scope = chain_push(arena, scope, variable, value);
    uintptr_t seen = (uintptr_t)map_get(&names->heights, variable);
    if (seen != scope->length) {
        map_put(arena, &names->heights, variable, (void *)(seen ? VARIOUS_HEIGHTS : scope->length));
    }
    return scope;
}

ReplayValue *scope_look_up(const Names *names, const Chain *scope, const Variable *variable) {
    uintptr_t length = (uintptr_t)map_get(&names->heights, variable);
    const Chain *link = scope;
    if (length == VARIOUS_HEIGHTS) {
        for (; link && link->key != variable; link = link->previous) {
            world_spend(names->world, 1);
        }
    } else {
        link = length ? chain_at(link, length - 1) : NULL;
    }
    return link && link->key == variable ? link->value
                                         : world_free_variable(names->world, variable->name);
}

ReplayValue *scope_look_up_among(const Chain *scope, size_t count, const Variable *variable) {
    for (; scope && count > 0 && scope->key != variable; count--) {
        scope = scope->previous;
    }
    return scope && count > 0 ? scope->value : NULL;
}

const Chain *scope_with_unknowns(World *world, const Chain *scope, size_t count) {
    guard_check_stack();
    if (!scope || count == 0) {
        return scope;
    }
    return chain_push(world->arena, scope_with_unknowns(world, scope->previous, count - 1),
                      scope->key, world_value(world, VALUE_UNKNOWN));
}
