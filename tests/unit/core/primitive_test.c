// Runs every row of the table on edge values: in the folder, the interpreter and native code.
#include <stdio.h>
#include <string.h>

#include "backend/backend.h"
#include "frontend/lam/print.h"
#include "opt/optimize.h"
#include "semantics/element_text.h"
#include "semantics/eval.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

// Each row on integers in Python, as a function of a, b and c. An exception means going wrong.
static const char *const REFERENCES[][2] = {
    {"+", "a + b"},
    {"-", "a - b"},
    {"*", "a * b"},
    {"/", "math.trunc(fractions.Fraction(a, b))"},
    {"%", "a - b * math.trunc(fractions.Fraction(a, b))"},
    {"==", "a == b"},
    {"!=", "a != b"},
    {"<", "a < b"},
    {"<=", "a <= b"},
    {">", "a > b"},
    {">=", "a >= b"},
    {"bit_and", "a & b"},
    {"bit_or", "a | b"},
    {"bit_xor", "a ^ b"},
    {"shift", "a << b if b > 0 else a >> -b"},
    {"bit_length", "max(a, ~a).bit_length()"},
    {"bit_count", "max(a, ~a).bit_count()"},
    {"isqrt", "math.isqrt(a)"},
    {"power_mod", "pow(a, b, max(c, 0))"},
};

static const char *const EDGES[] = {
    "0",
    "1",
    "-1",
    "2",
    "-7",
    "62",
    "-64",
    "255",
    "4611686018427387903",
    "4611686018427387904",
    "-4611686018427387904",
    "-4611686018427387905",
    "-9223372036854775808",
    "18446744073709551616",
    "-340282366920938463463374607431768211456",
    "'a",
    "'#",
    "'#00ff",
    "'\"\"",
    "'\"caf\\c3\\a9\"",
    "()",
};

enum { MOST_CASES = LENGTH(EDGES) * LENGTH(EDGES) };

// Every combination for up to two operands, and a spread of them for more.
static const char *edge(size_t number, size_t operand) {
    size_t low = number % LENGTH(EDGES), high = number / LENGTH(EDGES);
    return EDGES[operand == 0 ? low : (high + (operand - 1) * low) % LENGTH(EDGES)];
}

static const char *interpret(Arena *arena, const Term *term, EvalStatus *status) {
    Evaluation run = evaluate(arena, term, (EvalOptions){0});
    *status = run.status;
    return run.status == EVAL_VALUE ? element_string(arena, run.value) : "wrong";
}

static const Term *edge_call(Arena *arena, const Primitive *row, size_t number) {
    const Term *operands[PRIMITIVE_MAX_ARITY];
    for (size_t i = 0; i < row->arity; i++) {
        operands[i] = parse(arena, edge(number, i));
    }
    return term_primitive(arena, NO_SPAN, row, operands);
}

static size_t case_count(const Primitive *row) {
    return row->arity == 1 ? LENGTH(EDGES) : MOST_CASES;
}

static const char *reference_of(const Primitive *row) {
    for (size_t i = 0; i < LENGTH(REFERENCES); i++) {
        if (strcmp(REFERENCES[i][0], row->name) == 0) {
            return REFERENCES[i][1];
        }
    }
    return NULL;
}

static bool is_on_integers(const Primitive *row) {
    bool all = row->result == CONSTANT_INTEGER;
    for (size_t i = 0; i < row->arity; i++) {
        all &= row->operands[i] == CONSTANT_INTEGER;
    }
    return all;
}

static void check_against_python(Arena *arena, const Primitive *row) {
    Text script = {.arena = arena};
    text_format(&script, "python3 - <<'END'\nimport fractions, math\nfor a, b, c, got in [\n");
    for (size_t number = 0; number < case_count(row); number++) {
        EvalStatus status;
        const char *a = edge(number, 0), *b = edge(number, 1), *c = edge(number, 2);
        const char *got = interpret(arena, edge_call(arena, row, number), &status);
        // Only a shift by a huge count has a result too large to compare.
        assert_true(status != EVAL_INTEGER_TOO_LARGE ||
                    (strcmp(row->name, "shift") == 0 && strlen(b) > 9));
        if (!strchr("'(", *a) && !strchr("'(", *b) && (row->arity < 3 || !strchr("'(", *c)) &&
            status != EVAL_INTEGER_TOO_LARGE) {
            text_format(&script, "(%s, %s, %s, '%s'),\n", a, b, row->arity < 3 ? "0" : c, got);
        }
    }
    text_format(
        &script,
        "]:\n try: wanted = str(int(%s))\n except (ArithmeticError, ValueError): wanted = 'wrong'\n"
        " assert got == wanted, ('%s', a, b, got, wanted)\nEND\n",
        reference_of(row), row->name);
    FILE *shell = popen("sh", "w");
    assert_non_null(shell);
    fputs(text_string(&script), shell);
    assert_int_equal(pclose(shell), 0);
}

static void rows_on_integers_agree_with_python(void **state) {
    size_t checked = 0;
    for (size_t i = 0; primitive_at(i); i++) {
        if (is_on_integers(primitive_at(i))) {
            assert_non_null(reference_of(primitive_at(i)));
            check_against_python(*state, primitive_at(i));
            checked++;
        }
    }
    assert_int_equal(checked, LENGTH(REFERENCES));
}

