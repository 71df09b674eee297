// A term of a type is a template whose holes are filled in turn. In a template,
//
//     $T       is a term of the type T, written as in a builtin's signature
//     %T       binds a variable of that type, up to the parenthesis that closes its lambda
//     ?T       is a term that the template tests, and = is that term again
//     !        makes the uses of that term likely, up to the parenthesis that closes the branch
//     <name>   is a builtin with its forces
//     #i       is a literal integer, and #b and #d are literal bytes and Data
//
// Two more type letters are used here: FAB is a function from A to B, and DA is a delayed A. The
// variables x and y stand for what the wanted type makes them, or else for random types.
#include "fuzz/uplc/uplc.h"

#include <string.h>

#include "frontend/uplc/syntax.h"
#include "support/guard.h"

typedef struct {
    const char *type, *text;
    unsigned weight;
    Forms forms; // that it needs
} UplcTemplate;

static const UplcTemplate LEAVES[] = {
    {"i", "(con integer #i)", 8, 0},
    {"b", "(con bytestring #b)", 8, 0},
    {"s", "(con string \"\")", 4, 0},
    {"s", "(con string \"no\")", 4, 0},
    {"u", "(con unit ())", 8, 0},
    {"t", "(con bool True)", 4, 0},
    {"t", "(con bool False)", 4, 0},
    {"d", "(con data (#d))", 4, 0},
    {"Li", "(con (list integer) [])", 4, 0},
    {"Li", "(con (list integer) [#i, #i])", 4, 0},
    {"Ld", "(con (list data) [])", 4, 0},
    {"Ld", "(con (list data) [#d, #d])", 4, 0},
    {"LPdd", "(con (list (pair data data)) [])", 4, 0},
    {"LPdd", "(con (list (pair data data)) [(#d, #d)])", 4, 0},
    {"Pdd", "(con (pair data data) (#d, #d))", 8, 0},
    {"PiLd", "(con (pair integer (list data)) (#i, [#d]))", 8, 0},
    {"Fxy", "(lam %x $y)", 8, 0},
    {"Dx", "(delay $x)", 8, 0},
    {"x", "(error)", 2, FORM_WRONG},
};

// The leaves that a variable or a tested term brings, by its type. They carry the inputs
// everywhere, and they can fail.
static const struct {
    const char *type;
    UplcTemplate leaf;
} USES[] = {
    {"d", {"i", "[<unIData> %s]", 8, 0}},
    {"d", {"b", "[<unBData> %s]", 8, 0}},
    {"d", {"Ld", "[<unListData> %s]", 8, 0}},
    {"d", {"LPdd", "[<unMapData> %s]", 8, 0}},
    {"d", {"PiLd", "[<unConstrData> %s]", 8, 0}},
    {"d", {"d", "[<headList> [<sndPair> [<unConstrData> %s]]]", 4, 0}},
    {"d", {"t", "[<lessThanInteger> [<unIData> %s] (con integer #i)]", 5, FORM_COMPARE}},
    {"d", {"t", "[<equalsData> %s (con data (#d))]", 5, FORM_COMPARE}},
    {"Ld", {"d", "[<headList> %s]", 6, 0}},
    {"Ld", {"Ld", "[<tailList> %s]", 4, 0}},
    {"Ld", {"i", "[<unIData> [<headList> %s]]", 2, 0}},
    {"i", {"i", "[<divideInteger> $i %s]", 2, FORM_DIVIDE}},
    {"i", {"i", "[<quotientInteger> $i %s]", 1, FORM_DIVIDE}},
    {"i", {"i", "[<remainderInteger> $i %s]", 1, FORM_DIVIDE}},
    {"i", {"i", "[<modInteger> $i %s]", 1, FORM_DIVIDE}},
    {"b", {"i", "[<indexByteString> %s (con integer #i)]", 4, 0}},
};

