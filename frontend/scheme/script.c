// Scripts: files whose top level prints.
//
// Printing is first lowered to a call of a variable that nothing binds. The forms around such
// calls, none of which is a procedure, are then put in continuation-passing style:
//
//     let _ = print x in rest      becomes      (x, \_. rest)
//
// Whatever runs the script prints x as it prints a result, and calls the function to go on. Text
// that `display` shows without quotes is a byte string, which prints as its contents.
#include <string.h>

#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "frontend/scheme/value.h"
#include "support/guard.h"

typedef struct ScriptOutput {
    const Variable *print, *exit;
    const Variable *unquote; // from an atom to what `display` shows for it
    Map printers;            // the first two, and the loops that call them
    Map prints;              // from a term to itself if it prints, and to this map if not
} ScriptOutput;

static ScriptOutput *output_of(Lowerer *lowerer) {
    Arena *arena = lowerer->arena;
    if (!lowerer->output) {
        lowerer->output = NEW(arena, ScriptOutput);
        *lowerer->output = (ScriptOutput){variable_new(arena, "print"), variable_new(arena, "exit"),
                                          .unquote = variable_new(arena, "unquote")};
        note_printing_loop(lowerer, lowerer->output->print);
        note_printing_loop(lowerer, lowerer->output->exit);
    }
    return lowerer->output;
}

void note_printing_loop(Lowerer *lowerer, const Variable *loop) {
    map_put(lowerer->arena, &output_of(lowerer)->printers, loop, loop);
}

static const Term *make_print(Lowerer *lowerer, const Term *value) {
    return term_apply(lowerer->arena, lowerer->span, make_use(lowerer, output_of(lowerer)->print),
                      value);
}

// For `--emit scheme`, pairs a value with the name of its printer (see print.c). Otherwise NULL.
static const Term *tagged(Lowerer *lowerer, const char *how, const Term *value) {
    return lowerer->is_run || lowerer->is_compared
               ? NULL
               : make_pair(lowerer, term_atom(lowerer->arena, lowerer->span, how), value);
}

static const Term *make_text(Lowerer *lowerer, const char *text, size_t length) {
    Arena *arena = lowerer->arena;
    Bytes bytes = {(const uint8_t *)text, length};
    const Term *piece =
        tagged(lowerer, "display",
               term_atom(arena, lowerer->span, atom_encode(arena, CONSTANT_STRING, bytes)));
    return piece ? piece
                 : term_atom(arena, lowerer->span, atom_encode(arena, CONSTANT_BYTES, bytes));
}

static const Term *as_written(Lowerer *lowerer, const Term *value) {
    const Term *piece = tagged(lowerer, "write", value);
    return piece ? piece : value;
}

static const Term *as_displayed(Lowerer *lowerer, const Term *value) {
    if (value->kind == TERM_ATOM) {
        const char *text = scheme_atom_display(lowerer->arena, value->atom);
        return make_text(lowerer, text, strlen(text));
    }
    const Term *piece = tagged(lowerer, "display", value);
    return piece ? piece
                 : library_call(lowerer, "%displayed",
                                TERMS(make_use(lowerer, output_of(lowerer)->unquote), value));
}

// ~a displays an operand, ~s writes one, and ~% and ~n end a line. NULL for any other directive.
static const Term *lower_format(Lowerer *lowerer, const char *format, Terms operands) {
    Steps steps = name_all(lowerer, operands);
    size_t used = 0;
    for (const char *at = format; *at;) {
        size_t length = strcspn(at, "~");
        const Term *piece = NULL;
        if (length > 0) {
            piece = make_text(lowerer, at, length);
        } else if (at[1] && strchr("%n~", at[1])) {
            piece = make_text(lowerer, at[1] == '~' ? "~" : "\n", 1);
        } else if (at[1] && strchr("aAsS", at[1]) && used < operands.count) {
            piece = operands.items[used++];
            piece = strchr("aA", at[1]) ? as_displayed(lowerer, piece) : as_written(lowerer, piece);
        } else {
            return NULL;
        }
        steps_name(lowerer, &steps, "_", make_print(lowerer, piece));
        at += length > 0 ? length : 2;
    }
    return used == operands.count ? steps_wrap(lowerer, steps, make_void(lowerer)) : NULL;
}

// The text of a literal such as #\a or #\space, or NULL.
static const char *character_text(Arena *arena, const Datum *datum) {
    const char *text =
        datum->kind == DATUM_FOREIGN ? datum->span.source->text + datum->span.start : "";
    if (!has_prefix(text, "#\\")) {
        return NULL;
    }
    return datum->span.length == 3                 ? arena_string(arena, text + 2, 1)
           : datum_is_spelled(datum, "#\\space")   ? " "
           : datum_is_spelled(datum, "#\\tab")     ? "\t"
           : datum_is_spelled(datum, "#\\newline") ? "\n"
                                                   : NULL;
}

