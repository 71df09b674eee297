#include "fuzz/campaign/differential.h"

#include <inttypes.h>

#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generate.h"
#include "semantics/element_text.h"

enum { CONTEXTS = 4, FUEL = 5000, PATIENCE = 40, INTEGER_BITS = 4096 };

static Evaluation run(Arena *arena, const Term *term, uint64_t fuel) {
    return evaluate(arena, term, (EvalOptions){.fuel = fuel, .integer_bits = INTEGER_BITS});
}

Evaluation run_briefly(Arena *arena, const Term *term) {
    return run(arena, term, FUEL);
}

bool has_ended(const Evaluation *run) {
    return run->status == EVAL_VALUE || run->status == EVAL_WRONG;
}

static MismatchKind classify(const Evaluation *left, const Evaluation *right) {
    if (!has_ended(right)) {
        return right->status == EVAL_OUT_OF_FUEL ? MISMATCH_STALL : MISMATCH_NONE;
    }
    if (left->status != right->status ||
        (left->status == EVAL_VALUE && !element_equal(left->value, right->value))) {
        return MISMATCH_RESULT;
    }
    bool works_more = left->status == EVAL_VALUE && right->arithmetic > left->arithmetic;
    return works_more ? MISMATCH_MORE_WORK : MISMATCH_NONE;
}

static Mismatch compare_in(Arena *arena, const Term *context, const Term *left, const Term *right) {
    Mismatch mismatch = {.context = context};
    mismatch.left = run_briefly(arena, node_apply(arena, context, left));
    if (has_ended(&mismatch.left)) {
        mismatch.right = run(arena, node_apply(arena, context, right), PATIENCE * FUEL);
        mismatch.kind = classify(&mismatch.left, &mismatch.right);
    }
    return mismatch;
}

Mismatch differential_test(Arena *arena, Random *random, const Term *left, const Term *right) {
    Mismatch clearest = {0};
    for (int i = 0; i < CONTEXTS && clearest.kind != MISMATCH_RESULT; i++) {
        Mismatch next = compare_in(arena, generate_context(arena, random, left), left, right);
        clearest = next.kind > clearest.kind ? next : clearest;
    }
    return clearest;
}

static void describe_run(Text *text, const char *side, const Evaluation *run) {
    text_format(text, "  %s: ", side);
    if (run->status == EVAL_VALUE) {
        text_add(text, "returns ");
        element_print_result(text, run->value, &LANGUAGE_LAM);
    } else {
        text_add(text, run->error.message);
    }
    text_format(text, " (arithmetic operations: %" PRIu64 ")\n", run->arithmetic);
}

const char *mismatch_report(Arena *arena, const Mismatch *mismatch) {
    Text text = {.arena = arena};
    text_format(&text, "  context: %s\n", term_string(arena, mismatch->context));
    describe_run(&text, "input", &mismatch->left);
    describe_run(&text, "output", &mismatch->right);
    return text_string(&text);
}
