// e = name | e e | (e) | \name… . e | \name e | let name = e; … in e
#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "frontend/lazy/syntax.h"
#include "support/suggest.h"
#include "support/vector.h"

enum { GREEK_LAMBDA = 0x3BB };

// A token of punctuation is its own character.
enum { WORD_END = 0, WORD_NAME = 256, WORD_LET, WORD_IN };

typedef struct {
    int kind;
    Span span;
} LazyToken;

typedef struct {
    const char *text;
    size_t level;   // of its nearest binder, counted from 1; 0 if it has none
    LazyNode *free; // what it means without one
} Spelling;

typedef struct {
    Spelling *spelling;
    Span span;
    size_t hidden_level;
    bool is_read;
    LazyNode *value; // of a definition
    bool is_recursive;
} LazyBinder;

typedef struct {
    LazyBuilder *builder;
    Reader *reader;
    const Source *source;
    bool allow_free;
    LazyToken next;
    Span previous;
    Map spellings;
    VECTOR(LazyBinder) scope;
} LazyParser;

// The size in bytes of the character at the offset if a name may have it, or else 0.
static size_t name_character(const Source *source, size_t offset) {
    unsigned char byte = (unsigned char)source->text[offset];
    if (byte < 0x80) {
        return isalnum(byte) || byte == '_' || byte == '\'';
    }
    size_t size = 0;
    uint32_t character = source_character(source, offset, &size);
    char category = utf8proc_category_string((int32_t)character)[0];
    return character != GREEK_LAMBDA && strchr("LMN", category) ? size : 0;
}

static size_t skip_space(const char *text, size_t at) {
    for (;;) {
        if (text[at] == '#' || (text[at] == '-' && text[at + 1] == '-')) {
            at += strcspn(text + at, "\n");
        } else if (isspace((unsigned char)text[at])) {
            at++;
        } else {
            return at;
        }
    }
}

static LazyToken token_after(LazyParser *parser, Span previous) {
    const Source *source = parser->source;
    size_t start = skip_space(source->text, previous.start + previous.length), end = start;
    for (size_t size = 0; (size = name_character(source, end)) > 0;) {
        end += size;
    }
    Span span = {source, (uint32_t)start, (uint32_t)(end - start)};
    if (end > start) {
        bool is_let = span.length == 3 && memcmp(source->text + start, "let", 3) == 0;
        bool is_in = span.length == 2 && memcmp(source->text + start, "in", 2) == 0;
        return (LazyToken){is_let ? WORD_LET : is_in ? WORD_IN : WORD_NAME, span};
    }
    if (start == source->length) {
        return (LazyToken){WORD_END, {source, previous.start + previous.length, 0}};
    }
    size_t size = 0;
    uint32_t character = source_character(source, start, &size);
    span.length = (uint32_t)size;
    character = character == GREEK_LAMBDA ? '\\' : character;
    if (character >= 0x80 || !strchr("\\.()=;", (int)character)) {
        reader_fail(parser->reader, span, "a lazy program has only names, lambdas, calls and 'let'",
                    "unexpected character %s",
                    character < 0x80 && isgraph((int)character)
                        ? reader_quote(parser->reader, span)
                        : format_string(parser->reader->arena, "U+%04X", character));
    }
    return (LazyToken){(int)character, span};
}

static Span advance(LazyParser *parser) {
    parser->previous = parser->next.span;
    parser->next = token_after(parser, parser->previous);
    return parser->previous;
}

static bool accept(LazyParser *parser, int kind) {
    if (parser->next.kind != kind) {
        return false;
    }
    advance(parser);
    return true;
}

static _Noreturn void fail_expecting(LazyParser *parser, const char *wanted) {
    LazyToken found = parser->next;
    reader_fail(parser->reader, found.span, NULL, "expected %s, but found %s", wanted,
                found.kind == WORD_END ? "the end of the text"
                                       : reader_quote(parser->reader, found.span));
}

static Span expect(LazyParser *parser, int kind, const char *wanted) {
    if (parser->next.kind != kind) {
        fail_expecting(parser, wanted);
    }
    return advance(parser);
}

