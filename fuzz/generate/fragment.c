// Tiny programs in which any construct is about as likely as any other to stand in any other. An
// optimizer's local rules match such shapes, and programs that do real work hold few of them.
//
// The shape is drawn first. A leaf that finds no variable of its kind becomes a new parameter, so
// nothing is known about it, and some input lets the program return.
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"

enum { MOST_PARAMETERS = 6 };

typedef struct Name {
    const Variable *variable;
    SortKind kind; // SORT_ANY until a use decides it
    struct Name *outer;
} Name;

typedef struct {
    Generator *generator;
    Arena *arena;
    Name *parameters;
    size_t name_count, parameter_count;
} Fragment;

// What to draw. `size` counts the nodes other than leaves.
typedef struct {
    Name *scope;
    SortKind kind;
    size_t size;
} Hole;

static const Term *fill(Fragment *fragment, Hole hole);

static Name *new_name(Fragment *fragment, SortKind kind, Name *outer) {
    Name *name = NEW(fragment->arena, Name);
    size_t index = fragment->name_count++;
    const Variable *variable =
        index < NAME_COUNT ? fragment->generator->names[index] : variable_new(fragment->arena, "v");
    *name = (Name){variable, kind, outer};
    return name;
}

// Often hides a parameter, which code outside it may have used.
static Name *new_local(Fragment *fragment, SortKind kind, Name *scope) {
    Name *name = new_name(fragment, kind, scope);
    if (fragment->parameters && chance(fragment->generator, 30)) {
        name->variable = fragment->parameters->variable;
    }
    return name;
}

static bool is_hidden(const Name *name, const Name *scope) {
    while (scope && scope->variable != name->variable) {
        scope = scope->outer;
    }
    return scope && scope != name;
}

static Name *find_name(Fragment *fragment, Name *names, Hole hole, unsigned percent) {
    for (; names; names = names->outer) {
        bool fits = names->kind == hole.kind || names->kind == SORT_ANY || hole.kind == SORT_ANY;
        if (fits && !is_hidden(names, hole.scope) && chance(fragment->generator, percent)) {
            names->kind = hole.kind == SORT_ANY ? names->kind : hole.kind;
            return names;
        }
    }
    return NULL;
}

static const Term *fill_with_leaf(Fragment *fragment, Hole hole) {
    Generator *generator = fragment->generator;
    if (generator->risky && allows(generator, FORM_WRONG) && chance(generator, 5)) {
        return term_wrong(fragment->arena, NO_SPAN, NULL);
    }
    if (hole.kind == SORT_ANY && allows(generator, FORM_ATOM) && chance(generator, 5)) {
        return draw_atom(generator);
    }
    if ((hole.kind == SORT_INTEGER || hole.kind == SORT_ANY) && chance(generator, 35)) {
        return chance(generator, 60) ? node_small(fragment->arena, (int32_t)below(generator, 3))
                                     : draw_literal(generator);
    }
    Name *name = find_name(fragment, hole.scope, hole, 65);
    unsigned reuse = fragment->parameter_count < MOST_PARAMETERS ? 45 : 100;
    name = name ? name : find_name(fragment, fragment->parameters, hole, reuse);
    if (!name) {
        name = fragment->parameters = new_name(fragment, hole.kind, fragment->parameters);
        fragment->parameter_count++;
    }
    return node_variable(fragment->arena, name->variable);
}

// Fills one part with some of the hole's size.
static const Term *fill_part(Fragment *fragment, Hole *hole, SortKind kind) {
    size_t share = below(fragment->generator, hole->size + 1);
    hole->size -= share;
    return fill(fragment, (Hole){hole->scope, kind, share});
}

static const Term *fill_as(Fragment *fragment, Hole hole, SortKind kind) {
    return fill(fragment, (Hole){hole.scope, kind, hole.size});
}

// Often the same as its sibling, or the same but for the last leaf.
static const Term *fill_beside(Fragment *fragment, Hole hole, SortKind kind, const Term *sibling) {
    if (sibling->size == 1 ? chance(fragment->generator, 90) : chance(fragment->generator, 60)) {
        return fill_as(fragment, hole, kind);
    }
    const Term *leaf = fill_with_leaf(fragment, (Hole){hole.scope, SORT_INTEGER, 0});
    return chance(fragment->generator, 40)
               ? sibling
               : replace_at(fragment->arena, sibling, sibling->size - 1, leaf);
}

static SortKind kind_of(const Term *term) {
    static const SortKind kinds[] = {
        [TERM_INTEGER] = SORT_INTEGER, [TERM_PRIMITIVE] = SORT_INTEGER, [TERM_IS] = SORT_INTEGER,
        [TERM_ATOM] = SORT_ATOM,       [TERM_LAMBDA] = SORT_FUNCTION,   [TERM_DELAY] = SORT_THUNK,
        [TERM_TUPLE] = SORT_TUPLE,
    };
    return term->kind < LENGTH(kinds) ? kinds[term->kind] : SORT_ANY;
}

