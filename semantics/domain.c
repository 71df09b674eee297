#include "semantics/domain.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"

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

// Types share parts, and `done` keeps the graph as small as the type.
static const Domain *of_type(Arena *arena, Map *done, const Type *type) {
    guard_check_stack();
    if (type->kind == TYPE_INTEGER || type->kind == TYPE_VARIABLE) {
        return type->kind == TYPE_INTEGER ? &DOMAIN_INTEGERS : &DOMAIN_ANY;
    }
    Domain *domain = map_get(done, type);
    if (domain) {
        return domain;
    }
    Alternative *only = NEW(arena, Alternative);
    domain = arena_copy(arena, &(Domain){1, only}, 1, sizeof *domain);
    map_put(arena, done, type, domain);
    if (type->kind == TYPE_FUNCTION) {
        only->kind = ELEMENT_TABLE;
        only->input = of_type(arena, done, type->function.input);
        only->output = of_type(arena, done, type->function.output);
    } else if (type->kind == TYPE_FORALL) {
        only->kind = ELEMENT_THUNK;
        only->output = of_type(arena, done, type->forall.body);
    } else {
        const Domain **items = NEW_ARRAY(arena, const Domain *, type->tuple.count);
        for (size_t i = 0; i < type->tuple.count; i++) {
            items[i] = of_type(arena, done, type->tuple.items[i]);
        }
        *only = (Alternative)ALTERNATIVE_OF_TUPLE(type->tuple.count, items);
    }
    return domain;
}

const Domain *domain_of_type(Arena *arena, const Type *type) {
    return of_type(arena, &(Map){0}, type);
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

enum { REMEMBERED_SIZE = 16 };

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

static const Alternative *first_of_kind(const Domain *domain, ElementKind kind) {
    for (size_t i = 0; i < domain->count; i++) {
        if (domain->alternatives[i].kind == kind) {
            return &domain->alternatives[i];
        }
    }
    return NULL;
}

bool domain_admits(const Domain *domain, ElementKind kind) {
    return kind == ELEMENT_WRONG || first_of_kind(domain, kind);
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

const Domain *domain_input(const Domain *domain) {
    const Alternative *tables = first_of_kind(domain, ELEMENT_TABLE);
    return or_any(tables ? tables->input : NULL);
}

const Domain *domain_output(const Domain *domain) {
    const Alternative *tables = first_of_kind(domain, ELEMENT_TABLE);
    return or_any(tables ? tables->output : NULL);
}

const Domain *domain_member(const Domain *domain) {
    const Alternative *thunks = first_of_kind(domain, ELEMENT_THUNK);
    return or_any(thunks ? thunks->output : NULL);
}
