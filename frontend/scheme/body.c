#include "frontend/scheme/body.h"

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "support/guard.h"

SchemeDefinition *body_define(Lowerer *lowerer, Body *body, const Datum *name, const Datum *value) {
    SchemeDefinition *definition = NEW(lowerer->arena, SchemeDefinition);
    *definition =
        (SchemeDefinition){body, body->definitions.count, name, value,
                           .variable = variable_new(lowerer->arena, name ? name->name : "_")};
    PUSH(lowerer->arena, &body->definitions, definition);
    PUSH(lowerer->arena, &body->references, (Nodes){0});
    if (!name) {
        return definition;
    }
    const SchemeDefinition *earlier = last_definition(lowerer, name->name);
    definition->replaces = earlier && earlier->body == body;
    if (definition->replaces && body != lowerer->top) {
        refuse(lowerer, name, "'%s' is defined twice here", name->name);
    }
    bind_term(lowerer, name->name, NULL)->definition = definition;
    return definition;
}

// (lambda formals body …) from (name . formals) and (body …), whatever `lambda` is bound to.
static const Datum *as_lambda(Arena *arena, const Datum *header, const Datum *body) {
    const Datum *start[] = {
        datum_new(arena, (Datum){DATUM_PRIMITIVE, header->span, .name = "lambda"}),
        datum_rest(arena, header, 1)};
    return datum_list(arena, header->span, 2, start, body);
}

// header = (name . formals) | (header . formals)
const Datum *definition_parts(Arena *arena, const Datum *form, const Datum **name) {
    if (form->list.count < 3 || form->list.tail) {
        return NULL;
    }
    const Datum *header = form->list.items[1];
    const Datum *values = datum_rest(arena, form, 2);
    for (; header->kind == DATUM_LIST && header->list.count > 0; header = header->list.items[0]) {
        const Datum *lambda = as_lambda(arena, header, values);
        values =
            datum_list(arena, form->span, 1, arena_copy(arena, &lambda, 1, sizeof lambda), NULL);
    }
    *name = header;
    return header->kind == DATUM_SYMBOL && values->list.count == 1 ? values->list.items[0] : NULL;
}

// A macro gets its name, so that a use of it is refused for what it is.
static const Datum *macro_name(Lowerer *lowerer, const Datum *form) {
    if (!defines_macro(lowerer, form) || form->list.count < 2) {
        return NULL;
    }
    const Datum *name = form->list.items[1];
    name = name->kind == DATUM_LIST && name->list.count > 0 ? name->list.items[0] : name;
    return name->kind == DATUM_SYMBOL ? name : NULL;
}

void body_add_form(Lowerer *lowerer, Body *body, const Datum *form) {
    guard_check_stack();
    const Datum *name = NULL;
    const Datum *value =
        is_form(lowerer, form, "define") ? definition_parts(lowerer->arena, form, &name) : NULL;
    if (value) {
        body_define(lowerer, body, name, value);
    } else if (is_form(lowerer, form, "begin") && !form->list.tail && form->list.count > 1) {
        for (size_t i = 1; i < form->list.count; i++) {
            body_add_form(lowerer, body, form->list.items[i]);
        }
    } else {
        body_define(lowerer, body, macro_name(lowerer, form), form);
    }
}

SchemeDefinition *last_definition(const Lowerer *lowerer, const char *name) {
    const Binding *binding = map_get_string(&lowerer->environment->names, name);
    return binding ? binding->definition : NULL;
}

SchemeDefinition *definition_in_force(const Lowerer *lowerer, SchemeDefinition *last) {
    bool is_eager = last->body->current && lowerer->lambda_depth == last->body->lambda_depth;
    return is_eager ? last->passed : last;
}

const Term *definition_use(Lowerer *lowerer, SchemeDefinition *definition) {
    Body *body = definition->body;
    PUSH(lowerer->arena, &body->references.items[body->current->position], definition->position);
    if (definition->is_procedure && !definition->is_wanted) {
        definition->is_wanted = true;
        PUSH(lowerer->arena, &body->waiting, definition->position);
    }
    return make_use(lowerer, definition->variable);
}

static void lower_definition(Lowerer *lowerer, SchemeDefinition *definition) {
    definition->body->current = definition;
    definition->term = definition->is_library ? library_lower(lowerer, definition)
                                              : lower_expression(lowerer, definition->value);
}

// The library's come last, when all their uses are known.
static void lower_waiting(Lowerer *lowerer, Body *body) {
    Nodes library = {0};
    while (body->waiting.count > 0 || library.count > 0) {
        bool is_fresh = body->waiting.count > 0;
        SchemeDefinition *next =
            body->definitions.items[is_fresh ? POP(&body->waiting) : POP(&library)];
        if (is_fresh && next->is_library) {
            PUSH(lowerer->arena, &library, next->position);
        } else {
            lower_definition(lowerer, next);
        }
    }
}

