#include "paper/denote.h"

#include "paper/universe.h"
#include "semantics/element_text.h"
#include "semantics/member.h"
#include "semantics/search.h"
#include "support/guard.h"

enum { DEFAULT_INTS = 2, DEFAULT_WIDTH = 2, DEFAULT_INPUT_DEPTH = 3, DEFAULT_DEPTH = 8 };
enum { ROW_FUEL = 40000, ROW_STEPS = 20, MOST_INTEGERS = 1000000 };

// What one attempt may take: more if the user chose the bounds, or if there is nothing to show yet.
typedef struct {
    uint64_t steps;
    size_t inputs, size;
} Budget;

static const Budget SMALL_BUDGET = {2000000, 5000, 600};
static const Budget LARGE_BUDGET = {30000000, 300000, 10000000};

// Inputs multiply with their depth far faster than curried results do, so they have their own.
typedef enum { BOUND_DEPTH, BOUND_WIDTH, BOUND_INPUT_DEPTH, BOUND_COUNT } Bound;

typedef struct {
    size_t bounds[BOUND_COUNT];
    Budget left;
    bool exhausted;
    Universe found;
    size_t undecided;
    bool has_inputs;
    bool cut;        // the depth left a function or thunk out
    bool shallow;    // or it limited the inputs to less than their own bound
    bool used_table; // if not, all tables give the rows that {} gives
    Map inputs;      // a Universe for each depth
} Attempt;

typedef struct {
    Arena *arena;
    DenoteOptions options;
    Vocabulary vocabulary;
    Store store;
    Attempt attempt;
} Denoter;

static bool spend(Attempt *attempt, uint64_t steps) {
    attempt->exhausted |= steps > attempt->left.steps;
    attempt->left.steps -= attempt->exhausted ? 0 : steps;
    return !attempt->exhausted;
}

static bool is_interrupted(const Denoter *denoter) {
    return denoter->options.interrupt && *denoter->options.interrupt;
}

static Findings run_call(Denoter *denoter, Arena *arena, const Value *call, uint64_t default_fuel) {
    const DenoteOptions *options = &denoter->options;
    SearchOptions searching = {.fuel = options->fuel ? options->fuel : default_fuel,
                               .wrong = options->wrong,
                               .interrupt = options->interrupt};
    return search_answers(arena, &denoter->store, call, searching);
}

static const Element *describe(Denoter *denoter, const Value *value, size_t depth);

static Universe describe_all(Denoter *denoter, const Answer *answers, size_t depth) {
    Universe elements = {0};
    for (; answers; answers = answers->next) {
        const Element *element = describe(denoter, answers->value, depth);
        if (element) {
            PUSH(denoter->arena, &elements, element);
        }
    }
    return elements;
}

static Universe describe_call(Denoter *denoter, const Value *callee, const Value *argument,
                              size_t depth) {
    Attempt *attempt = &denoter->attempt;
    Arena *scratch = arena_new();
    Findings findings =
        run_call(denoter, scratch, question_call(&denoter->store, callee, argument), ROW_FUEL);
    attempt->undecided += findings.unfinished != NULL;
    attempt->used_table |= findings.used_table;
    attempt->exhausted |= is_interrupted(denoter);
    // More fuel, if the user asks for it, is not held against the budget.
    spend(attempt, ROW_STEPS + (findings.steps < ROW_FUEL ? findings.steps : ROW_FUEL));
    Universe results = describe_all(denoter, findings.answers, depth);
    arena_free(scratch);
    return results;
}

static Universe inputs_within(Denoter *denoter, size_t depth) {
    Attempt *attempt = &denoter->attempt;
    size_t most = attempt->bounds[BOUND_INPUT_DEPTH];
    attempt->shallow |= depth < most;
    depth = depth < most ? depth : most;
    Universe *inputs = map_get_bytes(&attempt->inputs, &depth, sizeof depth);
    if (!inputs) {
        inputs = NEW(denoter->arena, Universe);
        attempt->exhausted |=
            !universe_list(denoter->arena, &denoter->vocabulary, depth,
                           attempt->bounds[BOUND_WIDTH], attempt->left.inputs, inputs);
        map_put_bytes(denoter->arena, &attempt->inputs, &depth, sizeof depth, inputs);
    }
    return *inputs;
}

typedef VECTOR(Entry) Rows;

static bool is_implied(Attempt *attempt, const Rows *rows, Entry row) {
    for (size_t i = 0; row.input->count > 0 && i < rows->count && spend(attempt, 1); i++) {
        if (element_below(rows->items[i].input, row.input) &&
            element_below(row.output, rows->items[i].output)) {
            return true;
        }
    }
    return false;
}