// The subset has no characters, but one that is only displayed is as good as a string.
static const Term *lower_operand(Lowerer *lowerer, const Datum *operand, bool is_displayed) {
    const char *text = is_displayed ? character_text(lowerer->arena, operand) : NULL;
    return lower_expression(lowerer,
                            text ? &(Datum){DATUM_STRING, operand->span, .string = text} : operand);
}

static const Term *lower_printing(Lowerer *lowerer, const char *name, const Datum *form) {
    static const struct {
        const char *names, *format;
        size_t operands;
    } printers[] = {{"display", "~a", 1},
                    {"displayln", "~a~%", 1},
                    {"write write-simple", "~s", 1},
                    {"writeln", "~s~%", 1},
                    {"newline", "~%", 0},
                    {"flush-output flush-output-port force-output", "", 0}};
    const Datum *const *items = form->list.items;
    size_t count = form->list.count - 1;
    bool has_port = count > 0 && is_form(lowerer, items[count], "current-output-port") &&
                    items[count]->list.count == 1;
    for (size_t i = 0; i < LENGTH(printers); i++) {
        if (name_matches(name, printers[i].names) && count - has_port == printers[i].operands) {
            const char *format = printers[i].format;
            return printers[i].operands == 0
                       ? lower_format(lowerer, format, (Terms){0})
                       : lower_format(lowerer, format,
                                      TERMS(lower_operand(lowerer, items[1], format[1] == 'a')));
        }
    }
    if (count - has_port == 1 &&
        (items[1]->kind == DATUM_STRING
             ? strcmp(name, "write-string") == 0
             : strcmp(name, "write-char") == 0 && character_text(lowerer->arena, items[1]))) {
        return lower_format(lowerer, "~a", TERMS(lower_operand(lowerer, items[1], true)));
    }
    size_t at = strcmp(name, "printf") == 0                                                    ? 1
                : strcmp(name, "format") == 0 && count > 0 && datum_is_spelled(items[1], "#t") ? 2
                                                                                               : 0;
    if (at > 0 && at <= count && items[at]->kind == DATUM_STRING) {
        lower_constant(lowerer, items[at]); // which refuses one that is not text
        return lower_format(lowerer, items[at]->string, lower_each(lowerer, form, at + 1));
    }
    if (strcmp(name, "exit") == 0 &&
        (count == 0 || (count == 1 && datum_is_spelled(items[1], "0")))) {
        return make_call(lowerer, make_use(lowerer, output_of(lowerer)->exit), (Terms){0});
    }
    return NULL;
}

const Term *lower_output(Lowerer *lowerer, const char *name, const Datum *form) {
    const Term *term = lowerer->lambda_depth == 0 ? lower_printing(lowerer, name, form) : NULL;
    SchemeDefinition *current = lowerer->top->current;
    if (term && !current->output.message) {
        current->output = output_refusal(lowerer, form->list.items[0]);
        current->does_io = true;
    }
    lowerer->output_count += term != NULL;
    return term;
}

const Term *print_unless_void(Lowerer *lowerer, const Term *value) {
    Steps steps = {0}, line = {0};
    value = steps_name(lowerer, &steps, "value", value);
    const Term *is_quoted =
        value_as_test(lowerer, library_call(lowerer, "%needs-quote?", TERMS(value)));
    steps_name(lowerer, &line, "_",
               make_print(lowerer, make_if(lowerer, is_quoted, make_text(lowerer, "'", 1),
                                           make_text(lowerer, "", 0))));
    const Term *print = steps_wrap(lowerer, line, lower_format(lowerer, "~s~%", TERMS(value)));
    return steps_wrap(
        lowerer, steps,
        make_if(lowerer, make_is(lowerer, value, ATOM_SHAPE(SCHEME_VOID)), value, print));
}

static bool prints(Lowerer *lowerer, const Term *term) {
    guard_check_stack();
    ScriptOutput *output = lowerer->output;
    if (term->kind == TERM_VARIABLE) {
        return map_get(&output->printers, term->variable);
    }
    if (!map_get(&output->prints, term)) {
        bool found = false;
        for (size_t i = 0; !found && i < term_child_count(term); i++) {
            found = prints(lowerer, term_child(term, i));
        }
        map_put(lowerer->arena, &output->prints, term,
                found ? (const void *)term : &output->prints);
    }
    return map_get(&output->prints, term) == term;
}

static const Term *to_cps(Lowerer *lowerer, const Term *term, const Term *next);

