// Guesses schemas, and the domains of their holes. A bad guess only loses a proof. What matters is
// that two loops that do the same get the same guess, however their values are written.
#include <stdlib.h>
#include <string.h>

#include "support/guard.h"
#include "validate/merging/bytes.h"
#include "validate/merging/loops/schema.h"
#include "validate/merging/path.h"
#include "validate/merging/relation.h"

enum { MOST_NESTING = 6, MOST_SYMBOLS = 32 };

static const ConstantKind TEXT_KINDS[] = {CONSTANT_BYTES, CONSTANT_STRING};

typedef VECTOR(Alternative) Alternatives;

static const Domain *canonical(Merger *merger, const Domain *domain) {
    for (size_t i = 0; i < merger->domains.count; i++) {
        const Domain *known = merger->domains.items[i];
        if (domain_is_within(merger, domain, known) && domain_is_within(merger, known, domain)) {
            return known;
        }
    }
    PUSH(merger->arena, &merger->domains, domain);
    return domain;
}

// `is_input` says whether values of the domain come from outside, or go there.
static void note_parts(Merger *merger, const Domain *domain, bool is_input, Map seen[2]) {
    guard_check_stack();
    if (!domain || domain == domain_any() || map_get(&seen[is_input], domain)) {
        return;
    }
    map_put(merger->arena, &seen[is_input], domain, domain);
    if (is_input) {
        canonical(merger, domain);
    }
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *alternative = &domain->alternatives[i];
        for (size_t j = 0; alternative->items && j < alternative->length; j++) {
            note_parts(merger, alternative->items[j], is_input, seen);
        }
        note_parts(merger, alternative->input, !is_input, seen);
        note_parts(merger, alternative->output, is_input, seen);
    }
}

void schema_note_domain(Merger *merger, const Domain *domain) {
    canonical(merger, domain_any());
    note_parts(merger, domain, false, (Map[2]){0});
    merger->input_domains = merger->domains.count;
}

static void add_sample(Merger *merger, GuardedCases *samples, Bdd guard, const Expression *value) {
    if (guard != merger->no) {
        PUSH(merger->arena, samples, (Guarded){guard, value});
    }
}

typedef GuardedCases CasesOf(Merger *merger, const Expression *expression);

// Puts the cases of each sample in its place.
static GuardedCases flatten(Merger *merger, GuardedCases samples, CasesOf *cases_of) {
    GuardedCases flat = {0};
    for (size_t i = 0; i < samples.count; i++) {
        GuardedCases cases = cases_of(merger, samples.items[i].value);
        for (size_t j = 0; j < cases.count; j++) {
            add_sample(merger, &flat,
                       condition_and(merger, samples.items[i].guard, cases.items[j].guard),
                       cases.items[j].value);
        }
    }
    return flat;
}

static GuardedCases parts_at(Merger *merger, GuardedCases samples, size_t index) {
    GuardedCases parts = {0};
    for (size_t i = 0; i < samples.count; i++) {
        add_sample(merger, &parts, samples.items[i].guard, samples.items[i].value->parts[index]);
    }
    return parts;
}

static bool all_members(Merger *merger, GuardedCases samples, const Domain *domain) {
    for (size_t i = 0; i < samples.count; i++) {
        Bdd is_member = expression_is_member(merger, samples.items[i].value, domain);
        if (condition_implies(merger, samples.items[i].guard, is_member) != merger->yes) {
            return false;
        }
    }
    return true;
}

// The narrowest part of the inputs' domain that has them all, or NULL.
static const Domain *input_domain_of(Merger *merger, GuardedCases samples) {
    const Domain *best = NULL;
    for (size_t i = 1; i < merger->input_domains; i++) {
        const Domain *next = merger->domains.items[i];
        if ((!best || domain_is_within(merger, next, best)) && all_members(merger, samples, next)) {
            best = next;
        }
    }
    return best;
}

static const Domain *make_domain(Merger *merger, size_t count, const Alternative *alternatives) {
    Domain domain = {count, arena_copy(merger->arena, alternatives, count, sizeof *alternatives)};
    return arena_copy(merger->arena, &domain, 1, sizeof domain);
}

// A byte string or a string stands for all of its kind. False if it is no integer or atom.
static bool add_scalar(Merger *merger, Alternatives *all, Alternative next) {
    if (next.kind != ELEMENT_INTEGER && next.kind != ELEMENT_ATOM) {
        return false;
    }
    for (size_t i = 0; next.atom && i < LENGTH(TEXT_KINDS); i++) {
        if (constant_has_kind((Constant){.atom = next.atom}, TEXT_KINDS[i])) {
            next = (Alternative)ALTERNATIVE_OF_ATOMS(TEXT_KINDS[i]);
        }
    }
    for (size_t i = 0; i < all->count; i++) {
        const Alternative *old = &all->items[i];
        bool same_name = old->atom && next.atom
                             ? strcmp(old->atom, next.atom) == 0
                             : !old->atom && !next.atom && old->atom_kind == next.atom_kind;
        if (old->kind == next.kind && (next.kind == ELEMENT_INTEGER || same_name)) {
            return true;
        }
    }
    PUSH(merger->arena, all, next);
    return all->count <= MOST_SYMBOLS;
}

