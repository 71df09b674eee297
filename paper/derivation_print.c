// Derivations as an indented tree, or for Graphviz.
#include <string.h>

#include "frontend/lam/print.h"
#include "paper/derivation.h"
#include "paper/intersection.h"
#include "semantics/element_text.h"
#include "semantics/search.h"
#include "support/guard.h"

enum { LARGEST_UNNAMED = 12, LONGEST_TERM = 48, LARGEST_PRINTED_TERM = 500 };

typedef struct {
    Arena *arena;
    DerivationStyle style;
    Store store; // tells equal elements
    Map names, terms;
    Text legend;
    size_t nodes;
} Printer;

static const char *type_text(Printer *printer, const Element *type, bool nested);

static const char *spell_out(Printer *printer, const Element *type) {
    bool table = type->kind == ELEMENT_TABLE, as_type = printer->style.as_types;
    Text text = {.arena = printer->arena};
    for (size_t i = 0; i < element_part_count(type); i++) {
        const char *between = table && i % 2 ? " -> " : as_type ? ") & (" : ", ";
        text_format(&text, "%s%s", i > 0 ? between : "",
                    type_text(printer, element_part(type, i), true));
    }
    if (as_type || type->kind == ELEMENT_TUPLE) {
        return format_string(printer->arena, "(%s%s)", text_string(&text),
                             !table && type->count == 1 ? "," : "");
    }
    return format_string(printer->arena, "%s{%s}", table ? "" : "thunk", text_string(&text));
}

static const char *name_of(Printer *printer, const Element *type) {
    const Value *identity = store_element(&printer->store, type);
    const char *name = map_get(&printer->names, identity);
    if (!name) {
        const char *definition = spell_out(printer, type);
        name = format_string(printer->arena, "t%zu", printer->names.count + 1);
        map_put(printer->arena, &printer->names, identity, name);
        text_format(&printer->legend, "%s = %s\n", name, definition);
    }
    return name;
}

static const char *type_text(Printer *printer, const Element *type, bool nested) {
    guard_check_stack();
    if (type->size > LARGEST_UNNAMED) {
        return name_of(printer, type);
    }
    Text text = {.arena = printer->arena};
    if (!printer->style.as_types) {
        element_print(&text, type);
    } else if (nested) {
        intersection_print_simple(&text, typof(printer->arena, type));
    } else {
        intersection_print(&text, typof(printer->arena, type), " & ");
    }
    return text_string(&text);
}

// Cuts the text at a space, which never splits a character.
static const char *shorten(Arena *arena, const char *text) {
    size_t length = strcspn(text, "\n");
    if (length <= LONGEST_TERM && !text[length]) {
        return text;
    }
    length = length < LONGEST_TERM ? length : LONGEST_TERM;
    while (length > 0 && text[length] != ' ' && text[length] != '\n') {
        length--;
    }
    return format_string(arena, "%.*s …", (int)length, text);
}

// Printing every large subterm only to cut it short would take quadratic time.
static const char *term_text(Printer *printer, const Term *term) {
    const char *text = map_get(&printer->terms, term);
    if (!text) {
        text = term->size > LARGEST_PRINTED_TERM
                   ? "…"
                   : shorten(printer->arena, term_string(printer->arena, term));
        map_put(printer->arena, &printer->terms, term, text);
    }
    return text;
}

static const char *rule_name(const Derivation *node) {
    static const char *const names[] = {
        [TERM_INTEGER] = "int", [TERM_ATOM] = "atom",   [TERM_VARIABLE] = "var",
        [TERM_LAMBDA] = "abs",  [TERM_APPLY] = "app",   [TERM_PRIMITIVE] = "op",
        [TERM_IF] = "if",       [TERM_IS] = "is",       [TERM_TUPLE] = "tuple",
        [TERM_LET] = "let",     [TERM_UNPACK] = "let",  [TERM_LETREC] = "let rec",
        [TERM_DELAY] = "delay", [TERM_FORCE] = "force", [TERM_WRONG] = "wrong",
    };
    if (node->parameter && node->term->kind == TERM_VARIABLE) {
        return "rec";
    }
    if (node->parameter && node->count != 1) {
        return node->count == 0 ? "top" : "abs, ∧";
    }
    return names[node->term->kind];
}

// What the node adds to Γ for one of its premises, as "x : 3 ⊢ ".
static const char *assumption(Printer *printer, const Derivation *node, size_t premise) {
    Arena *arena = printer->arena;
    if (node->parameter) {
        return format_string(arena, "%s : %s ⊢ ", node->parameter->name,
                             type_text(printer, node->type->entries[premise].input, false));
    }
    Variables variables = term_binders(node->term);
    Text text = {.arena = arena};
    for (size_t i = 0; premise == 1 && i < variables.count; i++) {
        const Element *value = node->premises[0]->type;
        text_format(
            &text, "%s : %s%s", variables.items[i]->name,
            type_text(printer, node->term->kind == TERM_LET ? value : value->items[i], false),
            i + 1 < variables.count ? ", " : " ⊢ ");
    }
    return text_string(&text);
}

static const char *judgement(Printer *printer, const Derivation *node, const char *assumed) {
    return format_string(printer->arena, "%s%s : %s  [%s]", assumed, term_text(printer, node->term),
                         type_text(printer, node->type, false), rule_name(node));
}

static void print_tree(Printer *printer, Text *text, const Derivation *node, const char *assumed,
                       size_t depth) {
    guard_check_stack();
    text_repeat(text, ' ', 2 * depth);
    text_format(text, "%s\n", judgement(printer, node, assumed));
    for (size_t i = 0; i < node->count; i++) {
        print_tree(printer, text, node->premises[i], assumption(printer, node, i), depth + 1);
    }
}

static void print_dot_node(Text *text, const char *name, const char *label) {
    text_format(text, "  %s [label=\"", name);
    for (; *label; label++) {
        text_add(text, strchr("\\\"\n", *label) ? "\\" : "");
        text_add_bytes(text, *label == '\n' ? "l" : label, 1);
    }
    text_add(text, "\"];\n");
}

static const char *print_graph(Printer *printer, Text *text, const Derivation *node,
                               const char *assumed) {
    guard_check_stack();
    const char *name = format_string(printer->arena, "n%zu", printer->nodes++);
    print_dot_node(text, name, judgement(printer, node, assumed));
    for (size_t i = 0; i < node->count; i++) {
        const char *premise =
            print_graph(printer, text, node->premises[i], assumption(printer, node, i));
        text_format(text, "  %s -> %s;\n", name, premise);
    }
    return name;
}

void derivation_print(Text *text, const Derivation *derivation, DerivationStyle style) {
    Arena *arena = arena_new();
    Printer printer = {
        .arena = arena, .style = style, .store = store_new(arena), .legend = {.arena = arena}};
    if (style.dot) {
        text_add(text, "digraph derivation {\n  rankdir=BT;\n  node [shape=box];\n"
                       "  edge [dir=back];\n");
        print_graph(&printer, text, derivation, "");
        if (printer.names.count > 0) {
            print_dot_node(text, "legend", text_string(&printer.legend));
        }
        text_add(text, "}\n");
    } else {
        print_tree(&printer, text, derivation, "", 0);
        text_format(text, "%s%s", printer.names.count > 0 ? "where\n" : "",
                    text_string(&printer.legend));
    }
    arena_free(arena);
}
