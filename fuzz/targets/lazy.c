// Lazy programs: the optimizer must be proved, and native code must print what the interpreter
// does. Any bytes make a closed program, so libFuzzer's own mutations serve.
#include <string.h>

#include "backend/backend.h"
#include "frontend/read.h"
#include "fuzz/lazy/lazy.h"
#include "fuzz/targets/target.h"
#include "opt/optimize.h"
#include "semantics/eval.h"
#include "validate/replay/replay.h"

enum { FUEL = 20000, MOST_BYTES = 400, SPACE_BYTES = 32 << 20 };

static unsigned take(RawInput *input) {
    if (input->length == 0) {
        return 0;
    }
    input->length--;
    return *input->start++;
}

// The low three bits of a byte choose a form, and the others a variable.
static LazyNode *decode(LazyBuilder *builder, RawInput *input, size_t binders) {
    static const LazyKind kinds[] = {LAZY_BOUND,  LAZY_BOUND, LAZY_BOUND, LAZY_LAMBDA,
                                     LAZY_LAMBDA, LAZY_APPLY, LAZY_APPLY, LAZY_LETREC};
    guard_check_stack();
    unsigned byte = take(input);
    LazyNode node = {.kind = kinds[byte % LENGTH(kinds)], .name = "x"};
    if (node.kind == LAZY_BOUND) {
        return binders ? lazy_bound(builder, byte / LENGTH(kinds) % binders)
                       : lazy_lambda(builder, node.name, lazy_bound(builder, 0));
    }
    binders += node.kind != LAZY_APPLY;
    node.left = decode(builder, input, binders);
    node.right = node.kind == LAZY_LAMBDA ? NULL : decode(builder, input, binders);
    return lazy_node(builder, node);
}

typedef struct {
    char *bytes;
    size_t length;
    FILE *file;
} Capture;

static void capture_open(Capture *capture) {
    capture->file = open_memstream(&capture->bytes, &capture->length);
    if (!capture->file) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
}

// In hex, since it may hold any byte.
static const char *capture_close(Arena *arena, Capture *capture) {
    fclose(capture->file);
    Text text = {.arena = arena};
    for (size_t i = 0; i < capture->length; i++) {
        text_format(&text, "%02x", (unsigned char)capture->bytes[i]);
    }
    free(capture->bytes);
    return text_string(&text);
}

static const Term *optimized_and_proved(Arena *arena, const Term *term, const char *text) {
    Stages stages = optimize(arena, term, OPTIMIZE_DEFAULTS).stages;
    for (size_t i = 0; i < stages.count; term = stages.items[i++].term) {
        if (!replay_proves(term, stages.items[i].term, stages.items[i].hints, false)) {
            target_fail(format_string(arena, "'%s' is not proved", stages.items[i].pass), text);
        }
    }
    return term;
}

// Gives NULL or a complaint.
static const char *compare_runs(Arena *arena, const Term *term, const Term *compiled, Io io) {
    static const size_t nurseries[] = {1, 200, 4096};
    Capture capture;
    capture_open(&capture);
    EvalStatus status =
        evaluate(arena, term, (EvalOptions){.fuel = FUEL, .io = io, .output = capture.file}).status;
    const char *expected = capture_close(arena, &capture);
    if (status != EVAL_VALUE && status != EVAL_WRONG) {
        return NULL;
    }
    NativeCode object =
        backend_compile(arena, compiled, &LANGUAGE_LAZY, io, (CodeOptions){.format = CODE_OBJECT});
    for (size_t i = 0; i < LENGTH(nurseries); i++) {
        capture_open(&capture);
        NativeOptions options = {.limits = {SPACE_BYTES, SPACE_BYTES, nurseries[i]},
                                 .output = capture.file};
        NativeRun run = backend_run_object(arena, object, options);
        const char *printed = capture_close(arena, &capture);
        if (run.status != (status == EVAL_VALUE ? RUN_VALUE : RUN_WRONG) ||
            strcmp(printed, expected) != 0) {
            return format_string(arena,
                                 "native code disagrees with the interpreter\n"
                                 "interpreter: %s\nnative code: %s %s\nwith ELAM_NURSERY=%zu",
                                 expected, printed, run.text, nurseries[i]);
        }
    }
    return NULL;
}

// The first byte chooses the mode and the level. What follows the term is its input.
static void check_input(Arena *arena, void *data) {
    static const IoMode modes[] = {IO_TERM, IO_NUMBER, IO_BITS, IO_BYTES};
    static const char *const mode_names[] = {"term", "number", "bits", "bytes"};
    RawInput *input = data;
    input->length = input->length < MOST_BYTES ? input->length : MOST_BYTES;
    unsigned choices = take(input), mode = choices % LENGTH(modes);
    bool optimizes = choices / LENGTH(modes) % 2;
    const char *text = lazy_text(arena, decode(&(LazyBuilder){.arena = arena}, input, 0));
    Diagnostic error = {0};
    Program program = {0};
    if (!read_program(arena, source_decode(arena, "<program>", text, strlen(text), &error),
                      (ReadOptions){.language = &LANGUAGE_LAZY}, &program, &error)) {
        target_fail(error.message, text);
    }
    const Term *optimized = optimized_and_proved(arena, program.term, text);
    Io io = {
        .mode = modes[mode], .input = (const char *)input->start, .input_length = input->length};
    const char *complaint =
        compare_runs(arena, program.term, optimizes ? optimized : program.term, io);
    if (complaint) {
        target_fail(format_string(arena, "%s, -O%d and --io %s", complaint, optimizes ? 2 : 0,
                                  mode_names[mode]),
                    text);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    target_run(check_input, &(RawInput){bytes, length});
    return 0;
}
