#include "fuzz/generate/mutate.h"

#include "core/scope.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"

enum { SITES_PER_RULE = 12 };

// A place in a term whose binders are distinct, so that moving code never captures.
typedef struct {
    Arena *arena;
    Generator *generator;
    const Term *term;
    const Sort *sort;
    Scope scope;            // the nearest variables
    const Term *definition; // if the term is a variable bound by `let` or `let rec`
} Site;

// Gives what to put in the site's place, or NULL.
typedef const Term *Rule(const Site *site);

static const Term *draw_at(const Site *site, const Sort *sort, size_t size) {
    return draw_term(site->generator, &site->scope, sort, size);
}

static bool is_redex(const Term *term) {
    return term->kind == TERM_APPLY && term->apply.function->kind == TERM_LAMBDA;
}

// The term as a TERM_LET, if it is one or stands for one.
static const Term *as_let(const Site *site, const Term *term) {
    if (!is_redex(term)) {
        return term->kind == TERM_LET ? term : NULL;
    }
    const Term *lambda = term->apply.function;
    return node_let(site->arena, lambda->lambda.parameter, term->apply.argument,
                    lambda->lambda.body);
}

static const Term *rebind(const Site *site, const Term *let, const Term *body) {
    return draw_let(site->generator, let->let.variable, let->let.value, body);
}

// Whether a term begins by evaluating its first child, and binds nothing there.
static bool starts_with_child(const Term *term) {
    return term_child_count(term) > 0 && term->kind != TERM_LAMBDA && term->kind != TERM_DELAY &&
           term->kind != TERM_LETREC;
}

// Laws of the model.

static const Term *inline_value(const Site *site) {
    return site->definition && term_is_inert(site->definition) ? site->definition : NULL;
}

static const Term *substitute_binding(const Site *site, bool of_value) {
    const Term *let = as_let(site, site->term);
    return let && term_is_inert(let->let.value) == of_value
               ? substitute_plainly(site->arena, let->let.body, let->let.variable, let->let.value)
               : NULL;
}

static const Term *reduce_value_binding(const Site *site) {
    return substitute_binding(site, true);
}

static const Term *fold(const Site *site) {
    const Term *term = site->term;
    if (term->kind == TERM_IF && term->branch.condition->kind == TERM_INTEGER) {
        return term_child(term, integer_sign(term->branch.condition->integer) != 0 ? 1 : 2);
    }
    if (term->kind == TERM_FORCE && term->operand->kind == TERM_DELAY) {
        return term->operand->operand;
    }
    return fold_literals(site->arena, term);
}

static const Term *unfold_literal(const Site *site) {
    if (site->term->kind != TERM_INTEGER) {
        return NULL;
    }
    const Term *part = draw_literal(site->generator);
    const Term *sum =
        fold_literals(site->arena, node_binary(site->arena, OPERATOR_ADD, site->term, part));
    return sum ? node_binary(site->arena, OPERATOR_SUBTRACT, sum, part) : NULL;
}

static const Term *name_first_child(const Site *site) {
    if (!starts_with_child(site->term)) {
        return NULL;
    }
    const Variable *name = variable_new(site->arena, "t");
    const Term *rest =
        term_with_child(site->arena, site->term, 0, node_variable(site->arena, name));
    return draw_let(site->generator, name, term_child(site->term, 0), rest);
}

// E[let x = a in b] to let x = a in E[b], and likewise into both branches of an `if`.
static const Term *renest(const Site *site) {
    if (!starts_with_child(site->term)) {
        return NULL;
    }
    const Term *first = term_child(site->term, 0), *let = as_let(site, first);
    if (first->kind == TERM_IF) {
        return node_if(site->arena, first->branch.condition,
                       term_with_child(site->arena, site->term, 0, first->branch.then),
                       term_with_child(site->arena, site->term, 0, first->branch.otherwise));
    }
    return let ? rebind(site, let, term_with_child(site->arena, site->term, 0, let->let.body))
               : NULL;
}

