#include "semantics/element_text.h"

#include "semantics/scanner.h"
#include "support/guard.h"
#include "support/vector.h"

typedef void Printer(Text *text, const Element *element);

static void print_set(Text *text, const Element *set) {
    bool table = set->kind == ELEMENT_TABLE;
    text_add(text, table ? "{" : "thunk{");
    for (size_t i = 0; i < element_part_count(set); i++) {
        if (i > 0) {
            text_add(text, table && i % 2 ? " -> " : ", ");
        }
        element_print(text, element_part(set, i));
    }
    text_add_char(text, '}');
}

static void print_opaque(Text *text, const Element *set) {
    text_add(text, set->kind == ELEMENT_TABLE ? "<fun>" : "<thunk>");
}

// A tuple's last item is printed by the loop, so that a list of any length needs no stack.
static void print_with(Text *text, const Element *element, Printer *sets) {
    guard_check_stack();
    size_t open = 0;
    for (; element->kind == ELEMENT_TUPLE && element->count > 1; open++) {
        text_add_char(text, '(');
        for (size_t i = 0; i + 1 < element->count; i++) {
            print_with(text, element->items[i], sets);
            text_add(text, ", ");
        }
        element = element->items[element->count - 1];
    }
    switch (element->kind) {
    case ELEMENT_INTEGER:
        integer_print(text, element->integer);
        break;
    case ELEMENT_ATOM:
        text_format(text, "'%s", element->atom);
        break;
    case ELEMENT_TUPLE:
        text_add_char(text, '(');
        if (element->count == 1) {
            print_with(text, element->items[0], sets);
        }
        text_add(text, element->count == 1 ? ",)" : ")");
        break;
    case ELEMENT_WRONG:
        text_add(text, "wrong");
        break;
    case ELEMENT_TABLE:
    case ELEMENT_THUNK:
        sets(text, element);
        break;
    }
    text_repeat(text, ')', open);
}

void element_print(Text *text, const Element *element) {
    print_with(text, element, print_set);
}

const char *element_string(Arena *arena, const Element *element) {
    Text text = {.arena = arena};
    element_print(&text, element);
    return text_string(&text);
}

static bool is_tuple_of(const Element *element, size_t count) {
    return element->kind == ELEMENT_TUPLE && element->count == count;
}

static void print_lists(Text *text, const Element *element, const Wording *wording) {
    guard_check_stack();
    if (element->kind == ELEMENT_ATOM) {
        text_add(text, wording->atom_text(text->arena, element->atom));
    } else if (element->kind == ELEMENT_TABLE) {
        text_add(text, wording->function_text);
    } else if (!is_tuple_of(element, 2)) {
        print_with(text, element, print_opaque);
    } else {
        for (char before = '('; is_tuple_of(element, 2); before = ' ') {
            text_add_char(text, before);
            print_lists(text, element->items[0], wording);
            element = element->items[1];
        }
        if (!is_tuple_of(element, 0)) {
            text_add(text, " . ");
            print_lists(text, element, wording);
        }
        text_add_char(text, ')');
    }
}

void element_print_result(Text *text, const Element *element, const Language *language) {
    if (language_wording(language)->print_value) {
        language->wording->print_value(text, element);
    } else if (language_wording(language)->writes_lists) {
        print_lists(text, element, language->wording);
    } else {
        print_with(text, element, print_opaque);
    }
}

static const Element *read_value(Scanner *scanner);

// result = "wrong" | value
static const Element *read_result(Scanner *scanner) {
    return scanner_accept(scanner, "wrong") ? element_wrong() : read_value(scanner);
}

// tuple = "(" ")" | "(" value ")" | "(" value ",)" | "(" value ("," value)+ ")"
static const Element *read_tuple(Scanner *scanner) {
    VECTOR(const Element *) items = {0};
    bool comma = true;
    while (comma && !scanner_sees(scanner, ")")) {
        PUSH(scanner->arena, &items, read_value(scanner));
        comma = scanner_accept(scanner, ",");
    }
    scanner_expect(scanner, ")", "expected ',' or ')'");
    return items.count == 1 && !comma ? items.items[0]
                                      : element_tuple(scanner->arena, items.count, items.items);
}

// table = "{" [value "->" result ("," value "->" result)*] "}"
static const Element *read_table(Scanner *scanner) {
    VECTOR(Entry) entries = {0};
    for (bool more = true; more && !scanner_sees(scanner, "}");) {
        const Element *input = read_value(scanner);
        scanner_expect_arrow(scanner);
        PUSH(scanner->arena, &entries, (Entry){input, read_result(scanner)});
        more = scanner_accept(scanner, ",");
    }
    scanner_expect(scanner, "}", "expected ',' or '}'");
    return element_table(scanner->arena, entries.count, entries.items);
}

// thunk = "thunk" "{" [result ("," result)*] "}"
static const Element *read_thunk(Scanner *scanner) {
    VECTOR(const Element *) members = {0};
    scanner_expect(scanner, "{", "expected '{' after 'thunk'");
    for (bool more = true; more && !scanner_sees(scanner, "}");) {
        PUSH(scanner->arena, &members, read_result(scanner));
        more = scanner_accept(scanner, ",");
    }
    scanner_expect(scanner, "}", "expected ',' or '}'");
    return element_thunk(scanner->arena, members.count, members.items);
}

// simple = integer | "'" name
static const Element *read_simple(Scanner *scanner) {
    Integer integer;
    if (scanner_accept_integer(scanner, &integer)) {
        return element_integer(scanner->arena, integer);
    }
    const char *atom = scanner_accept_atom(scanner);
    if (atom) {
        return element_atom(scanner->arena, atom);
    }
    scanner_refuse(scanner,
                   scanner_sees(scanner, "wrong")
                       ? "'wrong' can only be a whole result, an output or a thunk's member"
                       : "expected an element, such as 3, 'a, (1, 2) or {3 -> 4}");
    return element_wrong();
}

// value = tuple | table | thunk | simple
static const Element *read_value(Scanner *scanner) {
    scanner_descend(scanner);
    const Element *element = scanner_accept(scanner, "(")       ? read_tuple(scanner)
                             : scanner_accept(scanner, "{")     ? read_table(scanner)
                             : scanner_accept(scanner, "thunk") ? read_thunk(scanner)
                                                                : read_simple(scanner);
    scanner_ascend(scanner);
    return element;
}

const Element *element_read(Arena *arena, const Source *source, Diagnostic *error) {
    Scanner scanner = {.arena = arena, .source = source, .error = error};
    const Element *element = read_result(&scanner);
    return scanner_finish(&scanner) ? element : NULL;
}
