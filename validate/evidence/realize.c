#include "validate/evidence/realize.h"

#include <string.h>

#include "support/guard.h"
#include "support/vector.h"

enum { LEAST_WORK = 50000, WORK_PER_NODE = 4, MOST_NODES = 1 << 20 };

// The variables that hold lists of arguments are known by the address of this name.
static const char ARGUMENT_LIST[] = "arguments";

typedef struct {
    Arena *arena;
    const ValidateOptions *options;
    size_t functions, values; // variables made so far
    size_t work, most_work;
} Realizer;

// That the value of a variable is above an element. For a table or thunk whose kind has been
// tested, the element has one entry or member.
typedef struct {
    const Term *subject;
    const Element *pattern;
    bool kind_tested;
} Demand;

// An entry of a table, with what is still to be tested before it applies.
typedef struct {
    VECTOR(Demand) demands;
    const Element *output;
} Clause;

typedef VECTOR(Clause) Clauses;

static const Term *realize(Realizer *realizer, const Element *element);
static const Term *decide(Realizer *realizer, Clauses clauses);

static bool is_set(const Element *element) {
    return element->kind == ELEMENT_TABLE || element->kind == ELEMENT_THUNK;
}

static const Term *named(const Realizer *realizer, const char *name) {
    return term_variable(realizer->arena, NO_SPAN, variable_new(realizer->arena, name));
}

static const Term *new_variable(Realizer *realizer, const Element *pattern) {
    const char *letters = is_set(pattern) ? "fghk" : "xyzuvw";
    size_t number = is_set(pattern) ? realizer->functions++ : realizer->values++;
    return named(realizer, arena_string(realizer->arena, &letters[number % strlen(letters)], 1));
}

static const Term *nothing(Realizer *realizer) {
    Arena *arena = realizer->arena;
    if (!realizer->options->wrong) {
        return term_wrong(arena, NO_SPAN, NULL);
    }
    const Variable *loop = variable_new(arena, "loop");
    const Term *again = term_apply(arena, NO_SPAN, term_variable(arena, NO_SPAN, loop),
                                   term_tuple(arena, NO_SPAN, 0, NULL));
    const Term *lambda = term_lambda(arena, NO_SPAN, variable_new(arena, "_"), again);
    return term_letrec(arena, NO_SPAN, 1, arena_copy(arena, &loop, 1, sizeof loop),
                       arena_copy(arena, &lambda, 1, sizeof lambda), again);
}

static const Element *output_at(const Element *set, size_t index) {
    return set->kind == ELEMENT_TABLE ? set->entries[index].output : set->items[index];
}

// Calls the subject as one entry of `set` says, or forces it.
static const Term *use(Realizer *realizer, const Term *subject, const Element *set, size_t index) {
    return set->kind == ELEMENT_THUNK ? term_force(realizer->arena, NO_SPAN, subject)
                                      : term_apply(realizer->arena, NO_SPAN, subject,
                                                   realize(realizer, set->entries[index].input));
}

static Shape shape_of_pattern(const Element *pattern) {
    switch (pattern->kind) {
    case ELEMENT_ATOM:
        return (Shape){.kind = SHAPE_NAMED_ATOM, .atom = pattern->atom};
    case ELEMENT_TUPLE:
        return (Shape){.kind = SHAPE_TUPLE, .length = pattern->count};
    case ELEMENT_TABLE:
        return (Shape){.kind = SHAPE_FUNCTION};
    case ELEMENT_THUNK:
        return (Shape){.kind = SHAPE_THUNK};
    case ELEMENT_INTEGER:
    case ELEMENT_WRONG: // no test shows it, so any will do
        return (Shape){.kind = SHAPE_INTEGER};
    }
    UNREACHABLE();
}

// The demands that are left of one whose kind has passed the test. `items` name a tuple's.
static void add_rest(Realizer *realizer, Clause *clause, Demand demand, const Term *const *items) {
    Arena *arena = realizer->arena;
    const Element *pattern = demand.pattern;
    if (pattern->kind == ELEMENT_INTEGER && !demand.kind_tested) {
        PUSH(arena, &clause->demands, (Demand){demand.subject, pattern, true});
    }
    for (size_t i = 0; i < pattern->count; i++) {
        Demand rest = {demand.subject, NULL, true};
        if (pattern->kind == ELEMENT_TUPLE) {
            assert(items);
            rest = (Demand){items[i], pattern->items[i], false};
        } else {
            rest.pattern = pattern->kind == ELEMENT_TABLE
                               ? element_table(arena, 1, &pattern->entries[i])
                               : element_thunk(arena, 1, &pattern->items[i]);
        }
        PUSH(arena, &clause->demands, rest);
    }
}

static bool passes(Demand demand, Demand test) {
    return test.kind_tested
               ? element_equal(demand.pattern, test.pattern)
               : shape_equal(shape_of_pattern(demand.pattern), shape_of_pattern(test.pattern));
}

