#include "semantics/element_text.h"

#include "semantics/scanner.h"
#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

enum { LARGEST_WITHOUT_NAMES = 1 << 22 };

typedef VECTOR(const Element *) Elements;

// `names` gives the numbers of the parts that are written as names. If it is NULL, the element is
// a result, whose tables and thunks are opaque.
static void print_with(Text *text, const Element *element, const Map *names);

static void print_set(Text *text, const Element *set, const Map *names) {
    bool table = set->kind == ELEMENT_TABLE;
    if (!names) {
        text_add(text, table ? "<fun>" : "<thunk>");
        return;
    }
    text_add(text, table ? "{" : "thunk{");
    for (size_t i = 0; i < element_part_count(set); i++) {
        if (i > 0) {
            text_add(text, table && i % 2 ? " -> " : ", ");
        }
        print_with(text, element_part(set, i), names);
    }
    text_add_char(text, '}');
}

static size_t name_of(const Element *element, const Map *names) {
    return names ? (size_t)map_get(names, element) : 0;
}

// A tuple's last item is printed by the loop, so that a list of any length needs no stack.
static void print_with(Text *text, const Element *element, const Map *names) {
    guard_check_stack();
    size_t open = 0;
    for (; element->kind == ELEMENT_TUPLE && element->count > 1 && !name_of(element, names);
         open++) {
        text_add_char(text, '(');
        for (size_t i = 0; i + 1 < element->count; i++) {
            print_with(text, element->items[i], names);
            text_add(text, ", ");
        }
        element = element->items[element->count - 1];
    }
    if (name_of(element, names)) {
        text_format(text, "$%zu", name_of(element, names));
        text_repeat(text, ')', open);
        return;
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
            print_with(text, element->items[0], names);
        }
        text_add(text, element->count == 1 ? ",)" : ")");
        break;
    case ELEMENT_WRONG:
        text_add(text, "wrong");
        break;
    case ELEMENT_TABLE:
    case ELEMENT_THUNK:
        print_set(text, element, names);
        break;
    }
    text_repeat(text, ')', open);
}

// Counts the uses of each part that has parts, and lists it after those.
static void list_parts(Arena *arena, const Element *element, Map *uses, Elements *parts) {
    guard_check_stack();
    size_t count = (size_t)map_get(uses, element);
    map_put(arena, uses, element, (void *)(count + 1));
    for (size_t i = 0; count == 0 && i < element_part_count(element); i++) {
        list_parts(arena, element_part(element, i), uses, parts);
    }
    if (count == 0 && element->count > 0) {
        PUSH(arena, parts, element);
    }
}

void element_print(Text *text, const Element *element) {
    Map uses = {0}, names = {0};
    Elements parts = {0};
    if (element->size > LARGEST_WITHOUT_NAMES) {
        list_parts(text->arena, element, &uses, &parts);
    }
    for (size_t i = 0; i < parts.count; i++) {
        if ((size_t)map_get(&uses, parts.items[i]) > 1) {
            text_format(text, "let $%zu = ", names.count + 1);
            print_with(text, parts.items[i], &names);
            text_add(text, " in ");
            map_put(text->arena, &names, parts.items[i], (void *)(names.count + 1));
        }
    }
    print_with(text, element, &names);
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
    } else if (element->kind == ELEMENT_THUNK) {
        text_add(text, wording->thunk_text);
    } else if (!is_tuple_of(element, 2)) {
        print_with(text, element, NULL);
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
        print_with(text, element, NULL);
    }
}

static const Element *read_value(Scanner *scanner, const Elements *named);

// result = "wrong" | value
static const Element *read_result(Scanner *scanner, const Elements *named) {
    return scanner_accept(scanner, "wrong") ? element_wrong() : read_value(scanner, named);
}

// tuple = "(" ")" | "(" value ")" | "(" value ",)" | "(" value ("," value)+ ")"
static const Element *read_tuple(Scanner *scanner, const Elements *named) {
    VECTOR(const Element *) items = {0};
    bool comma = true;
    while (comma && !scanner_sees(scanner, ")")) {
        PUSH(scanner->arena, &items, read_value(scanner, named));
        comma = scanner_accept(scanner, ",");
    }
    scanner_expect(scanner, ")", "expected ',' or ')'");
    return items.count == 1 && !comma ? items.items[0]
                                      : element_tuple(scanner->arena, items.count, items.items);
}

// table = "{" [value "->" result ("," value "->" result)*] "}"
static const Element *read_table(Scanner *scanner, const Elements *named) {
    VECTOR(Entry) entries = {0};
    for (bool more = true; more && !scanner_sees(scanner, "}");) {
        const Element *input = read_value(scanner, named);
        scanner_expect_arrow(scanner);
        PUSH(scanner->arena, &entries, (Entry){input, read_result(scanner, named)});
        more = scanner_accept(scanner, ",");
    }
    scanner_expect(scanner, "}", "expected ',' or '}'");
    return element_table(scanner->arena, entries.count, entries.items);
}

// thunk = "thunk" "{" [result ("," result)*] "}"
static const Element *read_thunk(Scanner *scanner, const Elements *named) {
    VECTOR(const Element *) members = {0};
    scanner_expect(scanner, "{", "expected '{' after 'thunk'");
    for (bool more = true; more && !scanner_sees(scanner, "}");) {
        PUSH(scanner->arena, &members, read_result(scanner, named));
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

// name = "$" integer
static const Element *read_name(Scanner *scanner, const Elements *named) {
    Integer integer;
    int64_t number = 0;
    if (scanner_accept_integer(scanner, &integer) && integer_to_int64(integer, &number) &&
        number >= 1 && (size_t)number <= named->count) {
        return named->items[number - 1];
    }
    scanner_refuse(scanner, "no 'let' has defined this name");
    return element_wrong();
}

// value = tuple | table | thunk | name | simple
static const Element *read_value(Scanner *scanner, const Elements *named) {
    scanner_descend(scanner);
    const Element *element = scanner_accept(scanner, "(")       ? read_tuple(scanner, named)
                             : scanner_accept(scanner, "{")     ? read_table(scanner, named)
                             : scanner_accept(scanner, "thunk") ? read_thunk(scanner, named)
                             : scanner_accept(scanner, "$")     ? read_name(scanner, named)
                                                                : read_simple(scanner);
    scanner_ascend(scanner);
    return element;
}

// element = ("let" name "=" value "in")* result, where the names count from $1
const Element *element_read(Arena *arena, const Source *source, Diagnostic *error) {
    Scanner scanner = {.arena = arena, .source = source, .error = error};
    Elements named = {0};
    while (scanner_accept(&scanner, "let")) {
        const char *name = format_string(arena, "$%zu", named.count + 1);
        scanner_expect(&scanner, name, format_string(arena, "expected '%s'", name));
        scanner_expect(&scanner, "=", "expected '='");
        const Element *part = read_value(&scanner, &named);
        PUSH(arena, &named, part);
        scanner_expect(&scanner, "in", "expected 'in'");
    }
    const Element *element = read_result(&scanner, &named);
    return scanner_finish(&scanner) ? element : NULL;
}
