#include <string.h>

#include "core/decision.h"
#include "frontend/lam/print.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "support/vector.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/replay/replay.h"

// One letter for each DecisionKind, in order. A specialization builds in its one argument.
static const char LETTERS[] = "HIKSPCBDET";

static const Decision *script(Arena *arena, const char *letters) {
    static const Part part = {PART_STATIC, 0};
    static const CallPattern built_in = {1, 1, &part};
    if (!*letters) {
        return NULL;
    }
    Decision *decision = NEW(arena, Decision);
    decision->kind = (DecisionKind)(strchr(LETTERS, *letters) - LETTERS);
    decision->pattern = &built_in;
    decision->next = script(arena, letters + 1);
    return decision;
}

static void give_to_functions(Arena *arena, Hints *hints, const Term *term, const Decision *first) {
    map_put(arena, &hints->functions, term, first);
    for (size_t i = 0; i < term_child_count(term); i++) {
        give_to_functions(arena, hints, term_child(term, i), first);
    }
}

typedef struct {
    const char *before, *after;
    const char *program, *functions; // scripts; without them there are no hints
} Claim;

static bool is_proved(Arena *arena, Claim claim) {
    const Term *after = parse(arena, claim.after);
    Hints hints = {.has_decisions = claim.program != NULL};
    if (claim.program) {
        hints.program = script(arena, claim.program);
        give_to_functions(arena, &hints, after, script(arena, claim.functions));
    }
    return replay_proves(parse(arena, claim.before), after, &hints, false);
}

static void true_claims_are_proved(void **state) {
    static const Claim claims[] = {
        {"let a = (let b = f 1 in g b) in a + 1", "g (f 1) + 1", NULL, NULL},
        {"let k a b = a in let y = f 2 in k 1 y", "let k a b = a in k 1 (f 2)", NULL, NULL},
        {"(\\x. x + 1) y", "y + 1", "I", ""},
        {"if 1 then y else wrong", "y", "C", ""},
        {"let u = if y is int then 1 else 2 in 3", "3", "D", ""},
        {"(\\x. x x) (\\x. x x)", "let rec w _ = w () in w ()", "IS", "S"},
        {"force (delay! f) 1", "f 1", "I", ""},
        {"let w x = \\y. g (force x x) in w (delay! w)", "let rec self y = g self in self", "E",
         "IE"},
        {"let w x = g (delay! (force x x)) in w (delay! w)",
         "let rec self _ = delay! (g (delay! (force (self ())))) in force (self ())", "TKK",
         "ITKK"},
    };
    for (size_t i = 0; i < LENGTH(claims); i++) {
        if (!is_proved(*state, claims[i])) {
            fail_msg("not proved: %s", claims[i].before);
        }
    }
}

// The scripts of up to three letters, by number.
static const char *short_script(Arena *arena, size_t number) {
    Text text = {.arena = arena};
    for (; number > 0; number = (number - 1) / strlen(LETTERS)) {
        text_add_char(&text, LETTERS[(number - 1) % strlen(LETTERS)]);
    }
    return text_string(&text);
}

