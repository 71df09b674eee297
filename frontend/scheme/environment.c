// What a name means where it stands. Syntax and the library are only what is left when the program
// binds nothing, so any name can be rebound.
#include <string.h>

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"

Binding *bind_term(Lowerer *lowerer, const char *name, const Term *term) {
    Environment *environment = lowerer->environment;
    Binding *binding = NEW(lowerer->arena, Binding);
    *binding = (Binding){name, term, .shadowed = map_get_string(&environment->names, name),
                         .index = environment->bound.count};
    map_put_string(lowerer->arena, &environment->names, name, binding);
    PUSH(lowerer->arena, &environment->bound, binding);
    return binding;
}

const Variable *bind_variable(Lowerer *lowerer, const Datum *name) {
    if (name->kind != DATUM_SYMBOL) {
        refuse(lowerer, name, "expected a name");
        return variable_new(lowerer->arena, "_");
    }
    const Variable *variable = variable_new(lowerer->arena, name->name);
    bind_term(lowerer, name->name, make_use(lowerer, variable));
    return variable;
}

size_t mark_bindings(const Lowerer *lowerer) {
    return lowerer->environment->bound.count;
}

void drop_bindings(Lowerer *lowerer, size_t mark) {
    Environment *environment = lowerer->environment;
    while (environment->bound.count > mark) {
        const Binding *binding = POP(&environment->bound);
        map_put_string(lowerer->arena, &environment->names, binding->name, binding->shadowed);
    }
}

const Variable *bind_distinct(Lowerer *lowerer, const Datum *name, size_t mark) {
    const Binding *other = find_binding(lowerer, name);
    if (other && other->index >= mark) {
        refuse(lowerer, name, "'%s' is bound twice here", name->name);
    }
    return bind_variable(lowerer, name);
}

const Binding *find_binding(Lowerer *lowerer, const Datum *datum) {
    if (datum->kind != DATUM_SYMBOL) {
        return NULL;
    }
    const Binding *binding = map_get_string(&lowerer->environment->names, datum->name);
    SchemeDefinition *definition = binding ? binding->definition : NULL;
    // Until the top level defines a name of the library, that name is still the library's.
    bool is_yet_to_come = definition && definition->body == lowerer->top &&
                          !definition_in_force(lowerer, definition) &&
                          library_has(lowerer, datum->name);
    return is_yet_to_come ? NULL : binding;
}

// Guile's (@ (guile) append) and (@@ (guile) append)
static bool is_module_reference(const Datum *datum) {
    return datum_is_proper_list(datum) && datum->list.count == 3 &&
           (datum_is_symbol(datum->list.items[0], "@") ||
            datum_is_symbol(datum->list.items[0], "@@")) &&
           datum->list.items[1]->kind == DATUM_LIST && datum->list.items[2]->kind == DATUM_SYMBOL;
}

const char *builtin_name(Lowerer *lowerer, const Datum *datum) {
    if (is_module_reference(datum) && !find_binding(lowerer, datum->list.items[0])) {
        return datum->list.items[2]->name;
    }
    bool is_name = datum->kind == DATUM_SYMBOL || datum->kind == DATUM_PRIMITIVE;
    return is_name && !find_binding(lowerer, datum) ? datum->name : NULL;
}

bool is_keyword(Lowerer *lowerer, const Datum *datum, const char *keyword) {
    bool is_name = datum->kind == DATUM_SYMBOL || datum->kind == DATUM_PRIMITIVE;
    return is_name && strcmp(datum->name, keyword) == 0 && !find_binding(lowerer, datum);
}

bool is_form(Lowerer *lowerer, const Datum *datum, const char *keyword) {
    return datum->kind == DATUM_LIST && datum->list.count > 0 &&
           is_keyword(lowerer, datum->list.items[0], keyword);
}

bool is_lambda(Lowerer *lowerer, const Datum *datum) {
    return is_form(lowerer, datum, "lambda") || is_form(lowerer, datum, "λ") ||
           is_form(lowerer, datum, "case-lambda");
}

bool defines_macro(Lowerer *lowerer, const Datum *datum) {
    return is_form(lowerer, datum, "define-syntax") || is_form(lowerer, datum, "define-macro") ||
           is_form(lowerer, datum, "define-syntax-rule");
}

static const Term *use_binding(Lowerer *lowerer, const Binding *binding) {
    if (!binding->definition) {
        const Term *term = binding->term;
        return term->kind == TERM_VARIABLE ? make_use(lowerer, term->variable) : term;
    }
    SchemeDefinition *definition = definition_in_force(lowerer, binding->definition);
    if (!definition) {
        return make_wrong(
            lowerer,
            format_string(lowerer->arena, "'%s' is used before its definition", binding->name));
    }
    if (defines_macro(lowerer, definition->value)) {
        refuse_builtin(lowerer, definition->value->list.items[0], NULL);
    }
    return definition_use(lowerer, definition);
}

static const Term *use_free_variable(Lowerer *lowerer, const char *name) {
    if (!map_get_string(&lowerer->free_variables, name)) {
        map_put_string(lowerer->arena, &lowerer->free_variables, name,
                       variable_new(lowerer->arena, name));
    }
    return make_use(lowerer, map_get_string(&lowerer->free_variables, name));
}

const char *suggest_name(Lowerer *lowerer, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (size_t i = mark_bindings(lowerer); i-- > 0;) {
        suggestion_offer(&suggestion, lowerer->environment->bound.items[i]->name);
    }
    offer_syntax(&suggestion);
    library_offer(lowerer, &suggestion);
    return suggestion.best ? format_string(lowerer->arena, "did you mean '%s'?", suggestion.best)
                           : NULL;
}

const Term *lower_name(Lowerer *lowerer, const Datum *name) {
    const char *builtin = builtin_name(lowerer, name);
    if (!builtin) {
        return use_binding(lowerer, find_binding(lowerer, name));
    }
    if (library_has(lowerer, builtin)) {
        return library_value(lowerer, builtin);
    }
    if (names_syntax(builtin)) {
        return refuse(lowerer, name, "'%s' is syntax, and cannot be used as a value", builtin);
    }
    const Term *refused = refuse_builtin(lowerer, name, NULL);
    if (refused) {
        return refused;
    }
    return lowerer->allow_free && name->kind == DATUM_SYMBOL ? use_free_variable(lowerer, builtin)
                                                             : refuse_unbound(lowerer, name);
}
