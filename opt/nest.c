// The simplifier names every intermediate result. This pass puts those that are used once back:
//
//     let t = f x in g t      ⇒  g (f x)
//
// Operations keep their order exactly: a temporary moves only if it is the last one computed, and
// nothing that can be observed comes before its use.
#include "opt/passes.h"
#include "opt/usage.h"
#include "support/guard.h"

// A binding that moves to its use if that is the next thing to be evaluated.
typedef struct Candidate {
    const Variable *variable;
    const Term *value;
    bool is_taken;
    struct Candidate *previous;
} Candidate;

typedef struct {
    Arena *arena, *scratch;
    Usages usages;
    Map sunk; // from a variable to the constructor that replaces it
} Nesting;

static const Term *nest(Nesting *nesting, const Term *term, Candidate **candidates);

static const Term *nest_alone(Nesting *nesting, const Term *term) {
    Candidate *none = NULL;
    return nest(nesting, term, &none);
}

static bool is_simple(const Term *term) {
    return term->kind == TERM_VARIABLE || term->kind == TERM_INTEGER || term->kind == TERM_ATOM ||
           (term->kind == TERM_TUPLE && term->tuple.count == 0);
}

static bool is_constructor(const Term *term) {
    for (size_t i = 0; term->kind == TERM_TUPLE && i < term->tuple.count; i++) {
        if (!is_simple(term->tuple.items[i])) {
            return false;
        }
    }
    return term->kind == TERM_LAMBDA || term->kind == TERM_DELAY || term->kind == TERM_TUPLE;
}

// A function that is called keeps its name. `let f = \x. … in f` stays, since it would raise the
// arity of a lambda around it.
static bool should_sink(const Term *let, const Usage *usage) {
    const Term *value = let->let.value;
    return is_constructor(value) && !usage->is_consumed &&
           !(value->kind == TERM_LAMBDA && let->let.body->kind == TERM_VARIABLE);
}

// The programmer's names stay, unless that hides a call from its arguments.
static bool is_candidate(const Term *let, const Usage *usage) {
    return !is_simple(let->let.value) && !is_constructor(let->let.value) &&
           (let->let.variable->name == TEMPORARY_NAME || usage->is_consumed);
}

static const Term *nest_let(Nesting *nesting, const Term *term, Candidate **candidates) {
    const Usage *usage = usage_of(&nesting->usages, term->let.variable);
    bool can_move = usage->uses == 1 && !usage->is_captured;
    if (can_move && should_sink(term, usage)) {
        map_put(nesting->scratch, &nesting->sunk, term->let.variable, term->let.value);
        return nest(nesting, term->let.body, candidates);
    }
    Candidate candidate = {term->let.variable, nest(nesting, term->let.value, candidates), false,
                           NULL};
    const Term *body = NULL;
    if (can_move && is_candidate(term, usage)) {
        candidate.previous = *candidates;
        *candidates = &candidate;
        body = nest(nesting, term->let.body, candidates);
        *candidates = candidate.is_taken ? *candidates : candidate.previous;
    } else {
        body = nest_alone(nesting, term->let.body);
    }
    return candidate.is_taken
               ? body
               : term_let(nesting->arena, term->span, candidate.variable, candidate.value, body);
}

static const Term *nest_variable(Nesting *nesting, const Term *term, Candidate **candidates) {
    Candidate *candidate = *candidates;
    if (candidate && candidate->variable == term->variable) {
        candidate->is_taken = true;
        *candidates = candidate->previous;
        return candidate->value;
    }
    const Term *constructor = map_get(&nesting->sunk, term->variable);
    return constructor ? nest(nesting, constructor, candidates) : term;
}

// Whether nothing can be observed in evaluating a term: it is simple, or gives a known function too
// few simple arguments.
static bool is_unobservable(const Nesting *nesting, const Term *term) {
    size_t count = 0;
    for (; term->kind == TERM_APPLY && count < MOST_ARGUMENTS; term = term->apply.function) {
        if (!is_simple(term->apply.argument)) {
            return false;
        }
        count++;
    }
    return count == 0 ? is_simple(term)
                      : term->kind == TERM_VARIABLE &&
                            count < usage_of(&nesting->usages, term->variable)->arity;
}

// How many parts are evaluated before anything that can be observed.
static size_t leading_parts(const Nesting *nesting, const Term *term) {
    if (term->kind == TERM_LAMBDA || term->kind == TERM_DELAY || term->kind == TERM_LETREC) {
        return 0;
    }
    size_t count = 1;
    while (term->kind != TERM_IF && term->kind != TERM_UNPACK && count < term_child_count(term) &&
           is_unobservable(nesting, term_child(term, count - 1))) {
        count++;
    }
    return count;
}

static const Term *nest(Nesting *nesting, const Term *term, Candidate **candidates) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        return nest_variable(nesting, term, candidates);
    }
    if (term->kind == TERM_LET) {
        return nest_let(nesting, term, candidates);
    }
    size_t count = term_child_count(term), leading = leading_parts(nesting, term);
    const Term **parts = NEW_ARRAY(nesting->scratch, const Term *, count);
    for (size_t i = count; i-- > 0;) {
        const Term *part = term_child(term, i);
        parts[i] = i < leading ? nest(nesting, part, candidates) : nest_alone(nesting, part);
    }
    return term_rebuild(nesting->arena, term, NULL, parts);
}

const Term *nest_temporaries(Arena *arena, const Term *term) {
    Nesting nesting = {.arena = arena, .scratch = arena_new()};
    nesting.usages = usage_analyze(nesting.scratch, term);
    const Term *nested = nest_alone(&nesting, term);
    arena_free(nesting.scratch);
    return nested;
}