// let variable = value in rest, where the rest is already in continuation-passing style.
static const Term *bind_result(Lowerer *lowerer, const Variable *variable, const Term *value,
                               const Term *rest) {
    Arena *arena = lowerer->arena;
    if (!prints(lowerer, value)) {
        return term_let(arena, value->span, variable, value, rest);
    }
    const Variable *next = variable_new(arena, "next");
    return term_let(arena, value->span, next, term_lambda(arena, value->span, variable, rest),
                    to_cps(lowerer, value, make_use(lowerer, next)));
}

// How many of its children a term evaluates before it does anything else.
static size_t operand_count(const Term *term) {
    return term->kind == TERM_LETREC                            ? 0
           : term->kind == TERM_IF || term->kind == TERM_UNPACK ? 1
                                                                : term_child_count(term);
}

// Names the operands up to the one at `last`, which prints.
static const Term *name_operands(Lowerer *lowerer, const Term *term, size_t last,
                                 const Term *next) {
    Steps steps = {0};
    for (size_t i = 0; i <= last; i++) {
        const Term *name = steps_name(lowerer, &steps, "operand", term_child(term, i));
        term = term_with_child(lowerer->arena, term, i, name);
    }
    return to_cps(lowerer, steps_wrap(lowerer, steps, term), next);
}

static const Term *call_to_cps(Lowerer *lowerer, const Term *call, const Term *next) {
    const Variable *callee = call->apply.function->variable;
    if (callee != lowerer->output->print) {
        return callee == lowerer->output->exit ? make_empty(lowerer) : call;
    }
    const Term *resume = term_apply(lowerer->arena, call->span, next, make_void(lowerer));
    return make_pair(
        lowerer, call->apply.argument,
        term_lambda(lowerer->arena, call->span, variable_new(lowerer->arena, "_"), resume));
}

// `next` is a variable: the function that takes the term's value, and gives the rest of the output.
static const Term *to_cps(Lowerer *lowerer, const Term *term, const Term *next) {
    guard_check_stack();
    Arena *arena = lowerer->arena;
    if (!prints(lowerer, term)) {
        return term_apply(arena, term->span, next, term);
    }
    if (term->kind == TERM_LET) {
        return bind_result(lowerer, term->let.variable, term->let.value,
                           to_cps(lowerer, term->let.body, next));
    }
    if (term->kind == TERM_LAMBDA) { // of a loop
        return term_with_child(arena, term, 0, to_cps(lowerer, term->lambda.body, next));
    }
    for (size_t i = operand_count(term); i-- > 0;) {
        if (!is_trivial(term_child(term, i)) && prints(lowerer, term_child(term, i))) {
            return name_operands(lowerer, term, i, next);
        }
    }
    if (term->kind == TERM_APPLY) {
        return call_to_cps(lowerer, term, next);
    }
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        children[i] = term_child(term, i);
        bool is_procedure =
            term->kind == TERM_LETREC && i + 1 < count && !prints(lowerer, children[i]);
        if (i >= operand_count(term) && !is_procedure) {
            children[i] = to_cps(lowerer, children[i], next);
        }
    }
    return term_rebuild(arena, term, NULL, children);
}

// Adds a case for each atom that `display` and `write` show differently. A script makes no new
// atoms, so all of them occur in its term.
static const Term *add_cases(Lowerer *lowerer, const Term *term, const Term *atom, Map *seen,
                             const Term *rest) {
    guard_check_stack();
    if (term->kind == TERM_ATOM && !map_get_string(seen, term->atom)) {
        map_put_string(lowerer->arena, seen, term->atom, term);
        if (strcmp(scheme_atom_display(lowerer->arena, term->atom),
                   scheme_atom_text(lowerer->arena, term->atom)) != 0) {
            return make_if(lowerer, make_is(lowerer, atom, ATOM_SHAPE(term->atom)),
                           as_displayed(lowerer, term), rest);
        }
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        rest = add_cases(lowerer, term_child(term, i), atom, seen, rest);
    }
    return rest;
}

const Term *make_script(Lowerer *lowerer, const Term *term) {
    Arena *arena = lowerer->arena;
    const Variable *parameter = variable_new(arena, "atom");
    const Term *atom = make_use(lowerer, parameter);
    const Term *unquote = term_list_function(arena, lowerer->span, NULL, (Variables){1, &parameter},
                                             NULL, add_cases(lowerer, term, atom, &(Map){0}, atom));
    const Variable *name = output_of(lowerer)->unquote;
    return term_let(arena, lowerer->span, name, unquote,
                    bind_result(lowerer, variable_new(arena, "_"), term, make_empty(lowerer)));
}
