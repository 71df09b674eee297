#include "validate/proof/rules.h"

#include "support/guard.h"
#include "validate/proof/strategy.h"

// How often a comparison of two codes may go on inside itself before only a lemma will do.
enum { NESTED_COMPARISONS = 3 };

enum { QUESTIONS_TO_MERGE = 8 };

// Every goal is proved here, so that what one case assumes is gone before the next.
static bool prove_and_undo(Prover *prover, Goal goal, FactsMark mark) {
    bool proved = search_goal(prover, goal);
    facts_undo(prover->facts, mark);
    return proved;
}

bool rule_start(Prover *prover, const Symbolic *left, const Symbolic *right, const Domain *domain,
                Summary *summary) {
    Goal goal = {.left = runner_start(&prover->values, left),
                 .right = runner_start(&prover->values, right),
                 .left_call = left,
                 .right_call = right,
                 .domain = domain,
                 .summary = summary,
                 .first_unused = prover->facts->outcomes.count,
                 .detours = prover->strategy.detours,
                 .unfoldings = prover->strategy.unfoldings};
    return prove_and_undo(prover, goal, facts_mark(prover->facts));
}

void rule_run(Prover *prover, Goal *goal) {
    runner_run(&goal->left, prover->facts);
    // A Split, in whose other case the left means nothing.
    while (goal->left.status == RUNNER_REQUIRES && !prover->options.wrong &&
           !values_exhausted(&prover->values)) {
        facts_assume(prover->facts, goal->left.question, true);
        runner_run(&goal->left, prover->facts);
    }
    runner_run(&goal->right, prover->facts);
}

static bool prove_case(Prover *prover, const Goal *goal, Question question, bool holds) {
    FactsMark mark = facts_mark(prover->facts);
    facts_assume(prover->facts, question, holds);
    return prove_and_undo(prover, *goal, mark);
}

bool rule_split(Prover *prover, const Goal *goal, Question question) {
    return facts_decide(prover->facts, question) == TRUTH_UNKNOWN &&
           prove_case(prover, goal, question, true) && prove_case(prover, goal, question, false);
}

static bool is_thunk(Prover *prover, const Symbolic *value) {
    Question question = {.subject = value, .shape = SHAPE_THUNK};
    return facts_decide(prover->facts, question) == TRUTH_TRUE;
}

static const Domain *result_domain(Prover *prover, const Symbolic *function, const Domain *domain) {
    return is_thunk(prover, function) ? domain_member(domain) : domain_output(domain);
}

const Symbolic *fresh_result(Prover *prover, const Symbolic *call) {
    const Symbolic *function = call->items[0];
    const Domain *domain =
        call_code(call) ? domain_any() : result_domain(prover, function, function->domain);
    return value_fresh(&prover->values, domain);
}

static const Symbolic *summarized_result(Prover *prover, const Symbolic *call, Summary summary) {
    const Symbolic *result = fresh_result(prover, call);
    return summary & RETURNS_INTEGER ? value_as_number(&prover->values, result, VALUE_INTEGER)
                                     : result;
}

static bool prove_outcome(Prover *prover, Goal goal, const Frame *frame, Outcome ending) {
    Facts *facts = prover->facts;
    FactsMark mark = facts_mark(facts);
    const Outcome *outcome = facts_add_outcome(facts, ending);
    const Symbolic *partner = map_get(&facts->partners, ending.call);
    if (partner) {
        journal_put(&facts->journal, &facts->right_outcomes, partner, outcome);
    }
    runner_end_call(&goal.left, &prover->values, frame, outcome);
    return prove_and_undo(prover, goal, mark);
}

// The left's first frame is never a call that a rule may treat as a whole. That is the progress
// which lets a lemma be assumed in its own proof.
static bool is_inner_call(const Runner *runner, const Frame *frame) {
    return frame ? frame->caller != NULL : runner->status == RUNNER_CALLS;
}

bool rule_name(Prover *prover, const Goal *goal, const Frame *frame) {
    if (!is_inner_call(&goal->left, frame)) {
        return false;
    }
    const Symbolic *call = runner_call(&goal->left, frame);
    Summary summary = (Summary)(uintptr_t)map_get(&prover->facts->summaries, call);
    bool may_go_wrong = prover->options.wrong && !(summary & NEVER_WRONG);
    return (!may_go_wrong || prove_outcome(prover, *goal, frame, (Outcome){call, NULL})) &&
           (summary & NEVER_RETURNS ||
            prove_outcome(prover, *goal, frame,
                          (Outcome){call, summarized_result(prover, call, summary)}));
}

bool call_repeats(Prover *prover, const Symbolic *call) {
    return !call->undefined &&
           (!prover->options.all_tables || facts_holds_no_table(prover->facts, call));
}

bool rule_share(Prover *prover, Goal *goal, const Frame *frame, const Outcome *outcome) {
    if (!call_repeats(prover, outcome->call) || !is_inner_call(&goal->left, frame) ||
        !facts_same(prover->facts, outcome->call, runner_call(&goal->left, frame))) {
        return false;
    }
    runner_end_call(&goal->left, &prover->values, frame, outcome);
    return true;
}

