// A sample may compute its input, as `\p. p (upto 1000)` does. So it is run once, and what passed
// between it and the program is written out as a new context. That one has literals to mutate and
// shrink, and any language can print it.
#include "validate/testing/corpus.h"

#include "frontend/read.h"
#include "validate/evidence/realize.h"
#include "validate/testing/tester.h"

enum { SAMPLE_FUEL = 20000000, MOST_COMBINATIONS = 1024 };

typedef VECTOR(const Element *) SampleArguments;

static bool must_stop(const TestCorpus *corpus) {
    return corpus->is_refuted || problem_halt_reason(corpus->tester->problem);
}

static uint64_t fuel_of(const Tester *tester) {
    return tester->problem->options.fuel ? tester->problem->options.fuel : SAMPLE_FUEL;
}

static TestCode *compile(Tester *tester, const Term *context) {
    return test_code_of_context(tester->grower.drawer.arena, context, tester->problem->domain);
}

// Returns whether the programs were compared on it.
static bool test_element(TestCorpus *corpus, const Element *element) {
    Tester *tester = corpus->tester;
    const Term *context =
        realize_context(tester->grower.drawer.arena, element, &tester->problem->options);
    return context && corpus_test(corpus, compile(tester, context), fuel_of(tester)).outcome !=
                          OUTCOME_STALLED;
}

static bool test_context(TestCorpus *corpus, const Term *context) {
    Tester *tester = corpus->tester;
    tester_start_input(tester);
    TestCode *code = compile(tester, context);
    const Element *element = NULL;
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT && !element; side++) {
        element = trace_element(tester, tester->grower.drawer.arena, code, side, fuel_of(tester));
    }
    // Where the sample itself can be printed, it is the better evidence.
    if (element && tester->problem->options.language == &LANGUAGE_LAM) {
        corpus_test(corpus, code, fuel_of(tester));
    }
    return element && (corpus->is_refuted || test_element(corpus, element));
}

static bool test_arguments(TestCorpus *corpus, size_t count, const Element *const *arguments) {
    tester_start_input(corpus->tester);
    Arena *arena = corpus->tester->grower.drawer.arena;
    const Element *calls = element_wrong();
    for (size_t i = count; i-- > 0;) {
        calls = element_table(arena, 1, &(Entry){arguments[i], calls});
    }
    return domain_contains(corpus->tester->problem->domain, calls) && test_element(corpus, calls);
}

// These came without a place, as when a datum and a redeemer are in files of their own. Each is
// tried in each place, or if that is too many, the places are drawn at random.
static bool test_combinations(TestCorpus *corpus, size_t arity, SampleArguments loose) {
    size_t all = 1;
    for (size_t i = 0; i < arity && all <= MOST_COMBINATIONS; i++) {
        all *= loose.count;
    }
    const Element **arguments = NEW_ARRAY(corpus->arena, const Element *, arity);
    bool is_used = false;
    for (size_t i = 0; i < all && i < MOST_COMBINATIONS && !must_stop(corpus); i++) {
        for (size_t j = 0, digits = i; j < arity; j++, digits /= loose.count) {
            Random *random = &corpus->tester->grower.drawer.random;
            arguments[j] = loose.items[all > MOST_COMBINATIONS ? random_below(random, loose.count)
                                                               : digits % loose.count];
        }
        is_used |= test_arguments(corpus, arity, arguments);
    }
    return is_used;
}

void test_samples(TestCorpus *corpus) {
    Comparison *result = corpus->tester->problem->result;
    Samples samples = corpus->tester->problem->options.samples;
    SampleArguments loose = {0};
    result->samples = result->samples_used = 0;
    for (const Sample *sample = samples.items; samples.count-- > 0; sample++) {
        if (sample->context) {
            result->samples++;
            result->samples_used += !must_stop(corpus) && test_context(corpus, sample->context);
        }
        size_t arity = result->arity ? result->arity : sample->count;
        for (size_t i = 0; i < sample->count; i++) {
            if (sample->count % arity != 0) {
                PUSH(corpus->arena, &loose, sample->arguments[i]);
            } else if (i % arity == 0) {
                result->samples++;
                result->samples_used +=
                    !must_stop(corpus) && test_arguments(corpus, arity, &sample->arguments[i]);
            }
        }
    }
    if (loose.count > 0) {
        result->samples += loose.count;
        result->samples_used += test_combinations(corpus, result->arity, loose) ? loose.count : 0;
    }
}
