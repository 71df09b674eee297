#include "semantics/domain.h"

#include "support/guard.h"
#include "support/map.h"

const Domain DOMAIN_ANY = {.kinds = ~0U};
static const Domain INTEGERS = {.kinds = DOMAIN_KIND(ELEMENT_INTEGER)};

const Domain *domain_any(void) {
    return &DOMAIN_ANY;
}

// Types share parts, and `done` keeps the graph as small as the type.
static const Domain *of_type(Arena *arena, Map *done, const Type *type) {
    guard_check_stack();
    if (type->kind == TYPE_INTEGER || type->kind == TYPE_VARIABLE) {
        return type->kind == TYPE_INTEGER ? &INTEGERS : &DOMAIN_ANY;
    }
    Domain *domain = map_get(done, type);
    if (domain) {
        return domain;
    }
    domain = NEW(arena, Domain);
    map_put(arena, done, type, domain);
    if (type->kind == TYPE_FUNCTION) {
        domain->kinds = DOMAIN_KIND(ELEMENT_TABLE);
        domain->input = of_type(arena, done, type->function.input);
        domain->output = of_type(arena, done, type->function.output);
    } else if (type->kind == TYPE_FORALL) {
        domain->kinds = DOMAIN_KIND(ELEMENT_THUNK);
        domain->member = of_type(arena, done, type->forall.body);
    } else {
        const Domain **items = NEW_ARRAY(arena, const Domain *, type->tuple.count);
        for (size_t i = 0; i < type->tuple.count; i++) {
            items[i] = of_type(arena, done, type->tuple.items[i]);
        }
        *domain = (Domain){
            .kinds = DOMAIN_KIND(ELEMENT_TUPLE), .length = type->tuple.count, .items = items};
    }
    return domain;
}

const Domain *domain_of_type(Arena *arena, const Type *type) {
    return of_type(arena, &(Map){0}, type);
}

bool domain_admits(const Domain *domain, ElementKind kind) {
    return kind == ELEMENT_WRONG || (domain->kinds & DOMAIN_KIND(kind));
}

bool domain_admits_tuple(const Domain *domain, size_t length) {
    return domain_admits(domain, ELEMENT_TUPLE) &&
           (!domain->items || length == domain->length || (length == 0 && domain->empty_tuple_too));
}

size_t domain_tuple_limit(const Domain *domain) {
    if (!domain_admits(domain, ELEMENT_TUPLE)) {
        return 0;
    }
    return domain->items ? domain->length + 1 : SIZE_MAX;
}

static const Domain *or_any(const Domain *part) {
    return part ? part : &DOMAIN_ANY;
}

const Domain *domain_item(const Domain *domain, size_t length, size_t index) {
    return domain->items && length == domain->length ? domain->items[index] : &DOMAIN_ANY;
}

const Domain *domain_input(const Domain *domain) {
    return or_any(domain->input);
}

const Domain *domain_output(const Domain *domain) {
    return or_any(domain->output);
}

const Domain *domain_member(const Domain *domain) {
    return or_any(domain->member);
}

static const Domain *domain_of_part(const Domain *domain, const Element *element, size_t index) {
    switch (element->kind) {
    case ELEMENT_TUPLE:
        return domain_item(domain, element->count, index);
    case ELEMENT_TABLE:
        return index % 2 ? domain_output(domain) : domain_input(domain);
    case ELEMENT_THUNK:
        return domain_member(domain);
    case ELEMENT_INTEGER:
    case ELEMENT_ATOM:
    case ELEMENT_WRONG:
        break;
    }
    UNREACHABLE();
}

bool domain_contains(const Domain *domain, const Element *element) {
    guard_check_stack();
    if (domain == &DOMAIN_ANY) {
        return true;
    }
    bool admitted = element->kind == ELEMENT_TUPLE ? domain_admits_tuple(domain, element->count)
                                                   : domain_admits(domain, element->kind);
    for (size_t i = 0; admitted && i < element_part_count(element); i++) {
        admitted = domain_contains(domain_of_part(domain, element, i), element_part(element, i));
    }
    return admitted;
}
