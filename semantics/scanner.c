#include "semantics/scanner.h"

#include <string.h>

#include "core/constant.h"
#include "support/guard.h"

static const char *rest(const Scanner *scanner) {
    return scanner->source->text + scanner->at;
}

static void skip_blanks(Scanner *scanner) {
    scanner->at += strspn(rest(scanner), " \t\n");
    while (*rest(scanner) == '#') {
        scanner->at += strcspn(rest(scanner), "\n");
        scanner->at += strspn(rest(scanner), " \t\n");
    }
}

void scanner_refuse(Scanner *scanner, const char *message) {
    if (scanner->failed) {
        return;
    }
    skip_blanks(scanner);
    size_t size = 0;
    source_character(scanner->source, scanner->at, &size);
    Span span = {scanner->source, (uint32_t)scanner->at, (uint32_t)size};
    *scanner->error = (Diagnostic){.span = span, .message = message};
    scanner->failed = true;
}

bool scanner_sees(Scanner *scanner, const char *token) {
    skip_blanks(scanner);
    return !scanner->failed && has_prefix(rest(scanner), token);
}

bool scanner_accept(Scanner *scanner, const char *token) {
    bool seen = scanner_sees(scanner, token);
    scanner->at += seen ? strlen(token) : 0;
    return seen;
}

bool scanner_accept_arrow(Scanner *scanner) {
    return scanner_accept(scanner, "->") || scanner_accept(scanner, "→");
}

bool scanner_accept_integer(Scanner *scanner, Integer *integer) {
    size_t sign = scanner_sees(scanner, "-");
    size_t digits = strspn(rest(scanner) + sign, "0123456789");
    if (scanner->failed || digits == 0) {
        return false;
    }
    if (!integer_parse(scanner->arena, rest(scanner), sign + digits, integer)) {
        scanner_refuse(scanner, "this integer is too large");
        return false;
    }
    scanner->at += sign + digits;
    return true;
}

const char *scanner_accept_atom(Scanner *scanner) {
    if (!scanner_accept(scanner, "'")) {
        return NULL;
    }
    const char *name = rest(scanner);
    size_t length = atom_name_length(name);
    if (length == 0) {
        scanner_refuse(scanner, "expected the name of an atom");
        return NULL;
    }
    scanner->at += length;
    return arena_string(scanner->arena, name, length);
}

void scanner_expect(Scanner *scanner, const char *token, const char *message) {
    if (!scanner_accept(scanner, token)) {
        scanner_refuse(scanner, message);
    }
}

void scanner_expect_arrow(Scanner *scanner) {
    if (!scanner_accept_arrow(scanner)) {
        scanner_refuse(scanner, "expected '->' and the output for this input");
    }
}

void scanner_descend(Scanner *scanner) {
    guard_check_stack();
    if (++scanner->nesting > SOURCE_MAX_NESTING) {
        scanner_refuse(
            scanner, format_string(scanner->arena, "nested more than %d deep", SOURCE_MAX_NESTING));
    }
}

void scanner_ascend(Scanner *scanner) {
    scanner->nesting--;
}

bool scanner_finish(Scanner *scanner) {
    skip_blanks(scanner);
    if (scanner->at < scanner->source->length) {
        scanner_refuse(scanner, "expected the end of the element");
    }
    return !scanner->failed;
}
