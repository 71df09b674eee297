// Nodes as text and as bits.
#include "frontend/lazy/syntax.h"
#include "support/guard.h"
#include "support/layout.h"

typedef struct {
    const char *name;
    size_t hidden_level; // of the binder whose name it took, or 0
} PrintedBinder;

typedef struct {
    Arena *scratch;
    Layout layout;
    VECTOR(PrintedBinder) scope;
    Map levels; // from a name to the level of its nearest binder, counted from 1
    Map free_names;
} LazyPrinter;

static void add(LazyPrinter *printer, const char *text) {
    text_add(&printer->layout.flat, text);
}

static size_t *level_of(LazyPrinter *printer, const char *name) {
    size_t *level = map_get_string(&printer->levels, name);
    if (!level) {
        level = NEW(printer->scratch, size_t);
        map_put_string(printer->scratch, &printer->levels, name, level);
    }
    return level;
}

static void find_free_names(LazyPrinter *printer, const LazyNode *node) {
    guard_check_stack();
    for (; node; node = node->right) {
        if (node->kind == LAZY_FREE) {
            map_put_string(printer->scratch, &printer->free_names, node->free->name, node);
        }
        find_free_names(printer, node->left);
    }
}

static bool would_capture(LazyPrinter *printer, const LazyNode *binder, const char *name) {
    size_t level = *level_of(printer, name);
    return map_get_string(&printer->free_names, name) ||
           (level > 0 && lazy_reads(binder, printer->scope.count - level));
}

static void print_binder(LazyPrinter *printer, const LazyNode *binder) {
    const char *name = binder->name;
    if (would_capture(printer, binder, name)) {
        name = format_string(printer->scratch, "%s%zu", name, printer->scope.count);
    }
    while (name != binder->name && would_capture(printer, binder, name)) {
        name = format_string(printer->scratch, "%s'", name);
    }
    size_t *level = level_of(printer, name);
    PUSH(printer->scratch, &printer->scope, (PrintedBinder){name, *level});
    *level = printer->scope.count;
    add(printer, name);
}

static void print_node(LazyPrinter *printer, const LazyNode *node);

static void print_operand(LazyPrinter *printer, const LazyNode *node) {
    bool is_variable = node->kind == LAZY_BOUND || node->kind == LAZY_FREE;
    add(printer, is_variable ? "" : "(");
    print_node(printer, node);
    add(printer, is_variable ? "" : ")");
}

static void print_spine(LazyPrinter *printer, const LazyNode *node) {
    guard_check_stack();
    if (node->kind == LAZY_APPLY) {
        print_spine(printer, node->left);
        layout_break(&printer->layout, BREAK_IF_NEEDED);
        node = node->right;
    }
    print_operand(printer, node);
}

static void print_lambda(LazyPrinter *printer, const LazyNode *node) {
    for (; node->kind == LAZY_LAMBDA; node = node->left) {
        add(printer, "\\");
        print_binder(printer, node);
    }
    add(printer, ".");
    layout_break(&printer->layout, BREAK_IF_NEEDED);
    print_node(printer, node);
}

static void print_definitions(LazyPrinter *printer, const LazyNode *node) {
    layout_open(&printer->layout, 2);
    for (const char *before = "let"; node->kind == LAZY_LET || node->kind == LAZY_LETREC;
         node = node->right, before = ";") {
        add(printer, before);
        layout_break(&printer->layout, BREAK_WITH_GROUP);
        print_binder(printer, node);
        add(printer, " = ");
        print_node(printer, node->left);
    }
    layout_close(&printer->layout);
    layout_break(&printer->layout, BREAK_WITH_GROUP);
    add(printer, "in ");
    print_node(printer, node);
}

static void print_node(LazyPrinter *printer, const LazyNode *node) {
    guard_check_stack();
    size_t outer = printer->scope.count;
    layout_open(&printer->layout, node->kind == LAZY_LAMBDA || node->kind == LAZY_APPLY ? 2 : 0);
    switch (node->kind) {
    case LAZY_BOUND:
        assert(node->index < outer);
        add(printer, printer->scope.items[outer - 1 - node->index].name);
        break;
    case LAZY_FREE:
        add(printer, node->free->name);
        break;
    case LAZY_LAMBDA:
        print_lambda(printer, node);
        break;
    case LAZY_APPLY:
        print_spine(printer, node);
        break;
    case LAZY_LET:
    case LAZY_LETREC:
        print_definitions(printer, node);
        break;
    }
    layout_close(&printer->layout);
    while (printer->scope.count > outer) {
        PrintedBinder binder = POP(&printer->scope);
        *level_of(printer, binder.name) = binder.hidden_level;
    }
}

const char *lazy_text(Arena *arena, const LazyNode *root) {
    Arena *scratch = arena_new();
    LazyPrinter printer = {.scratch = scratch, .layout.flat.arena = scratch};
    find_free_names(&printer, root);
    print_node(&printer, root);
    Text text = {.arena = arena};
    layout_render(&printer.layout, &text);
    arena_free(scratch);
    return text_string(&text);
}

typedef struct {
    Text bits;
    VECTOR(size_t) levels; // for each binder in scope, the lambdas outside it
    bool is_open;
} BitWriter;

static void write_bits(BitWriter *out, const LazyNode *node, size_t lambdas);

static void write_lambda(BitWriter *out, const LazyNode *body, size_t lambdas) {
    text_add(&out->bits, "00");
    write_bits(out, body, lambdas + 1);
}

// `let x = a in b` is `(\x. b) a`, or if a reads x, `(\x. b) (Y (\x. a))`.
static void write_definition(BitWriter *out, const LazyNode *node, size_t lambdas) {
    static const char y_applied[] =
        "010001000110100001110011010"; // (\f. (\x. x x) (\x. f (x x))) …
    text_add(&out->bits, "01");
    write_lambda(out, node->right, lambdas);
    if (node->kind == LAZY_LETREC) {
        text_add(&out->bits, y_applied);
        write_lambda(out, node->left, lambdas);
    } else {
        write_bits(out, node->left, lambdas);
    }
}

static void write_bits(BitWriter *out, const LazyNode *node, size_t lambdas) {
    guard_check_stack();
    switch (node->kind) {
    case LAZY_BOUND:
        assert(node->index < out->levels.count);
        text_repeat(&out->bits, '1',
                    lambdas - out->levels.items[out->levels.count - 1 - node->index]);
        text_add_char(&out->bits, '0');
        break;
    case LAZY_FREE:
        out->is_open = true;
        break;
    case LAZY_APPLY:
        text_add(&out->bits, "01");
        write_bits(out, node->left, lambdas);
        write_bits(out, node->right, lambdas);
        break;
    case LAZY_LAMBDA:
    case LAZY_LET:
    case LAZY_LETREC:
        PUSH(out->bits.arena, &out->levels, lambdas);
        if (node->kind == LAZY_LAMBDA) {
            write_lambda(out, node->left, lambdas);
        } else {
            write_definition(out, node, lambdas);
        }
        out->levels.count--;
        break;
    }
}

const char *lazy_bits(Arena *arena, const LazyNode *root) {
    BitWriter out = {.bits.arena = arena};
    write_bits(&out, root, 0);
    return out.is_open ? NULL : text_string(&out.bits);
}
