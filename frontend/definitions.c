#include "frontend/definitions.h"

#include "core/scope.h"
#include "frontend/lam/parser.h"
#include "frontend/lam/passes.h"
#include "support/guard.h"

typedef VECTOR(const Binder *) BinderList;

struct Definitions {
    Arena *arena;
    BinderList binders;            // oldest first
    VECTOR(const Term *) bindings; // likewise: `let` nodes, whose bodies mean nothing
    Map typed;                     // the Variables that System F phrases defined
};

typedef struct Pending {
    BinderList binders;
    const Term *chain; // its own bindings, around a tuple
} Pending;

// One phrase on its way through the reader.
typedef struct {
    const Definitions *definitions;
    const Source *source;
    ExpressionOptions options;
    Syntax *syntax;
    Program program;
    Pending *pending;
    PhraseKind kind;
} Reading;

Definitions *definitions_new(Arena *arena) {
    Definitions *definitions = NEW(arena, Definitions);
    definitions->arena = arena;
    return definitions;
}

// The place of the first body that is not a binding.
static Syntax **chain_end(Syntax **syntax) {
    while ((*syntax)->kind == SYNTAX_LET || (*syntax)->kind == SYNTAX_LETREC) {
        syntax = (*syntax)->kind == SYNTAX_LET ? &(*syntax)->let.body : &(*syntax)->letrec.body;
    }
    return syntax;
}

static void classify(Reader *reader, void *data) {
    Reading *reading = data;
    Parser parser = parser_start(reader, reading->source);
    if (!parser_at(&parser, TOKEN_END)) {
        parser.missing_body = NEW(reader->scratch, Syntax);
        Syntax *syntax = parse_whole_program(&parser);
        bool is_definition = *chain_end(&syntax) == parser.missing_body;
        reading->kind = is_definition ? PHRASE_DEFINITION : PHRASE_EXPRESSION;
    }
}

// Whether an error is at the end of the text, or at a comment that runs to there.
static bool ran_out_of_text(Span error) {
    return error.length == 0 || has_prefix(error.source->text + error.start, "(*");
}

PhraseKind phrase_kind(const Source *source) {
    Arena *scratch = arena_new();
    Reading reading = {.source = source, .kind = PHRASE_EMPTY};
    Diagnostic error;
    if (!reader_run(scratch, &error, classify, &reading)) {
        reading.kind = ran_out_of_text(error.span) ? PHRASE_UNFINISHED : PHRASE_MALFORMED;
    }
    arena_free(scratch);
    return reading.kind;
}

// Why the phrase must have a type, or NULL if it need not.
static const char *reason_to_check(Reader *reader, const Reading *reading, Span first_type) {
    if (first_type.source) {
        return typecheck_reason(reader, first_type);
    }
    Variables used = term_free_variables(reader->scratch, reading->program.term);
    for (size_t i = 0; i < used.count; i++) {
        if (map_get(&reading->definitions->typed, used.items[i])) {
            return format_string(reader->arena, "using '%s' makes this a System F program",
                                 used.items[i]->name);
        }
    }
    return reading->options.require_type ? "only System F programs have types" : NULL;
}

static void elaborate(Reader *reader, Reading *reading, Span first_type) {
    const BinderList *outer = &reading->definitions->binders;
    resolve_names(reader, reading->syntax, (Binders){outer->count, outer->items},
                  reading->options.allow_free);
    reading->program.term = lower_syntax(reader->arena, reading->syntax);
    const char *reason = reason_to_check(reader, reading, first_type);
    if (reason) {
        reading->program.type = typecheck(reader, reading->syntax, reason);
    }
}

static void add_free_variables(Arena *scratch, Map *set, const Term *term) {
    Variables used = term_free_variables(scratch, term);
    for (size_t i = 0; i < used.count; i++) {
        map_put(scratch, set, used.items[i], set);
    }
}

// Crosses the binding's variables off the set, and says whether any was in it.
static bool supplies(Arena *scratch, Map *needed, const Term *binding) {
    Variables bound = term_binders(binding);
    bool any = false;
    for (size_t i = 0; i < bound.count; i++) {
        if (map_get(needed, bound.items[i])) {
            map_put(scratch, needed, bound.items[i], NULL);
            any = true;
        }
    }
    return any;
}

static const Term *with_body(Arena *arena, const Term *binding, const Term *body) {
    return term_with_child(arena, binding, term_child_count(binding) - 1, body);
}

// Puts the definitions that a term uses around it.
static const Term *enclose(Reader *reader, const Definitions *definitions, const Term *term) {
    Map needed = {0};
    add_free_variables(reader->scratch, &needed, term);
    for (size_t i = definitions->bindings.count; i-- > 0;) {
        const Term *binding = definitions->bindings.items[i];
        if (supplies(reader->scratch, &needed, binding)) {
            add_free_variables(reader->scratch, &needed, binding);
            term = with_body(reader->arena, binding, term);
        }
    }
    return term;
}

static void read_expression(Reader *reader, void *data) {
    Reading *reading = data;
    Parser parser = parser_start(reader, reading->source);
    reading->syntax = parse_whole_program(&parser);
    elaborate(reader, reading, parser.first_type);
    reading->program.term = enclose(reader, reading->definitions, reading->program.term);
}

