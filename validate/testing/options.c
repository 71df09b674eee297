#include "validate/testing/options.h"

#include "support/guard.h"
#include "validate/shapes.h"

enum { MOST_OPTIONS = 256 };

typedef struct {
    size_t count;
    HoleOption items[MOST_OPTIONS];
} HoleOptions;

// Whether some element of the alternative has the shape.
static bool overlaps(const Alternative *alternative, Shape shape) {
    if (shape.kind == SHAPE_NAMED_ATOM) {
        return alternative_has_constant(alternative, (Constant){.atom = shape.atom});
    }
    return shape.kind == SHAPE_TUPLE ? alternative_has_length(alternative, shape.length)
                                     : alternative->kind == element_kind_of_shape(shape.kind);
}

// Whether all of them have.
static bool lies_within(const Alternative *alternative, Shape shape) {
    return overlaps(alternative, shape) && !alternative->any_tuple &&
           (shape.kind != SHAPE_NAMED_ATOM || alternative->atom);
}

void hole_exclude(Arena *arena, TestCode *hole, Shape shape) {
    hole->excluded = arena_copy(arena, &(Exclusion){shape, hole->excluded}, 1, sizeof(Exclusion));
}

bool hole_excludes(const TestCode *hole, Shape shape) {
    for (const Exclusion *other = hole->excluded; other; other = other->next) {
        if (shape_equal(other->shape, shape) ||
            (other->shape.kind == SHAPE_ATOM && shape.kind == SHAPE_NAMED_ATOM)) {
            return true;
        }
    }
    return false;
}

static bool is_allowed(const TestCode *hole, const Alternative *alternative) {
    for (const Exclusion *other = hole->excluded; other; other = other->next) {
        if (lies_within(alternative, other->shape)) {
            return false;
        }
    }
    return true;
}

static bool has_atoms_of(const Alternative *alternative, ConstantKind kind) {
    if (alternative->atom) {
        return constant_has_kind((Constant){.atom = alternative->atom}, kind);
    }
    return alternative->kind == ELEMENT_ATOM &&
           (kind == CONSTANT_ATOM || alternative->atom_kind == CONSTANT_ATOM ||
            alternative->atom_kind == kind);
}

static bool passes(const Alternative *alternative, OptionFilter filter) {
    return (!filter.with || overlaps(alternative, *filter.with)) &&
           (!filter.without || !lies_within(alternative, *filter.without)) &&
           (!filter.constant || alternative_has_constant(alternative, *filter.constant)) &&
           (filter.atoms == CONSTANT_INTEGER || has_atoms_of(alternative, filter.atoms));
}

static void add_options(HoleOptions *options, const TestCode *hole, const Domain *domain,
                        OptionFilter filter, const Alternative *of_tuple) {
    for (size_t i = 0; i < domain->count && options->count < MOST_OPTIONS; i++) {
        const Alternative *own = &domain->alternatives[i];
        if (passes(own, filter) && is_allowed(hole, own)) {
            options->items[options->count++] = (HoleOption){own, of_tuple};
        }
    }
}

// Whether each item of the tuple could be in that alternative.
static bool suits_items(const TestCode *tuple, const Alternative *alternative) {
    bool suits = alternative_has_length(alternative, tuple->count);
    for (size_t i = 0; suits && i < tuple->count; i++) {
        const Domain *domain = alternative_item(alternative, i);
        suits = false;
        for (size_t j = 0; !suits && j < domain->count; j++) {
            suits = is_allowed(tuple->parts[i], &domain->alternatives[j]);
        }
    }
    return suits;
}

static void list_options(HoleOptions *options, const TestCode *hole, OptionFilter filter) {
    options->count = 0;
    if (filter.with && hole_excludes(hole, *filter.with)) {
        return;
    }
    if (hole->domain) {
        add_options(options, hole, hole->domain, filter, NULL);
        return;
    }
    const TestCode *tuple = hole->tuple;
    size_t index = 0;
    while (tuple->parts[index] != hole) {
        index++;
    }
    for (size_t i = 0; i < tuple->domain->count; i++) {
        const Alternative *of_tuple = &tuple->domain->alternatives[i];
        if (suits_items(tuple, of_tuple)) {
            add_options(options, hole, alternative_item(of_tuple, index), filter, of_tuple);
        }
    }
}

bool option_draw(Random *random, const TestCode *hole, OptionFilter filter, HoleOption *option) {
    HoleOptions options;
    list_options(&options, hole, filter);
    if (options.count > 0) {
        *option = options.items[random_below(random, options.count)];
    }
    return options.count > 0;
}

bool option_least(DomainDepths *depths, const TestCode *hole, OptionFilter filter,
                  HoleOption *option) {
    HoleOptions options;
    list_options(&options, hole, filter);
    size_t least = DOMAIN_BOTTOMLESS;
    for (size_t i = 0; i < options.count; i++) {
        HoleOption other = options.items[i];
        size_t depth =
            alternative_least_depth(depths, other.of_tuple ? other.of_tuple : other.own) +
            (other.of_tuple ? alternative_least_depth(depths, other.own) : 0);
        if (depth < least) {
            least = depth;
            *option = other;
        }
    }
    return least < DOMAIN_BOTTOMLESS;
}

static void settle_items(TestCode *tuple, const Alternative *alternative) {
    for (size_t i = 0; i < tuple->count; i++) {
        tuple->parts[i]->domain = alternative ? alternative_item(alternative, i) : NULL;
        tuple->parts[i]->tuple = tuple;
    }
}

void option_take(TestCode *hole, HoleOption option) {
    if (option.of_tuple) {
        settle_items(hole->tuple, option.of_tuple);
    }
}

void hole_become_tuple(Arena *arena, TestCode *hole, size_t length) {
    const Alternative *only = NULL;
    size_t count = 0;
    for (size_t i = 0; i < hole->domain->count; i++) {
        if (alternative_has_length(&hole->domain->alternatives[i], length)) {
            only = &hole->domain->alternatives[i];
            count++;
        }
    }
    test_code_make(arena, hole, TERM_TUPLE, length);
    settle_items(hole, count == 1 ? only : NULL);
}