// Beside these, each builtin is a template. Most are shapes that compilers emit.
static const UplcTemplate BRANCHES[] = {
    {"Fxy", "(lam %x $y)", 300, 0},
    {"Dx", "(delay $x)", 300, 0},
    {"x", "[(lam %y $x) $y]", 30, FORM_LET},
    {"x", "[(lam %y (lam %d $x)) $y $d]", 4, FORM_LET},
    {"x", "[(lam %Fyx $x) $Fyx]", 8, FORM_LET},
    {"x", "[(lam %Dx $x) $Dx]", 8, FORM_LET | FORM_THUNK},
    {"x", "[(lam %Dx $x) (delay [(lam %y $x) $y])]", 3, FORM_LET | FORM_THUNK},
    {"x", "[<ifThenElse> $t $x $x]", 15, FORM_IF},
    {"x", "[$Fyx $y]", 3, 0},
    {"x", "(force $Dx)", 4, FORM_THUNK},
    {"x", "(force [<ifThenElse> $t (delay $x) (delay $x)])", 30, FORM_IF | FORM_THUNK},
    {"x", "(force [<ifThenElse> $t (delay $x) (delay (error))])", 5,
     FORM_IF | FORM_THUNK | FORM_WRONG},
    {"x", "[<ifThenElse> $t (lam %u $x) (lam %u $x) (con unit ())]", 4, FORM_IF},
    {"x", "(force [<chooseData> $d $Dx $Dx $Dx $Dx $Dx])", 1, FORM_IF | FORM_THUNK},
    {"x", "[(lam if (force [if $t (delay $x) (delay $x)])) <ifThenElse>]", 2,
     FORM_IF | FORM_THUNK | FORM_LET},
    {"x", "(case (constr 0 $y $i) (lam %y (lam %i $x)))", 3, FORM_TUPLE},
    {"x", "(case (constr 1 $y) $x (lam %y $x))", 2, FORM_TUPLE},
    {"x", "(case [<ifThenElse> $t (constr 0 $y) (constr 1)] (lam %y $x) $x)", 4,
     FORM_TUPLE | FORM_IF},
    {"x", "(case $t $x $x)", 2, FORM_TUPLE | FORM_IS},
    {"x", "(case $i $x $x $x)", 1, FORM_TUPLE | FORM_IS},
    {"x", "(case $Ld (lam %d (lam %Ld $x)) $x)", 2, FORM_TUPLE | FORM_IS},
    {"x",
     "[(lam fold [fold fold $Ld]) (lam fold (lam items (force [<chooseList> items (delay $x) "
     "(delay [(lam %d (lam %x $x)) [<headList> items] [fold fold [<tailList> items]]])])))]",
     2, FORM_REC | FORM_THUNK | FORM_IF},
    {"x", "[(lam loop [loop loop]) (lam loop (force [<ifThenElse> $t (delay [loop loop]) $Dx]))]",
     1, FORM_LOOP | FORM_REC | FORM_THUNK | FORM_IF},
    {"x", "(force [<trace> $s (delay $x)])", 2, FORM_THUNK},
    {"d", "[<headList> $Ld]", 10, 0},
    {"d", "[<fstPair> $Pdd]", 3, 0},
    {"d", "[<sndPair> $Pdd]", 3, 0},
    {"i", "[<fstPair> $PiLd]", 6, 0},
    {"Ld", "[<sndPair> $PiLd]", 6, 0},
    {"t", "[<nullList> $Ld]", 6, 0},

    // A test that keeps a builtin from failing.
    {"x", "(force [<chooseList> ?Ld (delay $x) (delay !$x)])", 6, FORM_IF | FORM_THUNK},
    {"x", "(force [<ifThenElse> [<nullList> ?Ld] (delay $x) (delay !$x)])", 4,
     FORM_IF | FORM_THUNK},
    {"x", "(force [<ifThenElse> [<equalsInteger> ?i (con integer 0)] (delay $x) (delay !$x)])", 6,
     FORM_IF | FORM_THUNK | FORM_COMPARE},
    {"x", "(force [<ifThenElse> [<lessThanInteger> (con integer 0) ?i] (delay !$x) (delay $x)])", 4,
     FORM_IF | FORM_THUNK | FORM_COMPARE},
    {"x",
     "(force [<ifThenElse> [<lessThanInteger> (con integer #i) [<lengthOfByteString> ?b]] "
     "(delay !$x) (delay $x)])",
     3, FORM_IF | FORM_THUNK | FORM_COMPARE},
    {"x", "(force [<chooseData> ?d (delay !$x) (delay !$x) (delay !$x) (delay !$x) (delay !$x)])",
     4, FORM_IF | FORM_THUNK},

    // A builtin on what its inverse gave, which invites an optimizer to cancel the two.
    {"d", "[<iData> [<unIData> $d]]", 3, 0},
    {"d", "[<bData> [<unBData> $d]]", 3, 0},
    {"d", "[<listData> [<unListData> $d]]", 2, 0},
    {"d", "[<mapData> [<unMapData> $d]]", 2, 0},
    {"d", "[<constrData> [<fstPair> ?PiLd] [<sndPair> =]]", 3, 0},
    {"b", "[<encodeUtf8> [<decodeUtf8> $b]]", 3, 0},
    {"Ld", "[<mkCons> [<headList> ?Ld] [<tailList> =]]", 3, 0},
};