Nodes body_lower(Lowerer *lowerer, Body *body) {
    size_t first = body->passed_count, end = body->definitions.count;
    body->lambda_depth = lowerer->lambda_depth;
    body->passed_count = end;
    for (size_t i = first; i < end; i++) {
        SchemeDefinition *definition = body->definitions.items[i];
        definition->is_procedure |= definition->name && is_lambda(lowerer, definition->value);
    }
    Nodes eager = {0};
    for (size_t i = first; i < end; i++) {
        SchemeDefinition *definition = body->definitions.items[i];
        if (!definition->is_procedure) {
            PUSH(lowerer->arena, &eager, i);
            lower_definition(lowerer, definition);
        }
        if (definition->name) {
            last_definition(lowerer, definition->name->name)->passed = definition;
        }
    }
    lower_waiting(lowerer, body);
    return eager;
}

// `let rec` binds only lambdas. So a value on a cycle, such as a stream that refers to itself, is
// bound there to a procedure that makes it. The rest of the body shares one result.
static const Term *bind_cycle(Lowerer *lowerer, const Body *body, Nodes members, const Term *rest) {
    Arena *arena = lowerer->arena;
    const Variable **variables = NEW_ARRAY(arena, const Variable *, members.count);
    const Term **lambdas = NEW_ARRAY(arena, const Term *, members.count);
    Steps values = {0};
    for (size_t i = 0; i < members.count; i++) {
        const SchemeDefinition *member = body->definitions.items[members.items[i]];
        variables[i] = member->variable;
        lambdas[i] = member->term;
        if (!member->is_procedure) {
            lambdas[i] = term_lambda(arena, lowerer->span, variable_new(arena, "_"), member->term);
            map_put(arena, &lowerer->makers, variables[i], NEW(arena, bool));
            const Term *value = make_call(lowerer, make_use(lowerer, variables[i]), (Terms){0});
            PUSH(arena, &values, (Sequenced){variables[i], value});
        }
    }
    return term_letrec(arena, lowerer->span, members.count, variables, lambdas,
                       steps_wrap(lowerer, values, rest));
}

static void set_within_cycle(Lowerer *lowerer, const Term *letrec, bool value) {
    for (size_t i = 0; i < letrec->letrec.count; i++) {
        bool *is_within = map_get(&lowerer->makers, letrec->letrec.variables[i]);
        if (is_within) {
            *is_within = value;
        }
    }
}

const Term *call_makers(Lowerer *lowerer, const Term *term) {
    guard_check_stack();
    const bool *is_within =
        term->kind == TERM_VARIABLE ? map_get(&lowerer->makers, term->variable) : NULL;
    if (is_within && *is_within) {
        return make_call(lowerer, term, (Terms){0});
    }
    size_t count = lowerer->makers.count > 0 ? term_child_count(term) : 0;
    const Term **children = NEW_ARRAY(lowerer->arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        if (term->kind == TERM_LETREC && (i == 0 || i == term->letrec.count)) {
            set_within_cycle(lowerer, term, i < term->letrec.count);
        }
        children[i] = call_makers(lowerer, term_child(term, i));
    }
    return count > 0 ? term_rebuild(lowerer->arena, term, NULL, children) : term;
}

const Term *body_assemble(Lowerer *lowerer, const Body *body, Nodes roots) {
    Components order =
        components_find(lowerer->arena, body->definitions.count, body->references.items, roots);
    const Term *term = body->definitions.items[POP(&order).members.items[0]]->term;
    while (order.count > 0) {
        Component next = POP(&order);
        const SchemeDefinition *first = body->definitions.items[next.members.items[0]];
        term = next.is_cyclic
                   ? bind_cycle(lowerer, body, next.members, term)
                   : term_let(lowerer->arena, lowerer->span, first->variable, first->term, term);
    }
    return term;
}

const Term *lower_body(Lowerer *lowerer, const Datum *list, size_t first) {
    const Datum *last = list->list.items[list->list.count - 1];
    if (first + 1 == list->list.count && !is_form(lowerer, last, "begin") &&
        !is_form(lowerer, last, "define")) {
        return lower_expression(lowerer, last);
    }
    size_t mark = mark_bindings(lowerer);
    Body *body = NEW(lowerer->arena, Body);
    for (size_t i = first; i < list->list.count; i++) {
        body_add_form(lowerer, body, list->list.items[i]);
    }
    Nodes eager = body_lower(lowerer, body);
    drop_bindings(lowerer, mark);
    return LAST(&body->definitions)->name
               ? refuse(lowerer, last, "a body must end in an expression, not a definition")
               : body_assemble(lowerer, body, eager);
}