static void rows_keep_their_promises_and_fold_as_they_run(void **state) {
    Arena *arena = *state;
    for (size_t i = 0; primitive_at(i); i++) {
        const Primitive *row = primitive_at(i);
        for (size_t number = 0; number < case_count(row); number++) {
            const Term *call = edge_call(arena, row, number);
            Constant operands[PRIMITIVE_MAX_ARITY], result;
            bool are_constants = true;
            for (size_t j = 0; j < row->arity; j++) {
                are_constants &= term_as_constant(call->primitive.operands[j], &operands[j]);
            }
            PrimitiveStatus status = are_constants
                                         ? primitive_apply(arena, row, operands, 1000, &result)
                                         : PRIMITIVE_WRONG_KIND;
            assert_true(status != PRIMITIVE_FAILED || row->failure);
            assert_true(status != PRIMITIVE_DONE || constant_has_kind(result, row->result));
            const Term *folded = optimize(arena, call, OPTIMIZE_DEFAULTS).term;
            assert_true(status != PRIMITIVE_DONE || folded->size == 1);
            EvalStatus before, after;
            assert_string_equal(interpret(arena, call, &before), interpret(arena, folded, &after));
            assert_int_equal(before, after);
        }
    }
}

// The edge value with that index, by a tree of tests.
static const Term *pick_edge(Arena *arena, const Term *index, size_t first, size_t count) {
    if (count == 1) {
        return parse(arena, EDGES[first]);
    }
    const Term *middle = term_integer(arena, NO_SPAN, integer_small((int32_t)(first + count / 2)));
    return term_if(arena, NO_SPAN, term_binary(arena, NO_SPAN, OPERATOR_LESS, index, middle),
                   pick_edge(arena, index, first, count / 2),
                   pick_edge(arena, index, first + count / 2, count - count / 2));
}

static NativeCode compile_row(Arena *arena, const Primitive *row) {
    const Variable *indices[PRIMITIVE_MAX_ARITY];
    const Term *operands[PRIMITIVE_MAX_ARITY];
    for (size_t i = 0; i < row->arity; i++) {
        indices[i] = variable_new(arena, "index");
        operands[i] = pick_edge(arena, term_variable(arena, NO_SPAN, indices[i]), 0, LENGTH(EDGES));
    }
    const Term *function = language_function(arena, &LANGUAGE_LAM, (Variables){row->arity, indices},
                                             term_primitive(arena, NO_SPAN, row, operands));
    return backend_compile(arena, function, &LANGUAGE_LAM, (Io){0},
                           (CodeOptions){.format = CODE_OBJECT});
}

static const char *edge_index(Arena *arena, const char *text) {
    size_t index = 0;
    while (EDGES[index] != text) {
        index++;
    }
    return format_string(arena, "%zu", index);
}

static void native_code_agrees_on_every_row(void **state) {
    Arena *arena = *state;
    for (size_t i = 0; primitive_at(i); i++) {
        const Primitive *row = primitive_at(i);
        if (row->result != CONSTANT_INTEGER) {
            continue; // native code makes no atoms
        }
        NativeCode object = compile_row(arena, row);
        // Each run loads the code, so it gets every fourth case.
        for (size_t number = 0; number < case_count(row); number += row->arity == 1 ? 1 : 4) {
            const char *arguments[PRIMITIVE_MAX_ARITY];
            for (size_t j = 0; j < row->arity; j++) {
                arguments[j] = edge_index(arena, edge(number, j));
            }
            EvalStatus status;
            const char *wanted = interpret(arena, edge_call(arena, row, number), &status);
            NativeRun run = backend_run_object(
                arena, object,
                (NativeOptions){.argument_count = row->arity, .arguments = arguments});
            if (strcmp(run.status == RUN_VALUE ? run.text : "wrong", wanted) != 0) {
                fail_msg("%s gives %s, but in native code %s",
                         term_string(arena, edge_call(arena, row, number)), wanted, run.text);
            }
            assert_int_equal(run.status == RUN_WRONG, status == EVAL_WRONG);
        }
    }
}

static void atoms_have_one_spelling(void **state) {
    uint8_t all[256];
    for (size_t i = 0; i < sizeof all; i++) {
        all[i] = (uint8_t)i;
    }
    const ConstantKind kinds[] = {CONSTANT_BYTES, CONSTANT_STRING};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        const char *atom = atom_encode(*state, kinds[i], (Bytes){all, sizeof all});
        assert_int_equal(atom_name_length(atom), strlen(atom));
        Bytes decoded = atom_decode(*state, atom);
        assert_int_equal(decoded.length, sizeof all);
        assert_memory_equal(decoded.items, all, sizeof all);
    }
    assert_int_equal(atom_name_length("\"\\41\""), 0);
    assert_int_equal(atom_name_length("#abc"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(rows_on_integers_agree_with_python),
        TEST(rows_keep_their_promises_and_fold_as_they_run),
        TEST(native_code_agrees_on_every_row),
        TEST(atoms_have_one_spelling),
    };
    return run_suite("primitive", tests, LENGTH(tests));
}