bool definitions_read_expression(Arena *arena, const Definitions *definitions, const Source *source,
                                 ExpressionOptions options, Program *program, Diagnostic *error) {
    Reading reading = {.definitions = definitions, .source = source, .options = options};
    bool succeeded = reader_run(arena, error, read_expression, &reading);
    *program = reading.program;
    return succeeded;
}

static void collect_pattern(Arena *arena, BinderList *binders, const Pattern *pattern) {
    guard_check_stack();
    if (pattern->kind == PATTERN_NAME) {
        PUSH(arena, binders, pattern->binder);
    } else if (pattern->kind == PATTERN_TYPED) {
        collect_pattern(arena, binders, pattern->typed.pattern);
    }
    for (size_t i = 0; pattern->kind == PATTERN_TUPLE && i < pattern->tuple.count; i++) {
        collect_pattern(arena, binders, pattern->tuple.items[i]);
    }
}

static BinderList collect_chain(Arena *arena, const Syntax *syntax, const Syntax *end) {
    BinderList binders = {0};
    while (syntax != end) {
        if (syntax->kind == SYNTAX_LET) {
            collect_pattern(arena, &binders, syntax->let.pattern);
        }
        for (size_t i = 0; syntax->kind == SYNTAX_LETREC && i < syntax->letrec.count; i++) {
            PUSH(arena, &binders, syntax->letrec.items[i].binder);
        }
        syntax = syntax->kind == SYNTAX_LET ? syntax->let.body : syntax->letrec.body;
    }
    return binders;
}

// let main = value in body
static Syntax *bind_main(Reader *reader, Syntax *value, Syntax *body) {
    Pattern *pattern = NEW(reader->scratch, Pattern);
    *pattern = (Pattern){PATTERN_NAME, value->span, .binder = NEW(reader->scratch, Binder)};
    pattern->binder->variable = variable_new(reader->arena, "main");
    Syntax *let = NEW(reader->scratch, Syntax);
    *let = (Syntax){SYNTAX_LET, value->span, .let = {pattern, value, body}};
    return let;
}

static Syntax tuple_of(Arena *arena, Span span, const BinderList *binders) {
    Syntax **items = NEW_ARRAY(arena, Syntax *, binders->count);
    for (size_t i = 0; i < binders->count; i++) {
        items[i] = NEW(arena, Syntax);
        *items[i] = (Syntax){SYNTAX_VARIABLE, span, .variable = binders->items[i]};
    }
    return (Syntax){SYNTAX_TUPLE, span, .tuple = {.count = binders->count, .items = items}};
}

static void give_types(Reader *reader, void *syntax) {
    typecheck(reader, syntax, NULL);
}

static void read_definition(Reader *reader, void *data) {
    Reading *reading = data;
    Parser parser = parser_start(reader, reading->source);
    Syntax *body = parser.missing_body = NEW(reader->scratch, Syntax);
    reading->syntax = parse_whole_program(&parser);
    Syntax **end = chain_end(&reading->syntax);
    if (*end != body) {
        *end = bind_main(reader, *end, body);
    }
    BinderList binders = collect_chain(reader->arena, reading->syntax, body);
    *body = tuple_of(reader->scratch, reading->syntax->span, &binders);
    elaborate(reader, reading, parser.first_type);
    if (!reading->program.type) {
        // If this works, as for `let n = 1`, typed phrases can use the names too.
        reader_run(reader->arena, &(Diagnostic){0}, give_types, reading->syntax);
    }
    for (size_t i = 0; i < binders.count; i++) {
        binders.items[i] = arena_copy(reader->arena, binders.items[i], 1, sizeof(Binder));
    }
    *reading->pending = (Pending){binders, reading->program.term};
    reading->program.term = enclose(reader, reading->definitions, reading->program.term);
}

bool definitions_read(Arena *arena, const Definitions *definitions, const Source *source,
                      Definition *definition, Diagnostic *error) {
    Pending *pending = NEW(arena, Pending);
    Reading reading = {.definitions = definitions, .source = source, .pending = pending};
    if (!reader_run(arena, error, read_definition, &reading)) {
        return false;
    }
    const Variable **names = NEW_ARRAY(arena, const Variable *, pending->binders.count);
    for (size_t i = 0; i < pending->binders.count; i++) {
        names[i] = pending->binders.items[i]->variable;
    }
    *definition = (Definition){{pending->binders.count, names}, reading.program, pending};
    return true;
}

void definitions_add(Definitions *definitions, const Definition *definition,
                     const Term *const *known) {
    Arena *arena = definitions->arena;
    const Term *nothing = term_tuple(arena, NO_SPAN, 0, NULL);
    for (const Term *term = definition->pending->chain; term->kind != TERM_TUPLE;
         term = term_child(term, term_child_count(term) - 1)) {
        PUSH(arena, &definitions->bindings, with_body(arena, term, nothing));
    }
    for (size_t i = 0; i < definition->names.count; i++) {
        const Variable *name = definition->names.items[i];
        PUSH(arena, &definitions->binders, definition->pending->binders.items[i]);
        map_put(arena, &definitions->typed, name, definition->values.type);
        if (known && known[i]) {
            PUSH(arena, &definitions->bindings, term_let(arena, NO_SPAN, name, known[i], nothing));
        }
    }
}
