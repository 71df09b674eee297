#include "validate/proof/rules.h"

#include "support/guard.h"
#include "validate/proof/strategy.h"

// For one pair of codes: how many proved lemmas are tried, and how many may be open at once.
enum { LEMMAS_TO_TRY = 4, MAX_OPEN = 8, MAX_OPEN_SPECIAL = 3, STEPS_PER_LEMMA = 100 };

#define NEVER UINT64_MAX

typedef enum { LEMMA_OPEN, LEMMA_PROVED, LEMMA_WITHDRAWN } LemmaStatus;

struct Lemma {
    GoalPattern pattern;
    LemmaStatus status;
    bool failed;      // withdrawn because no proof was found
    Summary summary;  // while it is open: of the outcomes so far
    Summary assumed;  // the most that its own proof took the summary to be
    uint64_t began;   // when it was opened
    uint64_t depends; // when the oldest open lemma that its proof used was opened, or NEVER
    Lemma *earlier;   // about the same codes; open if this one is
};

const Symbolic *lemma_subject(SymbolicStore *values, const Symbolic *left, const Symbolic *right) {
    const Symbolic *unit = value_unit(values);
    const Bytecode *right_code = call_code(right);
    return value_pair(values, value_closure(values, call_code(left), unit),
                      right_code ? value_closure(values, right_code, unit) : unit);
}

static void depend_on(Lemma *user, uint64_t began) {
    if (user && began < user->depends) {
        user->depends = began;
    }
}

typedef struct {
    const Symbolic *left, *right, *subject;
    Summary *summary;
} Claim;

static bool apply(Prover *prover, Lemma *lemma, const Claim *claim, bool ask_solver) {
    if (!pattern_covers(prover, lemma->pattern, claim->left, claim->right, ask_solver)) {
        return false;
    }
    depend_on(prover->lemma, lemma->status == LEMMA_OPEN ? lemma->began : lemma->depends);
    if (claim->summary) {
        // Most calls return, so assuming otherwise would only have the proof done twice.
        *claim->summary = lemma->summary & ~(lemma->status == LEMMA_OPEN ? NEVER_RETURNS : 0);
        lemma->assumed |= *claim->summary;
    }
    return true;
}

// Settles the lemmas that were proved conditionally since there were `count` of them.
static void settle(Prover *prover, size_t count, LemmaStatus status) {
    while (prover->conditional.count > count) {
        Lemma *lemma = POP(&prover->conditional);
        lemma->status = status;
        lemma->depends = NEVER;
    }
}

// The proof starts from the pattern's conditions alone. In particular it knows the outcome of no
// call, so every call that the lemma is applied to comes after its own left call has begun.
static bool prove_pattern(Prover *prover, Lemma *lemma) {
    Facts *outer_facts = prover->facts;
    Lemma *outer = prover->lemma;
    prover->facts = facts_new(&prover->values, prover->solver);
    prover->lemma = lemma;
    const Symbolic *conditions = lemma->pattern.conditions;
    for (size_t i = 0; i < conditions->count; i++) {
        facts_assume(prover->facts, (Question){.condition = conditions->items[i]->number}, true);
    }
    bool proved = rule_start(prover, lemma->pattern.left, lemma->pattern.right, domain_any(),
                             &lemma->summary);
    prover->facts = outer_facts;
    prover->lemma = outer;
    return proved;
}

// A proof that assumed more of the summary than turned out to hold is done again.
static bool prove_with_summary(Prover *prover, Lemma *lemma) {
    size_t conditional = prover->conditional.count;
    bool proved = false;
    do {
        settle(prover, conditional, LEMMA_WITHDRAWN);
        lemma->assumed = 0;
        lemma->depends = NEVER;
        proved = prove_pattern(prover, lemma);
    } while (lemma->assumed & ~lemma->summary);
    return proved;
}

static bool prove_lemma(Prover *prover, Lemma *lemma) {
    size_t conditional = prover->conditional.count;
    bool proved = prove_with_summary(prover, lemma);
    lemma->status = LEMMA_PROVED;
    PUSH(prover->values.arena, &prover->conditional, lemma);
    if (!proved || lemma->depends >= lemma->began) {
        settle(prover, conditional, proved ? LEMMA_PROVED : LEMMA_WITHDRAWN);
    }
    depend_on(prover->lemma, lemma->depends);
    return proved;
}

// NULL if the pattern was tried before in vain, or has no proof.
static Lemma *new_lemma(Prover *prover, const Symbolic *subject, GoalPattern pattern) {
    SymbolicStore *values = &prover->values;
    const Symbolic *parts[] = {pattern.left, pattern.right, pattern.conditions};
    const Symbolic *key = value_tuple(values, LENGTH(parts), parts);
    Lemma *lemma = map_get(&prover->patterns, key);
    if (lemma && (lemma->status != LEMMA_WITHDRAWN || lemma->failed)) {
        return lemma->status == LEMMA_PROVED ? lemma : NULL;
    }
    values_spend(values, STEPS_PER_LEMMA);
    Lemma *outer = map_get(&prover->open_lemmas, subject);
    lemma = NEW(values->arena, Lemma);
    *lemma = (Lemma){.pattern = pattern,
                     .summary = WHOLE_SUMMARY,
                     .began = values->algebra.work,
                     .earlier = outer};
    map_put(values->arena, &prover->patterns, key, lemma);
    map_put(values->arena, &prover->open_lemmas, subject, lemma);
    lemma->failed = !prove_lemma(prover, lemma);
    map_put(values->arena, &prover->open_lemmas, subject, outer);
    if (lemma->failed) {
        return NULL;
    }
    lemma->earlier = map_get(&prover->lemmas, subject);
    map_put(values->arena, &prover->lemmas, subject, lemma);
    return lemma;
}

static bool apply_new(Prover *prover, const Lemma *model, const Claim *claim) {
    GoalPattern pattern =
        pattern_generalize(prover, model ? &model->pattern : NULL, claim->left, claim->right);
    Lemma *lemma = new_lemma(prover, claim->subject, pattern);
    return lemma && apply(prover, lemma, claim, true);
}

static bool apply_proved(Prover *prover, const Claim *claim) {
    Lemma *lemma = map_get(&prover->lemmas, claim->subject);
    for (size_t i = 0; lemma && i < LEMMAS_TO_TRY; i++, lemma = lemma->earlier) {
        if (lemma->status == LEMMA_PROVED && apply(prover, lemma, claim, false)) {
            return true;
        }
    }
    return false;
}

bool lemma_includes(Prover *prover, const Symbolic *left, const Symbolic *right, Summary *summary) {
    guard_check_stack();
    prover->chose = true;
    Claim claim = {left, right, lemma_subject(&prover->values, left, right), summary};
    if (apply_proved(prover, &claim)) {
        return true;
    }
    Lemma *innermost = map_get(&prover->open_lemmas, claim.subject);
    size_t open = 0;
    for (Lemma *lemma = innermost; lemma; lemma = lemma->earlier, open++) {
        if (apply(prover, lemma, &claim, true)) {
            return true;
        }
    }
    if (open >= MAX_OPEN || values_exhausted(&prover->values)) {
        return false;
    }
    bool special_too = innermost && prover->strategy.thorough && open < MAX_OPEN_SPECIAL;
    return apply_new(prover, innermost, &claim) || (special_too && apply_new(prover, NULL, &claim));
}