static const Term *fill_with_lambda(Fragment *fragment, Hole hole) {
    hole.scope = new_local(fragment, SORT_ANY, hole.scope);
    return node_lambda(fragment->arena, hole.scope->variable, fill_as(fragment, hole, SORT_ANY));
}

static const Term *fill_with_call(Fragment *fragment, Hole hole) {
    const Term *function = fill_part(fragment, &hole, SORT_FUNCTION);
    bool passes_callback = hole.size > 1 && chance(fragment->generator, 25);
    hole.size -= passes_callback;
    const Term *argument =
        passes_callback ? fill_with_lambda(fragment, hole) : fill_as(fragment, hole, SORT_ANY);
    return node_apply(fragment->arena, function, argument);
}

// For constant folding, which goes wrong on division, signs and large numbers.
static const Term *draw_foldable(Generator *generator) {
    Operator last = allows(generator, FORM_DIVIDE) ? OPERATOR_REMAINDER : OPERATOR_MULTIPLY;
    Operator op = (Operator)below(generator, last + 1);
    const Term *left = draw_literal(generator);
    return node_binary(generator->arena, op, left, draw_literal(generator));
}

static const Term *fill_with_operation(Fragment *fragment, Hole hole) {
    if (hole.size == 0 && chance(fragment->generator, 25)) {
        return draw_foldable(fragment->generator);
    }
    Operator op = draw_operator(fragment->generator);
    const Term *left = fill_part(fragment, &hole, SORT_INTEGER);
    return node_binary(fragment->arena, op, left, fill_beside(fragment, hole, SORT_INTEGER, left));
}

static const Sort *draw_known_sort(Generator *generator) {
    bool is_atom = allows(generator, FORM_ATOM) && chance(generator, 40);
    return is_atom ? sort_new(generator->arena, SORT_ATOM, 0, NULL) : draw_sort(generator, 1);
}

static const Term *fill_with_test(Fragment *fragment, Hole hole) {
    Generator *generator = fragment->generator;
    // A test of a known value folds, and each kind of value and of shape has a rule of its own.
    const Term *value =
        hole.size < 2 && chance(generator, 50)
            ? draw_construction(generator, &(Scope){0}, draw_known_sort(generator), 1)
            : fill_as(fragment, hole, SORT_ANY);
    return term_is(fragment->arena, NO_SPAN, value, draw_shape(generator));
}

static const Term *fill_with_if(Fragment *fragment, Hole hole) {
    const Term *condition = fill_part(fragment, &hole, SORT_INTEGER);
    const Term *then = fill_part(fragment, &hole, hole.kind);
    return node_if(fragment->arena, condition, then, fill_beside(fragment, hole, hole.kind, then));
}

static const Term *fill_with_let(Fragment *fragment, Hole hole) {
    hole.size += hole.size == 0 && chance(fragment->generator, 70);
    size_t share = hole.size > 0 ? 1 + below(fragment->generator, hole.size) : 0;
    const Term *value = fill(fragment, (Hole){hole.scope, SORT_ANY, share});
    Name *name = new_local(fragment, kind_of(value), hole.scope);
    const Term *body = fill(fragment, (Hole){name, hole.kind, hole.size - share});
    return draw_let(fragment->generator, name->variable, value, body);
}

// Work whose result is used once, at any leaf. An optimizer is tempted to move it there, past other
// work or into code that may not run.
static const Term *fill_with_single_use(Fragment *fragment, Hole hole) {
    Generator *generator = fragment->generator;
    Hole smallest = {hole.scope, SORT_ANY, 0};
    const Term *work =
        (chance(generator, 50) ? fill_with_call : fill_with_operation)(fragment, smallest);
    hole.size += hole.size == 0;
    const Term *body = fill(fragment, hole);
    size_t position = below(generator, body->size);
    while (subterm_at(body, position)->size > 1) {
        position++;
    }
    const Variable *result = variable_new(fragment->arena, "t");
    body = replace_at(fragment->arena, body, position, node_variable(fragment->arena, result));
    return draw_let(generator, result, work, body);
}

static const Term *fill_with_recursion(Fragment *fragment, Hole hole) {
    hole.scope = new_local(fragment, SORT_FUNCTION, hole.scope);
    size_t share = below(fragment->generator, hole.size + 1);
    const Term **lambda = NEW(fragment->arena, const Term *);
    *lambda = fill_with_lambda(fragment, (Hole){hole.scope, SORT_FUNCTION, share});
    hole.size -= share;
    const Variable *const *name = &hole.scope->variable;
    if (chance(fragment->generator, 70)) {
        return term_letrec(fragment->arena, NO_SPAN, 1, name, lambda, fill(fragment, hole));
    }
    // A call that matters only in that it may not return.
    const Term *argument = fill_part(fragment, &hole, SORT_INTEGER);
    const Term *call = node_apply(fragment->arena, node_variable(fragment->arena, *name), argument);
    hole.scope = hole.scope->outer;
    const Term *body = draw_let(fragment->generator, variable_new(fragment->arena, "unused"), call,
                                fill(fragment, hole));
    return term_letrec(fragment->arena, NO_SPAN, 1, name, lambda, body);
}

