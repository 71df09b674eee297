#include "fuzz/campaign/evidence.h"

#include "core/scope.h"
#include "frontend/read.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/dialect.h"
#include "fuzz/generate/edit.h"
#include "semantics/member.h"

enum { LEAST_FUEL = 20000, MOST_FUEL = 64 * LEAST_FUEL };

static const char *check_witness(const Term *const sides[2], ValidateOptions options,
                                 const Comparison *comparison) {
    const Element *witness = comparison->witness;
    MemberOptions model = {.wrong = options.wrong};
    if (!options.all_tables && !element_consistent(witness)) {
        return "the witness is inconsistent";
    }
    if (member(witness, sides[comparison->side], model).answer != MEMBER_YES) {
        return "the witness is not in its side's meaning";
    }
    bool is_outside = member(witness, sides[!comparison->side], model).answer == MEMBER_NO;
    return is_outside ? NULL : "the witness is not outside the other side's meaning";
}

static const char *check_context(Arena *arena, const Term *const sides[2], bool wrong,
                                 const char *text) {
    const Term *context = read_text(arena, &LANGUAGE_LAM, text, NULL);
    if (!context || term_free_variables(arena, context).count > 0) {
        return "the context is not a closed program";
    }
    // One side often runs forever, so much fuel is given only while neither has returned.
    Evaluation a = {.status = EVAL_OUT_OF_FUEL}, b = a;
    for (uint64_t fuel = LEAST_FUEL; fuel <= MOST_FUEL && !a.value && !b.value; fuel *= 8) {
        EvalOptions limits = {.fuel = fuel, .integer_bits = 1 << 16};
        a = evaluate(arena, node_apply(arena, context, sides[SIDE_LEFT]), limits);
        b = evaluate(arena, node_apply(arena, context, sides[SIDE_RIGHT]), limits);
        if (wrong && has_ended(&a) != has_ended(&b)) {
            return NULL;
        }
    }
    bool differ = a.value && b.value ? !element_equal(a.value, b.value) : a.value || b.value;
    return differ ? NULL : "the context does not tell the two apart";
}

const char *evidence_complaint(Arena *arena, const Term *const sides[2], ValidateOptions options,
                               const Comparison *comparison) {
    const char *complaint = check_witness(sides, options, comparison);
    return complaint || !comparison->context
               ? complaint
               : check_context(arena, sides, options.wrong, comparison->context);
}
