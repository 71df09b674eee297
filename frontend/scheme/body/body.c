#include "frontend/scheme/body/body.h"

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"

// The location that the body has already given the name here, if any.
static SchemeLocation *own_location(const Lowerer *lowerer, const Body *body, const char *name) {
    const Binding *binding = map_get_string(&lowerer->environment->names, name);
    while (binding && binding->is_import) {
        binding = binding->shadowed;
    }
    return binding && binding->location && binding->location->last->body == body ? binding->location
                                                                                 : NULL;
}

SchemeDefinition *body_define(Lowerer *lowerer, Body *body, const Datum *name, const Datum *value) {
    Arena *arena = lowerer->arena;
    size_t position = body->definitions.count;
    SchemeDefinition *definition = NEW(arena, SchemeDefinition);
    *definition = (SchemeDefinition){.body = body,
                                     .position = position,
                                     .ready = position + 1,
                                     .name = name,
                                     .value = value,
                                     .environment = lowerer->environment,
                                     .variable = variable_new(arena, name ? name->name : "_"),
                                     .all_ready = SIZE_MAX};
    PUSH(arena, &body->definitions, definition);
    PUSH(arena, &body->references, (Nodes){0});
    if (!name) {
        return definition;
    }
    SchemeLocation *location = own_location(lowerer, body, name->name);
    if (!location) {
        location = NEW(arena, SchemeLocation);
        location->environment = lowerer->environment;
    } else if (body != lowerer->top || !lowerer->environment->is_sequential ||
               location->is_inlined) {
        refuse(lowerer, name, "'%s' is defined twice here", name->name);
    }
    definition->location = location;
    definition->earlier = location->last;
    if (definition->earlier && definition->earlier->is_macro) { // the earlier forms use that one
        refuse(lowerer, name, "'%s' is defined again, after a macro of that name", name->name);
    }
    location->last = definition;
    add_binding(lowerer, lowerer->environment, name->name, (Binding){.location = location});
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

SchemeDefinition *definition_in_force(const Lowerer *lowerer, const SchemeLocation *location) {
    const Body *body = location->last->body;
    if (!body->current || lowerer->lambda_depth != body->lambda_depth) {
        return location->last;
    }
    SchemeDefinition *latest = location->so_far;
    return latest && latest->ready <= body->current->position ? latest : NULL;
}

static void mark_used(Lowerer *lowerer, SchemeDefinition *definition) {
    if (definition->is_procedure && !definition->is_used) {
        PUSH(lowerer->arena, &definition->body->waiting, definition->position);
    }
    definition->is_used = true;
}

const Term *definition_use(Lowerer *lowerer, SchemeDefinition *definition) {
    Body *body = definition->body;
    PUSH(lowerer->arena, &body->references.items[body->current->position], definition->position);
    mark_used(lowerer, definition);
    return make_use(lowerer, definition->variable);
}

const Term *make_early_read(Lowerer *lowerer, const SchemeDefinition *definition) {
    return make_wrong(lowerer, format_string(lowerer->arena, "'%s' is used before its definition",
                                             definition->name->name));
}

// Returns the environment to go back to.
static LexicalScope *enter(Lowerer *lowerer, SchemeDefinition *definition) {
    LexicalScope *outer = lowerer->environment;
    lowerer->environment = definition->environment;
    definition->body->current = definition;
    if (definition->body == lowerer->top) {
        lowerer->position = definition->position;
    }
    return outer;
}

static void lower_definition(Lowerer *lowerer, SchemeDefinition *definition) {
    LexicalScope *outer = enter(lowerer, definition);
    size_t output_count = lowerer->output_count;
    const char *name = definition->name ? definition->name->name : NULL;
    definition->term = definition->is_library ? library_lower(lowerer, definition)
                       : definition->is_macro ? refuse_macro_definition(lowerer, definition->value)
                                              : lower_named(lowerer, name, definition->value);
    definition->prints = lowerer->output_count > output_count;
    lowerer->environment = outer;
}

// Library procedures are lowered last, when all their call sites are known.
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

SchemeDefinition *definition_at_time(Lowerer *lowerer, SchemeDefinition *last, size_t position) {
    SchemeDefinition *found = last;
    while (found->earlier && found->ready > position) {
        found = found->earlier;
    }
    found = found->ready > position ? NULL : found;
    if (!found && last->replaces_import) {
        if (!last->location->imported) {
            found = last->location->imported = body_define(lowerer, last->body, NULL, last->name);
            found->environment = last->environment->parent;
            found->is_procedure = true;
            found->ready = 0;
        }
        found = last->location->imported;
    }
    if (found) {
        mark_used(lowerer, found);
        lower_waiting(lowerer, found->body);
    }
    return found;
}

Nodes body_lower(Lowerer *lowerer, Body *body) {
    size_t first = body->lowered_count, end = body->definitions.count;
    body->lambda_depth = lowerer->lambda_depth;
    body->lowered_count = end;
    for (size_t i = first; i < end; i++) {
        SchemeDefinition *definition = body->definitions.items[i];
        LexicalScope *outer = enter(lowerer, definition);
        if (definition->name) {
            const char *name = definition->name->name;
            definition->arity = arity_of_lambda(lowerer, name, definition->value);
            definition->is_procedure |= definition->arity != NULL;
            definition->replaces_import = body == lowerer->top &&
                                          definition->environment->is_sequential &&
                                          has_outer_meaning(lowerer, definition->environment, name);
        }
        lowerer->environment = outer;
    }
    Nodes eager = {0};
    for (size_t i = first; i < end; i++) {
        SchemeDefinition *definition = body->definitions.items[i];
        if (!definition->is_procedure) {
            PUSH(lowerer->arena, &eager, i);
            lower_definition(lowerer, definition);
        }
        if (definition->name) {
            definition->location->so_far = definition;
        }
    }
    lower_waiting(lowerer, body);
    body_check_order(lowerer, body, eager);
    return eager;
}

const Term *lower_body(Lowerer *lowerer, const Datum *list, size_t first) {
    const Datum *last = list->list.items[list->list.count - 1];
    const char *head = head_name(lowerer, last);
    if (first + 1 == list->list.count && !(head && names_declaration(head))) {
        return lower_expression(lowerer, last);
    }
    size_t mark = mark_bindings(lowerer), prefix_count = lowerer->environment->prefixes.count;
    Body *body = NEW(lowerer->arena, Body);
    body_add_forms(lowerer, body, list, first);
    Nodes eager = body_lower(lowerer, body);
    drop_bindings(lowerer, mark);
    lowerer->environment->prefixes.count = prefix_count;
    if (body->definitions.count > 0 && LAST(&body->definitions)->name) {
        return refuse(lowerer, last, "a body must end in an expression, not a definition");
    }
    return eager.count > 0 ? body_assemble(lowerer, body, eager) : make_void(lowerer);
}