static const Term *mirror_operands(const Site *site) {
    static const Operator mirrors[][2] = {
        {OPERATOR_ADD, OPERATOR_ADD},      {OPERATOR_MULTIPLY, OPERATOR_MULTIPLY},
        {OPERATOR_EQUAL, OPERATOR_EQUAL},  {OPERATOR_LESS, OPERATOR_GREATER},
        {OPERATOR_GREATER, OPERATOR_LESS}, {OPERATOR_LESS_EQUAL, OPERATOR_GREATER_EQUAL},
    };
    const Term *term = site->term;
    for (size_t i = 0; term_is_operator(term) && i < LENGTH(mirrors); i++) {
        if (mirrors[i][0] == term_operator(term) && (term_is_inert(term->primitive.operands[0]) ||
                                                     term_is_inert(term->primitive.operands[1]))) {
            return node_binary(site->arena, mirrors[i][1], term->primitive.operands[1],
                               term->primitive.operands[0]);
        }
    }
    return NULL;
}

static const Term *negate_condition(const Site *site) {
    const Term *term = site->term;
    if (term->kind != TERM_IF) {
        return NULL;
    }
    const Term *zero = node_small(site->arena, 0);
    const Term *negated = node_binary(site->arena, OPERATOR_EQUAL, term->branch.condition, zero);
    return node_if(site->arena, negated, term->branch.otherwise, term->branch.then);
}

static const Term *suspend_and_resume(const Site *site) {
    Arena *arena = site->arena;
    if (allows(site->generator, FORM_THUNK) && chance(site->generator, 40)) {
        return term_force(arena, NO_SPAN, term_delay(arena, NO_SPAN, site->term));
    }
    const Term *unused = draw_at(site, &sort_any, 1);
    return draw_let(site->generator, variable_new(arena, "unused"),
                    term_is_inert(unused) ? unused : node_small(arena, 0), site->term);
}

// Slips and false laws.

static const Term *regenerate(const Site *site) {
    return site->term->size > 12 ? NULL : draw_at(site, site->sort, 1 + below(site->generator, 10));
}

static const Term *change_leaf(const Site *site) {
    return site->term->size == 1 ? draw_at(site, site->sort, 1) : NULL;
}

static const Term *change_operator(const Site *site) {
    const Term *term = site->term;
    if (!term_is_operator(term)) {
        return NULL;
    }
    Operator op = (Operator)below(site->generator, OPERATOR_COUNT);
    return node_binary(site->arena, op, term->primitive.operands[0], term->primitive.operands[1]);
}

static const Term *swap_children(const Site *site) {
    const Term *term = site->term;
    size_t count = term_child_count(term);
    if (count < 2 || term->kind == TERM_APPLY || term_binders(term).count > 0) {
        return NULL;
    }
    const Term *half = term_with_child(site->arena, term, count - 1, term_child(term, count - 2));
    return term_with_child(site->arena, half, count - 2, term_child(term, count - 1));
}

static const Term *keep_one_child(const Site *site) {
    size_t count = term_child_count(site->term);
    return count > 0 ? term_child(site->term, below(site->generator, count)) : NULL;
}

static const Term *call_by_name(const Site *site) {
    return substitute_binding(site, false);
}

// Moves a binding out of any child: out of a lambda, a `delay` or a branch, or past other work.
static const Term *hoist(const Site *site) {
    size_t count = term_child_count(site->term);
    if (count == 0 || site->term->kind == TERM_LETREC) {
        return NULL;
    }
    size_t index = below(site->generator, count);
    const Term *let = as_let(site, term_child(site->term, index));
    return let ? rebind(site, let, term_with_child(site->arena, site->term, index, let->let.body))
               : NULL;
}

static const Term *eta_expand(const Site *site) {
    Arena *arena = site->arena;
    if (site->sort->kind == SORT_THUNK) {
        return term_delay(arena, NO_SPAN, term_force(arena, NO_SPAN, site->term));
    }
    const Variable *parameter = variable_new(arena, "v");
    const Term *call = node_apply(arena, site->term, node_variable(arena, parameter));
    return site->sort->kind == SORT_FUNCTION ? node_lambda(arena, parameter, call) : NULL;
}

static const Term *add_zero(const Site *site) {
    bool may_be_integer = site->sort->kind == SORT_INTEGER || site->sort->kind == SORT_ANY;
    return may_be_integer
               ? node_binary(site->arena, OPERATOR_ADD, site->term, node_small(site->arena, 0))
               : NULL;
}

static const Term *add_work(const Site *site) {
    const Term *work = draw_at(site, &sort_integer, 4);
    return draw_let(site->generator, variable_new(site->arena, "unused"), work, site->term);
}

static const Term *add_special_case(const Site *site) {
    const Term *tested = draw_at(site, &sort_integer, 1);
    const Term *test =
        node_binary(site->arena, OPERATOR_EQUAL, tested, draw_literal(site->generator));
    return node_if(site->arena, test, draw_at(site, site->sort, 2), site->term);
}

