// The constructors of elam.h. Each describes its term as a TermRequest, which one function checks.
#include <string.h>

#include "frontend/lam/name.h"
#include "library/store.h"
#include "support/guard.h"

// Sharing can make a term exponentially larger than the calls that built it.
#define MOST_NODES SOURCE_MAX_BYTES

typedef struct {
    TermKind kind;
    const char *word; // the digits, name, operator or shape
    size_t name_count;
    const char *const *names; // that it binds
    size_t part_count;
    const elam_term *const *parts;
    const elam_term *body; // after the parts, for a form that binds
} TermRequest;

static bool has_word(TermKind kind) {
    return kind == TERM_INTEGER || kind == TERM_ATOM || kind == TERM_VARIABLE ||
           kind == TERM_PRIMITIVE || kind == TERM_IS;
}

static bool has_body(TermKind kind) {
    return kind == TERM_LAMBDA || kind == TERM_LET || kind == TERM_UNPACK || kind == TERM_LETREC;
}

static bool is_complete(const TermRequest *request) {
    for (size_t i = 0; i < request->name_count; i++) {
        if (!request->names || !request->names[i]) {
            return false;
        }
    }
    for (size_t i = 0; i < request->part_count; i++) {
        if (!request->parts || !request->parts[i]) {
            return false;
        }
    }
    return (request->word || !has_word(request->kind)) &&
           (request->body || !has_body(request->kind));
}

static const Variable *named_variable(elam_store *store, const char *name) {
    return name_is_valid(name) ? store_variable(store, name)
                               : store_fail(store, "'%s' is not a valid name", name);
}

static const Variable *const *make_binders(elam_store *store, const TermRequest *request) {
    const Variable **binders = NEW_ARRAY(store->arena, const Variable *, request->name_count);
    Map seen = {0};
    for (size_t i = 0; i < request->name_count; i++) {
        const char *name = request->names[i];
        binders[i] =
            strcmp(name, "_") == 0 ? variable_new(store->arena, "_") : named_variable(store, name);
        if (!binders[i]) {
            return NULL;
        }
        if (map_get(&seen, binders[i])) {
            return store_fail(store, "'%s' is bound twice", name);
        }
        if (i + 1 < request->name_count) {
            map_put(store->arena, &seen, binders[i], binders[i]);
        }
    }
    return binders;
}

static const Term *make_integer(elam_store *store, const char *decimal) {
    Integer value = {0};
    if (!integer_parse(store->arena, decimal, strlen(decimal), &value)) {
        return store_fail(store, "'%.40s' is not a decimal integer within the limit", decimal);
    }
    return term_integer(store->arena, NO_SPAN, value);
}

static const Term *make_atom(elam_store *store, const char *name) {
    if (!*name || atom_name_length(name) != strlen(name)) {
        return store_fail(store, "'%s' is not a valid name for an atom", name);
    }
    return term_atom(store->arena, NO_SPAN, store_copy(store, name));
}

static const Term *make_variable(elam_store *store, const char *name) {
    const Variable *variable = named_variable(store, name);
    return variable ? term_variable(store->arena, NO_SPAN, variable) : NULL;
}

static const Term *make_binary(elam_store *store, const char *spelling, const Term *const *parts) {
    const Primitive *row = primitive_named(spelling);
    return row && row->is_operator ? term_primitive(store->arena, NO_SPAN, row, parts)
                                   : store_fail(store, "'%s' is not an operator", spelling);
}

// The reader knows how shapes are spelled.
static const Term *make_is(elam_store *store, const char *shape, const Term *value) {
    const char *text = format_string(store->arena, "0 is %s", shape);
    Diagnostic error = {0};
    const Source *source = source_decode(store->arena, "shape", text, strlen(text), &error);
    Program test = {0};
    if (!source || !read_program(store->arena, source, (ReadOptions){0}, &test, &error) ||
        test.term->kind != TERM_IS) {
        return store_fail(store, "'%s' is not a shape", shape);
    }
    return term_is(store->arena, NO_SPAN, value, test.term->is.shape);
}

static const Term *make_letrec(elam_store *store, size_t count, const Variable *const *binders,
                               const Term *const *lambdas, const Term *body) {
    for (size_t i = 0; i < count; i++) {
        if (lambdas[i]->kind != TERM_LAMBDA) {
            return store_fail(store, "the recursive '%s' is not a lambda", binders[i]->name);
        }
    }
    return count ? term_letrec(store->arena, NO_SPAN, count, binders, lambdas, body) : body;
}

