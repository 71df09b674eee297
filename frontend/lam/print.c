#include "frontend/lam/print.h"

#include <string.h>

#include "frontend/lam/name.h"
#include "frontend/lam/precedence.h"
#include "support/guard.h"
#include "support/layout.h"

enum { INDENT = 2, CONDITION_LOOKAHEAD = 8 };

typedef struct {
    Layout layout;
    const Term *marked; // never merged into its parent's sugar, so that it has a start and an end
    const char *mark_open, *mark_close;
} Printer;

static void print(Printer *printer, const Term *term, Level context);

static void add(Printer *printer, const char *string) {
    text_add(&printer->layout.flat, string);
}

static void open_group(Printer *printer, unsigned indent) {
    layout_open(&printer->layout, indent);
}

static void close_group(Printer *printer) {
    layout_close(&printer->layout);
}

static void space(Printer *printer, BreakKind kind) {
    layout_break(&printer->layout, kind);
}

static bool is_plain(const Printer *printer, const Term *term, TermKind kind) {
    return term->kind == kind && term != printer->marked;
}

static bool is_literal(const Printer *printer, const Term *term, int32_t value) {
    return is_plain(printer, term, TERM_INTEGER) &&
           integer_equal(term->integer, integer_small(value));
}

static bool is_binding(const Term *term) {
    return term->kind == TERM_LET || term->kind == TERM_UNPACK || term->kind == TERM_LETREC;
}

static const Term *last_child(const Term *term) {
    return term_child(term, term_child_count(term) - 1);
}

// `a && b` and `a || b` are written only where b looks like a condition too.
static Level level_of_if(const Printer *printer, const Term *term, int lookahead) {
    bool is_and = is_literal(printer, term->branch.otherwise, 0);
    if (lookahead == 0 || (!is_and && !is_literal(printer, term->branch.then, 1))) {
        return LEVEL_OPEN;
    }
    const Term *right = is_and ? term->branch.then : term->branch.otherwise;
    bool is_condition =
        right->kind == TERM_IS ||
        (term_is_operator(right) && operator_compares(term_operator(right))) ||
        (right->kind == TERM_IF && level_of_if(printer, right, lookahead - 1) != LEVEL_OPEN);
    return !is_condition ? LEVEL_OPEN : is_and ? LEVEL_AND : LEVEL_OR;
}

static Level level_of(const Printer *printer, const Term *term) {
    switch (term->kind) {
    case TERM_INTEGER:
        return integer_sign(term->integer) < 0 ? LEVEL_UNARY : LEVEL_SIMPLE;
    case TERM_PRIMITIVE:
        return term_is_operator(term) ? operator_level(term_operator(term)) : LEVEL_SIMPLE;
    case TERM_IF:
        return level_of_if(printer, term, CONDITION_LOOKAHEAD);
    case TERM_IS:
        return LEVEL_COMPARE;
    case TERM_APPLY:
    case TERM_DELAY:
    case TERM_FORCE:
        return LEVEL_APPLY;
    case TERM_LAMBDA:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
        return LEVEL_OPEN;
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_TUPLE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return LEVEL_SIMPLE;
    }
    UNREACHABLE();
}

static void print_pattern(Printer *printer, const Term *binder) {
    Variables variables = term_binders(binder);
    if (binder->kind != TERM_UNPACK) {
        add(printer, variables.items[0]->name);
        return;
    }
    open_group(printer, 2 * INDENT);
    add(printer, "(");
    for (size_t i = 0; i < variables.count; i++) {
        if (i > 0) {
            add(printer, ",");
            space(printer, BREAK_IF_NEEDED);
        }
        add(printer, variables.items[i]->name);
    }
    add(printer, variables.count == 1 ? ",)" : ")");
    close_group(printer);
}

// Whether `\p. let (x, y) = p in e` can be written `\(x, y). e`.
static bool only_unpacks(const Printer *printer, const Term *lambda) {
    const Term *body = lambda->lambda.body;
    return is_plain(printer, body, TERM_UNPACK) &&
           is_plain(printer, body->unpack.value, TERM_VARIABLE) &&
           body->unpack.value->variable == lambda->lambda.parameter &&
           named_variable_uses(lambda->lambda.parameter) == 1;
}

// Prints the parameters of directly nested lambdas, and returns the body of the last.
static const Term *print_parameters(Printer *printer, const Term *term) {
    open_group(printer, 2 * INDENT);
    for (;;) {
        const Term *binder = only_unpacks(printer, term) ? term->lambda.body : term;
        print_pattern(printer, binder);
        term = last_child(binder);
        if (!is_plain(printer, term, TERM_LAMBDA)) {
            close_group(printer);
            return term;
        }
        space(printer, BREAK_IF_NEEDED);
    }
}

