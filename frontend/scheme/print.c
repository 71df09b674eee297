#include "frontend/scheme/value.h"

#include <string.h>

#include "core/scope.h"
#include "support/guard.h"
#include "support/map.h"

// R6RS wants a name before the message, and the others accept one.
#define WRONG_TEXT "(error 'context \"wrong\")"
#define VOID_TEXT "(if #f #f)"

typedef struct {
    Text text;
    Map names; // of variables
    Map uses;  // of each variable, as a count
    Map taken; // how often each letter has been used
} Printer;

static void print_value(Printer *printer, const Term *term);
static void print_test(Printer *printer, const Term *term);

static size_t count_of(const Map *map, const void *key) {
    return (size_t)map_get(map, key);
}

static void count_uses(Printer *printer, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        size_t count = count_of(&printer->uses, term->variable) + 1;
        map_put(printer->text.arena, &printer->uses, term->variable, (void *)count);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        count_uses(printer, term_child(term, i));
    }
}

// A letter and perhaps a number, which no procedure or keyword is called.
static const char *name_of(Printer *printer, const Variable *variable) {
    Arena *arena = printer->text.arena;
    if (!map_get(&printer->names, variable)) {
        char first = variable->name[0];
        char letter[] = {(char)(first >= 'a' && first <= 'z' ? first : 'x'), 0};
        size_t count = (size_t)map_get_string(&printer->taken, letter) + 1;
        map_put_string(arena, &printer->taken, letter, (void *)count);
        map_put(arena, &printer->names, variable,
                count == 1 ? arena_string(arena, letter, 1)
                           : format_string(arena, "%s%zu", letter, count));
    }
    return map_get(&printer->names, variable);
}

// %v is a term as a value, %t a term as a test, %n a variable and %s a string.
static void print(Printer *printer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (const char *at = format; *at; at++) {
        if (*at != '%') {
            text_add_char(&printer->text, *at);
        } else if (*++at == 'v') {
            print_value(printer, va_arg(arguments, const Term *));
        } else if (*at == 't') {
            print_test(printer, va_arg(arguments, const Term *));
        } else {
            text_add(&printer->text, *at == 'n'
                                         ? name_of(printer, va_arg(arguments, const Variable *))
                                         : va_arg(arguments, const char *));
        }
    }
    va_end(arguments);
}

static void print_atom(Printer *printer, const char *atom) {
    bool is_boolean = strcmp(atom, SCHEME_TRUE) == 0 || strcmp(atom, SCHEME_FALSE) == 0;
    print(printer,
          strcmp(atom, SCHEME_VOID) == 0 ? VOID_TEXT
          : is_boolean                   ? "%s"
                                         : "'%s",
          scheme_atom_text(printer->text.arena, atom));
}

static bool is_tuple(const Term *term, size_t count) {
    return term->kind == TERM_TUPLE && term->tuple.count == count;
}

// (list a b), (cons a b), (f a b) and (apply f a b) differ in their start, and in the last cdr.
static void print_items(Printer *printer, const Term *list) {
    for (; is_tuple(list, 2); list = list->tuple.items[1]) {
        print(printer, " %v", list->tuple.items[0]);
    }
    print(printer, is_tuple(list, 0) ? ")" : " %v)", list);
}

static bool is_proper(const Term *list) {
    while (is_tuple(list, 2)) {
        list = list->tuple.items[1];
    }
    return is_tuple(list, 0);
}

static void print_tuple(Printer *printer, const Term *tuple) {
    if (is_tuple(tuple, 0)) {
        print(printer, "'()");
    } else if (is_proper(tuple)) {
        print(printer, "(list");
        print_items(printer, tuple);
    } else {
        size_t open = 0;
        for (; is_tuple(tuple, 2); tuple = tuple->tuple.items[1], open++) {
            print(printer, "(cons %v ", tuple->tuple.items[0]);
        }
        print_value(printer, tuple);
        text_repeat(&printer->text, ')', open);
    }
}