static const Term *make_term(elam_store *store, const TermRequest *request,
                             const Variable *const *binders, const Term *const *parts) {
    Arena *arena = store->arena;
    const Term *body = request->body ? request->body->program.term : NULL;
    switch (request->kind) {
    case TERM_INTEGER:
        return make_integer(store, request->word);
    case TERM_ATOM:
        return make_atom(store, request->word);
    case TERM_VARIABLE:
        return make_variable(store, request->word);
    case TERM_LAMBDA:
        return term_lambda(arena, NO_SPAN, binders[0], body);
    case TERM_APPLY:
        return term_apply(arena, NO_SPAN, parts[0], parts[1]);
    case TERM_PRIMITIVE:
        return make_binary(store, request->word, parts);
    case TERM_IF:
        return term_if(arena, NO_SPAN, parts[0], parts[1], parts[2]);
    case TERM_IS:
        return make_is(store, request->word, parts[0]);
    case TERM_TUPLE:
        return term_tuple(arena, NO_SPAN, request->part_count, parts);
    case TERM_LET:
        return term_let(arena, NO_SPAN, binders[0], parts[0], body);
    case TERM_UNPACK:
        return term_unpack(arena, NO_SPAN, request->name_count, binders, parts[0], body);
    case TERM_LETREC:
        return make_letrec(store, request->name_count, binders, parts, body);
    case TERM_DELAY:
        return term_delay(arena, NO_SPAN, parts[0]);
    case TERM_FORCE:
        return term_force(arena, NO_SPAN, parts[0]);
    case TERM_WRONG:
        return term_wrong(arena, NO_SPAN, NULL);
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

static const void *check_and_make(elam_store *store, const void *argument) {
    const TermRequest *request = argument;
    if (!is_complete(request)) {
        return store_fail_on_null(store);
    }
    const Term **parts = NEW_ARRAY(store->arena, const Term *, request->part_count);
    for (size_t i = 0; i < request->part_count; i++) {
        parts[i] = request->parts[i]->program.term;
    }
    const Variable *const *binders = make_binders(store, request);
    const Term *term = binders ? make_term(store, request, binders, parts) : NULL;
    if (term && term->size > MOST_NODES) {
        return store_fail(store, "the term has more than %zu nodes", MOST_NODES);
    }
    return term ? store_keep(store,
                             (elam_term){.program = {.term = term}, .language = &LANGUAGE_LAM})
                : NULL;
}

static const elam_term *construct(elam_store *store, TermRequest request) {
    // The text of a shape could be any program, and reading that recurses.
    return (request.kind == TERM_IS ? store_run : store_run_shallow)(store, check_and_make,
                                                                     &request);
}

const elam_term *elam_integer(elam_store *store, const char *decimal) {
    return construct(store, (TermRequest){.kind = TERM_INTEGER, .word = decimal});
}

const elam_term *elam_atom(elam_store *store, const char *name) {
    return construct(store, (TermRequest){.kind = TERM_ATOM, .word = name});
}

const elam_term *elam_variable(elam_store *store, const char *name) {
    return construct(store, (TermRequest){.kind = TERM_VARIABLE, .word = name});
}

const elam_term *elam_lambda(elam_store *store, const char *parameter, const elam_term *body) {
    return construct(store, (TermRequest){TERM_LAMBDA, NULL, 1, &parameter, 0, NULL, body});
}

const elam_term *elam_apply(elam_store *store, const elam_term *function,
                            const elam_term *argument) {
    const elam_term *parts[] = {function, argument};
    return construct(store, (TermRequest){TERM_APPLY, .part_count = LENGTH(parts), .parts = parts});
}

const elam_term *elam_binary(elam_store *store, const char *op, const elam_term *left,
                             const elam_term *right) {
    const elam_term *parts[] = {left, right};
    return construct(
        store, (TermRequest){TERM_PRIMITIVE, op, .part_count = LENGTH(parts), .parts = parts});
}

const elam_term *elam_if(elam_store *store, const elam_term *condition, const elam_term *then,
                         const elam_term *otherwise) {
    const elam_term *parts[] = {condition, then, otherwise};
    return construct(store, (TermRequest){TERM_IF, .part_count = LENGTH(parts), .parts = parts});
}

const elam_term *elam_is(elam_store *store, const elam_term *value, const char *shape) {
    return construct(store, (TermRequest){TERM_IS, shape, .part_count = 1, .parts = &value});
}

const elam_term *elam_tuple(elam_store *store, size_t count, const elam_term *const *items) {
    return construct(store, (TermRequest){TERM_TUPLE, .part_count = count, .parts = items});
}

const elam_term *elam_let(elam_store *store, const char *name, const elam_term *value,
                          const elam_term *body) {
    return construct(store, (TermRequest){TERM_LET, NULL, 1, &name, 1, &value, body});
}

const elam_term *elam_unpack(elam_store *store, size_t count, const char *const *names,
                             const elam_term *tuple, const elam_term *body) {
    return construct(store, (TermRequest){TERM_UNPACK, NULL, count, names, 1, &tuple, body});
}

const elam_term *elam_letrec(elam_store *store, size_t count, const char *const *names,
                             const elam_term *const *lambdas, const elam_term *body) {
    return construct(store, (TermRequest){TERM_LETREC, NULL, count, names, count, lambdas, body});
}

const elam_term *elam_delay(elam_store *store, const elam_term *body) {
    return construct(store, (TermRequest){TERM_DELAY, .part_count = 1, .parts = &body});
}

const elam_term *elam_force(elam_store *store, const elam_term *thunk) {
    return construct(store, (TermRequest){TERM_FORCE, .part_count = 1, .parts = &thunk});
}

const elam_term *elam_wrong(elam_store *store) {
    return construct(store, (TermRequest){.kind = TERM_WRONG});
}
