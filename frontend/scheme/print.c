#include "frontend/scheme/value.h"

#include <string.h>

#include "core/scope.h"
#include "frontend/scheme/lower.h"
#include "support/guard.h"
#include "support/map.h"

// R6RS wants a name before the message, and the others accept one.
#define WRONG_TEXT "(error 'context \"wrong\")"
#define VOID_TEXT "(if #f #f)"

// The names that the printer itself writes. No variable may shadow them.
#define OWN_WORDS                                                                                  \
    "define lambda let let[*] letrec if and or not begin do quote delay force error apply list "   \
    "cons car cdr caar cdar eq[?] equal[?] symbol[?] boolean[?] string[?] null[?] pair[?] "        \
    "integer[?] "                                                                                  \
    "procedure[?] promise[?] quotient remainder [-+*=<>] [<>]= logand logior logxor ash logcount " \
    "integer-length isqrt display write _ else"

// The optimizer makes functions that are only called, and take their arguments one by one.
typedef struct {
    const Term *lambda;
    size_t calls, fewest_arguments;
    bool gets_other_than_lists;
} KnownFunction;

typedef struct {
    Text text;
    Map names; // of variables
    Map uses;  // of each variable, as a count
    Map taken; // how often each name has been used

    // In a whole program.
    bool keeps_names;
    Map functions; // from the variables that are bound to lambdas
} Printer;

static void print_value(Printer *printer, const Term *term);
static void print_test(Printer *printer, const Term *term);

static size_t count_of(const Map *map, const void *key) {
    return (size_t)map_get(map, key);
}

static bool is_tuple(const Term *term, size_t count) {
    return term->kind == TERM_TUPLE && term->tuple.count == count;
}

static bool is_proper(const Term *list) {
    while (is_tuple(list, 2)) {
        list = list->tuple.items[1];
    }
    return is_tuple(list, 0);
}

static void note_call(Printer *printer, const Term *call) {
    size_t count = 1;
    for (; call->apply.function->kind == TERM_APPLY; count++) {
        call = call->apply.function;
    }
    const Term *head = call->apply.function;
    KnownFunction *function =
        head->kind == TERM_VARIABLE ? map_get(&printer->functions, head->variable) : NULL;
    if (function) {
        function->calls++;
        function->fewest_arguments =
            count < function->fewest_arguments ? count : function->fewest_arguments;
        function->gets_other_than_lists |= count > 1 || !is_proper(call->apply.argument);
    }
}

static void count_uses(Printer *printer, const Term *term, bool is_head) {
    guard_check_stack();
    Arena *arena = printer->text.arena;
    if (term->kind == TERM_VARIABLE) {
        size_t count = count_of(&printer->uses, term->variable) + 1;
        map_put(arena, &printer->uses, term->variable, (void *)count);
    } else if (term->kind == TERM_APPLY && !is_head) {
        note_call(printer, term);
    }
    bool defines = printer->keeps_names && (term->kind == TERM_LET || term->kind == TERM_LETREC);
    for (size_t i = 0; defines && i < term_binders(term).count; i++) {
        KnownFunction *function = NEW(arena, KnownFunction);
        function->lambda = term_child(term, i);
        for (const Term *at = function->lambda; at->kind == TERM_LAMBDA; at = at->lambda.body) {
            function->fewest_arguments++;
        }
        map_put(arena, &printer->functions, term_binders(term).items[i], function);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        count_uses(printer, term_child(term, i), term->kind == TERM_APPLY && i == 0);
    }
}

// How many arguments the function takes one by one, or 0 if it takes a list like any procedure.
static size_t direct_arity(Printer *printer, const Variable *variable) {
    const KnownFunction *function = map_get(&printer->functions, variable);
    return function && function->gets_other_than_lists &&
                   function->calls == count_of(&printer->uses, variable)
               ? function->fewest_arguments
               : 0;
}