static bool only_unpacks(Printer *printer, const Term *body, const Variable *list, size_t count) {
    return body->kind == TERM_UNPACK && body->unpack.count == count &&
           body->unpack.value->kind == TERM_VARIABLE && body->unpack.value->variable == list &&
           count_of(&printer->uses, list) == 1;
}

// Arguments that are taken from the list at once become parameters.
static void print_lambda(Printer *printer, const Term *lambda) {
    const Variable *rest = lambda->lambda.parameter;
    const Term *body = lambda->lambda.body;
    const char *before = "(";
    print(printer, "(lambda ");
    for (; only_unpacks(printer, body, rest, 2); before = " ") {
        print(printer, "%s%n", before, body->unpack.variables[0]);
        rest = body->unpack.variables[1];
        body = body->unpack.body;
    }
    if (only_unpacks(printer, body, rest, 0)) {
        print(printer, *before == '(' ? "() %v)" : ") %v)", body->unpack.body);
    } else {
        print(printer, *before == '(' ? "%n %v)" : " . %n) %v)", rest, body);
    }
}

static const Variable *new_temporary(Printer *printer) {
    return variable_new(printer->text.arena, "t");
}

static void print_unpack(Printer *printer, const Term *term) {
    const Term *value = term->unpack.value, *body = term->unpack.body;
    if (term->unpack.count == 0) {
        print(printer, "(if (null? %v) %v " WRONG_TEXT ")", value, body);
        return;
    }
    const Variable *first = term->unpack.variables[0], *rest = term->unpack.variables[1];
    if (body->kind == TERM_VARIABLE && (body->variable == first || body->variable == rest)) {
        print(printer, body->variable == first ? "(car %v)" : "(cdr %v)", value);
    } else if (count_of(&printer->uses, rest) == 0) {
        print(printer, "(let ((%n (car %v))) %v)", first, value, body);
    } else if (count_of(&printer->uses, first) == 0) {
        print(printer, "(let ((%n (cdr %v))) %v)", rest, value, body);
    } else if (value->kind == TERM_VARIABLE) {
        print(printer, "(let ((%n (car %v)) (%n (cdr %v))) %v)", first, value, rest, value, body);
    } else {
        const Variable *pair = new_temporary(printer);
        print(printer, "(let* ((%n %v) (%n (car %n)) (%n (cdr %n))) %v)", pair, value, first, pair,
              rest, pair, body);
    }
}

static void print_letrec(Printer *printer, const Term *term) {
    print(printer, "(letrec (");
    for (size_t i = 0; i < term->letrec.count; i++) {
        print(printer, "%s(%n %v)", i > 0 ? " " : "", term->letrec.variables[i],
              term->letrec.lambdas[i]);
    }
    print(printer, ") %v)", term->letrec.body);
}

static void print_atom_test(Printer *printer, const Variable *value) {
    print(printer, "(or (symbol? %n) (boolean? %n) (eq? %n " VOID_TEXT "))", value, value, value);
}

static void print_is(Printer *printer, const Term *value, Shape shape) {
    if (shape.kind == SHAPE_NAMED_ATOM) {
        print(printer, "(eq? %v ", value);
        print_atom(printer, shape.atom);
        print(printer, ")");
    } else if (shape.kind == SHAPE_ATOM) {
        const Variable *named = new_temporary(printer);
        print(printer, "(let ((%n %v)) ", named, value);
        print_atom_test(printer, named);
        print(printer, ")");
    } else if (shape.kind == SHAPE_INTEGER || shape.kind == SHAPE_FUNCTION) {
        print(printer, shape.kind == SHAPE_INTEGER ? "(integer? %v)" : "(procedure? %v)", value);
    } else if (shape.kind == SHAPE_TUPLE && (shape.length == 0 || shape.length == 2)) {
        print(printer, shape.length == 0 ? "(null? %v)" : "(pair? %v)", value);
    } else {
        print(printer, "(begin %v #f)", value);
    }
}