// Each has a leaf. The earlier ones come up more.
static const char *const TYPES[] = {"i",    "d",    "t",   "b", "Ld", "u",
                                    "PiLd", "LPdd", "Pdd", "s", "Li"};

static const char *const INTEGERS[] = {"0", "1", "0", "1", "2", "2", "3", "7", "255", "256"};
static const char *const NEGATIVE_INTEGERS[] = {"-1", "-2", "-3", "-7"};
static const char *const BIG_INTEGERS[] = {"2147483648", "9223372036854775807",
                                           "9223372036854775808", "18446744073709551616"};
static const char *const BYTES[] = {"#", "#00", "#61", "#ff", "#0102", "#c3a9ff"};
static const char *const DATA[] = {"I #i",        "I #i",          "B #b",
                                   "Constr 0 []", "Constr 1 [#d]", "Constr 0 [I #i, B #b]",
                                   "List []",     "List [#d]",     "Map [(B #b, #d)]"};

enum {
    BUILTIN_WEIGHT = 6,
    VARIABLE_WEIGHT = 16,
    CALL_WEIGHT = 150,
    MOST_ARGUMENTS = 3,
    GUARDED_FACTOR = 8,
    LONGEST_REPEAT = 200,
    LITERALS_PERCENT = 25,
    REPEAT_PERCENT = 15,
    NESTED_CALL_PERCENT = 50,
};

typedef struct {
    Arena *arena;
    Random *random;
    Forms forms;
    Text text;
    VECTOR(UplcTemplate) leaves, branches; // those of the variables in scope come last
    VECTOR(UplcTemplate) earlier;          // terms whose variables are still in scope
    size_t names;
    bool wants_literals; // for all the holes of a template, so that an optimizer can fold it
} UplcGenerator;

// A lambda or a guarded branch that is open, and what there was before it.
typedef struct {
    size_t depth, leaves, branches, earlier;
} OpenScope;

// What x and y stand for, or NULL.
typedef struct {
    const char *types[2];
} TypeBindings;

#define PICK(generator, array) (array)[random_below((generator)->random, LENGTH(array))]

static size_t type_length(const char *type) {
    size_t length = 0;
    for (size_t missing = 1; missing > 0; length++) {
        missing += strchr("PF", type[length]) ? 2 : strchr("LAD", type[length]) ? 1 : 0;
        missing--;
    }
    return length;
}

static bool is_variable(char letter) {
    return letter == 'x' || letter == 'y';
}