static const Element *describe_function(Denoter *denoter, const Value *closure, size_t depth) {
    Attempt *attempt = &denoter->attempt;
    attempt->has_inputs = true;
    Universe inputs = inputs_within(denoter, depth - 1);
    Rows rows = {0};
    for (size_t i = 0; i < inputs.count && !attempt->exhausted; i++) {
        const Value *argument = store_element(&denoter->store, inputs.items[i]);
        Universe outputs = describe_call(denoter, closure, argument, depth - 1);
        for (size_t j = 0; j < outputs.count; j++) {
            Entry row = {inputs.items[i], outputs.items[j]};
            if (!is_implied(attempt, &rows, row)) {
                PUSH(denoter->arena, &rows, row);
            }
        }
    }
    return element_table(denoter->arena, rows.count, rows.items);
}

static const Element *describe_tuple(Denoter *denoter, const Value *tuple, size_t depth) {
    const Element **items = NEW_ARRAY(denoter->arena, const Element *, tuple->count);
    for (size_t i = 0; i < tuple->count; i++) {
        items[i] = describe(denoter, tuple->parts[i], depth);
        if (!items[i]) {
            return NULL;
        }
    }
    return element_tuple(denoter->arena, tuple->count, items);
}

// The largest element below the value whose tables and thunks nest at most `depth` deep, or NULL.
// A set of the other models is a thunk, but no level of nesting.
static const Element *describe(Denoter *denoter, const Value *value, size_t depth) {
    guard_check_stack();
    Attempt *attempt = &denoter->attempt;
    bool is_set = value->kind == VALUE_DELAYED && model_takes_sets(denoter->options.model);
    bool nests = value->kind == VALUE_CLOSURE || (value->kind == VALUE_DELAYED && !is_set);
    attempt->cut |= nests && depth == 0;
    attempt->used_table |= value->kind == VALUE_TABLE;
    if (!spend(attempt, 1) || (nests && depth == 0)) {
        return NULL;
    }
    if (value->kind == VALUE_CLOSURE) {
        return describe_function(denoter, value, depth);
    }
    if (value->kind == VALUE_DELAYED) {
        Universe members = describe_call(denoter, value, NULL, depth - nests);
        return element_thunk(denoter->arena, members.count, members.items);
    }
    return value->kind == VALUE_TUPLE ? describe_tuple(denoter, value, depth)
                                      : store_least_element(&denoter->store, value);
}

static Attempt make_attempt(Denoter *denoter, const Answer *answers, const size_t *bounds,
                            Budget budget) {
    Attempt *attempt = &denoter->attempt;
    *attempt = (Attempt){.bounds = {bounds[0], bounds[1], bounds[2]}, .left = budget};
    attempt->found = describe_all(denoter, answers, bounds[BOUND_DEPTH]);
    for (size_t i = 0; i < attempt->found.count; i++) {
        attempt->exhausted |= attempt->found.items[i]->size > budget.size;
    }
    return *attempt;
}

static bool needs_width(const Denoter *denoter, const Attempt *attempt) {
    return attempt->used_table || denoter->vocabulary.thunks ||
           model_takes_sets(denoter->options.model);
}

// The first bound that is below its limit and whose growth may show more, or BOUND_COUNT.
static Bound bound_to_grow(const Denoter *denoter, const Attempt *attempt, const size_t *limits) {
    const Vocabulary *vocabulary = &denoter->vocabulary;
    bool wider = attempt->has_inputs && needs_width(denoter, attempt);
    bool useful[] = {attempt->cut || attempt->shallow, wider,
                     wider || (attempt->has_inputs && vocabulary->tuple_lengths.count > 0)};
    Bound bound = attempt->exhausted ? BOUND_COUNT : BOUND_DEPTH;
    while (bound < BOUND_COUNT && !(useful[bound] && attempt->bounds[bound] < limits[bound])) {
        bound++;
    }
    return bound;
}

// Deeper inputs need as much more depth around them, unless that was given.
static Attempt grow(Denoter *denoter, const Answer *answers, Attempt from, Bound bound) {
    const DenoteOptions *options = &denoter->options;
    from.bounds[bound]++;
    from.bounds[BOUND_DEPTH] += bound == BOUND_INPUT_DEPTH && !options->depth_given;
    bool asked_for = options->depth_given || (bound == BOUND_DEPTH && options->ints_given) ||
                     (bound == BOUND_WIDTH && options->width_given);
    return make_attempt(denoter, answers, from.bounds, asked_for ? LARGE_BUDGET : SMALL_BUDGET);
}

// Grows one bound at a time, and keeps the last attempt that fitted. `complete` is cleared if a
// bound that the user gave was not reached.
static Attempt best_attempt(Denoter *denoter, const Answer *answers, bool *complete) {
    const DenoteOptions *options = &denoter->options;
    bool given[] = {options->depth_given, options->width_given, options->depth_given};
    size_t limits[] = {DEFAULT_DEPTH, options->width_given ? options->width : DEFAULT_WIDTH,
                       DEFAULT_INPUT_DEPTH};
    if (options->depth_given) {
        limits[BOUND_DEPTH] = options->depth;
        limits[BOUND_INPUT_DEPTH] = options->depth > 0 ? options->depth - 1 : 0;
    }
    size_t first[] = {limits[BOUND_DEPTH] > 0, 0, limits[BOUND_INPUT_DEPTH] > 0};
    Attempt best = make_attempt(denoter, answers, first, LARGE_BUDGET);
    *complete = !best.exhausted;
    for (Bound bound = bound_to_grow(denoter, &best, limits); bound < BOUND_COUNT;
         bound = bound_to_grow(denoter, &best, limits)) {
        Attempt next = grow(denoter, answers, best, bound);
        if (next.exhausted) {
            limits[bound] = 0;
            *complete &= !given[bound];
        } else {
            best = next;
        }
    }
    return best;
}

