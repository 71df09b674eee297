// Two walks in the same order. The first numbers the occurrences, so the second knows at a binder
// whether the variable that has its name is still needed inside its scope.
#include "frontend/lam/name.h"

#include <ctype.h>
#include <string.h>

#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

typedef struct Binding Binding;

typedef struct {
    Binding *holder; // what the name refers to at this point of the second walk
    size_t suffix;   // the last number tried after it
} Name;

struct Binding {
    Variable variable; // first, so that the copy's variables are Bindings
    Name *name;
    Binding *hidden;                 // by this one, in the walk under way
    const Variable *const *group;    // the variables bound together with it
    size_t uses, next_use, last_use; // occurrences are numbered from 1; 0 is none
    size_t scope_end;                // the last occurrence in its scope
};

typedef struct {
    Arena *arena;
    Map bindings;                  // by the original Variable
    Map free, names;               // by spelling
    VECTOR(size_t) following_uses; // for each occurrence, the next of the same variable
    VECTOR(Binding *) free_bindings;
} Naming;

static Binding *binding_of(const Variable *copy) {
    return (Binding *)copy;
}

size_t named_variable_uses(const Variable *variable) {
    return binding_of(variable)->uses;
}

static Name *name_of(Naming *naming, const char *spelling) {
    Name *name = map_get_string(&naming->names, spelling);
    if (!name) {
        name = NEW(naming->arena, Name);
        map_put_string(naming->arena, &naming->names, spelling, name);
    }
    return name;
}

static Binding *binding_new(Naming *naming, const Variable *original) {
    Binding *binding = NEW(naming->arena, Binding);
    binding->variable = *original;
    binding->name = name_of(naming, original->name);
    return binding;
}

static Binding *resolve(Naming *naming, const Variable *variable) {
    Binding *binding = map_get(&naming->bindings, variable);
    binding = binding ? binding : map_get_string(&naming->free, variable->name);
    if (!binding) {
        binding = binding_new(naming, variable);
        map_put_string(naming->arena, &naming->free, variable->name, binding);
        PUSH(naming->arena, &naming->free_bindings, binding);
    }
    return binding;
}

static const Variable *record_use(Naming *naming, Binding *binding) {
    size_t use = naming->following_uses.count;
    PUSH(naming->arena, &naming->following_uses, 0);
    if (binding->uses++ == 0) {
        binding->next_use = use;
    } else {
        naming->following_uses.items[binding->last_use] = use;
    }
    binding->last_use = use;
    return &binding->variable;
}

static const Variable *const *open_bindings(Naming *naming, Variables binders) {
    const Variable **group = NEW_ARRAY(naming->arena, const Variable *, binders.count);
    for (size_t i = 0; i < binders.count; i++) {
        Binding *binding = binding_new(naming, binders.items[i]);
        binding->group = group;
        binding->hidden = map_get(&naming->bindings, binders.items[i]);
        map_put(naming->arena, &naming->bindings, binders.items[i], binding);
        group[i] = &binding->variable;
    }
    return group;
}

static void close_bindings(Naming *naming, Variables binders, const Variable *const *group) {
    for (size_t i = binders.count; group && i-- > 0;) {
        binding_of(group[i])->scope_end = naming->following_uses.count - 1;
        map_put(naming->arena, &naming->bindings, binders.items[i], binding_of(group[i])->hidden);
    }
}

static const Term *copy_and_number(Naming *naming, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        const Variable *variable = record_use(naming, resolve(naming, term->variable));
        return term_variable(naming->arena, term->span, variable);
    }
    size_t count = term_child_count(term);
    if (count == 0) {
        return arena_copy(naming->arena, term, 1, sizeof *term);
    }
    const Term **children = NEW_ARRAY(naming->arena, const Term *, count);
    const Variable *const *group = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!group && term_binds_in(term, i)) {
            group = open_bindings(naming, term_binders(term));
        }
        children[i] = copy_and_number(naming, term_child(term, i));
    }
    close_bindings(naming, term_binders(term), group);
    return term_rebuild(naming->arena, term, group, children);
}

// The words of a name from another language, joined: list->set gives list_set.
static const char *valid_stem(Arena *arena, const char *name) {
    Text stem = {.arena = arena};
    while (*name) {
        size_t length = word_length(name);
        if (length > 0 && stem.length > 0) {
            text_add_char(&stem, '_');
        }
        text_add_bytes(&stem, name, length);
        name += length ? length : 1;
    }
    return stem.length == 0 || strcmp(text_string(&stem), "_") == 0 ? "x" : text_string(&stem);
}

// Gives the binding a name that nothing else in the term has.
static void rename_apart(Naming *naming, Binding *binding) {
    const char *stem = valid_stem(naming->arena, binding->variable.name);
    const char *separator = isdigit((unsigned char)stem[strlen(stem) - 1]) ? "_" : "";
    const char *spelling = stem;
    while (!name_is_valid(spelling) || name_is_predefined(spelling) ||
           map_get_string(&naming->names, spelling)) {
        size_t suffix = ++name_of(naming, stem)->suffix;
        spelling = format_string(naming->arena, "%s%s%zu", stem, separator, suffix);
    }
    binding->variable.name = spelling;
    binding->name = name_of(naming, spelling);
}

static bool may_keep_name(const Binding *binding, const Term *binder) {
    if (strcmp(binding->variable.name, "_") == 0) {
        return binding->uses == 0 && binder->kind != TERM_LETREC;
    }
    const Binding *holder = binding->name->holder;
    bool captures = holder && holder->next_use && holder->next_use <= binding->scope_end;
    bool repeats = holder && holder->group == binding->group;
    return !captures && !repeats && name_is_valid(binding->variable.name);
}

static void take_names(Naming *naming, const Term *binder) {
    Variables binders = term_binders(binder);
    for (size_t i = 0; i < binders.count; i++) {
        Binding *binding = binding_of(binders.items[i]);
        if (!may_keep_name(binding, binder)) {
            rename_apart(naming, binding);
        }
        binding->hidden = binding->name->holder;
        binding->name->holder = binding;
    }
}

static void choose_names(Naming *naming, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        Binding *binding = binding_of(term->variable);
        binding->next_use = naming->following_uses.items[binding->next_use];
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        if (term_binds_in(term, i) && (i == 0 || !term_binds_in(term, i - 1))) {
            take_names(naming, term);
        }
        choose_names(naming, term_child(term, i));
    }
    for (Variables binders = term_binders(term); binders.count-- > 0;) {
        Binding *binding = binding_of(binders.items[binders.count]);
        binding->name->holder = binding->hidden;
    }
}

const Term *term_name_variables(Arena *arena, const Term *term) {
    Naming naming = {.arena = arena};
    PUSH(arena, &naming.following_uses, 0);
    const Term *copy = copy_and_number(&naming, term);
    for (size_t i = 0; i < naming.free_bindings.count; i++) {
        Binding *binding = naming.free_bindings.items[i];
        if (!name_is_valid(binding->variable.name) || name_is_predefined(binding->variable.name)) {
            rename_apart(&naming, binding);
        }
        binding->name->holder = binding;
    }
    choose_names(&naming, copy);
    return copy;
}