static bool match(const char *pattern, const char *type, TypeBindings *bindings) {
    for (size_t i = 0, length = type_length(pattern); i < length; i++) {
        if (is_variable(pattern[i])) {
            bindings->types[pattern[i] - 'x'] = type;
            type += type_length(type);
        } else if (pattern[i] != *type++) {
            return false;
        }
    }
    return true;
}

static const char *draw_type(UplcGenerator *generator) {
    return TYPES[random_below(generator->random,
                              1 + random_below(generator->random, LENGTH(TYPES)))];
}

static const char *instantiate(UplcGenerator *generator, const char *pattern,
                               TypeBindings *bindings) {
    Text type = {.arena = generator->arena};
    for (size_t i = 0, length = type_length(pattern); i < length; i++) {
        if (!is_variable(pattern[i])) {
            text_add_char(&type, pattern[i]);
            continue;
        }
        const char **bound = &bindings->types[pattern[i] - 'x'];
        *bound = *bound ? *bound : draw_type(generator);
        text_add_bytes(&type, *bound, type_length(*bound));
    }
    return text_string(&type);
}

// A list or a pair can be made only if it has a leaf.
static bool can_make(const char *type) {
    if (*type == 'F' || *type == 'D') {
        return can_make(type + 1) && (*type == 'D' || can_make(type + 1 + type_length(type + 1)));
    }
    bool found = false;
    for (size_t i = 0; i < LENGTH(TYPES); i++) {
        found |= has_prefix(type, TYPES[i]);
    }
    return found;
}

// Binds the variables that the result leaves open.
static bool can_fill(UplcGenerator *generator, const char *text, TypeBindings *bindings) {
    bool all = true;
    for (; all && (text = strpbrk(text, "$?")); text++) {
        all = can_make(instantiate(generator, text + 1, bindings));
    }
    return all;
}

typedef struct {
    const char *type;
    bool wants_call;  // of a builtin, and no `let` or branch that would hide it from a rewrite
    const char *text; // of the template that leads so far
    TypeBindings bindings;
    size_t total_weight;
} TemplateDraw;

static void offer(UplcGenerator *generator, TemplateDraw *draw, const UplcTemplate *templates,
                  size_t count) {
    for (size_t i = 0; i < count; i++) {
        const UplcTemplate *template = &templates[i];
        TypeBindings bindings = {0};
        if ((template->forms & ~generator->forms) == 0 &&
            !(draw->wants_call && is_variable(*template->type)) &&
            match(template->type, draw->type, &bindings) &&
            can_fill(generator, template->text, &bindings)) {
            draw->total_weight += template->weight;
            if (random_below(generator->random, draw->total_weight) < template->weight) {
                draw->text = template->text;
                draw->bindings = bindings;
            }
        }
    }
}

static void add_uses(UplcGenerator *generator, const char *type, const char *term,
                     unsigned factor) {
    for (size_t i = 0; i < LENGTH(USES); i++) {
        if (strcmp(USES[i].type, type) == 0) {
            UplcTemplate use = USES[i].leaf;
            use.text = format_string(generator->arena, use.text, term);
            use.weight *= factor;
            PUSH(generator->arena, &generator->leaves, use);
        }
    }
}

static void bind(UplcGenerator *generator, const char *type) {
    Arena *arena = generator->arena;
    const char *name = format_string(arena, "v%zu", ++generator->names);
    text_add(&generator->text, name);
    PUSH(arena, &generator->leaves, (UplcTemplate){type, name, VARIABLE_WEIGHT, 0});
    if (*type == 'F') {
        int length = (int)type_length(type + 1);
        const char *call = format_string(arena, "[%s $%.*s]", name, length, type + 1);
        PUSH(arena, &generator->branches, (UplcTemplate){type + 1 + length, call, CALL_WEIGHT, 0});
    } else if (*type == 'D') {
        const char *force = format_string(arena, "(force %s)", name);
        PUSH(arena, &generator->leaves, (UplcTemplate){type + 1, force, VARIABLE_WEIGHT, 0});
    }
    add_uses(generator, type, name, 1);
}