static void print_lambda(Printer *printer, const Term *term) {
    open_group(printer, INDENT);
    add(printer, "\\");
    const Term *body = print_parameters(printer, term);
    add(printer, ".");
    space(printer, BREAK_WITH_GROUP);
    print(printer, body, LEVEL_OPEN);
    close_group(printer);
}

// What follows the name or pattern: " x y = body", or " = value".
static void print_definition(Printer *printer, const Term *value, bool may_take_parameters) {
    if (may_take_parameters && is_plain(printer, value, TERM_LAMBDA)) {
        add(printer, " ");
        value = print_parameters(printer, value);
    }
    add(printer, " =");
    space(printer, BREAK_WITH_GROUP);
    print(printer, value, LEVEL_OPEN);
}

static void print_let_head(Printer *printer, const Term *term) {
    open_group(printer, INDENT);
    add(printer, "let ");
    print_pattern(printer, term);
    bool is_named = term->kind == TERM_LET && strcmp(term->let.variable->name, "_") != 0;
    print_definition(printer, term_child(term, 0), is_named);
    close_group(printer);
}

static void print_letrec_head(Printer *printer, const Term *term) {
    for (size_t i = 0; i < term->letrec.count; i++) {
        if (i > 0) {
            space(printer, BREAK_ALWAYS);
        }
        open_group(printer, INDENT);
        add(printer, i == 0 ? "let rec " : "and ");
        add(printer, term->letrec.variables[i]->name);
        print_definition(printer, term->letrec.lambdas[i], true);
        close_group(printer);
    }
}

// A single binding may share a line with its body. In a chain, each has its own.
static void print_bindings(Printer *printer, const Term *term) {
    BreakKind separator = is_binding(last_child(term)) ? BREAK_ALWAYS : BREAK_WITH_GROUP;
    open_group(printer, 0);
    do {
        (term->kind == TERM_LETREC ? print_letrec_head : print_let_head)(printer, term);
        add(printer, " in");
        space(printer, separator);
        term = last_child(term);
    } while (is_binding(term) && term != printer->marked);
    print(printer, term, LEVEL_OPEN);
    close_group(printer);
}

static void print_branch(Printer *printer, const Term *condition, const Term *branch) {
    open_group(printer, INDENT);
    if (condition) {
        add(printer, "if ");
        print(printer, condition, LEVEL_OR);
        add(printer, " then");
    }
    space(printer, BREAK_WITH_GROUP);
    print(printer, branch, LEVEL_OPEN);
    close_group(printer);
}

static void print_if(Printer *printer, const Term *term) {
    open_group(printer, 0);
    for (bool continues = true; continues;) {
        print_branch(printer, term->branch.condition, term->branch.then);
        term = term->branch.otherwise;
        continues = is_plain(printer, term, TERM_IF) && level_of(printer, term) == LEVEL_OPEN;
        space(printer, BREAK_WITH_GROUP);
        add(printer, continues ? "else " : "else");
    }
    print_branch(printer, NULL, term);
    close_group(printer);
}

static void print_operator(Printer *printer, const char *op, const Term *right, Level context) {
    space(printer, BREAK_IF_NEEDED);
    add(printer, op);
    add(printer, " ");
    print(printer, right, context);
}

// As written after `is`.
static void print_shape(Text *text, Shape shape) {
    static const char *const words[] = {[SHAPE_INTEGER] = "int",
                                        [SHAPE_FUNCTION] = "fun",
                                        [SHAPE_ATOM] = "atom",
                                        [SHAPE_THUNK] = "thunk"};
    if (shape.kind == SHAPE_NAMED_ATOM) {
        text_format(text, "'%s", shape.atom);
    } else if (shape.kind == SHAPE_TUPLE) {
        text_add(text, "(");
        for (size_t i = 0; i < shape.length; i++) {
            text_add(text, i == 0 ? "_" : ", _");
        }
        text_add(text, shape.length == 1 ? ",)" : ")");
    } else {
        text_add(text, words[shape.kind]);
    }
}

// A lambda stays on the line of the call, so that a chain of continuations reads downwards.
static void print_argument(Printer *printer, const Term *argument) {
    if (argument->kind == TERM_LAMBDA && argument->size > 16) {
        add(printer, " ");
    } else {
        space(printer, BREAK_IF_NEEDED);
    }
    print(printer, argument, LEVEL_SIMPLE);
}

