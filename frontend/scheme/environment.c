// Looks up names. The program's own bindings come before syntax and the library, so any name can be
// rebound.
#include <string.h>

#include "frontend/scheme/body/module.h"
#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"

LexicalScope *environment_new(Arena *arena, LexicalScope *parent) {
    LexicalScope *environment = NEW(arena, LexicalScope);
    environment->parent = parent;
    return environment;
}

Binding *add_binding(Lowerer *lowerer, LexicalScope *environment, const char *name,
                     Binding meaning) {
    meaning.name = name;
    meaning.is_sequential = environment->is_sequential && !lowerer->top->current;
    meaning.position = lowerer->position;
    meaning.shadowed = map_get_string(&environment->names, name);
    meaning.index = environment->bound.count;
    Binding *binding = arena_copy(lowerer->arena, &meaning, 1, sizeof meaning);
    map_put_string(lowerer->arena, &environment->names, name, binding);
    PUSH(lowerer->arena, &environment->bound, binding);
    return binding;
}

Binding *bind_term(Lowerer *lowerer, const char *name, const Term *term) {
    return add_binding(lowerer, lowerer->environment, name, (Binding){.term = term});
}

const Variable *bind_variable(Lowerer *lowerer, const Datum *name) {
    const Variable *variable =
        variable_new(lowerer->arena, name->kind == DATUM_SYMBOL ? name->name : "_");
    if (name->kind != DATUM_SYMBOL) {
        refuse(lowerer, name, "expected a name");
    }
    bind_term(lowerer, variable->name, make_use(lowerer, variable));
    return variable;
}

size_t mark_bindings(const Lowerer *lowerer) {
    return lowerer->environment->bound.count;
}

void drop_bindings(Lowerer *lowerer, size_t mark) {
    LexicalScope *environment = lowerer->environment;
    while (environment->bound.count > mark) {
        const Binding *binding = POP(&environment->bound);
        map_put_string(lowerer->arena, &environment->names, binding->name, binding->shadowed);
    }
}

const Variable *bind_distinct(Lowerer *lowerer, const Datum *name, size_t mark) {
    const Binding *other = name->kind == DATUM_SYMBOL
                               ? map_get_string(&lowerer->environment->names, name->name)
                               : NULL;
    if (other && other->index >= mark) {
        refuse(lowerer, name, "'%s' is bound twice here", name->name);
    }
    return bind_variable(lowerer, name);
}

bool has_outer_meaning(Lowerer *lowerer, const LexicalScope *environment, const char *name) {
    return find_name(lowerer, environment->parent, name) || library_has(lowerer, name) ||
           library_reserves(lowerer, name);
}

// An import or a macro holds from its form on. A variable is one location for the whole file, but
// until it is defined, the name keeps the meaning that it had.
static const Binding *sequential_binding(Lowerer *lowerer, const LexicalScope *environment,
                                         const Binding *latest) {
    const char *name = latest->name;
    const Binding *binding = latest;
    while (binding->shadowed && binding->position > lowerer->position) {
        binding = binding->shadowed;
    }
    bool comes_later = binding->position > lowerer->position;
    for (const Binding *other = latest; comes_later && other; other = other->shadowed) {
        binding = other->is_import ? binding : other;
    }
    if (comes_later && names_syntax(name) && !library_has(lowerer, name)) {
        return NULL;
    }
    if (!binding->is_import && !binding->location->last->is_macro) {
        comes_later = !definition_in_force(lowerer, binding->location);
    }
    return comes_later && has_outer_meaning(lowerer, environment, name) ? NULL : binding;
}

static const Binding *prefixed_builtin(Lowerer *lowerer, const char *prefix, const char *name) {
    if (!has_prefix(name, prefix)) {
        return NULL;
    }
    Binding meaning = {.builtin = name + strlen(prefix), .name = name, .is_import = true};
    bool is_known = library_has(lowerer, meaning.builtin) || names_syntax(meaning.builtin) ||
                    outside_of_subset(lowerer, meaning.builtin);
    return is_known ? arena_copy(lowerer->arena, &meaning, 1, sizeof meaning) : NULL;
}

const Binding *find_name(Lowerer *lowerer, const LexicalScope *environment, const char *name) {
    const Binding *binding = NULL;
    for (; environment && !binding; environment = environment->parent) {
        binding = map_get_string(&environment->names, name);
        if (binding && binding->is_sequential) {
            binding = sequential_binding(lowerer, environment, binding);
        }
        for (size_t i = 0; !binding && i < environment->prefixes.count; i++) {
            binding = prefixed_builtin(lowerer, environment->prefixes.items[i], name);
        }
    }
    return binding;
}

