// Each model's own syntax for its elements.
#include "paper/intersection.h"
#include "paper/model.h"
#include "semantics/element_text.h"
#include "semantics/scanner.h"
#include "support/guard.h"
#include "support/vector.h"

// A table of more nodes than this gets rows of its own, even as an output.
enum { LARGEST_ON_ONE_LINE = 24 };

typedef VECTOR(const Element *) Elements;
typedef VECTOR(const char *) Strings;

static const Element *read_entry(Scanner *scanner, Model model);

// set = "{" [entry ("," entry)*] "}"
static const Element *read_set(Scanner *scanner, Model model) {
    Elements members = {0};
    scanner_expect(
        scanner, "{",
        model == MODEL_PLOTKIN
            ? "expected an integer or an entry between two sets, such as {3} -> {4}"
            : "expected an integer or an entry that starts with a set, such as {3} -> 4");
    for (bool more = true; more && !scanner_sees(scanner, "}");) {
        PUSH(scanner->arena, &members, read_entry(scanner, model));
        more = scanner_accept(scanner, ",");
    }
    scanner_expect(scanner, "}", "expected ',' or '}'");
    return element_thunk(scanner->arena, members.count, members.items);
}

// entry = integer | "(" entry ")" | set "->" set (Plotkin) | set "->" entry (Engeler)
static const Element *read_entry(Scanner *scanner, Model model) {
    const Element *element = element_wrong();
    Integer integer;
    scanner_descend(scanner);
    if (scanner_accept_integer(scanner, &integer)) {
        element = element_integer(scanner->arena, integer);
    } else if (scanner_accept(scanner, "(")) {
        element = read_entry(scanner, model);
        scanner_expect(scanner, ")", "expected ')'");
    } else if (!scanner->failed) {
        const Element *input = read_set(scanner, model);
        scanner_expect_arrow(scanner);
        element = element_entry(scanner->arena, input,
                                (model == MODEL_PLOTKIN ? read_set : read_entry)(scanner, model));
    }
    scanner_ascend(scanner);
    return element;
}

static const Element *conjuncts_of(Arena *arena, const Intersection *type);

// A → (B ∧ C) has the conjuncts A → B and A → C.
static void add_conjuncts(Arena *arena, const Intersection *type, Elements *conjuncts) {
    guard_check_stack();
    if (type->kind == INTERSECTION_BOTH) {
        add_conjuncts(arena, type->left, conjuncts);
        add_conjuncts(arena, type->right, conjuncts);
    } else if (type->kind == INTERSECTION_ARROW) {
        const Element *input = conjuncts_of(arena, type->left);
        size_t first = conjuncts->count;
        add_conjuncts(arena, type->right, conjuncts);
        for (size_t i = first; i < conjuncts->count; i++) {
            conjuncts->items[i] = element_entry(arena, input, conjuncts->items[i]);
        }
    } else {
        PUSH(arena, conjuncts, eltof(arena, type));
    }
}

static const Element *conjuncts_of(Arena *arena, const Intersection *type) {
    Elements conjuncts = {0};
    add_conjuncts(arena, type, &conjuncts);
    return element_thunk(arena, conjuncts.count, conjuncts.items);
}

const Element *model_read(Arena *arena, Model model, const Source *source, Diagnostic *error) {
    if (model == MODEL_TABLES) {
        return element_read(arena, source, error);
    }
    if (model == MODEL_TYPES || model == MODEL_COPPO) {
        const Intersection *type = intersection_read(arena, source, model == MODEL_COPPO, error);
        return type ? (model == MODEL_COPPO ? conjuncts_of : eltof)(arena, type) : NULL;
    }
    Scanner scanner = {.arena = arena, .source = source, .error = error};
    const Element *element = read_entry(&scanner, model);
    return scanner_finish(&scanner) ? element : NULL;
}

static void print_table_rows(Text *text, const Element *element, size_t indent) {
    guard_check_stack();
    bool small = indent > 0 && element->size <= LARGEST_ON_ONE_LINE;
    if (element->kind != ELEMENT_TABLE || element->count == 0 || small) {
        element_print(text, element);
        return;
    }
    for (size_t i = 0; i < element->count; i++) {
        text_add(text, i == 0 ? "{\n" : ",\n");
        text_repeat(text, ' ', indent + 2);
        element_print(text, element->entries[i].input);
        text_add(text, " -> ");
        print_table_rows(text, element->entries[i].output, indent + 2);
    }
    text_add_char(text, '\n');
    text_repeat(text, ' ', indent);
    text_add_char(text, '}');
}

// typof, where a thunk is the intersection of its members.
static const Intersection *coppo_type(Arena *arena, const Element *element) {
    guard_check_stack();
    const Intersection *type = NULL;
    for (size_t i = 0; i < element->count; i++) {
        const Intersection *conjunct =
            element->kind == ELEMENT_THUNK
                ? coppo_type(arena, element->items[i])
                : intersection_arrow(arena, coppo_type(arena, element->entries[i].input),
                                     coppo_type(arena, element->entries[i].output));
        type = intersection_both(arena, type, conjunct);
    }
    return type ? type : typof(arena, element);
}

static void print_joined(Text *text, Strings strings, const char *separator) {
    for (size_t i = 0; i < strings.count; i++) {
        text_format(text, "%s%s", i > 0 ? separator : "", strings.items[i]);
    }
}

static void add_entries(Arena *arena, const Element *element, Strings *entries);

static const char *set_string(Arena *arena, const Element *set) {
    Strings members = {0};
    for (size_t i = 0; i < set->count; i++) {
        add_entries(arena, set->items[i], &members);
    }
    Text text = {.arena = arena};
    print_joined(&text, members, ", ");
    return format_string(arena, "{%s}", text_string(&text));
}

static void add_entries(Arena *arena, const Element *element, Strings *entries) {
    guard_check_stack();
    if (element->kind != ELEMENT_TABLE) {
        PUSH(arena, entries,
             (element->kind == ELEMENT_THUNK ? set_string : element_string)(arena, element));
        return;
    }
    for (const Entry *entry = element->entries; entry < element->entries + element->count;
         entry++) {
        const char *input = set_string(arena, entry->input);
        size_t first = entries->count;
        add_entries(arena, entry->output, entries);
        for (size_t i = first; i < entries->count; i++) {
            entries->items[i] = format_string(arena, "%s -> %s", input, entries->items[i]);
        }
    }
}

void model_print_rows(Text *text, Model model, const Element *element) {
    Arena *arena = text->arena;
    if (model == MODEL_TABLES) {
        print_table_rows(text, element, 0);
    } else if (model == MODEL_TYPES) {
        intersection_print(text, typof(arena, element), " &\n");
    } else if (model != MODEL_COPPO) {
        Strings entries = {0};
        add_entries(arena, element, &entries);
        print_joined(text, entries, "\n");
    } else if (element->count > 0) {
        intersection_print(text, coppo_type(arena, element), " &\n");
    }
}