static bool add_scalars_of(Merger *merger, Alternatives *all, const Expression *value) {
    switch (value->kind) {
    case EXPRESSION_NUMBER:
        return add_scalar(merger, all, (Alternative)ALTERNATIVE_OF_INTEGERS(RANGE_ALL));
    case EXPRESSION_ATOM:
        return add_scalar(merger, all, (Alternative)ALTERNATIVE_OF_ATOM(value->atom));
    case EXPRESSION_OPAQUE:
        return add_scalar(merger, all, *value->alternative);
    case EXPRESSION_UNKNOWN:
        for (size_t i = 0; i < value->domain->count; i++) {
            if (!add_scalar(merger, all, value->domain->alternatives[i])) {
                return false;
            }
        }
        return true;
    case EXPRESSION_TUPLE:
    case EXPRESSION_CLOSURE:
    case EXPRESSION_CHOICE:
        return false;
    }
    UNREACHABLE();
}

static const Domain *scalar_domain_of(Merger *merger, GuardedCases samples) {
    for (size_t i = 0; merger->is_thorough && i < LENGTH(TEXT_KINDS); i++) {
        if (all_members(merger, samples, utf8_domain(TEXT_KINDS[i]))) {
            return utf8_domain(TEXT_KINDS[i]);
        }
    }
    Alternatives all = {0};
    for (size_t i = 0; i < samples.count; i++) {
        if (!add_scalars_of(merger, &all, samples.items[i].value)) {
            return NULL;
        }
    }
    return make_domain(merger, all.count, all.items);
}

// The domain of the items, if this is that of a list.
static const Domain *list_item_domain(const Domain *domain) {
    const Alternative *forms = domain->alternatives;
    bool is_list = domain->count == 2 && alternative_has_length(&forms[0], 0) &&
                   alternative_has_length(&forms[1], 2) && alternative_item(&forms[1], 1) == domain;
    return is_list ? alternative_item(&forms[1], 0) : NULL;
}

static const Domain *domain_of(Merger *merger, GuardedCases samples, size_t nesting);

static const Domain *list_domain_of(Merger *merger, GuardedCases samples, size_t nesting) {
    GuardedCases items = {0};
    while (samples.count > 0) {
        GuardedCases tails = {0};
        for (size_t i = 0; i < samples.count; i++) {
            Bdd guard = samples.items[i].guard;
            const Expression *list = samples.items[i].value;
            if (list->kind == EXPRESSION_UNKNOWN && list_item_domain(list->domain)) {
                const Domain *item = list_item_domain(list->domain);
                add_sample(merger, &items, guard, expression_unknown(merger, item, NULL));
            } else if (list->kind == EXPRESSION_TUPLE && list->count == 2) {
                add_sample(merger, &items, guard, list->parts[0]);
                add_sample(merger, &tails, guard, list->parts[1]);
            } else if (list->kind != EXPRESSION_TUPLE || list->count != 0) {
                return NULL;
            }
        }
        samples = flatten(merger, tails, expression_cases);
    }
    const Domain **parts = NEW_ARRAY(merger->arena, const Domain *, 2);
    Alternative forms[] = {ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_TUPLE(2, parts)};
    parts[0] = items.count ? domain_of(merger, items, nesting + 1) : domain_any();
    parts[1] = make_domain(merger, LENGTH(forms), forms);
    return parts[1];
}

// Moves the samples that are like the first into a group of their own.
static GuardedCases take_group(Merger *merger, GuardedCases *samples) {
    GuardedCases group = {0}, rest = {0};
    const Expression *model = samples->items->value;
    for (size_t i = 0; i < samples->count; i++) {
        const Expression *next = samples->items[i].value;
        bool is_alike = next == model || expressions_alike(next, model);
        PUSH(merger->arena, is_alike ? &group : &rest, samples->items[i]);
    }
    *samples = rest;
    return group;
}

// A union with an alternative for each kind of tuple among them.
static const Domain *union_domain_of(Merger *merger, GuardedCases samples, size_t nesting) {
    Alternatives all = {0};
    for (samples = flatten(merger, samples, expression_split); samples.count > 0;) {
        GuardedCases group = take_group(merger, &samples);
        const Expression *model = group.items->value;
        if (model->kind == EXPRESSION_TUPLE) {
            const Domain **items = NEW_ARRAY(merger->arena, const Domain *, model->count);
            for (size_t i = 0; i < model->count; i++) {
                items[i] = domain_of(merger, parts_at(merger, group, i), nesting + 1);
            }
            PUSH(merger->arena, &all, (Alternative)ALTERNATIVE_OF_TUPLE(model->count, items));
        } else if (!add_scalars_of(merger, &all, model)) {
            return domain_any();
        }
    }
    return make_domain(merger, all.count, all.items);
}

