// Conditionals, promises and errors.
#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"
#include "support/guard.h"

static const Term *lower_test(Lowerer *lowerer, const Datum *datum) {
    return value_as_test(lowerer, lower_expression(lowerer, datum));
}

const Term *lower_if(Lowerer *lowerer, const Datum *form) {
    const Term *test = lower_test(lowerer, form->list.items[1]);
    const Term *then = lower_expression(lowerer, form->list.items[2]);
    return make_if(lowerer, test, then, lower_sequence(lowerer, form, 3));
}

// Here and in a clause, Racket and Guile allow definitions.
const Term *lower_when(Lowerer *lowerer, const Datum *form) {
    const Term *test = lower_test(lowerer, form->list.items[1]);
    return make_if(lowerer, test, lower_body(lowerer, form, 2), make_void(lowerer));
}

const Term *lower_unless(Lowerer *lowerer, const Datum *form) {
    const Term *test = lower_test(lowerer, form->list.items[1]);
    return make_if(lowerer, test, make_void(lowerer), lower_body(lowerer, form, 2));
}

const Term *lower_and(Lowerer *lowerer, const Datum *form) {
    Terms operands = lower_each(lowerer, form, 1);
    const Term *rest = operands.count > 0 ? POP(&operands) : make_boolean(lowerer, true);
    while (operands.count > 0) {
        const Term *test = value_as_test(lowerer, POP(&operands));
        rest = make_if(lowerer, test, rest, make_boolean(lowerer, false));
    }
    return rest;
}

// let steps in if test then result else the next clause
typedef struct {
    Steps steps;
    const Term *test; // NULL in an `else` clause
    const Term *result;
} Clause;

typedef VECTOR(Clause) Clauses;

static const Term *chain_clauses(Lowerer *lowerer, Clauses clauses, const Term *rest) {
    while (clauses.count > 0) {
        Clause clause = POP(&clauses);
        rest = clause.test ? make_if(lowerer, clause.test, clause.result, rest) : clause.result;
        rest = steps_wrap(lowerer, clause.steps, rest);
    }
    return rest;
}

// The clause that gives a value unless that is false.
static Clause clause_of_value(Lowerer *lowerer, const Term *value) {
    Clause clause = {0};
    if (gives_boolean(value)) {
        clause.result = make_boolean(lowerer, true);
    } else {
        clause.result = value = steps_name(lowerer, &clause.steps, "value", value);
    }
    clause.test = value_as_test(lowerer, value);
    return clause;
}

const Term *lower_or(Lowerer *lowerer, const Datum *form) {
    Terms operands = lower_each(lowerer, form, 1);
    const Term *last = operands.count > 0 ? POP(&operands) : make_boolean(lowerer, false);
    Clauses clauses = {0};
    for (size_t i = 0; i < operands.count; i++) {
        PUSH(lowerer->arena, &clauses, clause_of_value(lowerer, operands.items[i]));
    }
    return chain_clauses(lowerer, clauses, last);
}

static bool has_arrow(Lowerer *lowerer, const Datum *clause) {
    return clause->list.count == 3 && is_keyword(lowerer, clause->list.items[1], "=>");
}

// (… => receiver) | (… result …)
static const Term *lower_result(Lowerer *lowerer, const Datum *clause, const Term *value) {
    if (has_arrow(lowerer, clause)) {
        return make_call(lowerer, lower_expression(lowerer, clause->list.items[2]), TERMS(value));
    }
    return lower_body(lowerer, clause, 1);
}

// (test) | (test => receiver) | (test result …) | (else result …)
static Clause lower_cond_clause(Lowerer *lowerer, const Datum *clause) {
    if (is_form(lowerer, clause, "else") && clause->list.count > 1) {
        return (Clause){.result = lower_body(lowerer, clause, 1)};
    }
    const Term *value = lower_expression(lowerer, clause->list.items[0]);
    if (clause->list.count > 1 && !has_arrow(lowerer, clause)) {
        return (Clause){.test = value_as_test(lowerer, value),
                        .result = lower_body(lowerer, clause, 1)};
    }
    Clause lowered = clause_of_value(lowerer, value);
    if (clause->list.count > 1) {
        lowered.result = lower_result(lowerer, clause, lowered.result);
    }
    return lowered;
}

static bool are_clauses(Lowerer *lowerer, const Datum *form, size_t first, size_t least) {
    for (size_t i = first; i < form->list.count; i++) {
        const Datum *clause = form->list.items[i];
        if (!datum_is_proper_list(clause) || clause->list.count < least ||
            (is_form(lowerer, clause, "else") && i + 1 < form->list.count)) {
            return false;
        }
    }
    return true;
}

