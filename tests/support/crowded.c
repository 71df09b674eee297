#include "tests/support/crowded.h"

#include "support/random.h"
#include "support/text.h"

enum { FUNCTION_COUNT = 3, DEPTH = 3 };

// The variables in scope are i0, i1, … for integers, and p0, p1, … for pairs of an integer and ().
typedef struct {
    Text *text;
    Random *random;
    size_t integers, pairs;
    size_t functions; // f0, f1, …
    const size_t *arities;
    size_t depth;
} Writer;

static size_t below(Writer writer, size_t bound) {
    return random_below(writer.random, bound);
}

static void write_variable(Writer writer) {
    if (writer.pairs > 0 && below(writer, 4) == 0) {
        text_format(writer.text, " (fst p%zu)", below(writer, writer.pairs));
    } else if (below(writer, 12) == 0) {
        text_format(writer.text, " %zu", below(writer, 9));
    } else {
        text_format(writer.text, " i%zu", below(writer, writer.integers));
    }
}

static void write_form(Writer writer, const char *form);

static void write_call(Writer writer) {
    size_t callee = below(writer, writer.functions);
    text_format(writer.text, below(writer, 3) ? " f%zu" : " hide f%zu", callee);
    for (size_t i = 0; i < writer.arities[callee]; i++) {
        write_variable(writer);
    }
}

static void write_case(Writer writer) {
    write_form(writer, "let k = V % 12 in");
    for (size_t arms = 2 + below(writer, 8); arms > 0; arms--) {
        size_t key = below(writer, 12);
        text_format(writer.text, below(writer, 3) ? " if k == %zu" : " if k == %zu || k == %zu",
                    key, key + 3);
        write_form(writer, below(writer, 4) ? " then V else" : " then E else");
    }
    write_form(writer, " E");
}

static void write_block(Writer writer, size_t length) {
    for (size_t i = 0; i < length; i++) {
        size_t choice = below(writer, 8);
        if (choice == 0) {
            text_format(writer.text, "let p%zu =", writer.pairs);
            write_form(writer, " (E, ()) in\n");
            writer.pairs++;
        } else if (choice == 1) {
            text_format(writer.text, "let (i%zu, i%zu) =", writer.integers, writer.integers + 1);
            write_form(writer, " if C then (V, E) else (E, V) in\n");
            writer.integers += 2;
        } else {
            text_format(writer.text, "let i%zu =", writer.integers);
            write_form(writer, " E in\n");
            writer.integers++;
        }
    }
    for (size_t uses = below(writer, 2 * length + 1); uses > 0; uses--) {
        write_form(writer, "V -");
    }
    write_form(writer, " E");
}

static void write_expression(Writer writer) {
    static const char *const leaves[] = {
        "V + V",
        "V - V",
        "V * V % 36893488147419103232",
        "V % 1000",
        "V < V",
        "hide V",
        "V",
        "@bit_xor(V, V)",
        "@shift(V, V % 5)",
        "V / (V || 1)",
        "@bit_and(V * 18397679294719823053 + V, 18446744073709551615)",
        "@bit_xor(@shift(V, -7), @shift(V, 13)) % 18446744073709551616",
        "V * V % 2305843009213693951",
        "@bit_and(V, 4294967295) * 4294967297",
    };
    static const char *const branches[] = {"if C then E else E", "if C then B else B", "E + E",
                                           "hide (\\u. B) 0", "if V is int then B else wrong"};
    size_t choice = writer.depth == 0 ? 0 : below(writer, 16);
    writer.depth -= writer.depth > 0;
    if (choice == 15) {
        write_case(writer);
    } else if (choice == 14 && writer.functions > 0) {
        write_call(writer);
    } else {
        write_form(writer, choice > 9 ? branches[below(writer, LENGTH(branches))]
                                      : leaves[below(writer, LENGTH(leaves))]);
    }
}

// In the form, V is a variable, E an expression, C a condition and B a block.
static void write_form(Writer writer, const char *form) {
    static const char *const conditions[] = {"V < V", "V % 2", "V < V && E", "E || V > V",
                                             "if V < V then V == V else E"};
    for (; *form; form++) {
        if (*form < 'A' || *form > 'Z') {
            text_add_char(writer.text, *form);
            continue;
        }
        text_add(writer.text, " (");
        if (*form == 'V') {
            write_variable(writer);
        } else if (*form == 'E') {
            write_expression(writer);
        } else if (*form == 'C') {
            write_form(writer, conditions[below(writer, LENGTH(conditions))]);
        } else {
            write_block(writer, below(writer, 5));
        }
        text_add(writer.text, ")");
    }
}

const char *write_crowded_program(Arena *arena, size_t seed) {
    Text text = {.arena = arena};
    size_t arities[FUNCTION_COUNT];
    Writer writer = {&text, &(Random){seed}, .arities = arities, .depth = DEPTH - seed % 2};
    text_add(&text, "let rec hide x = if x is () then hide x else x in\n");
    for (size_t count = 1 + below(writer, 20); writer.integers < count; writer.integers++) {
        text_format(&text, "let i%zu = hide (@shift(%zu, %zu)) in\n", writer.integers,
                    below(writer, 100), below(writer, 6) ? 0 : below(writer, 70));
    }
    for (; writer.functions < FUNCTION_COUNT; writer.functions++) {
        Writer inner = writer;
        arities[writer.functions] = 1 + below(writer, 20);
        text_format(&text, "let f%zu", writer.functions);
        for (size_t i = 0; i < arities[writer.functions]; i++) {
            text_format(&text, " i%zu", inner.integers++);
        }
        text_add(&text, " =\n");
        write_block(inner, below(writer, 20));
        text_add(&text, " in\n");
    }
    text_format(&text, "\\i%zu. (", writer.integers++);
    for (size_t i = 0; i < 4; i++) {
        write_call(writer);
        text_add(&text, ",");
    }
    write_form(writer, "B)");
    return text_string(&text);
}
