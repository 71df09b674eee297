// From tokens to data.

#include "frontend/scheme/syntax/token.h"
#include "support/guard.h"
#include "support/vector.h"

typedef struct {
    DatumScanner scanner;
    VECTOR(const Datum *) items; // of the lists that are open
    size_t depth;
    Span last; // of the token that was taken last
} Parser;

static const Datum *parse_datum(Parser *parser);

static void take(Parser *parser) {
    parser->last = parser->scanner.next.span;
    scanner_advance(&parser->scanner);
}

static void descend(Parser *parser) {
    guard_check_stack();
    if (++parser->depth > SOURCE_MAX_NESTING) {
        reader_fail(parser->scanner.reader, parser->scanner.next.span, NULL,
                    "nested more than %d deep", SOURCE_MAX_NESTING);
    }
}

// The next token's kind, past any #; comments. In `#; #; a b`, both data are comments.
static LexemeKind peek(Parser *parser) {
    while (parser->scanner.next.kind == LEXEME_DATUM_COMMENT) {
        take(parser);
        parse_datum(parser);
    }
    return parser->scanner.next.kind;
}

static void close_list(Parser *parser, Span open, char closer) {
    DatumScanner *scanner = &parser->scanner;
    if (peek(parser) == LEXEME_END) {
        reader_fail(scanner->reader, open, NULL, "this list is never closed by '%c'", closer);
    }
    if (scanner->next.kind != LEXEME_CLOSE || scanner->next.closer != closer) {
        Position position = span_position(open);
        reader_fail(scanner->reader, scanner->next.span, NULL,
                    "expected '%c' to close the list at %zu:%zu", closer, position.line,
                    position.column);
    }
    take(parser);
}

static bool at_item(Parser *parser) {
    LexemeKind kind = peek(parser);
    return kind != LEXEME_END && kind != LEXEME_CLOSE && kind != LEXEME_DOT;
}

// list = "(" datum* ")" | "(" datum+ "." datum ")"
// Pushes the items and returns the tail. A list after the dot adds its items to the same run.
static const Datum *parse_items(Parser *parser) {
    Span open = parser->scanner.next.span;
    char closer = parser->scanner.next.closer;
    const Datum *tail = NULL;
    take(parser);
    size_t first = parser->items.count;
    while (at_item(parser)) {
        PUSH(parser->scanner.arena, &parser->items, parse_datum(parser));
    }
    if (peek(parser) == LEXEME_DOT && parser->items.count > first) {
        take(parser);
        descend(parser);
        tail = peek(parser) == LEXEME_OPEN ? parse_items(parser) : parse_datum(parser);
        parser->depth--;
    }
    close_list(parser, open, closer);
    return tail;
}

static const Datum *pop_list(Parser *parser, Span start, size_t first, const Datum *tail) {
    Arena *arena = parser->scanner.arena;
    size_t count = parser->items.count - first;
    const Datum **items = NEW_ARRAY(arena, const Datum *, count);
    for (size_t i = count; i-- > 0;) {
        items[i] = POP(&parser->items);
    }
    return datum_list(arena, span_join(start, parser->last), count, items, tail);
}

// prefixed = ("'" | "`" | "," | ",@" | "#" | …) datum
static const Datum *parse_prefixed(Parser *parser) {
    Arena *arena = parser->scanner.arena;
    Lexeme prefix = parser->scanner.next;
    take(parser);
    const Datum *operand = parse_datum(parser);
    if (prefix.kind == LEXEME_FOREIGN_PREFIX) {
        Span span = span_join(prefix.span, parser->last);
        return datum_new(arena, (Datum){DATUM_FOREIGN, span, .what = prefix.name});
    }
    PUSH(arena, &parser->items, datum_symbol(arena, prefix.span, prefix.name));
    PUSH(arena, &parser->items, operand);
    return pop_list(parser, prefix.span, parser->items.count - 2, NULL);
}

static _Noreturn void refuse_token(Parser *parser) {
    Reader *reader = parser->scanner.reader;
    Span span = parser->scanner.next.span;
    if (parser->scanner.next.kind == LEXEME_END) {
        reader_fail(reader, parser->last, NULL, "the file ends where a datum should follow this");
    }
    reader_fail(reader, span, NULL, "unexpected '%c'", span.source->text[span.start]);
}

// datum = leaf | list | prefixed
static const Datum *parse_datum(Parser *parser) {
    descend(parser);
    const Datum *datum = NULL;
    if (!at_item(parser)) {
        refuse_token(parser);
    } else if (parser->scanner.next.kind == LEXEME_LEAF) {
        datum = parser->scanner.next.leaf;
        take(parser);
    } else if (parser->scanner.next.kind == LEXEME_OPEN) {
        Span start = parser->scanner.next.span;
        size_t first = parser->items.count;
        datum = pop_list(parser, start, first, parse_items(parser));
    } else {
        datum = parse_prefixed(parser);
    }
    parser->depth--;
    return datum;
}

// Chez ends a file at #!eof. Any other unknown directive may change how the rest is read.
static bool at_form(Parser *parser) {
    if (peek(parser) != LEXEME_LEAF) {
        return peek(parser) != LEXEME_END;
    }
    Span span = parser->scanner.next.span;
    bool is_directive = has_prefix(span.source->text + span.start, "#!");
    if (is_directive && !datum_is_spelled(parser->scanner.next.leaf, "#!eof")) {
        reader_fail(parser->scanner.reader, span, NULL,
                    "this directive is not one of standard Scheme");
    }
    return !is_directive;
}

static void parse_forms(Reader *reader, void *data) {
    Parser *parser = data;
    parser->scanner.reader = reader;
    scanner_advance(&parser->scanner);
    while (at_form(parser)) {
        PUSH(reader->arena, &parser->items, parse_datum(parser));
    }
}

const Datum *datum_read(Arena *arena, const Source *source, Diagnostic *error) {
    source = source_unnormalized(arena, source); // a symbol or a string is exactly its characters
    Span start = {.source = source};
    Parser parser = {.scanner = {.arena = arena, .source = source}, .last = start};
    return reader_run(arena, error, parse_forms, &parser) ? pop_list(&parser, start, 0, NULL)
                                                          : NULL;
}
