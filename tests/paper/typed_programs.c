#include "tests/paper/typed_programs.h"

#include "tests/support/parse.h"

enum { PROGRAM_DEPTH = 4, SLIP_PERCENT = 4 };

static const char *const TYPE_NAMES[] = {"a", "b", "c", "d", "e", "f", "g", "h"};

// The variable is x followed by its number.
typedef struct Scope {
    size_t number;
    const Type *type;
    size_t type_variables; // where it was bound
    const struct Scope *outer;
} Scope;

typedef struct {
    Sampler *sampler;
    const Scope *scope;
    size_t type_variables, depth;
} Place;

const Type *sample_type(Sampler *sampler, size_t variables, size_t depth) {
    Arena *arena = sampler->arena;
    size_t roll = random_below(&sampler->random, depth > 0 ? 8 : 3);
    if (roll < 3) {
        return roll == 0 || variables == 0
                   ? type_integer()
                   : type_variable(arena, random_below(&sampler->random, variables));
    }
    if (roll == 3) {
        return type_forall(arena, "t", sample_type(sampler, variables + 1, depth - 1));
    }
    const Type **parts = NEW_ARRAY(arena, const Type *, 2);
    for (size_t i = 0; i < 2; i++) {
        parts[i] = sample_type(sampler, variables, depth - 1);
    }
    return roll == 4 ? type_tuple(arena, 2, parts) : type_function(arena, parts[0], parts[1]);
}

static const char *type_text(Place place, const Type *type) {
    return type_describe(place.sampler->arena, type, TYPE_NAMES, place.type_variables);
}

static Place deeper(Place place) {
    place.depth -= place.depth > 0;
    return place;
}

static Place with_variable(Place place, const Type *type) {
    Scope scope = {place.scope ? place.scope->number + 1 : 0, type, place.type_variables,
                   place.scope};
    place.scope = arena_copy(place.sampler->arena, &scope, 1, sizeof scope);
    return place;
}

static const char *expression(Place place, const Type *goal);

// Calls, instantiates or projects `head` until it has the goal's type; NULL if that fails.
static const char *eliminate(Place place, const char *head, const Type *type, const Type *goal) {
    Arena *arena = place.sampler->arena;
    Random *random = &place.sampler->random;
    if (type_equal(type, goal)) {
        return head;
    }
    if (type->kind == TYPE_TUPLE) {
        size_t item = random_below(random, 2);
        head = format_string(arena, "(%s %s)", item ? "snd" : "fst", head);
        return eliminate(place, head, type->tuple.items[item], goal);
    }
    if (place.depth > 0 && type->kind == TYPE_FUNCTION) {
        head =
            format_string(arena, "(%s %s)", head, expression(deeper(place), type->function.input));
        return eliminate(place, head, type->function.output, goal);
    }
    if (place.depth > 0 && type->kind == TYPE_FORALL) {
        head = format_string(arena, "(%s [%s])", head, type_text(place, goal));
        return eliminate(deeper(place), head, type_substitute(arena, type->forall.body, goal),
                         goal);
    }
    return random_percent(random, SLIP_PERCENT) ? head : NULL;
}

static const char *from_scope(Place place, const Type *goal) {
    Arena *arena = place.sampler->arena;
    for (const Scope *it = place.scope; it; it = it->outer) {
        const Type *type =
            type_shift(arena, it->type, place.type_variables - it->type_variables, 0);
        const char *found = NULL;
        if (!it->outer || random_percent(&place.sampler->random, 60)) {
            found = eliminate(place, format_string(arena, "x%zu", it->number), type, goal);
        }
        if (found) {
            return found;
        }
    }
    return NULL;
}

static const char *function(Place place, const Type *goal) {
    Arena *arena = place.sampler->arena;
    const char *fix = "";
    if (random_percent(&place.sampler->random, 15)) {
        place = with_variable(place, goal);
        fix = format_string(arena, "fix x%zu: %s. ", place.scope->number, type_text(place, goal));
    }
    place = with_variable(place, goal->function.input);
    return format_string(arena, "(%s\\x%zu: %s. %s)", fix, place.scope->number,
                         type_text(place, goal->function.input),
                         expression(place, goal->function.output));
}

static const char *pair(Place place, const char *between, const Type *first, const Type *second) {
    const char *left = expression(deeper(place), first);
    return format_string(place.sampler->arena, "(%s%s%s)", left, between,
                         expression(deeper(place), second));
}

static const char *introduce(Place place, const Type *goal) {
    static const char *const operators[] = {" + ", " - ", " * ", " < "};
    Arena *arena = place.sampler->arena;
    size_t roll = random_below(&place.sampler->random, 8);
    switch (goal->kind) {
    case TYPE_INTEGER:
        return place.depth > 0 && roll < LENGTH(operators)
                   ? pair(place, operators[roll], goal, goal)
                   : format_string(arena, "%zu", roll % 3);
    case TYPE_FUNCTION:
        return function(place, goal);
    case TYPE_TUPLE:
        return pair(place, ", ", goal->tuple.items[0], goal->tuple.items[1]);
    case TYPE_FORALL:
        if (place.type_variables < LENGTH(TYPE_NAMES)) {
            const char *name = TYPE_NAMES[place.type_variables++];
            return format_string(arena, "(/\\%s. %s)", name, expression(place, goal->forall.body));
        }
        break;
    case TYPE_VARIABLE:
    case TYPE_DATA:
        break;
    }
    return format_string(arena, "((fix loop: int -> %s. \\n: int. loop n) 0)",
                         type_text(place, goal));
}

static const char *expression(Place place, const Type *goal) {
    Arena *arena = place.sampler->arena;
    size_t roll = random_below(&place.sampler->random, 10);
    if (place.depth > 0 && roll < 2) {
        const Type *type = sample_type(place.sampler, place.type_variables, 2);
        const char *value = expression(deeper(place), type);
        place = with_variable(deeper(place), type);
        return format_string(arena, "(let x%zu: %s = %s in %s)", place.scope->number,
                             type_text(place, type), value, expression(place, goal));
    }
    if (place.depth > 0 && roll == 2) {
        const char *condition = expression(deeper(place), type_integer());
        const char *then = expression(deeper(place), goal);
        return format_string(arena, "(if %s then %s else %s)", condition, then,
                             expression(deeper(place), goal));
    }
    // Only a loop can introduce a type variable, so the scope gets more chances then.
    size_t chances = goal->kind == TYPE_VARIABLE ? 4 : roll < 8;
    const char *found = NULL;
    while (!found && chances-- > 0) {
        found = from_scope(place, goal);
    }
    return found ? found : introduce(place, goal);
}

const Term *sample_typed_program(Sampler *sampler, const Type *type) {
    Arena *arena = sampler->arena;
    Place place = {.sampler = sampler, .depth = PROGRAM_DEPTH};
    for (;;) {
        const char *text = format_string(arena, "let it: %s = %s in it", type_text(place, type),
                                         expression(place, type));
        Program program;
        Diagnostic error;
        if (read_program(arena, test_source(arena, text), (ReadOptions){0}, &program, &error)) {
            return program.term;
        }
    }
}