// The clauses that may still apply once the test has had that outcome.
static Clauses after_test(Realizer *realizer, Clauses clauses, Demand test, bool outcome,
                          const Term *const *items) {
    Clauses remaining = {0};
    for (size_t i = 0; i < clauses.count; i++) {
        Clause clause = {.output = clauses.items[i].output};
        bool applies = true;
        for (size_t j = 0; applies && j < clauses.items[i].demands.count; j++, realizer->work++) {
            Demand demand = clauses.items[i].demands.items[j];
            bool tested = demand.subject == test.subject && demand.kind_tested == test.kind_tested;
            applies = !tested || passes(demand, test) == outcome;
            if (!tested || !outcome) {
                PUSH(realizer->arena, &clause.demands, demand);
            } else if (applies) {
                add_rest(realizer, &clause, demand, items);
            }
        }
        if (applies) {
            PUSH(realizer->arena, &remaining, clause);
        }
    }
    return remaining;
}

bool realize_is_argument_list(const Term *term) {
    return term->kind == TERM_VARIABLE && term->variable->name == ARGUMENT_LIST;
}

static const Term *const *name_items(Realizer *realizer, const Term *subject,
                                     const Element *tuple) {
    const Term **items = NEW_ARRAY(realizer->arena, const Term *, tuple->count);
    for (size_t i = 0; i < tuple->count; i++) {
        items[i] = i == 1 && realize_is_argument_list(subject)
                       ? named(realizer, ARGUMENT_LIST)
                       : new_variable(realizer, tuple->items[i]);
    }
    return items;
}

static const Term *unpack(Arena *arena, size_t count, const Term *const *items, const Term *tuple,
                          const Term *body) {
    const Variable **variables = NEW_ARRAY(arena, const Variable *, count);
    for (size_t i = 0; i < count; i++) {
        variables[i] = items[i]->variable;
    }
    return term_unpack(arena, NO_SPAN, count, variables, tuple, body);
}

// Tests a kind, or the value of an integer. Neither can fail.
static const Term *test_surface(Realizer *realizer, Clauses clauses, Demand test) {
    Arena *arena = realizer->arena;
    bool is_tuple = test.pattern->kind == ELEMENT_TUPLE;
    const Term *const *items = is_tuple ? name_items(realizer, test.subject, test.pattern) : NULL;
    const Term *then = decide(realizer, after_test(realizer, clauses, test, true, items));
    const Term *otherwise = decide(realizer, after_test(realizer, clauses, test, false, items));
    const Term *condition =
        test.kind_tested ? term_binary(arena, NO_SPAN, OPERATOR_EQUAL, test.subject,
                                       realize(realizer, test.pattern))
                         : term_is(arena, NO_SPAN, test.subject, shape_of_pattern(test.pattern));
    then = is_tuple ? unpack(arena, test.pattern->count, items, test.subject, then) : then;
    return term_if(arena, NO_SPAN, condition, then, otherwise);
}

// Whether making the call of `probe` also settles the demand.
static bool answers(Demand probe, Demand demand) {
    return demand.subject == probe.subject &&
           (probe.pattern->kind == ELEMENT_THUNK ||
            element_below(demand.pattern->entries->input, probe.pattern->entries->input));
}

static bool is_answered(const Clause *clause, Demand probe) {
    for (size_t i = 0; i < clause->demands.count; i++) {
        if (answers(probe, clause->demands.items[i])) {
            return true;
        }
    }
    return false;
}

// A call may not return, so the best is one that every clause needs.
static Demand best_probe(Realizer *realizer, Clauses clauses) {
    const Clause *first = &clauses.items[0];
    Demand best = first->demands.items[0];
    size_t most = 0;
    for (size_t i = 0; i < first->demands.count; i++) {
        size_t count = 0;
        for (size_t j = 0; j < clauses.count; j++, realizer->work++) {
            count += is_answered(&clauses.items[j], first->demands.items[i]);
        }
        best = count > most ? first->demands.items[i] : best;
        most = count > most ? count : most;
    }
    return best;
}

static const Term *test_call(Realizer *realizer, Clauses clauses) {
    Demand probe = best_probe(realizer, clauses);
    const Term *result = new_variable(realizer, output_at(probe.pattern, 0));
    // The clauses were made by after_test for this branch alone.
    for (size_t i = 0; i < clauses.count; i++) {
        for (size_t j = 0; j < clauses.items[i].demands.count; j++) {
            Demand *demand = &clauses.items[i].demands.items[j];
            *demand = answers(probe, *demand)
                          ? (Demand){result, output_at(demand->pattern, 0), false}
                          : *demand;
        }
    }
    const Term *call = use(realizer, probe.subject, probe.pattern, 0);
    return term_let(realizer->arena, NO_SPAN, result->variable, call, decide(realizer, clauses));
}

// The greatest output of the clauses that have no demand left, or NULL.
static const Element *earned_output(Clauses clauses) {
    const Element *output = NULL;
    for (size_t i = 0; i < clauses.count; i++) {
        const Clause *clause = &clauses.items[i];
        if (clause->demands.count == 0 && (!output || element_below(output, clause->output))) {
            output = clause->output;
        }
    }
    return output;
}

