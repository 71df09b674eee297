#include "bench/merging/loops.h"

#include "support/guard.h"

// A tree is a label and a forest, which is a list of trees. A function takes an integer to another.
typedef enum { INTEGER, LIST, TREE, FOREST, FUNCTION } Kind;
enum { KINDS = FUNCTION + 1, DEPTH = 5 };

static const Domain LISTS =
    DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&DOMAIN_INTEGERS, &LISTS));
static const Domain FORESTS;
static const Domain TREES = DOMAIN(ALTERNATIVE_OF_ITEMS(&DOMAIN_INTEGERS, &FORESTS));
static const Domain FORESTS =
    DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&TREES, &FORESTS));
static const Domain OF_TREE = DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&TREES, NULL));
static const Domain OF_LIST = DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&LISTS, &OF_TREE));
const Domain LOOPS_DOMAIN = DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&DOMAIN_INTEGERS, &OF_LIST));

// A variable, or a loop that may be called.
typedef struct Name {
    const char *text;
    Kind kind;        // of the variable, or of the loop's result
    const char *call; // of a loop: a format for its two arguments
    Kind walks, carries;
    const struct Name *outer;
} Name;

typedef struct {
    Arena *arena;
    Random content, style;
    size_t names;
} Writer;

#define TEXT(...) format_string(writer->arena, __VA_ARGS__)

static const char *write_term(Writer *writer, Kind kind, const Name *scope, int depth);

static size_t pick(Writer *writer, size_t count) {
    return random_below(&writer->content, count);
}

static Name declare(Writer *writer, Kind kind, const Name *outer) {
    return (Name){TEXT("v%zu", writer->names++), kind, .outer = outer};
}

// Inner names are the likeliest.
static const Name *find(Writer *writer, Kind kind, const Name *scope, bool is_loop) {
    const Name *found = NULL;
    for (; scope && !(found && pick(writer, 4)); scope = scope->outer) {
        found = scope->kind == kind && !scope->call == !is_loop ? scope : found;
    }
    return found;
}

static const char *write_leaf(Writer *writer, Kind kind, const Name *scope) {
    static const char *const constants[] = {
        [LIST] = "()", [TREE] = "(1, ())", [FOREST] = "()", [FUNCTION] = "(\\y. y)"};
    const Name *name = find(writer, kind, scope, false);
    if (name && pick(writer, 5)) {
        return name->text;
    }
    return kind == INTEGER ? TEXT("%zu", pick(writer, 3)) : constants[kind];
}

static const char *write_two(Writer *writer, const char *format, Kind first, Kind second,
                             const Name *scope, int depth) {
    const char *left = write_term(writer, first, scope, depth - 1);
    return TEXT(format, left, write_term(writer, second, scope, depth - 1));
}

static const char *write_test(Writer *writer, const Name *scope, int depth) {
    if (pick(writer, 3)) {
        return write_two(writer, pick(writer, 2) ? "%s < %s" : "%s == %s", INTEGER, INTEGER, scope,
                         depth - 1);
    }
    return TEXT("%s is ()", write_term(writer, pick(writer, 2) ? LIST : FOREST, scope, depth - 2));
}

// An operation that gives this kind. Some can fail.
static const char *write_operation(Writer *writer, Kind kind, const Name *scope, int depth) {
    static const char *const arithmetic[] = {"(%s + %s)", "(%s - %s)",        "(%s + 2 * %s)",
                                             "(%s / %s)", "@bit_xor(%s, %s)", "(@isqrt(%s) + %s)"};
    bool projects = !pick(writer, 5);
    switch (kind) {
    case INTEGER:
        if (projects) {
            return TEXT("(fst %s)",
                        write_term(writer, pick(writer, 2) ? LIST : TREE, scope, depth - 1));
        }
        return pick(writer, 6) ? write_two(writer, arithmetic[pick(writer, LENGTH(arithmetic))],
                                           INTEGER, INTEGER, scope, depth)
                               : write_two(writer, "(%s %s)", FUNCTION, INTEGER, scope, depth);
    case LIST:
    case FOREST:
        if (projects) {
            return TEXT("(snd %s)", write_term(writer, kind, scope, depth - 1));
        }
        return write_two(writer, "(%s, %s)", kind == LIST ? INTEGER : TREE, kind, scope, depth);
    case TREE:
        return projects ? TEXT("(fst %s)", write_term(writer, FOREST, scope, depth - 1))
                        : write_two(writer, "(%s, %s)", INTEGER, FOREST, scope, depth);
    case FUNCTION: {
        Name parameter = declare(writer, INTEGER, scope);
        return TEXT("(\\%s. %s)", parameter.text,
                    write_term(writer, INTEGER, &parameter, depth - 2));
    }
    }
    UNREACHABLE();
}

static const char *write_binding(Writer *writer, Kind kind, const Name *scope, int depth) {
    Name name = declare(writer, (Kind)pick(writer, KINDS), scope);
    const char *value = write_term(writer, name.kind, scope, depth - 1);
    const char *binding = TEXT("let %s = %s in ", name.text, value);
    bool is_used = pick(writer, 2);
    const char *test = write_test(writer, scope, depth - 1);
    const char *then = write_term(writer, kind, is_used ? &name : scope, depth - 1);
    const char *otherwise = write_term(writer, kind, scope, depth - 2);
    switch (random_below(&writer->style, 8)) {
    case 0:
    case 1:
        return TEXT("(if %s then %s%s else %s)", test, is_used ? binding : "", then, otherwise);
    case 2:
        return TEXT("(if %s then %s%s else %s%s)", test, binding, then, binding, otherwise);
    case 3:
        return TEXT("(%sif %s then %s%s else %s)", binding, test, binding, then, otherwise);
    default:
        return TEXT("(%sif %s then %s else %s)", binding, test, then, otherwise);
    }
}