static void no_short_script_proves_a_false_claim(void **state) {
    enum { UP_TO_ONE = 1 + 10, UP_TO_THREE = 1 + 10 + 100 + 1000 };
    static const char *const pairs[][2] = {
        {"let rec f x = f x in f", "\\x. 1"},
        {"\\x. 1", "let rec f x = f x in f"},
        {"let rec f x = f x in f 0", "let g _ = 1 in g ()"},
        {"let f x = 1 in f 0", "let rec g _ = g () in g ()"},
        {"let f x = x in (f 1, f 2)", "let g _ = 1 in (g (), g ())"},
        {"let f x = g x in let m = f 1 in 2", "2"},
        {"let f x = g x in let m = f 1 in let n = h 2 in m n", "let n = h 2 in g 1 n"},
        {"let u = if y then 1 else 2 in 3", "3"},
        {"let u = if y is int then 1 else y + 1 in 3", "3"},
        {"if y then 1 else 2", "1"},
        {"f", "\\x. f x"},
        {"y + 0", "y"},
        {"f 1 - f 1", "let y = f 1 in y - y"},
        {"(f 1, f 2)", "let b = f 2 in (f 1, b)"},
        {"let a = f 1 in \\y. a", "\\y. f 1"},
        {"let k x = x is int in if y is int then (k y, k) else (0, k)",
         "let k x = 1 in if y is int then (1, k) else (0, k)"},
        {"let k _ = y is int in if y is int then k else k",
         "let k _ = 1 in if y is int then k else k"},
        {"wrong", "let rec f x = f x in f 0"},
        {"g (delay! (f 1))", "let v = f 1 in g (delay! v)"},
        {"g (delay! (force t))", "g t"},
        {"let w x = force x x in w (delay! w)", "\\y. y"},
        {"let w x = \\y. x in (w 1, w 2)", "let k y = 1 in (k, k)"},
        {"let w x = g x in w 1", "let rec t _ = delay! (force (t ())) in force (t ())"},
        {"let w x = g x in let a = w 1 in w 2",
         "let rec t _ = delay! (g 1) in let a = force (t ()) in force (t ())"},
    };
    (void)state;
    for (size_t i = 0; i < LENGTH(pairs); i++) {
        Arena *arena = arena_new();
        assert_false(is_proved(arena, (Claim){pairs[i][0], pairs[i][1], NULL, NULL}));
        for (size_t n = 0; n < (size_t)UP_TO_THREE * UP_TO_ONE; n++) {
            Claim claim = {pairs[i][0], pairs[i][1], short_script(arena, n / UP_TO_ONE),
                           short_script(arena, n % UP_TO_ONE)};
            if (is_proved(arena, claim)) {
                fail_msg("'%s' and '%s' prove %s", claim.program, claim.functions, claim.before);
            }
        }
        arena_free(arena);
    }
}

// The body of the `let` is a join point, with the variable as its parameter or with none.
static bool joins(Arena *arena, const char *before, const char *after, size_t bound, size_t count) {
    const Term *left = parse(arena, before);
    JoinPoint point = {bound, {count, &left->let.variable}};
    Hints hints = {0};
    map_put(arena, &hints.spread, left, left);
    map_put(arena, &hints.join_points, left->let.body, &point);
    return replay_proves(left, parse(arena, after), &hints, false);
}

static void a_join_point_may_not_hide_a_variable(void **state) {
    const char *after = "let j _ = f 1 in if c then j () else j ()";
    for (size_t bound = 0; bound < 3; bound++) {
        assert_true(joins(*state, "let r = if c then 1 else 2 in f 1", after, bound, 0));
        assert_false(joins(*state, "let r = if c then 1 else 2 in f r", after, bound, 0));
        assert_false(joins(*state, "let r = if c then 1 else 2 in f 1",
                           "let rec j _ = j () in if c then j () else j ()", bound, 0));
        assert_int_equal(joins(*state, "let r = if c then \\x. x else 2 in f r",
                               "let j r = f r in if c then j (\\x. x) else j 2", bound, 1),
                         bound > 0);
    }
}

static void mark_needed(Arena *arena, Hints *hints, const Term *term) {
    if (term_is_memoized(term) && term->operand->kind == TERM_APPLY) {
        map_put(arena, &hints->needed, term, term);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        mark_needed(arena, hints, term_child(term, i));
    }
}

// Whether `let t = delay! (f 1) in BODY` may call f at once.
static bool may_run_early(Arena *arena, const char *body, bool all_tables) {
    const Term *before = parse(arena, format_string(arena, "let t = delay! (f 1) in %s", body));
    const Term *after =
        parse(arena, format_string(arena, "let v = f 1 in let t = delay! v in %s", body));
    Hints hints = {0};
    mark_needed(arena, &hints, before);
    return replay_proves(before, after, &hints, all_tables);
}

