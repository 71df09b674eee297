// The domain of a type.
#include "semantics/domain.h"
#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

// A type that is written twice gets one domain, which lets an engine see that two are the same.
enum { LARGEST_TO_SHARE = 1000 };

// A union or a `rec` gets its alternatives last, since its members may not have theirs yet.
typedef struct {
    Domain domain;
    size_t count;
    const Domain **members;
    size_t visit;
} Union;

// What the type variables stand for, innermost first.
typedef struct Bindings {
    const Domain *domain;
    const struct Bindings *outer;
} Bindings;

typedef struct {
    Arena *arena;
    const Domain *any, *data;
    bool describes_data;
    Map by_address, by_text; // the domains of types
    Map unions;              // by their domains
    VECTOR(Union *) unfinished;
} Builder;

typedef VECTOR(Alternative) Alternatives;

static const Domain ATOMS = DOMAIN(ALTERNATIVE_OF_ATOMS(CONSTANT_ATOM));

static const Domain *of_type(Builder *builder, const Type *type, const Bindings *bindings);

static const Domain *domain_of(Arena *arena, size_t count, const Alternative *alternatives) {
    Domain domain = {count, arena_copy(arena, alternatives, count, sizeof *alternatives)};
    return arena_copy(arena, &domain, 1, sizeof domain);
}

static const Domain *list_of(Arena *arena, const Domain *item) {
    const Domain **items = NEW_ARRAY(arena, const Domain *, 2);
    items[0] = item;
    items[1] = domain_of(
        arena, 2, (Alternative[]){ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_TUPLE(2, items)});
    return items[1];
}

static const Domain **of_parts(Builder *builder, const Type *type, const Bindings *bindings) {
    const Domain **parts = NEW_ARRAY(builder->arena, const Domain *, type_part_count(type));
    for (size_t i = 0; i < type_part_count(type); i++) {
        parts[i] = of_type(builder, type_part(type, i), bindings);
    }
    return parts;
}

static const Domain *of_union(Builder *builder, const Type *type, const Bindings *bindings) {
    Union *whole = NEW(builder->arena, Union);
    Bindings inner = {&whole->domain, bindings};
    map_put(builder->arena, &builder->unions, &whole->domain, whole);
    PUSH(builder->arena, &builder->unfinished, whole);
    whole->count = type->data.count;
    whole->members = of_parts(builder, type, type->data.form == DATA_RECURSIVE ? &inner : bindings);
    return &whole->domain;
}

static const Domain *of_data(Builder *builder, const Type *type, const Bindings *bindings) {
    Arena *arena = builder->arena;
    switch (type->data.form) {
    case DATA_ANY:
        return builder->any;
    case DATA_EXTERNAL:
        return builder->data;
    case DATA_NATURAL:
        return &DOMAIN_NATURALS;
    case DATA_BOOLEAN:
        return &DOMAIN_BOOLEANS;
    case DATA_ATOMS:
        return &ATOMS;
    case DATA_BYTES:
        return &DOMAIN_BYTES;
    case DATA_STRINGS:
        return &DOMAIN_STRINGS;
    case DATA_ONE_ATOM:
        return domain_of(arena, 1, &(Alternative)ALTERNATIVE_OF_ATOM(type->data.name));
    case DATA_LIST:
        return list_of(arena, *of_parts(builder, type, bindings));
    case DATA_THUNK:
        return domain_of(
            arena, 1, &(Alternative){ELEMENT_THUNK, .output = *of_parts(builder, type, bindings)});
    case DATA_UNION:
    case DATA_RECURSIVE:
        return of_union(builder, type, bindings);
    }
    UNREACHABLE();
}

static const Domain *build(Builder *builder, const Type *type, const Bindings *bindings) {
    Arena *arena = builder->arena;
    const Domain **parts = NULL;
    switch (type->kind) {
    case TYPE_INTEGER:
        return &DOMAIN_INTEGERS;
    case TYPE_VARIABLE:
        for (size_t i = 0; bindings && i < type->index; i++) {
            bindings = bindings->outer;
        }
        return bindings ? bindings->domain : builder->any;
    case TYPE_FUNCTION:
        parts = of_parts(builder, type, bindings);
        return domain_of(arena, 1, &(Alternative)ALTERNATIVE_OF_FUNCTIONS(parts[0], parts[1]));
    case TYPE_FORALL:
        parts = of_parts(builder, type,
                         builder->describes_data ? &(Bindings){builder->any, bindings} : NULL);
        return domain_of(arena, 1, &(Alternative){ELEMENT_THUNK, .output = parts[0]});
    case TYPE_TUPLE:
        parts = of_parts(builder, type, bindings);
        return domain_of(arena, 1, &(Alternative)ALTERNATIVE_OF_TUPLE(type->tuple.count, parts));
    case TYPE_DATA:
        return of_data(builder, type, bindings);
    }
    UNREACHABLE();
}

// System F's types share parts, and their variables all admit anything, so each part is built once.
static const Domain *of_type(Builder *builder, const Type *type, const Bindings *bindings) {
    guard_check_stack();
    bool is_shared = type->describes_data && type->reach == 0 && type->size <= LARGEST_TO_SHARE;
    const char *text = is_shared ? type_string(builder->arena, type) : NULL;
    const Domain *domain =
        text ? map_get_string(&builder->by_text, text) : map_get(&builder->by_address, type);
    domain = domain ? domain : build(builder, type, bindings);
    if (text) {
        map_put_string(builder->arena, &builder->by_text, text, domain);
    } else if (!builder->describes_data) {
        map_put(builder->arena, &builder->by_address, type, domain);
    }
    return domain;
}

// A member that leads back to the whole, as in `rec t. t | int`, adds nothing.
static void gather(Builder *builder, const Domain *domain, size_t visit, Alternatives *gathered) {
    guard_check_stack();
    Union *whole = map_get(&builder->unions, domain);
    for (size_t i = 0; !whole && i < domain->count; i++) {
        PUSH(builder->arena, gathered, domain->alternatives[i]);
    }
    if (whole && whole->visit != visit) {
        whole->visit = visit;
        for (size_t i = 0; i < whole->count; i++) {
            gather(builder, whole->members[i], visit, gathered);
        }
    }
}

const Domain *domain_of_type(Arena *arena, const Type *type) {
    return domain_of_type_in(arena, type, &(Language){0});
}

const Domain *domain_of_type_in(Arena *arena, const Type *type, const Language *language) {
    Builder builder = {.arena = arena,
                       .any = language->values ? language->values : &DOMAIN_ANY,
                       .data = language->data ? language->data : &DOMAIN_ANY,
                       .describes_data = type->describes_data};
    const Domain *domain = of_type(&builder, type, NULL);
    for (size_t i = 0; i < builder.unfinished.count; i++) {
        Union *whole = builder.unfinished.items[i];
        Alternatives gathered = {0};
        gather(&builder, &whole->domain, i + 1, &gathered);
        whole->domain = (Domain){gathered.count, gathered.items};
    }
    return domain;
}