bool rule_match_call(Prover *prover, const Symbolic *call, const Outcome *outcome) {
    Facts *facts = prover->facts;
    if (map_get(&facts->right_outcomes, call) != outcome &&
        !call_included(prover, outcome->call, call)) {
        return false;
    }
    journal_put(&facts->journal, &facts->right_outcomes, call, outcome);
    journal_put(&facts->journal, &facts->used, outcome, outcome);
    return true;
}

bool rule_match(Prover *prover, Goal *goal, const Frame *frame, const Outcome *outcome) {
    if (!is_inner_call(&goal->right, frame) ||
        !rule_match_call(prover, runner_call(&goal->right, frame), outcome)) {
        return false;
    }
    runner_end_call(&goal->right, &prover->values, frame, outcome);
    return true;
}

static const Symbolic *choose(SymbolicStore *values, const Polynomial *condition,
                              const Symbolic *yes, const Symbolic *no) {
    if (!yes || !no || yes == no) {
        return yes == no ? yes : NULL;
    }
    if (!condition || yes->kind != VALUE_INTEGER || no->kind != VALUE_INTEGER) {
        return NULL;
    }
    Algebra *algebra = &values->algebra;
    const Polynomial *gap = polynomial_apply(algebra, OPERATOR_SUBTRACT, yes->number, no->number);
    gap = polynomial_apply(algebra, OPERATOR_MULTIPLY, polynomial_truth(algebra, condition), gap);
    return value_number(values, VALUE_INTEGER,
                        polynomial_apply(algebra, OPERATOR_ADD, no->number, gap));
}

// NULL unless every case returns.
static const Symbolic *merged_result(Facts *facts, Runner runner, int *questions) {
    runner_run(&runner, facts);
    if (runner.status != RUNNER_BRANCHES || --*questions < 0) {
        return runner.status == RUNNER_RETURNED ? facts_resolve(facts, runner.value) : NULL;
    }
    const Symbolic *results[2] = {0};
    for (int holds = 0; holds <= (results[0] != NULL); holds++) {
        FactsMark mark = facts_mark(facts);
        facts_assume(facts, runner.question, holds);
        results[holds] = merged_result(facts, runner, questions);
        facts_undo(facts, mark);
    }
    return choose(facts->values, runner.question.condition, results[1], results[0]);
}

bool rule_merge(Prover *prover, Runner *runner, const Frame *frame) {
    Outcome outcome = {frame->call,
                       merged_result(prover->facts, runner_start(&prover->values, frame->call),
                                     &(int){QUESTIONS_TO_MERGE})};
    if (outcome.result) {
        runner_end_call(runner, &prover->values, frame, &outcome);
    }
    return outcome.result;
}

bool rule_endless(Prover *prover, const Frame *frame) {
    return frame->caller && lemma_includes(prover, frame->call, value_unit(&prover->values), NULL);
}

static void note_outcome(const Goal *goal, Summary summary) {
    if (goal->summary) {
        *goal->summary &= summary;
    }
}

bool rule_finish(Prover *prover, const Goal *goal) {
    const Runner *left = &goal->left, *right = &goal->right;
    if (left->status == RUNNER_WRONG && !prover->options.wrong) {
        return true;
    }
    if (left->status == RUNNER_WRONG && right->status == RUNNER_WRONG) {
        note_outcome(goal, RETURNS_INTEGER | NEVER_RETURNS);
        return true;
    }
    if (left->status != RUNNER_RETURNED || right->status != RUNNER_RETURNED ||
        !value_included(prover, left->value, right->value, goal->domain)) {
        return false;
    }
    bool integer = facts_resolve(prover->facts, left->value)->kind == VALUE_INTEGER;
    note_outcome(goal, NEVER_WRONG | (integer ? RETURNS_INTEGER : 0));
    return true;
}

bool rule_absurd(Prover *prover) {
    return facts_contradict(prover->facts);
}

static bool items_included(Prover *prover, const Symbolic *left, const Symbolic *right,
                           const Domain *domain) {
    bool included = true;
    for (size_t i = 0; included && i < left->count; i++) {
        included = value_included(prover, left->items[i], right->items[i],
                                  domain_item(domain, left->count, i));
    }
    return included;
}

// Congruence: the same code, with captured values that include each other's.
static bool captures_included(Prover *prover, const Symbolic *left, const Symbolic *right) {
    return left->code == right->code && !left->code->undefined &&
           items_included(prover, left->items[0], right->items[0], domain_any());
}

