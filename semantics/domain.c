#include "semantics/domain.h"

#include <string.h>

#include "support/guard.h"
#include "support/vector.h"

const Domain DOMAIN_ANY = DOMAIN(
    ALTERNATIVE_OF_INTEGERS(RANGE_ALL), ALTERNATIVE_OF_ATOMS(CONSTANT_ATOM),
    {.kind = ELEMENT_TUPLE, .any_tuple = true}, {.kind = ELEMENT_TABLE}, {.kind = ELEMENT_THUNK});
const Domain DOMAIN_INTEGERS = DOMAIN(ALTERNATIVE_OF_INTEGERS(RANGE_ALL));
const Domain DOMAIN_NATURALS = DOMAIN(ALTERNATIVE_OF_INTEGERS(RANGE_NATURAL));
const Domain DOMAIN_BOOLEANS = DOMAIN(ALTERNATIVE_OF_INTEGERS(RANGE_BOOLEAN));
const Domain DOMAIN_BYTES = DOMAIN(ALTERNATIVE_OF_ATOMS(CONSTANT_BYTES));
const Domain DOMAIN_STRINGS = DOMAIN(ALTERNATIVE_OF_ATOMS(CONSTANT_STRING));

const Domain *domain_any(void) {
    return &DOMAIN_ANY;
}

static const Domain *or_any(const Domain *part) {
    return part ? part : &DOMAIN_ANY;
}

const Domain *alternative_item(const Alternative *tuples, size_t index) {
    return tuples->any_tuple ? &DOMAIN_ANY : or_any(tuples->items[index]);
}

bool alternative_has_length(const Alternative *alternative, size_t length) {
    return alternative->kind == ELEMENT_TUPLE &&
           (alternative->any_tuple || alternative->length == length);
}

static bool range_has(IntegerRange range, Integer value) {
    return range == RANGE_ALL ||
           (integer_sign(value) >= 0 && (range == RANGE_NATURAL || integer_bits(value) <= 1));
}

bool alternative_has_constant(const Alternative *alternative, Constant constant) {
    if (!constant.atom) {
        return alternative->kind == ELEMENT_INTEGER &&
               range_has(alternative->range, constant.integer);
    }
    return alternative->kind == ELEMENT_ATOM &&
           (alternative->atom ? strcmp(alternative->atom, constant.atom) == 0
                              : constant_has_kind(constant, alternative->atom_kind));
}

const char *alternative_tag(const Alternative *alternative) {
    if (alternative->kind != ELEMENT_TUPLE || alternative->length == 0) {
        return NULL;
    }
    const Domain *first = alternative_item(alternative, 0);
    return first->count == 1 ? first->alternatives[0].atom : NULL;
}

bool domain_has_constant(const Domain *domain, Constant constant) {
    for (size_t i = 0; i < domain->count; i++) {
        if (alternative_has_constant(&domain->alternatives[i], constant)) {
            return true;
        }
    }
    return false;
}

static const Domain *domain_of_part(const Alternative *alternative, size_t index) {
    if (alternative->kind == ELEMENT_TUPLE) {
        return alternative_item(alternative, index);
    }
    bool is_input = alternative->kind == ELEMENT_TABLE && index % 2 == 0;
    return or_any(is_input ? alternative->input : alternative->output);
}

// Elements share parts and alternatives overlap, so the answers for large elements are kept.
typedef struct {
    Arena *scratch;
    Map answers;
} Containment;

enum { REMEMBERED_SIZE = 16, STEPS_TO_COMPARE = 1000000 };

static bool contains(Containment *check, const Domain *domain, const Element *element);

static bool alternative_contains(Containment *check, const Alternative *alternative,
                                 const Element *element) {
    bool admitted = element->kind == ELEMENT_TUPLE
                        ? alternative_has_length(alternative, element->count)
                        : alternative->kind == element->kind;
    for (size_t i = 0; admitted && i < element_part_count(element); i++) {
        admitted = contains(check, domain_of_part(alternative, i), element_part(element, i));
    }
    return admitted;
}

