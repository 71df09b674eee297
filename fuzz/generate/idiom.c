// Productions that chance alone would seldom write: recursion that ends, the combinators of real
// programs, and the ways to fail.
#include <string.h>

#include "frontend/read.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"

enum { LARGEST_GROUP = 3 };

#define Z "(\\f. (\\x. f (\\v. x x v)) (\\x. f (\\v. x x v)))"
#define OMEGA "((\\x. x x) (\\x. x x))"

// In a sort, `a` is the wanted result, and `b` and `c` are drawn.
static const struct {
    const char *sort, *text;
} combinators[] = {
    {"(b -> a) -> (c -> b) -> c -> a", "\\f g x. f (g x)"},
    {"(a -> a) -> a -> a", "\\f x. f (f x)"},
    {"(a -> a) -> a -> a", "(\\t. t t) (\\f x. f (f x))"},
    {"a -> a", "(\\x. x x) (\\y. y)"},
    {"a -> b -> a", "\\x y. x"},
    {"(b -> c -> a) -> c -> b -> a", "\\f x y. f y x"},
    {"(b -> c -> a) -> (b -> c) -> b -> a", "\\f g x. f x (g x)"},
    {"b -> c -> (b -> c -> a) -> a", "\\x y k. k x y"},
    {"((b, c) -> a) -> b -> c -> a", "\\f x y. f (x, y)"},
    {"(b -> c -> a) -> (b, c) -> a", "\\f (x, y). f x y"},
    {"int -> int -> int -> int -> int -> int", "\\a b x y z. a - b * x + y - z"},
    {"(int -> a) -> int -> (int -> a) -> a", "\\f x g. (if x then f else g) x"},
    {"(a -> a) -> a -> a",
     "(\\n m f. n (m f)) (\\f x. f (f x)) ((\\n f x. f (n f x)) (\\f x. f x))"},
    {"(a -> a) -> count -> a -> a", "(\\s. s s) (\\s f n x. if n then s s f (n - 1) (f x) else x)"},
    {"(int -> a -> a) -> a -> count -> a",
     "\\f z. " Z " (\\r n. if n then f n (r (n - 1)) else z)"},
    {"(a -> a) -> count -> a -> a",
     "let rec go f n x = if n == 0 then x else go f (n - 1) (f x) in go"},
    {"(a -> a) -> (a -> a) -> count -> a -> a",
     "let rec go f g n x = if n < 1 then x else go g f (n - 1) (f x) in go"},
    {"(int -> int) -> count -> int",
     "let rec go f n = if n < 1 then f n else go (\\x. f (x + n)) (n - 1) in go"},
    {"count -> (int -> a) -> a",
     "let rec go n k = if n < 2 then k n else go (n - 1) \\x. go (n - 2) \\y. k (x + y) in go"},
    {"a -> a -> count -> a", "\\x y. let rec even n = if n then odd (n - 1) else x "
                             "and odd n = if n then even (n - 1) else y in even"},
    {"(a -> a) -> count -> a -> a", "let rec power f n = if n == 0 then \\x. x else let g = power "
                                    "f (n - 1) in \\x. f (g x) in power"},
    {"(int -> b) -> count -> [b]",
     "let rec make f n = if n < 1 then () else (f n, make f (n - 1)) in make"},
    {"(b -> c) -> [b] -> [c]",
     "let rec map f l = if l is () then () else let (h, t) = l in (f h, map f t) in map"},
    {"(a -> b -> a) -> a -> [b] -> a",
     "let rec fold f z l = if l is () then z else let (h, t) = l in fold f (f z h) t in fold"},
    {"(b -> a -> a) -> a -> [b] -> a",
     "\\f z. let rec fold l = if l is (_, _) then let (h, t) = l in f h (fold t) else z in fold"},
    {"(b -> int) -> [b] -> [b]", "let rec keep p l = if l is () then l else let (h, t) = l in "
                                 "if p h then (h, keep p t) else keep p t in keep"},
    {"(b -> (c, b)) -> (c -> b -> (a, b)) -> b -> (a, b)", "\\m k s. let (x, s) = m s in k x s"},
    {"(int -> b -> b) -> count -> b -> (int, b)",
     "let bind m k s = (let (x, s) = m s in k x s) in \\f. let rec go n = "
     "if n < 1 then \\s. (n, s) else bind (\\s. (n, f n s)) (\\x. go (x - 1)) in go"},
    {"(a -> a) -> a -> count -> a",
     "\\f. let rec from x = (x, delay (from (f x))) and nth s n = let (h, t) = s in "
     "if n then nth (force t) (n - 1) else h in \\x. nth (from x)"},
    {"int -> ~a -> ~a -> a", "\\p x y. force (if p then x else y)"},
    {"(b -> a) -> ~b -> ~a", "\\f t. delay (f (force t))"},
    {"(int -> a) -> a -> int -> a",
     "\\f z n. let (tag, x) = if n < 0 then ('none, ()) else ('some, n) in "
     "if tag is 'some then f x else z"},
    {"any -> int",
     "\\x. if x is int then x else if x is fun then 1 else if x is (_, _) then 2 else x is atom"},
};

