// The printer: what it writes, and that the reader takes it back.
#include "core/scope.h"
#include "frontend/lam/print.h"
#include "support/random.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

static const char *pretty(Arena *arena, const Term *term) {
    Text text = {.arena = arena};
    term_print(&text, term, (PrintOptions){0});
    return text_string(&text);
}

static void assert_reads_back(Arena *arena, const Term *term) {
    const char *texts[] = {pretty(arena, term), term_string(arena, term)};
    for (size_t i = 0; i < LENGTH(texts); i++) {
        if (!term_equal(term, parse(arena, texts[i]))) {
            fail_msg("reads back as another term: %.2000s", texts[i]);
        }
    }
}

static void tidy_text_prints_as_it_was_written(void **state) {
    static const char *const cases[] = {
        "a - (b - c) * -2 - d",
        "f (-1) (g x) (\\y. y) 'ok",
        "(a < b) == (c is (_, _))",
        "a < b && b < c || x is 'nil",
        "\\x (a, b) _. (x, (a,), ())",
        "let f x y = x in let (a, _) = f 1 in a",
        "let rec even n = odd n and odd n = even n in even",
        "if a then b else if c then d else wrong",
        "force (f x) (delay y)",
        "\\x (y,) x. x",
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_string_equal(term_string(*state, parse(*state, cases[i])), cases[i]);
    }
}

static void long_text_is_broken_and_indented(void **state) {
    const char *text =
        "let rec insert item items =\n"
        "  if items is () then (item, ())\n"
        "  else\n"
        "    let (smallest, others) = items in\n"
        "    if item <= smallest then (item, items) else (smallest, insert item others) in\n"
        "let one = insert 1 () in\n"
        "insert 2 one";
    assert_string_equal(pretty(*state, parse(*state, text)), text);
}

static const Term *use(Arena *arena, const Variable *variable) {
    return term_variable(arena, NO_SPAN, variable);
}

static void names_change_only_when_they_must(void **state) {
    static const char *const cases[][3] = {
        {"x", "x", "\\x x1. x"},
        {"x2", "x2", "\\x2 x2_1. x2"},
        {"list->set", "in", "\\list_set in1. list_set"},
        {"_", "_", "\\x _. x"},
        {"+", "λ", "\\x x1. x"},
    };
    Arena *arena = *state;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const Variable *outer = variable_new(arena, cases[i][0]);
        const Term *inner =
            term_lambda(arena, NO_SPAN, variable_new(arena, cases[i][1]), use(arena, outer));
        assert_string_equal(term_string(arena, term_lambda(arena, NO_SPAN, outer, inner)),
                            cases[i][2]);
    }
}

static void a_subterm_can_be_marked(void **state) {
    Text text = {.arena = *state};
    size_t path[] = {0, 0};
    term_print(&text, parse(*state, "\\x. x + 1 + 2"), (PrintOptions){true, path, 2, "[", "]"});
    assert_string_equal(text_string(&text), "\\x. [x + 1] + 2");
}

// Terms of every form in every position, with few and awkward names.
typedef struct {
    Arena *arena;
    Random random;
    const Variable *variables[12];
} Maker;

static const Variable *any_variable(Maker *maker) {
    return maker->variables[random_below(&maker->random, LENGTH(maker->variables))];
}

static const Term *any_leaf(Maker *maker) {
    static const char *const leaves[] = {
        "0", "1", "-1", "'a", "'in", "()", "wrong", "-99999999999999999999", "x", "x1"};
    return random_percent(&maker->random, 50)
               ? use(maker->arena, any_variable(maker))
               : parse(maker->arena, leaves[random_below(&maker->random, LENGTH(leaves))]);
}

static const Term *any_term(Maker *maker, int depth);

// `model` with other binders, and a random term for each `wrong` in it.
static const Term *fill(Maker *maker, const Term *model, int depth) {
    if (model->kind == TERM_WRONG) {
        return any_term(maker, depth);
    }
    const Term *children[3];
    const Variable *binders[2];
    size_t first = random_below(&maker->random, LENGTH(maker->variables) - 1);
    for (size_t i = 0; i < term_binders(model).count; i++) {
        binders[i] = maker->variables[first + i];
    }
    for (size_t i = 0; i < term_child_count(model); i++) {
        children[i] = fill(maker, term_child(model, i), depth);
    }
    return term_rebuild(maker->arena, model, binders, children);
}

static const Term *any_term(Maker *maker, int depth) {
    static const char *const models[] = {
        "\\x. wrong",
        "wrong wrong",
        "wrong - wrong",
        "wrong * wrong",
        "wrong / wrong",
        "wrong < wrong",
        "wrong == wrong",
        "wrong && wrong",
        "wrong || wrong",
        "wrong is fun",
        "wrong is (_,)",
        "wrong is 'a",
        "(wrong,)",
        "(wrong, wrong)",
        "delay wrong",
        "force wrong",
        "if wrong then wrong else wrong",
        "let x = wrong in wrong",
        "let (x, y) = wrong in wrong",
        "let () = wrong in wrong",
        "let rec f x = wrong in wrong",
        "let rec f x = wrong and g x = wrong in wrong",
    };
    if (depth == 0 || random_percent(&maker->random, 15)) {
        return any_leaf(maker);
    }
    const char *model = models[random_below(&maker->random, LENGTH(models))];
    return fill(maker, parse(maker->arena, model), depth - 1);
}

static void random_terms_read_back(void **state) {
    static const char *const names[] = {"x",   "x",   "x1", "_", "_", "fst",
                                        "let", "a-b", "é",  "",  "x", "p"};
    Maker maker = {.arena = *state, .random = {1}};
    for (size_t i = 0; i < LENGTH(names); i++) {
        maker.variables[i] = variable_new(maker.arena, names[i]);
    }
    for (int round = 0; round < 3000; round++) {
        const Term *term = any_term(&maker, 1 + round % 6);
        for (size_t i = 0; i < LENGTH(names); i++) {
            term = term_lambda(maker.arena, NO_SPAN, maker.variables[i], term);
        }
        assert_reads_back(maker.arena, term);
    }
}

static void benchmarks_read_back(void **state) {
    FoundFiles files = find_files(*state, "bench/programs/*.lam");
    for (size_t i = 0; i < files.count; i++) {
        assert_reads_back(*state, parse_file(*state, files.items[i]).term);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(tidy_text_prints_as_it_was_written),
        TEST(long_text_is_broken_and_indented),
        TEST(names_change_only_when_they_must),
        TEST(a_subterm_can_be_marked),
        TEST(random_terms_read_back),
        TEST(benchmarks_read_back),
    };
    return run_suite("print", tests, LENGTH(tests));
}