static Spelling *spelling_of(LazyParser *parser, Span span) {
    const char *text = parser->source->text + span.start;
    Spelling *spelling = map_get_bytes(&parser->spellings, text, span.length);
    if (!spelling) {
        spelling = NEW(parser->reader->scratch, Spelling);
        spelling->text = arena_string(parser->reader->arena, text, span.length);
        map_put_bytes(parser->reader->scratch, &parser->spellings, text, span.length, spelling);
    }
    return spelling;
}

static void bind(LazyParser *parser, const char *wanted) {
    Span span = expect(parser, WORD_NAME, wanted);
    Spelling *spelling = spelling_of(parser, span);
    PUSH(parser->reader->scratch, &parser->scope,
         (LazyBinder){.spelling = spelling, .span = span, .hidden_level = spelling->level});
    spelling->level = parser->scope.count;
}

// Wraps the body in the binders past the first `count`, and ends their scope.
static LazyNode *unbind(LazyParser *parser, size_t count, Span start, LazyNode *body) {
    while (parser->scope.count > count) {
        LazyBinder binder = POP(&parser->scope);
        binder.spelling->level = binder.hidden_level;
        Span from = parser->scope.count == count ? start : binder.span;
        LazyNode node = {.kind = LAZY_LAMBDA,
                         .left = body,
                         .name = binder.spelling->text,
                         .span = span_join(from, parser->previous)};
        if (binder.value) {
            node.kind = binder.is_recursive ? LAZY_LETREC : LAZY_LET;
            node.left = binder.value;
            node.right = body;
        }
        body = lazy_node(parser->builder, node);
    }
    return body;
}

static LazyNode *parse_variable(LazyParser *parser) {
    Span span = advance(parser);
    Spelling *spelling = spelling_of(parser, span);
    if (spelling->level > 0) {
        parser->scope.items[spelling->level - 1].is_read = true;
        uint32_t index = (uint32_t)(parser->scope.count - spelling->level);
        return lazy_node(parser->builder,
                         (LazyNode){.kind = LAZY_BOUND, .index = index, .span = span});
    }
    if (!parser->allow_free && parser->next.kind == '=') {
        reader_fail(parser->reader, span, "definitions follow 'let', with ';' between them",
                    "a definition cannot start here");
    }
    if (!parser->allow_free) {
        Suggestion suggestion = {.wanted = spelling->text};
        for (size_t i = parser->scope.count; i-- > 0;) {
            suggestion_offer(&suggestion, parser->scope.items[i].spelling->text);
        }
        reader_fail(parser->reader, span, reader_suggest(parser->reader, suggestion.best, NULL),
                    "%s is not defined", reader_quote(parser->reader, span));
    }
    if (!spelling->free) {
        spelling->free = lazy_node(
            parser->builder, (LazyNode){.kind = LAZY_FREE,
                                        .free = variable_new(parser->reader->arena, spelling->text),
                                        .span = span});
    }
    return spelling->free;
}

static LazyNode *parse_expression(LazyParser *parser, size_t depth);

static bool names_reach_a_dot(LazyParser *parser) {
    LazyToken token = parser->next;
    while (token.kind == WORD_NAME) {
        token = token_after(parser, token.span);
    }
    return token.kind == '.';
}

static LazyNode *parse_lambda(LazyParser *parser, size_t depth) {
    size_t outer = parser->scope.count;
    Span start = advance(parser);
    bind(parser, "the name of a parameter");
    if (names_reach_a_dot(parser)) {
        while (!accept(parser, '.')) {
            bind(parser, "the name of a parameter");
        }
    }
    LazyNode *body = parse_expression(parser, depth + parser->scope.count - outer);
    return unbind(parser, outer, start, body);
}

static LazyNode *parse_let(LazyParser *parser, size_t depth) {
    size_t outer = parser->scope.count;
    Span start = advance(parser);
    while (parser->next.kind != WORD_IN) {
        bind(parser, "a definition or 'in'");
        expect(parser, '=', "'='");
        LazyNode *value = parse_expression(parser, ++depth);
        LAST(&parser->scope).value = value;
        LAST(&parser->scope).is_recursive = LAST(&parser->scope).is_read;
        if (!accept(parser, ';')) {
            break;
        }
    }
    expect(parser, WORD_IN, "';' or 'in'");
    return unbind(parser, outer, start, parse_expression(parser, depth + 1));
}