static const Term *fill_with_pair(Fragment *fragment, Hole hole) {
    const Term *first = fill_part(fragment, &hole, SORT_ANY);
    return node_tuple(fragment->arena, 2,
                      (const Term *[]){first, fill_beside(fragment, hole, SORT_ANY, first)});
}

static const Term *fill_with_pattern(Fragment *fragment, Hole hole) {
    const Term *pair = fill_part(fragment, &hole, SORT_TUPLE);
    const Variable **variables = NEW_ARRAY(fragment->arena, const Variable *, 2);
    for (size_t i = 0; i < 2; i++) {
        hole.scope = (i == 0 ? new_local : new_name)(fragment, SORT_ANY, hole.scope);
        variables[i] = hole.scope->variable;
    }
    return term_unpack(fragment->arena, NO_SPAN, 2, variables, pair, fill(fragment, hole));
}

// A function that meets a copy of itself, and hands it a value that mentions its own inner binder.
// Then two binders of one name nest, even if the optimizer began by making all names distinct.
static const Term *fill_with_unfolding(Fragment *fragment, Hole hole) {
    Arena *arena = fragment->arena;
    Name *copy = new_name(fragment, SORT_FUNCTION, hole.scope);
    Name *inner = new_name(fragment, SORT_ANY, copy);
    const Term *value = node_variable(arena, inner->variable);
    if (chance(fragment->generator, 75)) {
        Name *last = new_name(fragment, SORT_ANY, inner);
        if (chance(fragment->generator, 40)) {
            value = node_apply(arena, value, fill(fragment, (Hole){last, SORT_ANY, hole.size}));
        }
        value = node_lambda(arena, last->variable, value);
    }
    const Term *body = node_apply(arena, node_variable(arena, copy->variable), value);
    const Term *function =
        node_lambda(arena, copy->variable, node_lambda(arena, inner->variable, body));
    const Variable *name = new_name(fragment, SORT_FUNCTION, NULL)->variable;
    const Term *self = node_variable(arena, name);
    return draw_let(fragment->generator, name, function, node_apply(arena, self, self));
}

static const Term *fill_with_delay(Fragment *fragment, Hole hole) {
    return term_delay(fragment->arena, NO_SPAN, fill_as(fragment, hole, SORT_ANY));
}

static const Term *fill_with_force(Fragment *fragment, Hole hole) {
    return term_force(fragment->arena, NO_SPAN, fill_as(fragment, hole, SORT_THUNK));
}

static const struct {
    const Term *(*fill)(Fragment *fragment, Hole hole);
    SortKind gives;
    unsigned weight;
    Forms needs;
} constructs[] = {
    {fill_with_lambda, SORT_FUNCTION, 4, 0},
    {fill_with_call, SORT_ANY, 5, 0},
    {fill_with_unfolding, SORT_FUNCTION, 1, 0},
    {fill_with_operation, SORT_INTEGER, 6, 0},
    {fill_with_test, SORT_INTEGER, 2, FORM_IS},
    {fill_with_if, SORT_ANY, 4, FORM_IF},
    {fill_with_let, SORT_ANY, 4, 0},
    {fill_with_single_use, SORT_ANY, 3, 0},
    {fill_with_recursion, SORT_ANY, 2, FORM_REC | FORM_LOOP},
    {fill_with_pair, SORT_TUPLE, 1, FORM_TUPLE},
    {fill_with_pattern, SORT_ANY, 2, FORM_TUPLE},
    {fill_with_delay, SORT_THUNK, 3, FORM_THUNK},
    {fill_with_force, SORT_ANY, 2, FORM_THUNK},
};

static const Term *fill(Fragment *fragment, Hole hole) {
    if (hole.size-- == 0) {
        return fill_with_leaf(fragment, hole);
    }
    size_t chosen = 0, total = 0;
    for (size_t i = 0; i < LENGTH(constructs); i++) {
        SortKind gives = constructs[i].gives;
        if ((gives == SORT_ANY || hole.kind == SORT_ANY || gives == hole.kind) &&
            allows(fragment->generator, constructs[i].needs)) {
            total += constructs[i].weight;
            chosen = below(fragment->generator, total) < constructs[i].weight ? i : chosen;
        }
    }
    return constructs[chosen].fill(fragment, hole);
}

const Term *draw_fragment(Generator *generator, size_t size) {
    Fragment fragment = {.generator = generator, .arena = generator->arena};
    const Term *term = fill(&fragment, (Hole){NULL, SORT_ANY, 1 + size / 3});
    for (const Name *name = fragment.parameters; name; name = name->outer) {
        term = node_lambda(fragment.arena, name->variable, term);
    }
    return term;
}
