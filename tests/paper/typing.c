#include "tests/paper/typing.h"
#include "support/guard.h"

enum { MOST_TYPES = 192 };

// Types are known by their place in the domain.
typedef struct {
    bool has[MOST_TYPES];
} Types;

struct Typing {
    bool coppo;
    Set elements;
    size_t count;
    const Intersection *types[MOST_TYPES];
    size_t left[MOST_TYPES], right[MOST_TYPES]; // of an arrow or an intersection
    Types supertypes[MOST_TYPES];
};

typedef struct Context {
    const Variable *variable;
    size_t type;
    const struct Context *rest;
} Context;

static size_t place_of(const Typing *typing, const Element *element) {
    size_t place = 0;
    while (!element_equal(typing->elements.items[place], element)) {
        place++;
    }
    return place;
}

const Typing *typing_new(Arena *arena, const Finite *domain, bool coppo) {
    Typing *typing = NEW(arena, Typing);
    *typing =
        (Typing){.coppo = coppo, .elements = domain->elements, .count = domain->elements.count};
    for (size_t a = 0; a < typing->count; a++) {
        const Intersection *type = typing->types[a] = typof(arena, domain->elements.items[a]);
        if (type->left) {
            typing->left[a] = place_of(typing, eltof(arena, type->left));
            typing->right[a] = place_of(typing, eltof(arena, type->right));
        }
    }
    for (size_t a = 0; a < typing->count; a++) {
        for (size_t b = 0; b < typing->count; b++) {
            typing->supertypes[a].has[b] =
                (coppo ? subtype_coppo : subtype)(typing->types[a], typing->types[b]);
        }
    }
    return typing;
}

static Types types_of(Arena *arena, const Typing *typing, const Term *e, const Context *context);

static void add_all(Types *types, Types more) {
    for (size_t a = 0; a < MOST_TYPES; a++) {
        types->has[a] |= more.has[a];
    }
}

static Types singleton(const Typing *typing, Integer n) {
    Types types = {0};
    for (size_t a = 0; a < typing->count; a++) {
        types.has[a] = typing->types[a]->kind == INTERSECTION_INTEGER &&
                       integer_equal(typing->types[a]->integer, n);
    }
    return types;
}

static bool has_kind(const Typing *typing, const Types *types, size_t a, IntersectionKind kind) {
    return types->has[a] && typing->types[a]->kind == kind;
}

static Types operator_rule(Arena *arena, const Typing *typing, Operator op, Types left,
                           Types right) {
    Types types = {0};
    for (size_t a = 0; a < typing->count; a++) {
        for (size_t b = 0; has_kind(typing, &left, a, INTERSECTION_INTEGER) && b < typing->count;
             b++) {
            Integer n;
            if (has_kind(typing, &right, b, INTERSECTION_INTEGER) &&
                integer_apply(arena, op, typing->types[a]->integer, typing->types[b]->integer, 64,
                              &n) == ARITHMETIC_DONE) {
                add_all(&types, singleton(typing, n));
            }
        }
    }
    return types;
}

static Types lambda_rule(Arena *arena, const Typing *typing, const Term *e,
                         const Context *context) {
    Types types = {0};
    const Types *bodies[MOST_TYPES] = {0};
    for (size_t a = 0; a < typing->count; a++) {
        size_t input = typing->left[a];
        bool arrow = typing->types[a]->kind == INTERSECTION_ARROW;
        if (arrow && !bodies[input]) {
            Context extended = {e->lambda.parameter, input, context};
            Types body = types_of(arena, typing, e->lambda.body, &extended);
            bodies[input] = arena_copy(arena, &body, 1, sizeof body);
        }
        types.has[a] = arrow ? bodies[input]->has[typing->right[a]]
                             : typing->types[a]->kind == INTERSECTION_TOP;
    }
    return types;
}

static Types application_rule(const Typing *typing, Types function, Types argument) {
    Types types = {0};
    for (size_t a = 0; a < typing->count; a++) {
        types.has[typing->right[a]] |=
            has_kind(typing, &function, a, INTERSECTION_ARROW) && argument.has[typing->left[a]];
    }
    return types;
}

static Types if_rule(Arena *arena, const Typing *typing, const Term *e, const Context *context) {
    Types types = {0}, condition = types_of(arena, typing, e->branch.condition, context);
    for (size_t a = 0; a < typing->count; a++) {
        if (has_kind(typing, &condition, a, INTERSECTION_INTEGER)) {
            const Term *branch = term_child(e, integer_sign(typing->types[a]->integer) ? 1 : 2);
            add_all(&types, types_of(arena, typing, branch, context));
        }
    }
    return types;
}

static Types own_rule(Arena *arena, const Typing *typing, const Term *e, const Context *context) {
    switch (e->kind) {
    case TERM_INTEGER:
        return singleton(typing, e->integer);
    case TERM_PRIMITIVE:
        return operator_rule(arena, typing, term_operator(e),
                             types_of(arena, typing, e->primitive.operands[0], context),
                             types_of(arena, typing, e->primitive.operands[1], context));
    case TERM_VARIABLE:
        while (context->variable != e->variable && context->rest) {
            context = context->rest;
        }
        return typing->supertypes[context->type];
    case TERM_LAMBDA:
        return lambda_rule(arena, typing, e, context);
    case TERM_APPLY:
        return application_rule(typing, types_of(arena, typing, e->apply.function, context),
                                types_of(arena, typing, e->apply.argument, context));
    case TERM_ATOM:
    case TERM_IF:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return if_rule(arena, typing, e, context);
    }
    UNREACHABLE();
}

// After the term's own rule come ∧-introduction, which Figure 6 allows only for lambdas, and
// subsumption.
static Types types_of(Arena *arena, const Typing *typing, const Term *e, const Context *context) {
    Types own = own_rule(arena, typing, e, context), types = {0};
    bool may_intersect = typing->coppo || e->kind == TERM_LAMBDA;
    for (size_t a = 0; a < typing->count; a++) {
        if (own.has[a] || (may_intersect && typing->types[a]->kind == INTERSECTION_BOTH &&
                           own.has[typing->left[a]] && own.has[typing->right[a]])) {
            add_all(&types, typing->supertypes[a]);
        }
    }
    return types;
}

Set typing_types(Arena *arena, const Typing *typing, const Term *term) {
    Types types = types_of(arena, typing, term, &(Context){0});
    Set set = {0};
    for (size_t a = 0; a < typing->count; a++) {
        if (types.has[a]) {
            PUSH(arena, &set, typing->elements.items[a]);
        }
    }
    return set;
}