static const char *draw_literal(UplcGenerator *generator, char type) {
    if (type != 'i') {
        return type == 'b' ? PICK(generator, BYTES) : PICK(generator, DATA);
    }
    if (generator->forms & FORM_BIG && random_percent(generator->random, 4)) {
        return PICK(generator, BIG_INTEGERS);
    }
    return generator->forms & FORM_NEGATIVE && random_percent(generator->random, 30)
               ? PICK(generator, NEGATIVE_INTEGERS)
               : PICK(generator, INTEGERS);
}

static void add_builtin(UplcGenerator *generator, const char *name, size_t length) {
    const UplcBuiltin *builtin = uplc_builtin_named(arena_string(generator->arena, name, length));
    for (size_t i = 0; i < builtin->forces; i++) {
        text_add(&generator->text, "(force ");
    }
    text_format(&generator->text, "(builtin %s)", builtin->name);
    text_repeat(&generator->text, ')', builtin->forces);
}

static UplcTemplate add_term(UplcGenerator *generator, TemplateDraw draw, size_t size);

static OpenScope open_scope(const UplcGenerator *generator, size_t depth) {
    return (OpenScope){depth, generator->leaves.count, generator->branches.count,
                       generator->earlier.count};
}

static void close_scope(UplcGenerator *generator, OpenScope scope) {
    generator->leaves.count = scope.leaves;
    generator->branches.count = scope.branches;
    generator->earlier.count = scope.earlier;
}

// The holes share `size` at random.
static void fill(UplcGenerator *generator, const char *text, TypeBindings bindings, size_t size) {
    size_t holes = 0, depth = 0;
    for (const char *hole = text; (hole = strpbrk(hole, "$?")); hole++) {
        holes++;
    }
    bool is_call = has_prefix(text, "[<");
    UplcTemplate tested = {"", "", 0, 0};
    VECTOR(OpenScope) scopes = {0};
    for (; *text; text++) {
        if (*text == '$' || *text == '?') {
            size_t share = holes > 1 ? random_below(generator->random, 1 + 2 * size / holes) : size;
            holes--;
            size -= share;
            TemplateDraw draw = {
                instantiate(generator, text + 1, &bindings),
                .wants_call = is_call && random_percent(generator->random, NESTED_CALL_PERCENT)};
            UplcTemplate added = add_term(generator, draw, share);
            tested = *text == '?' ? added : tested;
            text += type_length(text + 1);
        } else if (*text == '=') {
            text_add(&generator->text, tested.text);
        } else if (*text == '!') {
            PUSH(generator->arena, &scopes, open_scope(generator, depth));
            add_uses(generator, tested.type, tested.text, GUARDED_FACTOR);
        } else if (*text == '%') {
            PUSH(generator->arena, &scopes, open_scope(generator, depth));
            bind(generator, instantiate(generator, text + 1, &bindings));
            text += type_length(text + 1);
        } else if (*text == '<') {
            add_builtin(generator, text + 1, strcspn(text + 1, ">"));
            text = strchr(text, '>');
        } else if (*text == '#' && text[1] && strchr("ibd", text[1])) {
            fill(generator, draw_literal(generator, *++text), bindings, 0);
        } else {
            text_add_char(&generator->text, *text);
            if (*text == ')' && scopes.count > 0 && LAST(&scopes).depth == depth) {
                close_scope(generator, POP(&scopes));
            }
            depth += (size_t)(*text == '(') - (*text == ')');
        }
    }
}

// Many rewrites need the same term twice: x - x, equal branches, a common subexpression.
static const UplcTemplate *draw_repeat(UplcGenerator *generator, const char *type) {
    if (!random_percent(generator->random, REPEAT_PERCENT)) {
        return NULL;
    }
    for (size_t i = generator->earlier.count; i-- > 0;) {
        const UplcTemplate *term = &generator->earlier.items[i];
        if (strcmp(term->type, type) == 0 && strlen(term->text) <= LONGEST_REPEAT &&
            random_percent(generator->random, 75)) {
            return term;
        }
    }
    return NULL;
}