static const struct {
    Forms needs;
    const char *text;
} failures[] = {
    {FORM_WRONG, "wrong"},
    {FORM_WRONG, "wrong"},
    {FORM_DIVIDE, "1 / 0"},
    {FORM_LOOP, OMEGA},
    {FORM_LOOP, "let rec f x = f x in f 0"},
    {FORM_MISUSE, "1 2"},
};

// NULL if the text uses a form that is not allowed.
static const Term *read_idiom(Generator *generator, const char *text) {
    Diagnostic error = {0};
    Program program = {0};
    const Source *source =
        source_decode(generator->arena, "<generated>", text, strlen(text), &error);
    bool read =
        source && read_program(generator->arena, source, (ReadOptions){0}, &program, &error);
    return read && allows(generator, forms_of_term(program.term)) ? program.term : NULL;
}

const Term *draw_combinator(Generator *generator, const Scope *scope, const Sort *sort,
                            size_t size) {
    size_t index = below(generator, LENGTH(combinators));
    const Sort *letters[] = {sort, NULL, NULL};
    letters[1] = draw_sort(generator, 1);
    letters[2] = draw_sort(generator, 1);
    const Sort *have = sort_parse(generator->arena, combinators[index].sort, letters);
    const Term *combinator = read_idiom(generator, combinators[index].text);
    if (!combinator || combinator->size > size || !allows(generator, sort_forms(have))) {
        return NULL;
    }
    size -= combinator->size * 2 / 3;
    if (chance(generator, 25)) {
        return draw_use(generator, scope, combinator, have, sort, size);
    }
    Scope inner = *scope;
    ScopeEntry *name = bind_name(generator, &inner, have);
    const Term *body = draw_use(generator, &inner, mention(generator, name), have, sort, size);
    return draw_let(generator, name->variable, combinator, body);
}

static const Term *draw_sure_failure(Generator *generator, const Scope *scope, size_t size) {
    if (allows(generator, FORM_MISUSE) && chance(generator, 40)) {
        return draw_term(generator, scope, draw_sort(generator, 2), size);
    }
    size_t index = below(generator, LENGTH(failures));
    return allows(generator, failures[index].needs) ? read_idiom(generator, failures[index].text)
                                                    : NULL;
}

// Mostly behind a test or in code that may never run, where an optimizer must leave it.
const Term *draw_failure(Generator *generator, const Scope *scope, const Sort *sort, size_t size) {
    Arena *arena = generator->arena;
    const Term *failure = generator->risky ? draw_sure_failure(generator, scope, size / 3) : NULL;
    if (!failure || (size < 8 && chance(generator, 40))) {
        return failure;
    }
    const Term *rest = draw_term(generator, scope, sort, less(size, failure->size + 3));
    if (allows(generator, FORM_IF) && chance(generator, 60)) {
        return node_if(arena, draw_term(generator, scope, &sort_integer, 3), rest, failure);
    }
    const Variable *unused = variable_new(arena, "unused");
    failure = chance(generator, 50) ? node_lambda(arena, unused, failure) : failure;
    return draw_let(generator, unused, failure, rest);
}

// Functions that all take a count first, and call each other only with a smaller one.
typedef struct {
    size_t count;
    ScopeEntry *members[LARGEST_GROUP];
    unsigned slots;
} Group;

// A scope in which the group's names stand for calls on `counter - 1`, or without one for nothing.
static Scope scope_in_group(Generator *generator, const Scope *scope, const Group *group,
                            const ScopeEntry *counter) {
    Scope inner = *scope;
    for (size_t i = 0; i < group->count; i++) {
        const ScopeEntry *member = group->members[i];
        ScopeEntry call = {member->variable, member->sort->parts[1], counter, member->slot, 0};
        inner.slots[member->slot] =
            counter ? arena_copy(generator->arena, &call, 1, sizeof call) : NULL;
    }
    return inner;
}

