#include "tests/paper/samples.h"

#include <string.h>

#include "frontend/lam/print.h"
#include "paper/denote.h"
#include "support/guard.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

enum { MOST_BINDERS = 2, TINY_DEPTH = 4, PROGRAM_SIZE = 25, QUICK_FUEL = 20000 };

static const Term *tiny(Sampler *sampler, const Variable **scope, size_t bound, size_t depth) {
    static const Operator operators[] = {OPERATOR_SUBTRACT, OPERATOR_MULTIPLY, OPERATOR_EQUAL};
    Arena *arena = sampler->arena;
    Random *random = &sampler->random;
    size_t roll = depth == 0 ? 0 : random_below(random, 10);
    if (roll < 2 && bound > 0 && random_percent(random, 75)) {
        return term_variable(arena, NO_SPAN, scope[random_below(random, bound)]);
    }
    if (roll < 2) {
        return term_integer(arena, NO_SPAN, integer_small((int32_t)random_below(random, 2)));
    }
    if (bound < MOST_BINDERS && (roll < 5 || (bound == 0 && roll > 6))) {
        const Variable *parameter = scope[bound] = variable_new(arena, "x");
        return term_lambda(arena, NO_SPAN, parameter, tiny(sampler, scope, bound + 1, depth - 1));
    }
    const Term *first = tiny(sampler, scope, bound, depth - 1);
    const Term *second = tiny(sampler, scope, bound, depth / 2);
    if (roll < 8) {
        return term_apply(arena, NO_SPAN, first, second);
    }
    return roll == 8
               ? term_binary(arena, NO_SPAN, operators[random_below(random, 3)], first, second)
               : term_if(arena, NO_SPAN, first, second, tiny(sampler, scope, bound, 1));
}

const Term *sample_tiny_term(Sampler *sampler) {
    const Variable *scope[MOST_BINDERS];
    return tiny(sampler, scope, 0, 2 + random_below(&sampler->random, TINY_DEPTH - 1));
}

const Term *sample_program(Sampler *sampler, ProgramKind kind, Forms forms) {
    GenerateOptions options = {PROGRAM_SIZE, forms, kind};
    return generate_program(sampler->arena, &sampler->random, options).term;
}

static const Element *sample_table(Sampler *sampler, size_t depth) {
    Entry entries[3];
    size_t count = random_below(&sampler->random, LENGTH(entries) + 1);
    for (size_t i = 0; i < count; i++) {
        entries[i].input = sample_element(sampler, depth - 1);
        entries[i].output = sample_element(sampler, depth - 1);
    }
    return element_table(sampler->arena, count, entries);
}

const Element *sample_element(Sampler *sampler, size_t depth) {
    if (depth > 0 && random_percent(&sampler->random, 70)) {
        return sample_table(sampler, depth);
    }
    return element_integer(sampler->arena,
                           integer_small((int32_t)random_below(&sampler->random, 3)));
}

const Element *sample_below(Sampler *sampler, const Element *element) {
    Arena *arena = sampler->arena;
    Set items = {0};
    VECTOR(Entry) entries = {0};
    for (size_t i = 0; i < element->count; i++) {
        bool kept = random_percent(&sampler->random, 60);
        if (element->kind == ELEMENT_TUPLE) {
            PUSH(arena, &items, sample_below(sampler, element->items[i]));
        } else if (kept && element->kind == ELEMENT_THUNK) {
            PUSH(arena, &items, element->items[i]);
        } else if (kept) {
            PUSH(arena, &entries, element->entries[i]);
        }
    }
    switch (element->kind) {
    case ELEMENT_TUPLE:
        return element_tuple(arena, items.count, items.items);
    case ELEMENT_THUNK:
        return element_thunk(arena, items.count, items.items);
    case ELEMENT_INTEGER:
    case ELEMENT_ATOM:
    case ELEMENT_TABLE:
    case ELEMENT_WRONG:
        return element->count > 0 ? element_table(arena, entries.count, entries.items) : element;
    }
    UNREACHABLE();
}

const Element *sample_above(Sampler *sampler, const Element *element) {
    return element->kind == ELEMENT_TABLE
               ? element_join(sampler->arena, element, sample_table(sampler, 1))
               : element;
}

const Element *sample_member(Sampler *sampler, const Term *term, bool wrong) {
    DenoteOptions options = {.wrong = wrong,
                             .ints_given = true,
                             .ints_high = 1,
                             .width_given = true,
                             .width = 1,
                             .depth_given = true,
                             .depth = 2,
                             .fuel = QUICK_FUEL / 10};
    Denotation denotation = denote(sampler->arena, term, options);
    bool found = denotation.text && strcmp(denotation.text, "∅\n") != 0;
    return found ? parse_element(sampler->arena, denotation.text) : NULL;
}

MemberAnswer quick_member(const Element *element, const Term *term, bool wrong) {
    return member(element, term, (MemberOptions){.fuel = QUICK_FUEL, .wrong = wrong}).answer;
}

void assert_claim(bool claim, const char *what, const Term *term, const Element *element) {
    if (!claim) {
        Arena *arena = arena_new();
        print_error("counterexample: %s\n  term: %s\n  element: %s\n", what,
                    term ? term_string(arena, term) : "-",
                    element ? element_string(arena, element) : "-");
        arena_free(arena);
        fail();
    }
}
