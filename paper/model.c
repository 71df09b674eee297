// Translates programs for the models of Figures 2 and 3.
#include "paper/model.h"

#include "core/scope.h"
#include "support/guard.h"
#include "support/map.h"

const char *model_name(size_t model) {
    static const char *const names[] = {[MODEL_TABLES] = "tables",
                                        [MODEL_TYPES] = "types",
                                        [MODEL_COPPO] = "coppo",
                                        [MODEL_PLOTKIN] = "plotkin",
                                        [MODEL_ENGELER] = "engeler"};
    return model < LENGTH(names) ? names[model] : NULL;
}

bool model_takes_sets(Model model) {
    return model != MODEL_TABLES && model != MODEL_TYPES;
}

// NULL for the forms of Figure 1, `let` and `let rec`.
static const char *foreign_name(TermKind kind) {
    static const char *const names[] = {
        [TERM_ATOM] = "atoms",
        [TERM_IS] = "'is'",
        [TERM_TUPLE] = "tuples",
        [TERM_UNPACK] = "tuple patterns",
        [TERM_DELAY] = "thunks ('delay' or '/\\')",
        [TERM_FORCE] = "'force' or type application",
        [TERM_WRONG] = "'wrong'",
        [TERM_UNDEFINED] = "'eq?'",
    };
    return kind < LENGTH(names) ? names[kind] : NULL;
}

static const Term *find_foreign(const Term *term) {
    guard_check_stack();
    const Term *found = foreign_name(term->kind) ? term : NULL;
    for (size_t i = 0; !found && i < term_child_count(term); i++) {
        found = find_foreign(term_child(term, i));
    }
    return found;
}

typedef struct {
    Arena *arena;
    Model model;
    Map recursive; // the variables that `let rec` binds, which stand for a function and not a set
} Translation;

static const Term *translate(Translation *translation, const Term *term);

static bool is_set_variable(const Translation *translation, const Term *term) {
    return term->kind == TERM_VARIABLE && !map_get(&translation->recursive, term->variable);
}

// An argument is passed as its whole meaning, of which the callee takes any finite part D. In
// Figure 2 that may be ∅. Figure 3 needs a type for the argument, so there it is forced once.
static const Term *translate_argument(Translation *translation, const Term *term) {
    Arena *arena = translation->arena;
    if (is_set_variable(translation, term)) {
        return term;
    }
    const Term *set = term_delay(arena, term->span, translate(translation, term));
    if (translation->model != MODEL_COPPO) {
        return set;
    }
    const Term *name = term_variable(arena, NO_SPAN, variable_new(arena, "set"));
    const Term *checked =
        term_let(arena, NO_SPAN, variable_new(arena, "_"), term_force(arena, NO_SPAN, name), name);
    return term_let(arena, NO_SPAN, name->variable, set, checked);
}

static const Term *translate_children(Translation *translation, const Term *term) {
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(translation->arena, const Term *, count);
    for (size_t i = 0; term->kind == TERM_LETREC && i < term->letrec.count; i++) {
        map_put(translation->arena, &translation->recursive, term->letrec.variables[i], term);
    }
    for (size_t i = 0; i < count; i++) {
        bool argument = (term->kind == TERM_APPLY && i == 1) || (term->kind == TERM_LET && i == 0);
        children[i] = (argument ? translate_argument : translate)(translation, term_child(term, i));
    }
    return term_rebuild(translation->arena, term, NULL, children);
}

// Figure 2. A variable means the members of its set. Plotkin's functions also give a set D′, whose
// members are what a call means.
static const Term *translate(Translation *translation, const Term *term) {
    guard_check_stack();
    Arena *arena = translation->arena;
    bool gives_sets = translation->model == MODEL_PLOTKIN;
    const Term *result = translate_children(translation, term);
    if (is_set_variable(translation, term) || (gives_sets && term->kind == TERM_APPLY)) {
        return term_force(arena, term->span, result);
    }
    if (gives_sets && term->kind == TERM_LAMBDA) {
        return term_with_child(arena, result, 0, term_delay(arena, NO_SPAN, result->lambda.body));
    }
    return result;
}

// Figure 3's wider subtyping is what η-expansion adds to plain inclusion. So all that passes
// between the program and the type is expanded, to any depth:
//
//     let rec wide v = if v is fun then \a. wide (v (delay (wide (force a)))) else v in
//     delay (wide program)
static const Term *widen_subtyping(Arena *arena, const Term *program) {
    const Term *wide = term_variable(arena, NO_SPAN, variable_new(arena, "wide"));
    const Term *v = term_variable(arena, NO_SPAN, variable_new(arena, "v"));
    const Term *a = term_variable(arena, NO_SPAN, variable_new(arena, "a"));
    const Term *input = term_apply(arena, NO_SPAN, wide, term_force(arena, NO_SPAN, a));
    const Term *output = term_apply(arena, NO_SPAN, v, term_delay(arena, NO_SPAN, input));
    const Term *expanded =
        term_lambda(arena, NO_SPAN, a->variable, term_apply(arena, NO_SPAN, wide, output));
    const Term *is_function = term_is(arena, NO_SPAN, v, (Shape){.kind = SHAPE_FUNCTION});
    const Term *lambda =
        term_lambda(arena, NO_SPAN, v->variable, term_if(arena, NO_SPAN, is_function, expanded, v));
    return term_letrec(arena, NO_SPAN, 1, &wide->variable,
                       arena_copy(arena, &lambda, 1, sizeof lambda),
                       term_delay(arena, NO_SPAN, term_apply(arena, NO_SPAN, wide, program)));
}

const Term *model_program(Arena *arena, Model model, const Term *term, Diagnostic *error) {
    const Term *foreign = model == MODEL_TABLES ? NULL : find_foreign(term);
    if (foreign) {
        *error = (Diagnostic){
            .span = foreign->span,
            .message = format_string(arena, "the model '%s' has no %s", model_name(model),
                                     foreign_name(foreign->kind)),
            .help = "only the model 'tables' goes beyond the paper's Figure 1",
        };
        return NULL;
    }
    if (!model_takes_sets(model)) {
        return term;
    }
    Translation translation = {.arena = arena, .model = model};
    const Term *translated = translate(&translation, term_rename(arena, term));
    return model == MODEL_COPPO ? widen_subtyping(arena, translated) : translated;
}