// A demand that can be tested without a call, or NULL. Tuples come first, as a pattern would have
// them.
static const Demand *surface_demand(Clauses clauses) {
    const Demand *found = NULL;
    for (size_t i = 0; i < clauses.count; i++) {
        for (size_t j = 0; j < clauses.items[i].demands.count; j++) {
            const Demand *demand = &clauses.items[i].demands.items[j];
            if (demand->pattern->kind == ELEMENT_TUPLE) {
                return demand;
            }
            found = found || (demand->kind_tested && is_set(demand->pattern)) ? found : demand;
        }
    }
    return found;
}

static const Term *decide(Realizer *realizer, Clauses clauses) {
    guard_check_stack();
    if (clauses.count == 0 || ++realizer->work > realizer->most_work) {
        return nothing(realizer);
    }
    const Demand *test = surface_demand(clauses);
    if (test) {
        return test_surface(realizer, clauses, *test);
    }
    const Element *earned = earned_output(clauses);
    Clauses better = {0};
    for (size_t i = 0; i < clauses.count; i++) {
        const Clause *clause = &clauses.items[i];
        if (clause->demands.count > 0 && (!earned || !element_below(clause->output, earned))) {
            PUSH(realizer->arena, &better, *clause);
        }
    }
    return better.count > 0 ? test_call(realizer, better) : realize(realizer, earned);
}

static const Term *new_parameter(Realizer *realizer, const Element *table) {
    if (realizer->options->language->passes_lists) {
        return named(realizer, ARGUMENT_LIST);
    }
    return table->count ? new_variable(realizer, table->entries->input) : named(realizer, "_");
}

static const Term *realize_set(Realizer *realizer, const Element *set) {
    bool is_table = set->kind == ELEMENT_TABLE;
    const Term *parameter = is_table ? new_parameter(realizer, set) : NULL;
    Clauses clauses = {0};
    for (size_t i = 0; i < set->count; i++) {
        Clause clause = {.output = output_at(set, i)};
        if (is_table) {
            PUSH(realizer->arena, &clause.demands,
                 (Demand){parameter, set->entries[i].input, false});
        }
        PUSH(realizer->arena, &clauses, clause);
    }
    const Term *body = decide(realizer, clauses);
    return is_table ? term_lambda(realizer->arena, NO_SPAN, parameter->variable, body)
                    : term_delay(realizer->arena, NO_SPAN, body);
}

static const Term *realize(Realizer *realizer, const Element *element) {
    Arena *arena = realizer->arena;
    guard_check_stack();
    if (++realizer->work > realizer->most_work) {
        return nothing(realizer);
    }
    switch (element->kind) {
    case ELEMENT_INTEGER:
        return term_integer(arena, NO_SPAN, element->integer);
    case ELEMENT_ATOM:
        return term_atom(arena, NO_SPAN, element->atom);
    case ELEMENT_TUPLE: {
        const Term **items = NEW_ARRAY(arena, const Term *, element->count);
        for (size_t i = 0; i < element->count; i++) {
            items[i] = realize(realizer, element->items[i]);
        }
        return term_tuple(arena, NO_SPAN, element->count, items);
    }
    case ELEMENT_WRONG:
        return term_wrong(arena, NO_SPAN, NULL);
    case ELEMENT_TABLE:
    case ELEMENT_THUNK:
        return realize_set(realizer, element);
    }
    UNREACHABLE();
}

// What must be done with `subject` to see all that the element says, or NULL if printing it does.
static const Term *observe(Realizer *realizer, const Term *subject, const Element *element) {
    Arena *arena = realizer->arena;
    guard_check_stack();
    if (element->is_data) {
        return NULL;
    }
    const Term *const *items =
        element->kind == ELEMENT_TUPLE ? name_items(realizer, subject, element) : NULL;
    const Term *all = NULL;
    for (size_t i = 0; i < element->count; i++) {
        const Term *part = items ? items[i] : use(realizer, subject, element, i);
        const Term *deeper =
            observe(realizer, part, items ? element->items[i] : output_at(element, i));
        const Term *pair[] = {all, deeper || items ? deeper : part};
        if (pair[1]) {
            all = all ? term_tuple(arena, NO_SPAN, 2, arena_copy(arena, pair, 2, sizeof *pair))
                      : pair[1];
        }
    }
    return all && items ? unpack(arena, element->count, items, subject, all) : all;
}

const Term *realize_context(Arena *arena, const Element *element, const ValidateOptions *options) {
    size_t nodes = element->size < MOST_NODES ? element->size : MOST_NODES;
    Realizer realizer = {
        .arena = arena, .options = options, .most_work = LEAST_WORK + WORK_PER_NODE * nodes};
    const Term *program = named(&realizer, "p");
    const Term *body = observe(&realizer, program, element);
    return realizer.work > realizer.most_work
               ? NULL
               : term_lambda(arena, NO_SPAN, program->variable, body ? body : program);
}