static void only_a_thunk_that_is_forced_next_runs_early(void **state) {
    static const char *const needed[] = {
        "force t a",
        "let head xs = force xs a in head t",
        "let u = delay! (force t) in force u",
    };
    static const char *const near_misses[] = {
        "g t",                                       // an unknown function may ignore it
        "\\y. force t",                              // this may never be called
        "let u = force s in force t",                // something else may fail first
        "let u = 1 / y in force t",                  //
        "if y then force t else 0",                  // only one branch needs it
        "let first a b = force a in first s t",      // it is the other argument
        "let head xs k = force xs k in head t",      // the call lacks an argument
        "let t = s in force t",                      // that is another t
        "let rec loop x = loop x in force (loop t)", // the force is never reached
    };
    for (size_t i = 0; i < LENGTH(needed); i++) {
        assert_true(may_run_early(*state, needed[i], false));
        assert_false(may_run_early(*state, needed[i], true)); // f may give two results there
    }
    for (size_t i = 0; i < LENGTH(near_misses); i++) {
        if (may_run_early(*state, near_misses[i], false)) {
            fail_msg("proved: %s", near_misses[i]);
        }
    }
}

typedef VECTOR(Decision *) Decisions;

static void collect_script(Arena *arena, const Decision *decision, Decisions *all) {
    for (; decision; decision = decision->next) {
        PUSH(arena, all, (Decision *)decision);
        collect_script(arena, decision->then, all);
        collect_script(arena, decision->otherwise, all);
    }
}

static void collect(Arena *arena, const Hints *hints, const Term *term, Decisions *all) {
    collect_script(arena, map_get(&hints->functions, term), all);
    for (size_t i = 0; i < term_child_count(term); i++) {
        collect(arena, hints, term_child(term, i), all);
    }
}

static void damage(Random *random, Decisions all) {
    Decision *decision = all.items[random_below(random, all.count)];
    const Decision *other = all.items[random_below(random, all.count)];
    const CallPattern *pattern = decision->pattern;
    switch (random_below(random, 5)) {
    case 0:
        decision->next = other->next;
        break;
    case 1:
        decision->frames = random_below(random, 4) - 1;
        break;
    case 2:
        *decision = *other;
        break;
    default:
        if (pattern && random_percent(random, 50)) {
            ((Part *)pattern->parts)[random_below(random, pattern->count)].kind =
                (PartKind)random_below(random, PART_TUPLE + 1);
        } else {
            decision->kind = (DecisionKind)random_below(random, DECISION_TIE + 1);
        }
    }
}

// Changing a stage's input makes its output wrong, and leaves the hints nearly right.
static size_t try_wrong_stage(Arena *arena, Random *random, const Term *input, Stage stage) {
    const Term *changed = mutate(arena, random, input, MUTATE_CHANGE, FORMS_ALL);
    Decisions all = {0};
    collect_script(arena, stage.hints->program, &all);
    collect(arena, stage.hints, stage.term, &all);
    if (all.count == 0 ||
        differential_test(arena, random, changed, stage.term).kind != MISMATCH_RESULT) {
        return 0;
    }
    for (int i = 0; i < 4; i++, damage(random, all)) {
        if (replay_proves(changed, stage.term, stage.hints, false)) {
            fail_msg("proved %s\n  to be %s", term_string(arena, changed),
                     term_string(arena, stage.term));
        }
    }
    return 1;
}

static void damaged_hints_never_prove_a_wrong_output(void **state) {
    (void)state;
    size_t tried = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        Arena *arena = arena_new();
        Random random = {seed};
        GenerateOptions shape = {20 + random_below(&random, 60), FORMS_ALL, seed % 3};
        const Term *term = generate_program(arena, &random, shape).term;
        Stages stages = optimize(arena, term, OPTIMIZE_DEFAULTS).stages;
        for (size_t i = 0; i < stages.count; term = stages.items[i++].term) {
            tried +=
                stages.items[i].hints ? try_wrong_stage(arena, &random, term, stages.items[i]) : 0;
        }
        arena_free(arena);
    }
    assert_in_range(tried, 300, SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(true_claims_are_proved),
        TEST(no_short_script_proves_a_false_claim),
        TEST(a_join_point_may_not_hide_a_variable),
        TEST(only_a_thunk_that_is_forced_next_runs_early),
        TEST(damaged_hints_never_prove_a_wrong_output),
    };
    return run_suite("replay", tests, LENGTH(tests));
}
