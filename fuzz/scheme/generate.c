#include "fuzz/scheme/scheme.h"

#include <string.h>

#include "fuzz/scheme/templates.h"
#include "support/guard.h"
#include "support/vector.h"

enum { VARIABLE_PERCENT = 75, ONE_MISUSE_IN = 400, SLOT_COUNT = 10 };

// Few, so that they often hide each other. The last are built into Scheme, but in no template.
static const char *const names[] = {"x", "y", "z", "f", "g", "k", "n", "acc", "exp", "last-pair"};

typedef struct {
    size_t name;
    char sort;
} Bound;

typedef struct {
    Text text;
    Random *random;
    Forms forms;
    VECTOR(Bound) scope;
} Writer;

static void write_expression(Writer *writer, char sort, size_t size);

static bool fits(char found, char wanted) {
    return found == wanted || (wanted == 'd' && strchr("ibsla", found));
}

// One of the visible variables of the sort, each as likely as another.
static const char *pick_variable(Writer *writer, char sort) {
    bool hidden[LENGTH(names)] = {0};
    const char *picked = NULL;
    size_t seen = 0;
    for (size_t i = writer->scope.count; i-- > 0;) {
        Bound bound = writer->scope.items[i];
        if (!hidden[bound.name] && fits(bound.sort, sort) &&
            random_below(writer->random, ++seen) == 0) {
            picked = names[bound.name];
        }
        hidden[bound.name] = true;
    }
    return picked;
}

static void write_constant(Writer *writer, char sort) {
    static const char *const constants[][5] = {
        {"n", "0", "2", "3", "4"},
        {"b", "#t", "#f", "#t", "#f"},
        {"s", "'a", "'b", "'c", "'d"},
        {"l", "'()", "'(1)", "'(2 0 3)", "'(5 1 1 4)"},
        {"a", "'()", "'((a . 1))", "'((b . 2) (c . 3))", "'((c . 0) (c . 4))"},
        {"t", "+", "*", "(lambda () 2)", "(lambda () 3)"},
        {"f", "-", "+", "1+", "(lambda (x) (* x 2))"},
        {"g", "+", "-", "*", "(lambda (x y) y)"},
        {"p", "zero?", "even?", "odd?", "negative?"},
        {"v", "+", "*", "-", "max"},
    };
    for (size_t i = 0; i < LENGTH(constants); i++) {
        if (*constants[i][0] == sort) {
            text_add(&writer->text, constants[i][1 + random_below(writer->random, 4)]);
            return;
        }
    }
    integer_print(&writer->text,
                  generate_integer(writer->text.arena, writer->random, writer->forms));
}

static void write_leaf(Writer *writer, char sort) {
    const char *variable = pick_variable(writer, sort);
    if (variable && random_percent(writer->random, VARIABLE_PERCENT)) {
        text_add(&writer->text, variable);
    } else {
        write_constant(writer, sort);
    }
}

static size_t count_holes(const char *template) {
    size_t count = 0;
    for (const char *at = strchr(template, '$'); at; at = strchr(at + 2, '$')) {
        count++;
    }
    return count;
}

static const Template *pick_template(Writer *writer, char sort, size_t size) {
    const Template *picked = NULL;
    size_t total = 0;
    for (size_t i = 0; i < scheme_template_count; i++) {
        const Template *template = &scheme_templates[i];
        bool suits = template->sort == sort || (template->sort == SORT_ANY && sort != 'n');
        if (suits && !(template->forms & ~writer->forms) && count_holes(template->text) < size) {
            total += template->weight;
            picked = random_below(writer->random, total) < template->weight ? template : picked;
        }
    }
    return picked;
}

static void shuffle_names(Random *random, size_t slots[SLOT_COUNT]) {
    for (size_t i = 0; i < SLOT_COUNT; i++) {
        size_t other = random_below(random, i + 1);
        slots[i] = slots[other];
        slots[other] = i;
    }
}

// The holes share the size, about evenly.
static void write_template(Writer *writer, const char *template, char sort, size_t size) {
    size_t slots[SLOT_COUNT] = {0}, holes = count_holes(template), mark = writer->scope.count;
    shuffle_names(writer->random, slots);
    for (const char *at = template; *at; at++) {
        if (*at == '$') {
            size_t share = holes <= 1 ? size : random_below(writer->random, 2 * size / holes + 1);
            at++;
            write_expression(writer, (char)(*at == SORT_ANY ? sort : *at), share);
            size -= share;
            holes--;
        } else if (*at == '~') {
            text_add(&writer->text, names[slots[*++at - '0']]);
        } else if (*at == '{' && at[1] == '}') {
            writer->scope.count = mark;
            at++;
        } else if (*at == '{') {
            PUSH(writer->text.arena, &writer->scope, (Bound){slots[at[1] - '0'], at[2]});
            at += 3;
        } else {
            text_add_char(&writer->text, *at);
        }
    }
    writer->scope.count = mark;
}

static void write_expression(Writer *writer, char sort, size_t size) {
    guard_check_stack();
    if ((writer->forms & FORM_MISUSE) && sort != 'n' &&
        random_below(writer->random, ONE_MISUSE_IN) == 0) {
        sort = sort == 'i' ? 'f' : 'i';
    }
    const Template *template = pick_template(writer, sort, size);
    if (template) {
        write_template(writer, template->text, sort, size - 2 * (size > 1));
    } else {
        write_leaf(writer, sort);
    }
}

const char *generate_scheme(Arena *arena, Random *random, GenerateOptions options) {
    static const struct {
        ProgramKind kind;
        const char *text;
    } programs[] = {
        {PROGRAM_DATA, "$d"},
        {PROGRAM_FIRST_ORDER, "(lambda (~0){0i} $d)"},
        {PROGRAM_FIRST_ORDER, "(lambda (~0 ~1){0i}{1i} $d)"},
        {PROGRAM_HIGHER_ORDER, "(lambda (~0 ~1){0f}{1i} $d)"},
        {PROGRAM_HIGHER_ORDER, "(lambda (~0 ~1){0g}{1i} $f)"},
        {PROGRAM_HIGHER_ORDER, "(lambda (~0 ~1){0d}{1i} $d)"},
        {PROGRAM_HIGHER_ORDER, "(lambda (~0 ~1){0i}{1f} $g)"},
    };
    const char *program = NULL;
    while (!program) {
        size_t index = random_below(random, LENGTH(programs));
        program = programs[index].kind == options.kind ? programs[index].text : NULL;
    }
    Writer writer = {{.arena = arena}, random, .forms = options.forms};
    write_template(&writer, program, 'd', options.size);
    return text_string(&writer.text);
}