// Extensionality: two closures on one new argument. No rule does this for an unknown: that is η.
static bool bodies_included(Prover *prover, const Symbolic *left, const Symbolic *right,
                            const Domain *domain) {
    SymbolicStore *values = &prover->values;
    const Symbolic *argument =
        left->code->thunk ? value_unit(values) : value_fresh(values, domain_input(domain));
    const Symbolic *left_call = value_pair(values, left, argument);
    const Symbolic *right_call = value_pair(values, right, argument);
    const Symbolic *codes = lemma_subject(values, left_call, right_call);
    uintptr_t depth = (uintptr_t)map_get(&prover->comparing, codes);

    // A lemma about closures that hold no unknown loses no fact, and is proved only once.
    bool by_lemma = left->ground && right->ground && domain == domain_any();
    if ((depth > 0 || by_lemma) && lemma_includes(prover, left_call, right_call, NULL)) {
        return true;
    }
    if (depth == 0 ? by_lemma : depth > NESTED_COMPARISONS) {
        return false;
    }
    map_put(values->arena, &prover->comparing, codes, (void *)(depth + 1));
    bool included =
        rule_start(prover, left_call, right_call, result_domain(prover, left, domain), NULL);
    map_put(values->arena, &prover->comparing, codes, (void *)depth);
    return included;
}

static bool parts_included(Prover *prover, const Symbolic *left, const Symbolic *right,
                           const Domain *domain) {
    if (left->kind == VALUE_TUPLE) {
        return left->count == right->count && items_included(prover, left, right, domain);
    }
    return left->code->thunk == right->code->thunk &&
           (captures_included(prover, left, right) || bodies_included(prover, left, right, domain));
}

// Values share parts, so the answers are kept.
static bool compounds_included(Prover *prover, const Symbolic *left, const Symbolic *right,
                               const Domain *domain) {
    Facts *facts = prover->facts;
    const Symbolic *pair = value_pair(&prover->values, left, right);
    const Domain *known = map_get(&facts->included, pair);
    if (known == domain || known == domain_any()) {
        return true;
    }
    if (domain == domain_any() &&
        (uintptr_t)map_get(&prover->failed_pairs, pair) == facts->version) {
        return false;
    }
    if (!parts_included(prover, left, right, domain)) {
        map_put(prover->values.arena, &prover->failed_pairs, pair, (void *)facts->version);
        return false;
    }
    journal_put(&facts->journal, &facts->included, pair, domain);
    return true;
}

bool value_included(Prover *prover, const Symbolic *left, const Symbolic *right,
                    const Domain *domain) {
    guard_check_stack();
    values_spend(&prover->values, 1);
    left = facts_resolve_like(prover->facts, left, right);
    right = facts_resolve_like(prover->facts, right, left);
    if (left == right && !left->undefined) {
        return true;
    }
    if (left->kind != right->kind || left->kind == VALUE_UNKNOWN ||
        values_exhausted(&prover->values)) {
        return false;
    }
    return value_is_number(left) ? facts_entail_equal(prover->facts, left->number, right->number)
                                 : compounds_included(prover, left, right, domain);
}

static bool calls_congruent(Prover *prover, const Symbolic *left, const Symbolic *right) {
    return captures_included(prover, left->items[0], right->items[0]) &&
           value_included(prover, left->items[1], right->items[1], domain_any());
}

// Congruence is quicker, but only a lemma has a summary.
static bool known_call_included(Prover *prover, const Symbolic *left, const Symbolic *right) {
    Summary summary = 0;
    bool included =
        prover->strategy.thorough
            ? lemma_includes(prover, left, right, &summary) || calls_congruent(prover, left, right)
            : calls_congruent(prover, left, right) || lemma_includes(prover, left, right, &summary);
    if (included) {
        journal_put(&prover->facts->journal, &prover->facts->summaries, left,
                    (void *)(uintptr_t)summary);
    }
    return included;
}

bool call_included(Prover *prover, const Symbolic *left, const Symbolic *right) {
    const Symbolic *function = left->items[0];
    bool included = call_code(left) ? call_code(right) && known_call_included(prover, left, right)
                                    : function == right->items[0] &&
                                          value_included(prover, left->items[1], right->items[1],
                                                         domain_input(function->domain));
    if (included) {
        journal_put(&prover->facts->journal, &prover->facts->partners, left, right);
    }
    return included;
}

bool call_included_in_place(Prover *prover, const Symbolic *left, const Symbolic *right) {
    Arena *arena = prover->values.arena;
    const Symbolic *codes = lemma_subject(&prover->values, left, right);
    uintptr_t depth = (uintptr_t)map_get(&prover->comparing, codes);
    if (depth > NESTED_COMPARISONS) {
        return false;
    }
    Summary summary = WHOLE_SUMMARY;
    map_put(arena, &prover->comparing, codes, (void *)(depth + 1));
    bool included = rule_start(prover, left, right, domain_any(), &summary);
    map_put(arena, &prover->comparing, codes, (void *)depth);
    if (included) {
        Facts *facts = prover->facts;
        journal_put(&facts->journal, &facts->summaries, left, (void *)(uintptr_t)summary);
        journal_put(&facts->journal, &facts->partners, left, right);
    }
    return included;
}