static const char *write_call(Writer *writer, const Name *loop, const Name *scope, int depth) {
    const char *walked = pick(writer, 8) ? write_leaf(writer, loop->walks, scope)
                                         : write_term(writer, loop->walks, scope, depth - 1);
    return TEXT(loop->call, walked, write_term(writer, loop->carries, scope, depth - 1));
}

static const char *write_body(Writer *writer, const Name *loop, const Name *walked,
                              const Name *scope, int depth) {
    Kind walks = loop->walks;
    Name head = declare(writer, walks == FOREST ? TREE : INTEGER, scope);
    Name rest = declare(writer, walks == TREE ? FOREST : walks, &head);
    Name inside = *loop;
    inside.outer = &rest;
    const char *base = write_term(writer, loop->kind, scope, depth - 3);
    const char *step = write_term(writer, loop->kind, &inside, depth - 1);
    if (walks != TREE && pick(writer, 2)) {
        Name result = declare(writer, loop->kind, &inside);
        const char *call = write_call(writer, loop, &inside, depth - 1);
        step = TEXT("let %s = %s in %s", result.text, call,
                    write_term(writer, loop->kind, &result, depth - 2));
    }
    const char *x = walked->text;
    if (walks == INTEGER) {
        return TEXT("if %s <= 0 then %s else let (%s, %s) = (%s, %s - 1) in %s", x, base, head.text,
                    rest.text, x, x, step);
    }
    step = TEXT("let (%s, %s) = %s in %s", head.text, rest.text, x, step);
    return walks == TREE ? step : TEXT("if %s is () then %s else %s", x, base, step);
}

static const char *write_loop(Writer *writer, Kind kind, const Name *scope, int depth) {
    static const char *const arguments[] = {"%1$s %2$s", "%2$s %1$s", "(%1$s, %2$s)"};
    static const char *const definitions[] = {
        "(let rec %1$s = \\%2$s. %3$s in %4$s)", "(let %1$s = \\%1$s %2$s. %3$s in %4$s)",
        "(let %1$s = (\\f. (\\x. x x) (\\x. f (\\y. x x y))) (\\%1$s %2$s. %3$s) in %4$s)"};
    const char *passing = arguments[random_below(&writer->style, LENGTH(arguments))];
    size_t recursion = random_below(&writer->style, LENGTH(definitions));
    Name loop = declare(writer, kind, scope);
    loop.call = TEXT("(%s %s %s)", loop.text, recursion == 1 ? loop.text : "", passing);
    loop.walks = (Kind)pick(writer, FUNCTION);
    loop.carries = pick(writer, 2) ? kind : (Kind)pick(writer, KINDS);
    Name carried = declare(writer, loop.carries, scope);
    Name walked = declare(writer, loop.walks, &carried);
    const char *body = write_body(writer, &loop, &walked, &walked, depth);
    return TEXT(definitions[recursion], loop.text, TEXT(passing, walked.text, carried.text), body,
                write_call(writer, &loop, scope, depth - 1));
}

static const char *write_term(Writer *writer, Kind kind, const Name *scope, int depth) {
    size_t form = depth <= 0 ? 0 : depth == DEPTH ? 6 + pick(writer, 5) : pick(writer, 14);
    const Name *loop = find(writer, kind, scope, true);
    if (form < 2) {
        return depth > 0 && !pick(writer, 12) ? "wrong" : write_leaf(writer, kind, scope);
    }
    if (form < 6) {
        return write_operation(writer, kind, scope, depth);
    }
    if (form < 8) {
        return write_binding(writer, kind, scope, depth);
    }
    if (form < 11 || !loop) {
        return depth > 2 ? write_loop(writer, kind, scope, depth) : write_leaf(writer, kind, scope);
    }
    return write_call(writer, loop, scope, depth);
}

const char *loops_program(Arena *arena, uint64_t content, uint64_t style) {
    Writer *writer = &(Writer){arena, {content}, {style}, 0};
    Name number = {"n", INTEGER, .outer = NULL}, list = {"xs", LIST, .outer = &number};
    Name tree = {"t", TREE, .outer = &list};
    return TEXT("\\n xs t. %s", write_term(writer, (Kind)pick(writer, FUNCTION), &tree, DEPTH));
}

static const char *random_value(Writer *writer, Kind kind, int depth) {
    if (kind == INTEGER) {
        return TEXT("(%d)", (int)pick(writer, 6) - 1);
    }
    if (kind != TREE && (depth <= 0 || !pick(writer, 4))) {
        return "()";
    }
    const char *head = random_value(writer, kind == FOREST ? TREE : INTEGER, depth - 1);
    return TEXT("(%s, %s)", head, random_value(writer, kind == TREE ? FOREST : kind, depth - 1));
}

const char *loops_arguments(Arena *arena, Random *random) {
    Writer *writer = &(Writer){arena, {random_next(random)}, {0}, 0};
    const char *number = random_value(writer, INTEGER, 0), *list = random_value(writer, LIST, 4);
    return TEXT("%s %s %s", number, list, random_value(writer, TREE, 6));
}