// A left-nested run of operators of one level, or of applications. It shares one group.
static void print_chain(Printer *printer, const Term *term, Level level) {
    guard_check_stack();
    if (term->kind == TERM_DELAY || term->kind == TERM_FORCE) {
        add(printer, term->kind == TERM_FORCE ? "force "
                     : term->is_memoized      ? "delay! "
                                              : "delay ");
        print(printer, term->operand, LEVEL_SIMPLE);
        return;
    }
    const Term *left = term_child(term, 0);
    if (level != LEVEL_COMPARE && level_of(printer, left) == level && left != printer->marked) {
        print_chain(printer, left, level);
    } else {
        print(printer, left, level == LEVEL_COMPARE ? LEVEL_SUM : level);
    }
    if (term->kind == TERM_APPLY) {
        print_argument(printer, term->apply.argument);
    } else if (term_is_operator(term)) {
        print_operator(printer, term->primitive.row->name, term->primitive.operands[1],
                       operator_level(term_operator(term)) + 1);
    } else if (term->kind == TERM_IS) {
        add(printer, " is ");
        print_shape(&printer->layout.flat, term->is.shape);
    } else if (level == LEVEL_AND) {
        print_operator(printer, "&&", term->branch.then, LEVEL_COMPARE);
    } else {
        print_operator(printer, "||", term->branch.otherwise, LEVEL_AND);
    }
}

// A tuple in the last place shares its parent's group, so that a list fills its lines.
static void print_tuple(Printer *printer, const Term *term) {
    guard_check_stack();
    size_t count = term->tuple.count;
    add(printer, "(");
    for (size_t i = 0; i < count; i++) {
        const Term *item = term->tuple.items[i];
        if (i > 0) {
            add(printer, ",");
            space(printer, BREAK_IF_NEEDED);
        }
        if (i + 1 == count && is_plain(printer, item, TERM_TUPLE)) {
            print_tuple(printer, item);
        } else {
            print(printer, item, LEVEL_OPEN);
        }
    }
    add(printer, count == 1 ? ",)" : ")");
}

static void print_primitive(Printer *printer, const Term *term) {
    text_format(&printer->layout.flat, "@%s(", term->primitive.row->name);
    open_group(printer, INDENT);
    for (size_t i = 0; i < term->primitive.row->arity; i++) {
        if (i > 0) {
            add(printer, ",");
            space(printer, BREAK_IF_NEEDED);
        }
        print(printer, term->primitive.operands[i], LEVEL_OPEN);
    }
    add(printer, ")");
    close_group(printer);
}

static void print_leaf(Printer *printer, const Term *term) {
    if (term->kind == TERM_INTEGER) {
        integer_print(&printer->layout.flat, term->integer);
    } else if (term->kind == TERM_VARIABLE) {
        add(printer, term->variable->name);
    } else if (term->kind == TERM_ATOM) {
        add(printer, "'");
        add(printer, term->atom);
    } else {
        add(printer, term->kind == TERM_WRONG ? "wrong" : "wrong (* undefined *)");
    }
}

static void print_form(Printer *printer, const Term *term, Level level) {
    if (term->kind == TERM_LAMBDA) {
        print_lambda(printer, term);
    } else if (level == LEVEL_OPEN) {
        (term->kind == TERM_IF ? print_if : print_bindings)(printer, term);
    } else if (term->kind == TERM_TUPLE) {
        open_group(printer, 1);
        print_tuple(printer, term);
        close_group(printer);
    } else if (term->kind == TERM_PRIMITIVE && !term_is_operator(term)) {
        print_primitive(printer, term);
    } else if (term_child_count(term) > 0) {
        open_group(printer, INDENT);
        print_chain(printer, term, level);
        close_group(printer);
    } else {
        print_leaf(printer, term);
    }
}

static void print(Printer *printer, const Term *term, Level context) {
    guard_check_stack();
    Level level = level_of(printer, term);
    add(printer, level < context ? "(" : "");
    add(printer, term == printer->marked ? printer->mark_open : "");
    print_form(printer, term, level);
    add(printer, term == printer->marked ? printer->mark_close : "");
    add(printer, level < context ? ")" : "");
}

void term_print(Text *text, const Term *term, PrintOptions options) {
    Arena *scratch = arena_new();
    term = term_name_variables(scratch, term);
    Printer printer = {.layout = {.flat.arena = scratch, .one_line = options.one_line},
                       .marked = options.mark_open ? term : NULL,
                       .mark_open = options.mark_open,
                       .mark_close = options.mark_close};
    for (size_t i = 0; printer.marked && i < options.mark_depth; i++) {
        printer.marked = term_child(printer.marked, options.mark_path[i]);
    }
    print(&printer, term, LEVEL_OPEN);
    layout_render(&printer.layout, text);
    arena_free(scratch);
}

const char *term_string(Arena *arena, const Term *term) {
    Text text = {.arena = arena};
    term_print(&text, term, (PrintOptions){.one_line = true});
    return text_string(&text);
}
