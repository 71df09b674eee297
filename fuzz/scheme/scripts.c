// Scripts that test scope and order: modules, redefinitions, bodies whose definitions come in any
// order, and promises. Some read a name too early, and must then go wrong at the right moment.
//
// A name always has the same sort. Code that runs later mentions only integers and names before its
// own in the table, so every script ends.
#include "fuzz/scheme/scheme.h"

#include "support/text.h"

typedef enum { NAME_INTEGER, NAME_PROCEDURE, NAME_CLOSURE, NAME_PROMISE, NAME_STREAM } NameSort;

static const struct {
    const char *text;
    NameSort sort;
} NAMES[] = {
    {"a", NAME_INTEGER},     {"b", NAME_INTEGER},   {"c", NAME_INTEGER}, {"d", NAME_INTEGER},
    {"abs", NAME_PROCEDURE}, {"f", NAME_PROCEDURE}, {"p", NAME_PROMISE}, {"g", NAME_PROCEDURE},
    {"j", NAME_CLOSURE},     {"s", NAME_STREAM},    {"q", NAME_PROMISE}, {"h", NAME_PROCEDURE},
    {"k", NAME_CLOSURE},
};

enum { NAME_TOTAL = LENGTH(NAMES), INTEGER_NAMES = 4, BUILT_IN = 1 << 4, DEEPEST_BODY = 2 };

typedef unsigned NameSet;

typedef struct {
    NameSet ready;  // defined by now
    NameSet coming; // defined later in a scope around this place
    size_t limit;   // of the names that may be called
    bool is_delayed, has_parameter;
    size_t depth;
} Visible;

typedef struct {
    Text text;
    Random *random;
    unsigned early_percent; // of the uses that run at once
    size_t module_count;
} ScriptWriter;

static void write_integer(ScriptWriter *writer, Visible visible, size_t size);

static bool draws(ScriptWriter *writer, unsigned percent) {
    return random_percent(writer->random, percent);
}

// NAME_TOTAL if the set is empty.
static size_t pick_name(ScriptWriter *writer, NameSet set) {
    size_t picked = NAME_TOTAL;
    for (size_t i = 0, seen = 0; i < NAME_TOTAL; i++) {
        picked = (set >> i & 1) && random_below(writer->random, ++seen) == 0 ? i : picked;
    }
    return picked;
}

static NameSet pick_names(ScriptWriter *writer, NameSet among, size_t most) {
    NameSet set = 0;
    for (size_t count = 1 + random_below(writer->random, most); count > 0; count--) {
        set |= 1U << pick_name(writer, among);
    }
    return set & among;
}

static void write_names(ScriptWriter *writer, NameSet set) {
    for (size_t i = 0; i < NAME_TOTAL; i++) {
        text_format(&writer->text, set >> i & 1 ? " %s" : "%.0s", NAMES[i].text);
    }
}

// Writes the text, with a new integer expression for each $.
static void write_around(ScriptWriter *writer, const char *text, Visible visible, size_t size) {
    for (; *text; text++) {
        if (*text == '$') {
            write_integer(writer, visible, size / 2);
        } else {
            text_add_char(&writer->text, *text);
        }
    }
}

static void write_value(ScriptWriter *writer, size_t name, Visible visible) {
    Visible later = visible;
    later.limit = name;
    later.is_delayed = true;
    Visible inside = later;
    inside.has_parameter = true;
    const char *own = NAMES[name].text;
    switch (NAMES[name].sort) {
    case NAME_INTEGER:
        write_integer(writer, visible, 4);
        break;
    case NAME_PROCEDURE:
        write_around(writer,
                     draws(writer, 40) ? "(lambda (x) (if (odd? x) $ $))" : "(lambda (x) $)",
                     inside, 8);
        break;
    case NAME_CLOSURE:
        write_around(writer, draws(writer, 50) ? "(cons $ " : "((lambda (u v) (cons u v)) $ ",
                     visible, 4);
        write_around(writer, "(lambda (x) $))", inside, 6);
        break;
    case NAME_PROMISE:
        write_around(writer, "(delay $)", later, 6);
        break;
    case NAME_STREAM:
        write_around(writer, "(cons $ ", visible, 2);
        write_around(writer,
                     format_string(writer->text.arena, "(delay (cons (+ (car %s) $) (delay %s))))",
                                   own, own),
                     later, 4);
        break;
    }
}

// In any order. Each is (define name value), or without the keyword a binding of a letrec.
static Visible write_definitions(ScriptWriter *writer, NameSet set, const char *keyword,
                                 Visible visible) {
    visible.ready &= ~set;
    visible.coming |= set;
    while (set) {
        size_t name = pick_name(writer, set);
        text_format(&writer->text, " (%s%s ", keyword, NAMES[name].text);
        write_value(writer, name, visible);
        text_add(&writer->text, ")");
        set &= ~(1U << name);
        visible.ready |= 1U << name;
    }
    return visible;
}

static NameSet callable(Visible visible) {
    return (1U << visible.limit) - 1;
}

static Visible write_module(ScriptWriter *writer, Visible visible, NameSet *exported) {
    NameSet defined = pick_names(writer, callable(visible), 4);
    *exported = pick_names(writer, defined, 3);
    bool is_named = draws(writer, 40);
    size_t number = writer->module_count++;
    text_format(&writer->text, is_named ? " (module m%zu (" : " (module (", number);
    write_names(writer, *exported);
    text_add(&writer->text, ")");
    visible.depth++;
    write_definitions(writer, defined, "define ", visible);
    visible.depth--;
    text_format(&writer->text, is_named ? ") (import m%zu)" : ")", number);
    visible.ready |= *exported;
    return visible;
}