static const char *meaning_text(Arena *arena, Model model, Universe elements) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < elements.count; i++) {
        size_t before = text.length;
        model_print_rows(&text, model, elements.items[i]);
        text_add(&text, text.length > before ? "\n" : "");
    }
    return text.length > 0 ? text_string(&text) : "∅\n";
}

static const char *bounds_text(Arena *arena, const Denoter *denoter, const Attempt *attempt) {
    const DenoteOptions *options = &denoter->options;
    const Universe *leaves = &denoter->vocabulary.leaves;
    Text text = {.arena = arena};
    text_format(&text, "inputs from %jd..%jd", (intmax_t)options->ints_low,
                (intmax_t)options->ints_high);
    for (size_t i = (size_t)(options->ints_high - options->ints_low) + 1; i < leaves->count; i++) {
        text_format(&text, ", %s", element_string(arena, leaves->items[i]));
    }
    size_t depth = attempt->bounds[BOUND_DEPTH], input_depth = attempt->bounds[BOUND_INPUT_DEPTH];
    if (attempt->has_inputs && !needs_width(denoter, attempt) && input_depth == 1 && depth > 1) {
        text_add(&text, " and {}, which stands for every table");
    } else {
        text_format(&text, " with depth %zu and width %zu",
                    input_depth < depth ? input_depth : depth - (depth > 0),
                    attempt->bounds[BOUND_WIDTH]);
    }
    if (attempt->cut || attempt->shallow) {
        text_format(&text, "; cut off at depth %zu", depth);
    }
    if (attempt->undecided > 0) {
        text_format(&text, "; %zu undecided (raise --fuel)", attempt->undecided);
    }
    return text_string(&text);
}

static Denotation unfinished(Denotation denotation, const char *message) {
    denotation.status = DENOTE_UNFINISHED;
    denotation.error = (Diagnostic){.message = message};
    return denotation;
}

static Denotation denote_with(Arena *arena, Denoter *denoter, const Term *program) {
    Findings findings =
        run_call(denoter, denoter->arena, question_run(&denoter->store, program), MEMBER_FUEL);
    if (findings.unfinished) {
        return unfinished((Denotation){0},
                          format_string(arena, "the meaning is unknown: %s", findings.unfinished));
    }
    bool complete = false;
    Attempt best = best_attempt(denoter, findings.answers, &complete);
    if (is_interrupted(denoter)) {
        return unfinished((Denotation){0}, "interrupted");
    }
    Denotation denotation = {0};
    if (!best.exhausted) {
        denotation.text = meaning_text(arena, denoter->options.model, best.found);
        bool bounded = best.has_inputs || best.cut || best.undecided > 0;
        denotation.bounds = bounded ? bounds_text(arena, denoter, &best) : NULL;
    }
    if (!best.has_inputs && best.undecided > 0) {
        return unfinished((Denotation){0}, "the meaning is unknown: out of fuel");
    }
    return complete ? denotation
                    : unfinished(denotation, "too many elements: lower --ints, --depth or --width");
}

Denotation denote(Arena *arena, const Term *term, DenoteOptions options) {
    Denotation refused = {.status = DENOTE_REFUSED};
    const Term *program = model_program(arena, options.model, term, &refused.error);
    if (!program) {
        return refused;
    }
    options.ints_low = options.ints_given ? options.ints_low : -DEFAULT_INTS;
    options.ints_high = options.ints_given ? options.ints_high : DEFAULT_INTS;
    uint64_t span = (uint64_t)options.ints_high - (uint64_t)options.ints_low;
    if (span >= MOST_INTEGERS) {
        return unfinished((Denotation){0}, "too many elements: lower --ints");
    }
    Arena *scratch = arena_new();
    Denoter denoter = {.arena = scratch,
                       .options = options,
                       .vocabulary = {.model = options.model, .wrong = options.wrong},
                       .store = store_new(scratch)};
    for (uint64_t i = 0; i <= span; i++) {
        Integer integer = integer_from_int64(scratch, options.ints_low + (int64_t)i);
        PUSH(scratch, &denoter.vocabulary.leaves, element_integer(scratch, integer));
    }
    vocabulary_add_term(scratch, &denoter.vocabulary, term, !options.ints_given);
    Denotation denotation = denote_with(arena, &denoter, program);
    arena_free(scratch);
    return denotation;
}