const Term *lower_cond(Lowerer *lowerer, const Datum *form) {
    if (!are_clauses(lowerer, form, 1, 1)) {
        return NULL;
    }
    Clauses clauses = {0};
    for (size_t i = 1; i < form->list.count; i++) {
        PUSH(lowerer->arena, &clauses, lower_cond_clause(lowerer, form->list.items[i]));
    }
    return chain_clauses(lowerer, clauses, make_void(lowerer));
}

// Chez lets a lone datum stand without its list.
static const Term *test_one_of(Lowerer *lowerer, const Term *key, const Datum *data) {
    if (!datum_is_proper_list(data)) {
        return value_as_test(lowerer, make_eqv(lowerer, key, lower_constant(lowerer, data)));
    }
    const Term *test = make_small(lowerer, 0);
    for (size_t i = data->list.count; i-- > 0;) {
        const Term *same = make_eqv(lowerer, key, lower_constant(lowerer, data->list.items[i]));
        same = value_as_test(lowerer, same);
        test =
            i + 1 == data->list.count ? same : make_if(lowerer, same, make_small(lowerer, 1), test);
    }
    return test;
}

const Term *lower_case(Lowerer *lowerer, const Datum *form) {
    if (!are_clauses(lowerer, form, 2, 2)) {
        return NULL;
    }
    Steps steps = {0};
    const Term *key =
        steps_name(lowerer, &steps, "key", lower_expression(lowerer, form->list.items[1]));
    Clauses clauses = {0};
    for (size_t i = 2; i < form->list.count; i++) {
        const Datum *clause = form->list.items[i];
        const Term *test = is_form(lowerer, clause, "else")
                               ? NULL
                               : test_one_of(lowerer, key, clause->list.items[0]);
        PUSH(lowerer->arena, &clauses,
             (Clause){.test = test, .result = lower_result(lowerer, clause, key)});
    }
    return steps_wrap(lowerer, steps, chain_clauses(lowerer, clauses, make_void(lowerer)));
}

// A promise is a memoized thunk. Its expression runs later, like a procedure's body.
static const Term *lower_promised(Lowerer *lowerer, const Datum *expression, bool is_forced) {
    lowerer->lambda_depth++;
    const Term *value = lower_expression(lowerer, expression);
    lowerer->lambda_depth--;
    value = is_forced ? term_force(lowerer->arena, lowerer->span, value) : value;
    return term_thunk(lowerer->arena, lowerer->span, value, true);
}

const Term *lower_delay(Lowerer *lowerer, const Datum *form) {
    return lower_promised(lowerer, form->list.items[1], false);
}

const Term *lower_delay_force(Lowerer *lowerer, const Datum *form) {
    return lower_promised(lowerer, form->list.items[1], true);
}

const Term *lower_cons_stream(Lowerer *lowerer, const Datum *form) {
    const Term *first = lower_expression(lowerer, form->list.items[1]);
    return make_pair(lowerer, first, lower_promised(lowerer, form->list.items[2], false));
}

typedef struct {
    Text message;
    Terms evaluated;
} Failure;

static void add_words(Failure *failure, const char *words, const char *after) {
    text_add(&failure->message, failure->message.length > 0 ? " " : "");
    for (const char *at = words; *at; at++) {
        text_add_char(&failure->message, (char)((unsigned char)*at < ' ' ? ' ' : *at));
    }
    text_add(&failure->message, after);
}

// The message has what is known before the run: strings and quoted names. Guile's optimizer gathers
// irritants in a call of `list`.
static void add_irritants(Lowerer *lowerer, Failure *failure, const Datum *form) {
    guard_check_stack();
    for (size_t i = 1; i < form->list.count; i++) {
        const Datum *irritant = form->list.items[i];
        if (irritant->kind == DATUM_STRING) {
            add_words(failure, irritant->string, "");
        } else if (is_form(lowerer, irritant, "quote") && irritant->list.count == 2) {
            const Datum *quoted = irritant->list.items[1];
            if (quoted->kind == DATUM_SYMBOL) {
                add_words(failure, quoted->name, i == 1 && form->list.count > 2 ? ":" : "");
            }
        } else if (is_form(lowerer, irritant, "list") && !irritant->list.tail) {
            add_irritants(lowerer, failure, irritant);
        } else {
            PUSH(lowerer->arena, &failure->evaluated, lower_expression(lowerer, irritant));
        }
    }
}

const Term *lower_error(Lowerer *lowerer, const Datum *form) {
    Failure failure = {.message = {.arena = lowerer->arena}};
    add_irritants(lowerer, &failure, form);
    const char *message =
        failure.message.length > 0 ? text_string(&failure.message) : "an error was raised";
    return make_after(lowerer, failure.evaluated, make_wrong(lowerer, message));
}