static void write_body(ScriptWriter *writer, Visible visible, size_t size) {
    static const char *const starts[] = {"(let ()", "(let ()", "(let ()", "(letrec* (",
                                         "(letrec ("};
    size_t kind = random_below(writer->random, LENGTH(starts));
    NameSet taken = 0;
    visible.depth++;
    text_add(&writer->text, starts[kind]);
    if (kind == 0) {
        visible = write_module(writer, visible, &taken);
    }
    visible = write_definitions(writer, pick_names(writer, callable(visible), 5) & ~taken,
                                kind < 3 ? "define " : "", visible);
    write_around(writer, kind < 3 ? " (+ $ $))" : ") (+ $ $))", visible, 2 * size);
}

static void write_integer(ScriptWriter *writer, Visible visible, size_t size) {
    static const char *const uses[][2] = {
        [NAME_INTEGER] = {"%s", "%s"},
        [NAME_PROCEDURE] = {"(%s $)", "(apply %s (list $))"},
        [NAME_CLOSURE] = {"((cdr %s) $)", "(car %s)"},
        [NAME_PROMISE] = {"(force %s)", "(force %s)"},
        [NAME_STREAM] = {"(car (force (cdr %s)))", "(car (force (cdr (force (cdr %s)))))"},
    };
    bool looks_ahead =
        draws(writer, visible.is_delayed ? 10 * writer->early_percent : writer->early_percent);
    NameSet set = (visible.ready | (looks_ahead ? visible.coming : 0)) &
                  (size > 0 ? callable(visible) : (1U << INTEGER_NAMES) - 1);
    size_t name = pick_name(writer, set);
    if (size > 1 && visible.depth < DEEPEST_BODY && draws(writer, 15)) {
        write_body(writer, visible, size);
    } else if (size > 1 && draws(writer, 35)) {
        // The operands of `-` have no order, but only a failure could show that.
        write_around(writer, draws(writer, 80) ? "(- $ $)" : "(if (< $ 3) $ $)", visible, size);
    } else if (name < NAME_TOTAL && draws(writer, 85)) {
        const char *use = uses[NAMES[name].sort][draws(writer, 25)];
        write_around(writer, format_string(writer->text.arena, use, NAMES[name].text), visible,
                     size);
    } else if (visible.has_parameter && draws(writer, 60)) {
        text_add(&writer->text, "x");
    } else {
        text_format(&writer->text, "%d", (int)random_below(writer->random, 14) - 4);
    }
}

// A library runs at a moment that systems choose, so this one cannot fail. Its one export is an
// integer or a procedure under another name.
static NameSet write_library(ScriptWriter *writer) {
    uint64_t number = random_next(writer->random);
    bool is_integer = draws(writer, 50);
    const char *inner = is_integer ? "a" : "f";
    size_t outer = is_integer          ? random_below(writer->random, INTEGER_NAMES)
                   : draws(writer, 50) ? 7
                                       : 11;
    text_format(&writer->text,
                " (library (l%ju) (export (rename (%s e))) (import (rename (rnrs) (+ plus)) "
                "(prefix (only (rnrs) *) r:)) (define b %d) (define a (plus b 1)) "
                "(define (f x) (r:* a x))) (import (rename (prefix (l%ju) l:) (l:e %s)))",
                (uintmax_t)number, inner, (int)(number % 9), (uintmax_t)number, NAMES[outer].text);
    return 1U << outer;
}

const char *generate_scheme_script(Arena *arena, Random *random, size_t form_count) {
    static const char *const outputs[] = {" (display $)", " (write (list \"\\\"\" $ 'x))",
                                          " (let ((v $)) (display (cons \"v=\" v)))",
                                          " (when (< $ 4) (display \"<\") (display $))",
                                          " (do ((i 0 (+ i 1))) ((= i 2)) (display (+ i $)))"};
    ScriptWriter writer = {
        {.arena = arena}, random, .early_percent = (unsigned)random_below(random, 6)};
    Visible visible = {.ready = BUILT_IN, .limit = NAME_TOTAL};
    visible.coming = pick_names(&writer, callable(visible), form_count);
    for (NameSet left = visible.coming; form_count > 0 || left; form_count -= form_count > 0) {
        NameSet taken = 0;
        if (draws(&writer, 10)) {
            visible = write_module(&writer, visible, &taken);
        } else if (draws(&writer, 4)) {
            visible.ready |= write_library(&writer);
        } else if (draws(&writer, 50)) {
            size_t name = pick_name(&writer, left && draws(&writer, 85) ? left : visible.coming);
            text_format(&writer.text, " (define %s ", NAMES[name].text);
            write_value(&writer, name, visible);
            text_add(&writer.text, ")");
            visible.ready |= 1U << name;
            left &= ~(1U << name);
        } else {
            write_around(&writer, outputs[random_below(random, LENGTH(outputs))], visible, 8);
            text_add(&writer.text, " (display \" \")");
        }
    }
    write_around(&writer, " (display $)", visible, 8);
    return text_string(&writer.text);
}
