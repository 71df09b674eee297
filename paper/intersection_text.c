// Intersection types as text.
#include "paper/intersection.h"
#include "semantics/scanner.h"
#include "support/guard.h"

typedef struct {
    Scanner scanner;
    bool any_intersection;
} Reader;

static const Intersection *read_type(Reader *reader);

// simple = integer | "top" | "(" type ")"
static const Intersection *read_simple(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    Intersection simple = {.kind = INTERSECTION_TOP};
    if (scanner_accept(scanner, "(")) {
        const Intersection *type = read_type(reader);
        scanner_expect(scanner, ")", "expected '&', '->' or ')'");
        return type;
    }
    if (scanner_accept_integer(scanner, &simple.integer)) {
        simple.kind = INTERSECTION_INTEGER;
    } else if (!scanner_accept(scanner, "top") && !scanner_accept(scanner, "⊤")) {
        scanner_refuse(scanner, "expected a type, such as 3, top or (3 -> 4) & (0 -> 1)");
    }
    return intersection_new(scanner->arena, simple);
}

static void check_conjunct(Reader *reader, const Intersection *type, size_t start) {
    if (type->kind == INTERSECTION_INTEGER && !reader->any_intersection) {
        reader->scanner.at = start;
        scanner_refuse(&reader->scanner, "in this model '&' joins only function types, as in "
                                         "(3 -> 4) & (0 -> 1)");
    }
}

// both = simple ("&" simple)*
static const Intersection *read_both(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    size_t start = scanner->at;
    const Intersection *type = read_simple(reader);
    while (scanner_accept(scanner, "&") || scanner_accept(scanner, "∧")) {
        check_conjunct(reader, type, start);
        start = scanner->at;
        const Intersection *next = read_simple(reader);
        check_conjunct(reader, next, start);
        type = intersection_both(scanner->arena, type, next);
    }
    return type;
}

// type = both ["->" type]
static const Intersection *read_type(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    scanner_descend(scanner);
    const Intersection *type = read_both(reader);
    if (scanner_accept_arrow(scanner)) {
        type = intersection_arrow(scanner->arena, type, read_type(reader));
    }
    scanner_ascend(scanner);
    return type;
}

const Intersection *intersection_read(Arena *arena, const Source *source, bool any_intersection,
                                      Diagnostic *error) {
    Reader reader = {{.arena = arena, .source = source, .error = error}, any_intersection};
    const Intersection *type = read_type(&reader);
    return scanner_finish(&reader.scanner) ? type : NULL;
}

void intersection_print_simple(Text *text, const Intersection *type) {
    guard_check_stack();
    if (type->kind == INTERSECTION_INTEGER) {
        integer_print(text, type->integer);
    } else if (type->kind == INTERSECTION_TOP) {
        text_add(text, "top");
    } else {
        text_add_char(text, '(');
        intersection_print(text, type, " & ");
        text_add_char(text, ')');
    }
}

static void print_conjuncts(Text *text, const Intersection *type, const char *separator) {
    guard_check_stack();
    if (type->kind == INTERSECTION_BOTH) {
        print_conjuncts(text, type->left, separator);
        text_add(text, separator);
        print_conjuncts(text, type->right, separator);
    } else {
        intersection_print_simple(text, type);
    }
}

void intersection_print(Text *text, const Intersection *type, const char *separator) {
    for (; type->kind == INTERSECTION_ARROW; type = type->right) {
        intersection_print_simple(text, type->left);
        text_add(text, " -> ");
        separator = " & ";
    }
    print_conjuncts(text, type, separator);
}