static Rule *draw_rule(Generator *generator, Mutation mutation) {
    static Rule *const laws[] = {inline_value,    reduce_value_binding, fold,
                                 unfold_literal,  name_first_child,     renest,
                                 mirror_operands, negate_condition,     suspend_and_resume};
    static Rule *const slips[] = {regenerate,    change_leaf,    change_leaf,  change_operator,
                                  swap_children, keep_one_child, call_by_name, hoist,
                                  eta_expand,    add_zero,       add_work,     add_special_case};
    bool keeps = mutation == MUTATE_KEEP || (mutation == MUTATE_ANY && chance(generator, 45));
    return keeps ? laws[below(generator, LENGTH(laws))] : slips[below(generator, LENGTH(slips))];
}

static Site find_site(Generator *generator, const Inference *inference, const Term *term,
                      size_t position) {
    Site site = {
        .arena = generator->arena, .generator = generator, .term = subterm_at(term, position)};
    site.sort = sort_inferred(inference, site.term);
    const Variable *nearest[NAME_COUNT] = {0};
    for (size_t seen = 0; position > 0;) {
        size_t index = child_at(term, &position);
        Variables binders = term_binds_in(term, index) ? term_binders(term) : (Variables){0};
        for (size_t i = 0; i < binders.count; i++) {
            nearest[seen++ % NAME_COUNT] = binders.items[i];
            if (site.term->kind == TERM_VARIABLE && site.term->variable == binders.items[i] &&
                (term->kind == TERM_LET || term->kind == TERM_LETREC)) {
                site.definition = term_child(term, i);
            }
        }
        term = term_child(term, index);
    }
    for (size_t slot = 0; slot < NAME_COUNT && nearest[slot]; slot++) {
        ScopeEntry binding = {nearest[slot], sort_inferred(inference, nearest[slot]), NULL, slot,
                              1};
        site.scope.slots[slot] = arena_copy(site.arena, &binding, 1, sizeof binding);
    }
    return site;
}

static const Term *try_rule(Generator *generator, const Inference *inference, const Term *term,
                            Rule *rule) {
    size_t position = below(generator, term->size);
    Site site = find_site(generator, inference, term, position);
    const Term *changed = rule(&site);
    if (!changed || !allows(generator, forms_of_term(changed) & ~forms_of_term(site.term)) ||
        term_equal(changed, site.term)) {
        return NULL;
    }
    const Term *whole = replace_at(site.arena, term, position, changed);
    return whole && is_as_closed(site.arena, whole, term) ? whole : NULL;
}

const Term *mutate(Arena *arena, Random *random, const Term *term, Mutation mutation, Forms forms) {
    Generator generator = generator_new(arena, random, forms);
    generator_learn_literals(&generator, term);
    term = term_rename(arena, term);
    Inference inference = sort_infer(arena, term);
    // The rule is drawn first, so that rules which seldom apply get their share. Adding an unused
    // binding applies anywhere, so this ends.
    for (;;) {
        Rule *rule = draw_rule(&generator, mutation);
        for (int i = 0; i < SITES_PER_RULE; i++) {
            const Term *changed = try_rule(&generator, &inference, term, rule);
            if (changed) {
                return changed;
            }
        }
    }
}

const Term *mutate_graft(Arena *arena, Random *random, const Term *host, const Term *donor) {
    Generator generator = generator_new(arena, random, FORMS_ALL);
    host = term_rename(arena, host);
    donor = term_rename(arena, donor);
    Inference host_sorts = sort_infer(arena, host), donor_sorts = sort_infer(arena, donor);
    size_t position = below(&generator, host->size);
    Site site = find_site(&generator, &host_sorts, host, position);
    const Term *graft = subterm_at(donor, below(&generator, donor->size));
    const Sort *sort = sort_inferred(&donor_sorts, graft);
    Variables free = term_free_variables(arena, graft);
    for (size_t i = 0; i < free.count; i++) {
        const Term *value = draw_at(&site, sort_inferred(&donor_sorts, free.items[i]), 1);
        graft = substitute_plainly(arena, graft, free.items[i], value);
    }
    const Term *use = draw_use(&generator, &site.scope, graft, sort, site.sort, 0);
    const Term *whole = replace_at(arena, host, position, use);
    return whole ? whole : host;
}
