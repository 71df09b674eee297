// Whole programs, and the contexts that exercise them.
#include "fuzz/generate/generate.h"

#include "core/scope.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"
#include "support/guard.h"

enum { MOST_INTEGER_ARGUMENTS = 3, DEEPEST_PROBE = 10 };

// A function, a function that takes a callback, and so on.
static const Sort *draw_callback_sort(Generator *generator, size_t order) {
    const Sort *parameter =
        order == 1 ? draw_sort(generator, 1) : draw_callback_sort(generator, order - 1);
    return sort_function(generator->arena, parameter, draw_sort(generator, chance(generator, 40)));
}

static const Sort *draw_higher_order_sort(Generator *generator) {
    const Sort *sort = draw_sort(generator, 2);
    bool many = chance(generator, 8);
    for (size_t count = (many ? 4 : 1) + below(generator, 3); count > 0; count--) {
        const Sort *parameter = count == 1 && chance(generator, 50)
                                    ? draw_callback_sort(generator, 1 + below(generator, 3))
                                    : draw_sort(generator, many ? 0 : 2);
        sort = sort_function(generator->arena, parameter, sort);
    }
    return sort;
}

// Parameters mostly come first, so that the bulk of the program depends on unknown values.
static const Term *draw_program(Generator *generator, Scope *scope, unsigned taken,
                                const Sort *sort, size_t size) {
    if (sort->kind != SORT_FUNCTION || chance(generator, 10)) {
        return draw_term(generator, scope, sort, size);
    }
    const Variable *parameter = bind_other_name(generator, scope, sort->parts[0], &taken)->variable;
    const Term *body = draw_program(generator, scope, taken, sort->parts[1], less(size, 1));
    return node_lambda(generator->arena, parameter, body);
}

Generated generate_program(Arena *arena, Random *random, GenerateOptions options) {
    Generator generator = generator_new(arena, random, options.forms);
    if (options.kind == PROGRAM_HIGHER_ORDER && options.size <= FRAGMENT_SIZE &&
        chance(&generator, 90)) {
        return (Generated){draw_fragment(&generator, options.size), 0};
    }
    const Sort *sort = options.kind == PROGRAM_HIGHER_ORDER ? draw_higher_order_sort(&generator)
                                                            : draw_data_sort(&generator, 2);
    size_t arity = 0;
    if (options.kind == PROGRAM_FIRST_ORDER && chance(&generator, 90)) {
        arity = 1 + below(&generator, MOST_INTEGER_ARGUMENTS);
    }
    for (size_t i = 0; i < arity; i++) {
        sort = sort_function(arena, &sort_integer, sort);
    }
    const Term *term = draw_program(&generator, &(Scope){0}, 0, sort, options.size);
    // Code that takes a term must cope both with one Variable bound many times and with namesakes.
    return (Generated){chance(&generator, 50) ? term_rename(arena, term) : term, arity};
}

const Term *generate_call(Arena *arena, Random *random, Generated program) {
    const Term *call = program.term;
    for (size_t i = 0; i < program.arity; i++) {
        Integer argument = generate_integer(arena, random, FORMS_ALL);
        call = node_apply(arena, call, term_integer(arena, NO_SPAN, argument));
    }
    return call;
}

static const Term *probe(Generator *generator, const Term *value, const Sort *sort, int depth);

static const Term *draw_argument(Generator *generator, const Sort *sort) {
    if (generator->risky && chance(generator, 12)) {
        sort = &sort_any;
    }
    size_t size = sort->count == 0 ? 1 : 2 + below(generator, 14);
    return draw_construction(generator, &(Scope){0}, sort, size);
}

static const Term *probe_parts(Generator *generator, const Term *tuple, const Sort *sort,
                               int depth) {
    Arena *arena = generator->arena;
    const Variable **variables = NEW_ARRAY(arena, const Variable *, sort->count);
    const Term **results = NEW_ARRAY(arena, const Term *, sort->count);
    for (size_t i = 0; i < sort->count; i++) {
        variables[i] = variable_new(arena, format_string(arena, "part%zu", i));
        results[i] = probe(generator, node_variable(arena, variables[i]), sort->parts[i], depth);
    }
    const Term *all = term_tuple(arena, NO_SPAN, sort->count, results);
    return term_unpack(arena, NO_SPAN, sort->count, variables, tuple, all);
}

// Probes the value only if it has the shape of the sort.
static const Term *probe_if(Generator *generator, const Term *value, Shape shape, const Sort *sort,
                            int depth) {
    Arena *arena = generator->arena;
    const Variable *variable = variable_new(arena, "result");
    const Term *named = node_variable(arena, variable);
    const Term *test = term_is(arena, NO_SPAN, named, shape);
    const Term *probed = probe(generator, named, sort, depth);
    return node_let(arena, variable, value, node_if(arena, test, probed, named));
}

static const Term *probe(Generator *generator, const Term *value, const Sort *sort, int depth) {
    Arena *arena = generator->arena;
    // Stopping early shows a difference that a later failure of both sides would hide.
    if (depth > DEEPEST_PROBE || (depth > 0 && chance(generator, 6))) {
        return value;
    }
    switch (sort->kind) {
    case SORT_FUNCTION:
        value = node_apply(arena, value, draw_argument(generator, sort->parts[0]));
        return probe(generator, value, sort->parts[1], depth + 1);
    case SORT_THUNK:
        return probe(generator, term_force(arena, NO_SPAN, value), sort->parts[0], depth + 1);
    case SORT_TUPLE:
        return probe_parts(generator, value, sort, depth + 1);
    case SORT_LIST:
        sort = sort_new(arena, SORT_TUPLE, 2, (const Sort *[]){sort->parts[0], sort});
        return sort->parts[0]->count == 0
                   ? value
                   : probe_if(generator, value, (Shape){SHAPE_TUPLE, .length = 2}, sort, depth + 2);
    case SORT_ANY:
        return chance(generator, 60) ? value
                                     : probe_if(generator, value, (Shape){.kind = SHAPE_FUNCTION},
                                                sort_function(arena, sort, sort), depth + 2);
    case SORT_INTEGER:
    case SORT_COUNT:
    case SORT_ATOM:
        return value;
    }
    UNREACHABLE();
}

const Term *generate_context(Arena *arena, Random *random, const Term *term) {
    Generator generator = generator_new(arena, random, FORMS_ALL & ~FORM_LOOP);
    generator_learn_literals(&generator, term);
    term = term_rename(arena, term);
    Inference inference = sort_infer(arena, term);
    const Variable *hole = variable_new(arena, "program");
    const Term *body =
        probe(&generator, node_variable(arena, hole), sort_inferred(&inference, term), 0);
    return node_lambda(arena, hole, body);
}