// Gives the term's type and text.
static UplcTemplate add_term(UplcGenerator *generator, TemplateDraw draw, size_t size) {
    guard_check_stack();
    const UplcTemplate *repeat = size <= 1 ? draw_repeat(generator, draw.type) : NULL;
    if (repeat) {
        text_add(&generator->text, repeat->text);
        return *repeat;
    }
    if (size > 0) {
        offer(generator, &draw, BRANCHES, LENGTH(BRANCHES));
        offer(generator, &draw, generator->branches.items, generator->branches.count);
        generator->wants_literals =
            size == 1 && random_percent(generator->random, LITERALS_PERCENT);
    }
    if (!draw.text) {
        draw.wants_call = false;
        offer(generator, &draw, LEAVES, LENGTH(LEAVES));
        offer(generator, &draw, generator->leaves.items,
              generator->wants_literals ? 0 : generator->leaves.count);
    }
    size_t start = generator->text.length;
    fill(generator, draw.text, draw.bindings, size - (size > 0));
    generator->wants_literals &= size == 0;
    UplcTemplate term = {draw.type,
                         .text = arena_string(generator->arena, generator->text.bytes + start,
                                              generator->text.length - start)};
    PUSH(generator->arena, &generator->earlier, term);
    return term;
}

// The builtins after the first batch are not in every compiler.
static Forms forms_of_builtin(const UplcBuiltin *builtin) {
    const char *name = builtin->name;
    bool divides = strstr("divideInteger quotientInteger remainderInteger modInteger", name);
    bool compares = has_prefix(name, "equals") || has_prefix(name, "lessThan");
    bool chooses = has_prefix(name, "choose") || strcmp(name, "ifThenElse") == 0;
    return (divides ? FORM_DIVIDE : 0) | (compares ? FORM_COMPARE : 0) | (chooses ? FORM_IF : 0) |
           (builtin > uplc_builtin_named("mkNilPairData") ? FORM_PRIMITIVE : 0);
}

static UplcTemplate template_of_builtin(Arena *arena, const UplcBuiltin *builtin) {
    Text text = {.arena = arena};
    text_format(&text, "[<%s>", builtin->name);
    const char *type = builtin->signature;
    for (size_t i = 0; i < builtin->arity; i++, type += type_length(type) + 1) {
        text_format(&text, " $%.*s", (int)type_length(type), type);
    }
    text_add_char(&text, ']');
    // A random signature is never valid, and a polymorphic builtin is offered for every type.
    bool is_rare = has_prefix(builtin->name, "verify") || is_variable(*type);
    bool is_arithmetic = has_prefix(builtin->signature, "i i ") && builtin->arity == 2;
    return (UplcTemplate){type, text_string(&text),
                          is_rare         ? 1
                          : is_arithmetic ? 3 * BUILTIN_WEIGHT
                                          : BUILTIN_WEIGHT,
                          forms_of_builtin(builtin)};
}

const char *generate_uplc(Arena *arena, Random *random, GenerateOptions options) {
    UplcGenerator generator = {arena, random, options.forms, .text.arena = arena};
    for (size_t tag = 0; uplc_builtin_at(tag); tag++) {
        PUSH(arena, &generator.branches, template_of_builtin(arena, uplc_builtin_at(tag)));
    }
    size_t arguments = options.kind == PROGRAM_DATA
                           ? 0
                           : 1 + random_below(random, 1 + random_below(random, MOST_ARGUMENTS));
    Text script = {.arena = arena};
    for (size_t i = 0; i < arguments; i++) {
        text_add(&script, "(lam %d ");
    }
    text_add(&script, "$x");
    text_repeat(&script, ')', arguments);
    // A size counts the nodes of .lam, of which a template is about three.
    fill(&generator, text_string(&script), (TypeBindings){0}, options.size / 3);
    return text_string(&generator.text);
}