// `let rec t = \_. delay! e` is how a promise refers to itself.
static bool is_cyclic_promise(Printer *printer, const Variable *variable) {
    const KnownFunction *function = map_get(&printer->functions, variable);
    return function && function->lambda->kind == TERM_LAMBDA &&
           function->lambda->lambda.body->kind == TERM_DELAY && !function->gets_other_than_lists &&
           count_of(&printer->uses, function->lambda->lambda.parameter) == 0 &&
           function->calls == count_of(&printer->uses, variable);
}

static void give_name(Printer *printer, const Variable *variable, const char *name) {
    map_put_string(printer->text.arena, &printer->taken, name, (void *)1);
    map_put(printer->text.arena, &printer->names, variable,
            scheme_symbol_text(printer->text.arena, name));
}

// In a context, a letter and perhaps a number.
static const char *name_of(Printer *printer, const Variable *variable) {
    Arena *arena = printer->text.arena;
    if (!map_get(&printer->names, variable)) {
        char first = variable->name[0];
        const char *stem =
            printer->keeps_names
                ? variable->name + (first == '%')
                : format_string(arena, "%c", first >= 'a' && first <= 'z' ? first : 'x');
        size_t count = (size_t)map_get_string(&printer->taken, stem);
        // A definition of `main` would be what a script's file means.
        const char *name = count == 0 && !name_matches(stem, OWN_WORDS " main") ? stem : NULL;
        for (count += count == 0; !name || map_get_string(&printer->taken, name);) {
            name = format_string(arena, printer->keeps_names ? "%s_%zu" : "%s%zu", stem, ++count);
        }
        give_name(printer, variable, name);
        map_put_string(arena, &printer->taken, stem, (void *)count);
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
    Arena *arena = printer->text.arena;
    const char *text = scheme_atom_text(arena, atom);
    if (*atom == '#') { // no Scheme has this, but a symbol acts alike
        text = scheme_symbol_text(arena, atom);
    }
    print(printer,
          strcmp(atom, SCHEME_VOID) == 0 ? VOID_TEXT
          : strchr("#\"", *text)         ? "%s"
                                         : "'%s",
          text);
}

// (list a b), (cons a b), (f a b) and (apply f a b) differ in their start, and in the last cdr.
static void print_items(Printer *printer, const Term *list) {
    for (; is_tuple(list, 2); list = list->tuple.items[1]) {
        print(printer, " %v", list->tuple.items[0]);
    }
    print(printer, is_tuple(list, 0) ? ")" : " %v)", list);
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

// name value
static void print_binding(Printer *printer, const Term *term, size_t index) {
    const Variable *variable = term_binders(term).items[index];
    const Term *value = term_child(term, index);
    size_t arity = direct_arity(printer, variable);
    print(printer, "%n ", variable);
    if (arity == 0) {
        print_value(printer, is_cyclic_promise(printer, variable) ? value->lambda.body : value);
        return;
    }
    for (size_t i = 0; i < arity; i++, value = value->lambda.body) {
        print(printer, i == 0 ? "(lambda (%n" : " %n", value->lambda.parameter);
    }
    print(printer, ") %v)", value);
}

// In a program, a run of `let` is one let*.
static void print_let(Printer *printer, const Term *term) {
    bool is_run =
        printer->keeps_names && term->kind == TERM_LET && term->let.body->kind == TERM_LET;
    const char *before = term->kind == TERM_LETREC ? "(letrec (" : is_run ? "(let* (" : "(let (";
    do {
        for (size_t i = 0; i < term_binders(term).count; i++, before = " ") {
            print(printer, "%s(", before);
            print_binding(printer, term, i);
            print(printer, ")");
        }
        term = term_child(term, term_child_count(term) - 1);
    } while (is_run && term->kind == TERM_LET);
    print(printer, ") %v)", term);
}

static void print_arguments(Printer *printer, const Term *call) {
    if (call->kind == TERM_APPLY) {
        print_arguments(printer, call->apply.function);
        print(printer, " %v", call->apply.argument);
    }
}

static void print_call(Printer *printer, const Term *call) {
    const Term *head = call;
    size_t count = 0;
    for (; head->kind == TERM_APPLY; count++) {
        head = head->apply.function;
    }
    if (head->kind == TERM_VARIABLE && count == direct_arity(printer, head->variable)) {
        print(printer, "(%v", head);
        print_arguments(printer, call);
        print(printer, ")");
    } else if (head->kind == TERM_VARIABLE && count == 1 && is_tuple(call->apply.argument, 0) &&
               is_cyclic_promise(printer, head->variable)) {
        print_value(printer, head);
    } else {
        print(printer, is_proper(call->apply.argument) ? "(%v" : "(apply %v", call->apply.function);
        print_items(printer, call->apply.argument);
    }
}

static void print_atom_test(Printer *printer, const Variable *value) {
    print(printer, "(or (symbol? %n) (boolean? %n) (string? %n) (eq? %n " VOID_TEXT "))", value,
          value, value, value);
}

static void print_is(Printer *printer, const Term *value, Shape shape) {
    if (shape.kind == SHAPE_NAMED_ATOM) {
        print(printer, *shape.atom == '"' ? "(equal? %v " : "(eq? %v ", value);
        print_atom(printer, shape.atom);
        print(printer, ")");
    } else if (shape.kind == SHAPE_ATOM) {
        const Variable *named = new_temporary(printer);
        print(printer, "(let ((%n %v)) ", named, value);
        print_atom_test(printer, named);
        print(printer, ")");
    } else if (shape.kind != SHAPE_TUPLE) {
        static const char *const tests[] = {[SHAPE_INTEGER] = "integer?",
                                            [SHAPE_FUNCTION] = "procedure?",
                                            [SHAPE_THUNK] = "promise?"};
        print(printer, "(%s %v)", tests[shape.kind], value);
    } else if (shape.length == 0 || shape.length == 2) {
        print(printer, shape.length == 0 ? "(null? %v)" : "(pair? %v)", value);
    } else {
        print(printer, "(begin %v #f)", value);
    }
}

static bool gives_integer(const Term *term) {
    return term->kind == TERM_INTEGER ||
           (term->kind == TERM_PRIMITIVE && term->primitive.row->result == CONSTANT_INTEGER);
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
    print(printer, ") (equal? %n %n) (= %n %n)))", a, b, a, b);
}

static void print_primitive(Printer *printer, const Term *term) {
    static const char *const names[][2] = {
        {"/", "quotient"},         {"%", "remainder"},
        {"bit_and", "logand"},     {"bit_or", "logior"},
        {"bit_xor", "logxor"},     {"shift", "ash"},
        {"bit_count", "logcount"}, {"bit_length", "integer-length"},
        {"is_string", "string?"}};
    const Primitive *row = term->primitive.row;
    if (primitive_equates(row)) {
        print(printer, row->op == OPERATOR_EQUAL ? "" : "(not ");
        print_equality(printer, term->primitive.operands[0], term->primitive.operands[1]);
        print(printer, row->op == OPERATOR_EQUAL ? "" : ")");
        return;
    }
    const char *name = row->name;
    for (size_t i = 0; i < LENGTH(names); i++) {
        name = strcmp(row->name, names[i][0]) == 0 ? names[i][1] : name;
    }
    print(printer, "(%s", name);
    for (size_t i = 0; i < row->arity; i++) {
        print(printer, " %v", term->primitive.operands[i]);
    }
    print(printer, ")");
}

static bool is_predicate(const Term *term) {
    return term->kind == TERM_IS ||
           (term->kind == TERM_PRIMITIVE && term->primitive.row == primitive_named("is_string")) ||
           (term_is_operator(term) && operator_compares(term_operator(term)));
}

// As a Scheme boolean.
static void print_test(Printer *printer, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_IS) {
        print_is(printer, term->is.value, term->is.shape);
    } else if (is_predicate(term)) {
        print_primitive(printer, term);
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
        print_call(printer, term);
        break;
    case TERM_PRIMITIVE:
    case TERM_IS:
        is_predicate(term) ? print(printer, "(if %t 1 0)", term) : print_primitive(printer, term);
        break;
    case TERM_IF:
        print(printer, "(if %t %v %v)", term->branch.condition, term->branch.then,
              term->branch.otherwise);
        break;
    case TERM_TUPLE:
        print_tuple(printer, term);
        break;
    case TERM_LET:
    case TERM_LETREC:
        print_let(printer, term);
        break;
    case TERM_UNPACK:
        print_unpack(printer, term);
        break;
    case TERM_DELAY:
    case TERM_FORCE:
        print(printer, term->kind == TERM_DELAY ? "(delay %v)" : "(force %v)", term->operand);
        break;
    case TERM_WRONG:
    case TERM_UNDEFINED:
        if (printer->keeps_names && term->message) {
            print(printer, "(error 'program ");
            print_atom(printer, scheme_string_atom(printer->text.arena, term->message));
            print(printer, ")");
        } else {
            print(printer, WRONG_TEXT);
        }
    }
}

const char *scheme_context_string(Arena *arena, const Term *context) {
    Printer printer = {.text = {.arena = arena}};
    context = term_rename(arena, context);
    count_uses(&printer, context, false);
    print(&printer, "(lambda (%n) %v)", context->lambda.parameter, context->lambda.body);
    return text_string(&printer.text);
}

// Prints the outermost bindings, and returns what they enclose.
static const Term *print_definitions(Printer *printer, const Term *term) {
    for (; term->kind == TERM_LET || term->kind == TERM_LETREC;
         term = term_child(term, term_child_count(term) - 1)) {
        for (size_t i = 0; i < term_binders(term).count; i++) {
            print(printer, "(define ");
            print_binding(printer, term, i);
            print(printer, ")");
        }
    }
    return term;
}

// (('display, value), \_. rest), or the same with 'write. See script.c.
static bool is_plain_output(Printer *printer, const Term *term) {
    if (!is_tuple(term, 2)) {
        return false;
    }
    const Term *piece = term->tuple.items[0], *resume = term->tuple.items[1];
    return is_tuple(piece, 2) && piece->tuple.items[0]->kind == TERM_ATOM &&
           resume->kind == TERM_LAMBDA && count_of(&printer->uses, resume->lambda.parameter) == 0;
}

// Output in a straight line becomes calls again. From the first branch on, a loop prints it.
static void print_script(Printer *printer, const Term *term) {
    term = print_definitions(printer, term);
    bool has_output = is_plain_output(printer, term);
    while (is_plain_output(printer, term)) {
        const Term *const *piece = term->tuple.items[0]->tuple.items;
        print(printer, "(%s %v)", piece[0]->atom, piece[1]);
        term = print_definitions(printer, term->tuple.items[1]->lambda.body);
    }
    if (has_output && is_tuple(term, 0)) {
        return;
    }
    const Variable *rest = variable_new(printer->text.arena, "output");
    print(printer, "(do ((%n %v ((cdr %n)))) ((null? %n)) ", rest, term, rest, rest);
    print(printer, "(if (eq? (caar %n) 'write) (write (cdar %n)) (display (cdar %n))))", rest, rest,
          rest);
}

const char *scheme_program_string(Arena *arena, Program program) {
    Printer printer = {.text = {.arena = arena}, .keeps_names = true};
    const Term *term = term_rename(arena, program.term);
    Variables free = term_free_variables(arena, term);
    for (size_t i = 0; i < free.count; i++) {
        give_name(&printer, free.items[i], free.items[i]->name);
    }
    count_uses(&printer, term, false);
    if (program.io.is_script) {
        print_script(&printer, term);
    } else {
        print_value(&printer, print_definitions(&printer, term));
    }
    // Reading it back is the shortest way to lines and indentation.
    Diagnostic error = {0};
    const Source *flat =
        source_decode(arena, "", text_string(&printer.text), printer.text.length, &error);
    const Datum *forms = flat ? datum_read(arena, flat, &error) : NULL;
    Text text = {.arena = arena};
    for (size_t i = 0; forms && i < forms->list.count; i++) {
        text_add(&text, i > 0 ? "\n" : "");
        datum_print(&text, forms->list.items[i]);
    }
    return text_string(forms ? &text : &printer.text);
}