// Guile's (@ (guile) append) and (@@ (guile) append)
static bool is_module_reference(Lowerer *lowerer, const Datum *datum) {
    return (datum_starts_with(datum, "@") || datum_starts_with(datum, "@@")) &&
           datum->list.count == 3 && datum->list.items[2]->kind == DATUM_SYMBOL &&
           !find_binding(lowerer, datum->list.items[0]);
}

const Binding *find_binding(Lowerer *lowerer, const Datum *datum) {
    return datum->kind == DATUM_SYMBOL ? find_name(lowerer, lowerer->environment, datum->name)
           : is_module_reference(lowerer, datum) ? find_in_module(lowerer, datum)
                                                 : NULL;
}

const char *builtin_name(Lowerer *lowerer, const Datum *datum) {
    const Binding *binding = find_binding(lowerer, datum);
    bool is_name = datum->kind == DATUM_SYMBOL || datum->kind == DATUM_PRIMITIVE;
    return binding ? binding->builtin : is_name ? datum->name : NULL;
}

const char *head_name(Lowerer *lowerer, const Datum *form) {
    return form->kind == DATUM_LIST && form->list.count > 0
               ? builtin_name(lowerer, form->list.items[0])
               : NULL;
}

bool is_keyword(Lowerer *lowerer, const Datum *datum, const char *keyword) {
    const char *name = builtin_name(lowerer, datum);
    return name && strcmp(name, keyword) == 0;
}

bool is_form(Lowerer *lowerer, const Datum *datum, const char *keyword) {
    const char *name = head_name(lowerer, datum);
    return name && strcmp(name, keyword) == 0;
}

// Whether this is inside a module, and the name is a built-in that the file defines further down.
static bool comes_after_module(Lowerer *lowerer, const Binding *binding) {
    const LexicalScope *owner = binding->location->environment;
    const SchemeDefinition *form = lowerer->top->current;
    return binding->is_sequential && !binding->is_import && binding->position > lowerer->position &&
           form && form->environment != owner && has_outer_meaning(lowerer, owner, binding->name);
}

static const Term *use_binding(Lowerer *lowerer, const Datum *name, const Binding *binding) {
    if (binding->module) {
        return refuse(lowerer, name, "'%s' is a module, and cannot be used as a value",
                      binding->name);
    }
    if (binding->is_import && binding->is_sequential && binding->position > lowerer->position) {
        return refuse(lowerer, name, "'%s' is used before it is imported, on which systems differ",
                      binding->name);
    }
    if (!binding->location) {
        const Term *term = binding->term;
        return term->kind == TERM_VARIABLE ? make_use(lowerer, term->variable) : term;
    }
    if (comes_after_module(lowerer, binding)) {
        return refuse(lowerer, name,
                      "'%s' is defined again after this module, on which systems differ",
                      binding->name);
    }
    SchemeDefinition *last = binding->location->last;
    SchemeDefinition *definition =
        last->is_macro ? last : definition_in_force(lowerer, binding->location);
    return definition ? definition_use(lowerer, definition) : make_early_read(lowerer, last);
}

static const Term *use_free_variable(Lowerer *lowerer, const char *name) {
    if (!lowerer->first_free.message) {
        lowerer->first_free = (Diagnostic){
            lowerer->span, .message = format_string(lowerer->arena, "'%s' is not defined", name)};
    }
    if (!map_get_string(&lowerer->free_variables, name)) {
        map_put_string(lowerer->arena, &lowerer->free_variables, name,
                       variable_new(lowerer->arena, name));
    }
    return make_use(lowerer, map_get_string(&lowerer->free_variables, name));
}

const char *suggest_name(Lowerer *lowerer, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (const LexicalScope *scope = lowerer->environment; scope; scope = scope->parent) {
        for (size_t i = scope->bound.count; i-- > 0;) {
            suggestion_offer(&suggestion, scope->bound.items[i]->name);
        }
    }
    offer_syntax(&suggestion);
    library_offer(lowerer, &suggestion);
    return suggestion.best ? format_string(lowerer->arena, "did you mean '%s'?", suggestion.best)
                           : NULL;
}

const Term *lower_name(Lowerer *lowerer, const Datum *name) {
    const char *builtin = builtin_name(lowerer, name);
    if (!builtin) {
        return use_binding(lowerer, name, find_binding(lowerer, name));
    }
    if (library_has(lowerer, builtin)) {
        return library_value(lowerer, builtin);
    }
    const Term *refused = refuse_builtin(lowerer, name, NULL);
    if (refused) {
        return refused;
    }
    return lowerer->allow_free && name->kind == DATUM_SYMBOL ? use_free_variable(lowerer, builtin)
                                                             : refuse_unbound(lowerer, name);
}
