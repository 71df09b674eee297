#include "validate/validate.h"

#include "core/scope.h"

const char *verdict_text(Verdict verdict) {
    static const char *const texts[] = {"unknown", "proved", "equal", "different"};
    return texts[verdict];
}

const char *engine_text(Engine engine) {
    static const char *const texts[] = {"auto", "bounded", "symbolic", "proof"};
    return texts[engine];
}

const char *side_text(Side side) {
    return side == SIDE_LEFT ? "left" : "right";
}

Comparison validate(Arena *arena, const Term *left, const Term *right, ValidateOptions options) {
    (void)arena;
    if (term_equal(left, right)) {
        return (Comparison){.verdict = VERDICT_PROVED, .engine = ENGINE_PROOF};
    }
    return (Comparison){.engine = options.engine, .reason = "the programs are not identical"};
}