static const Term *draw_descent(Generator *generator, const Scope *scope, const Group *group,
                                ScopeEntry *counter, const Sort *result, size_t size) {
    Arena *arena = generator->arena;
    const Term *base = draw_term(generator, scope, result, size / 5);
    Scope inner = scope_in_group(generator, scope, group, counter);
    ScopeEntry *callee = inner.slots[group->members[below(generator, group->count)]->slot];
    size = less(size, base->size + 8);
    const Term *step =
        chance(generator, 45)
            ? draw_use(generator, &inner, mention(generator, callee), callee->sort, result, size)
            : draw_term(generator, &inner, result, size);
    const Term *count = mention(generator, counter);
    if (!allows(generator, FORM_COMPARE) || chance(generator, 20)) {
        return node_if(arena, count, step, base);
    }
    Operator op = chance(generator, 50) ? OPERATOR_EQUAL : OPERATOR_LESS_EQUAL;
    return node_if(arena, node_binary(arena, op, count, node_small(arena, 0)), base, step);
}

// The test of the count comes after all of the parameters, or after only some.
static const Term *draw_parameters(Generator *generator, const Scope *scope, const Group *group,
                                   ScopeEntry *counter, const Sort *sort, size_t size) {
    if (sort->kind != SORT_FUNCTION || chance(generator, 15)) {
        return draw_descent(generator, scope, group, counter, sort, size);
    }
    Scope inner = *scope;
    unsigned taken = group->slots | 1U << counter->slot;
    const Variable *parameter =
        bind_other_name(generator, &inner, sort->parts[0], &taken)->variable;
    const Term *body =
        draw_parameters(generator, &inner, group, counter, sort->parts[1], less(size, 1));
    return node_lambda(generator->arena, parameter, body);
}

static const Term *draw_member(Generator *generator, const Scope *scope, const Group *group,
                               const Sort *sort, size_t size) {
    Scope inner = scope_in_group(generator, scope, group, NULL);
    unsigned taken = group->slots;
    ScopeEntry *counter = bind_other_name(generator, &inner, &sort_count, &taken);
    const Term *body = draw_parameters(generator, &inner, group, counter, sort->parts[1], size);
    return node_lambda(generator->arena, counter->variable, body);
}

static Group draw_group(Generator *generator, Scope *scope, const Sort *result, size_t count) {
    Group group = {0};
    do {
        const Sort *sort = result;
        for (size_t extra = below(generator, 3); extra > 0; extra--) {
            sort = sort_function(generator->arena, draw_sort(generator, 1), sort);
        }
        sort = sort_function(generator->arena, &sort_count, sort);
        group.members[group.count++] = bind_other_name(generator, scope, sort, &group.slots);
    } while (group.count < count);
    return group;
}

const Term *draw_recursion(Generator *generator, const Scope *scope, const Sort *sort,
                           size_t size) {
    Arena *arena = generator->arena;
    bool by_combinator = !allows(generator, FORM_REC) || (size > 35 && chance(generator, 15));
    size_t most = by_combinator || size < 36 ? 1 : size < 70 ? 2 : LARGEST_GROUP;
    Scope inner = *scope;
    Group group = draw_group(generator, &inner, sort, 1 + below(generator, most));
    const Variable **variables = NEW_ARRAY(arena, const Variable *, group.count);
    const Term **lambdas = NEW_ARRAY(arena, const Term *, group.count);
    for (size_t i = 0; i < group.count; i++) {
        size_t each = size * 2 / 3 / group.count;
        variables[i] = group.members[i]->variable;
        lambdas[i] = draw_member(generator, &inner, &group, group.members[i]->sort, each);
    }
    ScopeEntry *entry = group.members[0];
    const Term *body = draw_use(generator, &inner, mention(generator, entry), entry->sort, sort,
                                size / 4 + below(generator, 8));
    if (!by_combinator) {
        return term_letrec(arena, NO_SPAN, group.count, variables, lambdas, body);
    }
    const Term *functional = node_lambda(arena, variables[0], lambdas[0]);
    return draw_let(generator, variables[0],
                    node_apply(arena, read_idiom(generator, Z), functional), body);
}