// NULL if none starts here.
static LazyNode *parse_operand(LazyParser *parser, size_t depth) {
    int kind = parser->next.kind;
    if (accept(parser, '(')) {
        LazyNode *inner = parse_expression(parser, depth + 1);
        expect(parser, ')', "')'");
        return inner;
    }
    return kind == WORD_NAME  ? parse_variable(parser)
           : kind == '\\'     ? parse_lambda(parser, depth)
           : kind == WORD_LET ? parse_let(parser, depth)
                              : NULL;
}

static LazyNode *parse_expression(LazyParser *parser, size_t depth) {
    Span start = parser->next.span;
    reader_check_depth(parser->reader, start, depth);
    LazyNode *function = parse_operand(parser, depth);
    if (!function) {
        fail_expecting(parser, "an expression");
    }
    for (LazyNode *argument = NULL; (argument = parse_operand(parser, depth));) {
        reader_check_depth(parser->reader, parser->previous, ++depth);
        function =
            lazy_node(parser->builder, (LazyNode){.kind = LAZY_APPLY,
                                                  .left = function,
                                                  .right = argument,
                                                  .span = span_join(start, parser->previous)});
    }
    return function;
}

LazyNode *lazy_parse_text(Reader *reader, LazyBuilder *builder, const Source *source,
                          bool allow_free) {
    LazyParser parser = {
        .builder = builder, .reader = reader, .source = source, .allow_free = allow_free};
    advance(&parser);
    LazyNode *root = parse_expression(&parser, 0);
    expect(&parser, WORD_END, "the end of the program");
    return root;
}

typedef struct {
    const Source *source;
    bool is_file;
    Phrases phrases;
} Splitting;

static bool at_definition(LazyParser *parser) {
    return parser->next.kind == WORD_NAME && token_after(parser, parser->next.span).kind == '=';
}

// `name = e; …`, up to an `in` or the end of the text.
static void split_definitions(LazyParser *parser, Phrases *phrases) {
    Arena *arena = parser->reader->arena;
    do {
        Span name = expect(parser, WORD_NAME, "a definition");
        expect(parser, '=', "'='");
        parse_expression(parser, 0);
        PUSH(arena, &phrases->list,
             (Phrase){span_join(name, parser->previous), "let ", "\nin\n",
                      spelling_of(parser, name)->text});
    } while (accept(parser, ';') && parser->next.kind == WORD_NAME);
}

// A definition may leave out its `let` as well as its `in`.
static void split_text(Reader *reader, void *data) {
    Splitting *splitting = data;
    Phrases *phrases = &splitting->phrases;
    LazyParser parser = {.builder = &(LazyBuilder){.arena = reader->scratch},
                         .reader = reader,
                         .source = splitting->source,
                         .allow_free = true};
    advance(&parser);
    Span start = parser.next.span;
    bool lacks_let = at_definition(&parser), has_body = parser.next.kind != WORD_END;
    for (bool is_bare = lacks_let; has_body && (is_bare || accept(&parser, WORD_LET));
         is_bare = false) {
        if (parser.next.kind != WORD_IN) {
            split_definitions(&parser, phrases);
        }
        has_body = parser.next.kind != WORD_END;
        if (has_body) {
            expect(&parser, WORD_IN, "';' or 'in'");
        }
    }
    if (!has_body) {
        return;
    }
    Span body = parser.next.span;
    parse_expression(&parser, 0);
    expect(&parser, WORD_END, "the end of the program");
    // The body may use a `main` of the file's own, which a definition of that name would hide.
    Phrase as_main = {span_join(body, parser.previous),
                      "let main'' = ", "\nin let main = main''\nin\n", "main"};
    Phrase whole = {span_join(start, parser.previous), lacks_let ? "let " : "", "", NULL};
    phrases->list.count = splitting->is_file ? phrases->list.count : 0;
    PUSH(reader->arena, &phrases->list, splitting->is_file ? as_main : whole);
}

Phrases lazy_split(Arena *arena, const Source *source, bool is_file) {
    Splitting splitting = {.source = source, .is_file = is_file};
    Diagnostic error = {0};
    return reader_run(arena, &error, split_text, &splitting)
               ? splitting.phrases
               : (Phrases){.error = error, .is_unfinished = error.span.length == 0};
}