static bool contains(Containment *check, const Domain *domain, const Element *element) {
    guard_check_stack();
    if (domain == &DOMAIN_ANY || element->kind == ELEMENT_WRONG) {
        return true;
    }
    if (element->kind == ELEMENT_INTEGER) {
        return domain_has_constant(domain, (Constant){.integer = element->integer});
    }
    if (element->kind == ELEMENT_ATOM) {
        return domain_has_constant(domain, (Constant){.atom = element->atom});
    }
    const void *key[] = {domain, element};
    const bool *known = map_get_bytes(&check->answers, key, sizeof key);
    if (known) {
        return *known;
    }
    bool admitted = false;
    for (size_t i = 0; !admitted && i < domain->count; i++) {
        admitted = alternative_contains(check, &domain->alternatives[i], element);
    }
    if (element->size >= REMEMBERED_SIZE) {
        check->scratch = check->scratch ? check->scratch : arena_new();
        map_put_bytes(check->scratch, &check->answers, key, sizeof key,
                      arena_copy(check->scratch, &admitted, 1, sizeof admitted));
    }
    return admitted;
}

bool domain_contains(const Domain *domain, const Element *element) {
    Containment check = {0};
    bool admitted = contains(&check, domain, element);
    if (check.scratch) {
        arena_free(check.scratch);
    }
    return admitted;
}

bool domain_admits(const Domain *domain, ElementKind kind) {
    for (size_t i = 0; i < domain->count; i++) {
        if (domain->alternatives[i].kind == kind) {
            return true;
        }
    }
    return kind == ELEMENT_WRONG;
}

bool domain_admits_tuple(const Domain *domain, size_t length) {
    for (size_t i = 0; i < domain->count; i++) {
        if (alternative_has_length(&domain->alternatives[i], length)) {
            return true;
        }
    }
    return false;
}

size_t domain_tuple_limit(const Domain *domain) {
    size_t limit = 0;
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *alternative = &domain->alternatives[i];
        if (alternative->any_tuple) {
            return SIZE_MAX;
        }
        if (alternative->kind == ELEMENT_TUPLE && alternative->length >= limit) {
            limit = alternative->length + 1;
        }
    }
    return limit;
}

IntegerRange domain_range(const Domain *domain) {
    if (domain_has_constant(domain, (Constant){.integer = integer_small(-1)})) {
        return RANGE_ALL;
    }
    return domain_has_constant(domain, (Constant){.integer = integer_small(2)}) ? RANGE_NATURAL
                                                                                : RANGE_BOOLEAN;
}

const Domain *domain_item(const Domain *domain, size_t length, size_t index) {
    const Domain *item = NULL;
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *alternative = &domain->alternatives[i];
        if (alternative_has_length(alternative, length)) {
            const Domain *other = alternative_item(alternative, index);
            item = !item || item == other ? other : &DOMAIN_ANY;
        }
    }
    return or_any(item);
}

// The part that all alternatives of the kind have, or else anything.
static const Domain *common_part(const Domain *domain, ElementKind kind, bool of_input) {
    const Domain *part = NULL;
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *alternative = &domain->alternatives[i];
        if (alternative->kind == kind) {
            const Domain *other = or_any(of_input ? alternative->input : alternative->output);
            part = !part || part == other ? other : &DOMAIN_ANY;
        }
    }
    return or_any(part);
}

const Domain *domain_input(const Domain *domain) {
    return common_part(domain, ELEMENT_TABLE, true);
}

const Domain *domain_output(const Domain *domain) {
    return common_part(domain, ELEMENT_TABLE, false);
}

const Domain *domain_member(const Domain *domain) {
    return common_part(domain, ELEMENT_THUNK, false);
}

// A pair of domains that is being compared, and is assumed to be in order meanwhile.
typedef struct Assumed {
    const Domain *inner, *outer;
    const struct Assumed *earlier;
} Assumed;