static const Domain *domain_of(Merger *merger, GuardedCases samples, size_t nesting) {
    samples = flatten(merger, samples, expression_cases);
    const Domain *domain = samples.count && nesting < MOST_NESTING ? NULL : domain_any();
    domain = domain ? domain : scalar_domain_of(merger, samples);
    domain = domain ? domain : input_domain_of(merger, samples);
    domain = domain ? domain : list_domain_of(merger, samples, nesting);
    return canonical(merger, domain ? domain : union_domain_of(merger, samples, nesting));
}

typedef struct {
    Merger *merger;
    VECTOR(const Domain *) domains;
    const FormalsSet *dependence;
} Generalizer;

static const SchemaNode *generalize(Generalizer *generalizer, GuardedCases samples);

static size_t add_hole(Generalizer *generalizer, const Domain *domain) {
    PUSH(generalizer->merger->arena, &generalizer->domains, domain);
    return generalizer->domains.count - 1;
}

// The one value that all the samples are, or NULL.
static const Expression *common_value(Merger *merger, GuardedCases samples) {
    const Expression *first = samples.items->value;
    bool is_common = formals_all_open(first->dependence);
    for (size_t i = 1; is_common && i < samples.count; i++) {
        Bdd same = expressions_identical(merger, first, samples.items[i].value);
        is_common = condition_implies(merger, samples.items[i].guard, same) == merger->yes;
    }
    return is_common ? first : NULL;
}

static SchemaNode generalize_alike(Generalizer *generalizer, GuardedCases samples) {
    Merger *merger = generalizer->merger;
    const Expression *model = samples.items->value;
    const SchemaNode **parts = NEW_ARRAY(merger->arena, const SchemaNode *, model->count);
    for (size_t i = 0; i < model->count; i++) {
        parts[i] = generalize(generalizer, parts_at(merger, samples, i));
    }
    return (SchemaNode){SCHEMA_NODE, model, .count = model->count, .parts = parts};
}

// One part for the samples without closures, and one for each group of the others.
static SchemaNode generalize_unlike(Generalizer *generalizer, GuardedCases samples) {
    Merger *merger = generalizer->merger;
    GuardedCases plain = {0}, others = {0};
    for (size_t i = 0; i < samples.count; i++) {
        GuardedCases *side = samples.items[i].value->skeleton ? &others : &plain;
        PUSH(merger->arena, side, samples.items[i]);
    }
    VECTOR(const SchemaNode *) parts = {0};
    Alternatives names = {0};
    while (plain.count + others.count > 0) {
        const char *name = schema_selector(merger, parts.count)->atom;
        PUSH(merger->arena, &names, (Alternative)ALTERNATIVE_OF_ATOM(name));
        PUSH(merger->arena, &parts,
             generalize(generalizer, plain.count ? plain : take_group(merger, &others)));
        plain.count = 0;
    }
    const Domain *selectors = canonical(merger, make_domain(merger, names.count, names.items));
    return (SchemaNode){SCHEMA_UNION, .hole = add_hole(generalizer, selectors),
                        .count = parts.count, .parts = parts.items};
}

static SchemaNode generalize_varying(Generalizer *generalizer, GuardedCases samples) {
    Merger *merger = generalizer->merger;
    bool have_closures = false, are_alike = true;
    for (size_t i = 0; i < samples.count; i++) {
        have_closures |= samples.items[i].value->skeleton != 0;
        are_alike &= expressions_alike(samples.items->value, samples.items[i].value);
    }
    if (are_alike && (have_closures || !input_domain_of(merger, samples))) {
        return generalize_alike(generalizer, samples);
    }
    if (have_closures) {
        return generalize_unlike(generalizer, samples);
    }
    return (SchemaNode){SCHEMA_HOLE, .hole = add_hole(generalizer, domain_of(merger, samples, 0))};
}

static const SchemaNode *generalize(Generalizer *generalizer, GuardedCases samples) {
    guard_check_stack();
    Merger *merger = generalizer->merger;
    merger_charge(merger, samples.count);
    SchemaNode node = {SCHEMA_FIXED, .value = common_value(merger, samples)};
    if (!node.value) {
        samples = flatten(merger, samples, expression_cases);
        if (!samples.count) {
            merger_give_up(merger, "a loop is on a path that cannot be taken");
        }
        node.value = common_value(merger, samples);
    }
    if (node.value) {
        generalizer->dependence =
            formals_union(merger, generalizer->dependence, node.value->dependence);
    } else {
        node = generalize_varying(generalizer, samples);
    }
    return arena_copy(merger->arena, &node, 1, sizeof node);
}

Schema schema_generalize(Merger *merger, GuardedCases samples) {
    Generalizer generalizer = {.merger = merger};
    PathMark mark = path_restart(merger);
    const SchemaNode *root = samples.count ? generalize(&generalizer, samples) : NULL;
    path_leave(merger, mark, NULL);
    return (Schema){root, generalizer.domains.count, generalizer.domains.items,
                    generalizer.dependence};
}