static bool gives_integer(const Term *term) {
    return term->kind == TERM_INTEGER || term_is_operator(term);
}

// == takes two integers or two atoms, and goes wrong on anything else.
static void print_equality(Printer *printer, const Term *left, const Term *right) {
    if (gives_integer(left) || gives_integer(right)) {
        print(printer, "(= %v %v)", left, right);
        return;
    }
    const Variable *a = new_temporary(printer), *b = new_temporary(printer);
    print(printer, "(let ((%n %v) (%n %v)) (if (and ", a, left, b, right);
    print_atom_test(printer, a);
    print(printer, " ");
    print_atom_test(printer, b);
    print(printer, ") (eq? %n %n) (= %n %n)))", a, b, a, b);
}

static void print_binary(Printer *printer, const Term *term) {
    Operator op = term_operator(term);
    if (operator_takes_atoms(op)) {
        print(printer, op == OPERATOR_EQUAL ? "" : "(not ");
        print_equality(printer, term->primitive.operands[0], term->primitive.operands[1]);
        print(printer, op == OPERATOR_EQUAL ? "" : ")");
        return;
    }
    const char *name = op == OPERATOR_DIVIDE      ? "quotient"
                       : op == OPERATOR_REMAINDER ? "remainder"
                                                  : term->primitive.row->name;
    print(printer, "(%s %v %v)", name, term->primitive.operands[0], term->primitive.operands[1]);
}

static bool is_predicate(const Term *term) {
    return term->kind == TERM_IS ||
           (term_is_operator(term) && operator_compares(term_operator(term)));
}

// As a Scheme boolean.
static void print_test(Printer *printer, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_IS) {
        print_is(printer, term->is.value, term->is.shape);
    } else if (is_predicate(term)) {
        print_binary(printer, term);
    } else if (term->kind == TERM_INTEGER) {
        print(printer, integer_sign(term->integer) ? "#t" : "#f");
    } else if (term->kind == TERM_IF) {
        print(printer, "(if %t %t %t)", term->branch.condition, term->branch.then,
              term->branch.otherwise);
    } else {
        print(printer, "(not (= %v 0))", term);
    }
}

static void print_value(Printer *printer, const Term *term) {
    guard_check_stack();
    switch (term->kind) {
    case TERM_INTEGER:
        integer_print(&printer->text, term->integer);
        break;
    case TERM_ATOM:
        print_atom(printer, term->atom);
        break;
    case TERM_VARIABLE:
        print(printer, "%n", term->variable);
        break;
    case TERM_LAMBDA:
        print_lambda(printer, term);
        break;
    case TERM_APPLY:
        print(printer, is_proper(term->apply.argument) ? "(%v" : "(apply %v", term->apply.function);
        print_items(printer, term->apply.argument);
        break;
    case TERM_PRIMITIVE:
    case TERM_IS:
        is_predicate(term) ? print(printer, "(if %t 1 0)", term) : print_binary(printer, term);
        break;
    case TERM_IF:
        print(printer, "(if %t %v %v)", term->branch.condition, term->branch.then,
              term->branch.otherwise);
        break;
    case TERM_TUPLE:
        print_tuple(printer, term);
        break;
    case TERM_LET:
        print(printer, "(let ((%n %v)) %v)", term->let.variable, term->let.value, term->let.body);
        break;
    case TERM_UNPACK:
        print_unpack(printer, term);
        break;
    case TERM_LETREC:
        print_letrec(printer, term);
        break;
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        print(printer, WRONG_TEXT);
    }
}

const char *scheme_context_string(Arena *arena, const Term *context) {
    Printer printer = {.text = {.arena = arena}};
    context = term_rename(arena, context);
    count_uses(&printer, context);
    print(&printer, "(lambda (%n) %v)", context->lambda.parameter, context->lambda.body);
    return text_string(&printer.text);
}