static bool lies_in(Assumed pair, size_t *steps);

static bool alternative_lies_in(const Alternative *inner, const Alternative *outer,
                                const Assumed *assumed, size_t *steps) {
    if (inner->kind != outer->kind || outer->any_tuple) {
        return inner->kind == outer->kind;
    }
    if (inner->kind == ELEMENT_INTEGER) {
        return outer->range == RANGE_ALL || outer->range == inner->range ||
               inner->range == RANGE_BOOLEAN;
    }
    if (inner->kind == ELEMENT_ATOM) {
        return inner->atom ? alternative_has_constant(outer, (Constant){.atom = inner->atom})
                           : !outer->atom && (outer->atom_kind == CONSTANT_ATOM ||
                                              outer->atom_kind == inner->atom_kind);
    }
    bool lies = !inner->any_tuple && inner->length == outer->length;
    for (size_t i = 0; lies && i < (inner->kind == ELEMENT_TUPLE ? inner->length : 2); i++) {
        lies =
            lies_in((Assumed){domain_of_part(inner, i), domain_of_part(outer, i), assumed}, steps);
    }
    return lies;
}

static bool lies_in(Assumed pair, size_t *steps) {
    guard_check_stack();
    if (pair.inner == pair.outer || pair.outer == &DOMAIN_ANY) {
        return true;
    }
    for (const Assumed *other = pair.earlier; other && *steps > 0;
         other = other->earlier, --*steps) {
        if (other->inner == pair.inner && other->outer == pair.outer) {
            return true;
        }
    }
    bool lies = *steps > 0;
    for (size_t i = 0; lies && i < pair.inner->count; i++) {
        lies = false;
        for (size_t j = 0; !lies && j < pair.outer->count; j++) {
            lies = alternative_lies_in(&pair.inner->alternatives[i], &pair.outer->alternatives[j],
                                       &pair, steps);
        }
    }
    return lies;
}

bool domain_lies_in(const Domain *inner, const Domain *outer) {
    return lies_in((Assumed){inner, outer, NULL}, &(size_t){STEPS_TO_COMPARE});
}

// An integer comes before anything else. A function needs no entry, so it is as shallow as an atom.
static size_t known_depth(const DomainDepths *depths, const Alternative *alternative) {
    size_t depth = alternative->kind != ELEMENT_INTEGER;
    for (size_t i = 0; i < alternative->length; i++) {
        const size_t *item = map_get(&depths->depths, alternative_item(alternative, i));
        depth = *item + 2 > depth ? *item + 2 : depth;
    }
    return depth;
}

typedef VECTOR(const Domain *) Domains;

static void reach_items(DomainDepths *depths, const Alternative *alternative, Domains *reached) {
    guard_check_stack();
    for (size_t i = 0; i < alternative->length; i++) {
        const Domain *item = alternative_item(alternative, i);
        if (!map_get(&depths->depths, item)) {
            map_put(depths->arena, &depths->depths, item,
                    arena_copy(depths->arena, &(size_t){DOMAIN_BOTTOMLESS}, 1, sizeof(size_t)));
            for (size_t j = 0; j < item->count; j++) {
                reach_items(depths, &item->alternatives[j], reached);
            }
            PUSH(depths->arena, reached, item);
        }
    }
}

size_t alternative_least_depth(DomainDepths *depths, const Alternative *alternative) {
    Domains reached = {0};
    reach_items(depths, alternative, &reached);
    for (bool changed = reached.count > 0; changed;) {
        changed = false;
        for (size_t i = 0; i < reached.count; i++) {
            const Domain *domain = reached.items[i];
            size_t *least = map_get(&depths->depths, domain);
            for (size_t j = 0; j < domain->count; j++) {
                size_t depth = known_depth(depths, &domain->alternatives[j]);
                changed |= depth < *least;
                *least = depth < *least ? depth : *least;
            }
        }
    }
    return known_depth(depths, alternative);
}
