#include "validate/search/input.h"

#include "support/guard.h"
#include "validate/search/number.h"
#include "validate/shapes.h"

enum { COST_OF_MISUSE = 3 };

static Place place_within(Place place, const Domain *domain) {
    return (Place){domain, place.room ? place.room - 1 : 0};
}

Place place_of_argument(Place place) {
    return place_within(place, domain_input(place.domain));
}

Place place_of_result(Place place, bool of_thunk) {
    return place_within(place,
                        of_thunk ? domain_member(place.domain) : domain_output(place.domain));
}

// The shapes in a row: the four without a length, and then the tuples.
enum { PLAIN_SHAPES = SHAPE_THUNK + 1 };

static Shape shape_at(size_t index) {
    return index < PLAIN_SHAPES ? (Shape){.kind = (ShapeKind)index}
                                : (Shape){.kind = SHAPE_TUPLE, .length = index - PLAIN_SHAPES};
}

// Whether the domain admits exactly one shape, as a type does.
static bool sole_shape(const Domain *domain, Shape *shape) {
    size_t limit = domain_tuple_limit(domain), count = 0;
    for (size_t i = 0; limit != SIZE_MAX && i < PLAIN_SHAPES + limit; i++) {
        if (domain_admits_shape(domain, shape_at(i))) {
            *shape = shape_at(i);
            count++;
        }
    }
    return count == 1;
}

SearchValue *input_new(Run *run, Place place, Variation variation) {
    SearchValue *value = value_new(run->arena, VALUE_OPEN);
    value->input = NEW(run->arena, OpenInput);
    *value->input = (OpenInput){.place = place, .variation = variation};
    run_spend(run, 4);
    return value;
}

bool value_has_known_shape(const SearchValue *value) {
    return value->kind != VALUE_OPEN || value->input->is_atom;
}

Shape value_shape(const SearchValue *value) {
    switch (value->kind) {
    case VALUE_INTEGER:
    case VALUE_NUMBER:
        return (Shape){.kind = SHAPE_INTEGER};
    case VALUE_TUPLE:
        return (Shape){.kind = SHAPE_TUPLE, .length = value->tuple.count};
    case VALUE_CLOSURE:
        return (Shape){.kind = value->closure.code->thunk ? SHAPE_THUNK : SHAPE_FUNCTION};
    case VALUE_TABLE:
        return (Shape){.kind = value->table->is_thunk ? SHAPE_THUNK : SHAPE_FUNCTION};
    case VALUE_ATOM:
    case VALUE_OPEN:
    case VALUE_WRONG:
        return (Shape){.kind = SHAPE_ATOM};
    }
    UNREACHABLE();
}

bool value_is_thunk(const SearchValue *value) {
    return value_shape(value).kind == SHAPE_THUNK;
}

SearchValue *input_for_call(Run *run, const SearchValue *callable, Place place) {
    return value_is_thunk(callable) ? NULL
                                    : input_new(run, place_of_argument(place), (Variation){0});
}

// One of the alternatives for tuples of that length.
static const Alternative *choose_tuples(Run *run, const Domain *domain, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < domain->count; i++) {
        count += alternative_has_length(&domain->alternatives[i], length);
    }
    const Alternative *alternative = domain->alternatives;
    for (size_t skipped = run_choose(run, count);
         !alternative_has_length(alternative, length) || skipped-- > 0;) {
        alternative++;
    }
    return alternative;
}

// A variant needs no alternative of its own, since its items follow those of its original.
static void become_tuple(Run *run, SearchValue *value, size_t length) {
    const OpenInput *input = value->input;
    const SearchValue *original = input->variation.original;
    const Domain *domain = input->place.domain;
    const Alternative *tuples = original ? NULL : choose_tuples(run, domain, length);
    value->kind = VALUE_TUPLE;
    value->tuple.count = length;
    value->tuple.items = NEW_ARRAY(run->arena, SearchValue *, length);
    for (size_t i = 0; i < length; i++) {
        Place place = place_within(input->place, tuples ? alternative_item(tuples, i)
                                                        : domain_item(domain, length, i));
        Variation variation = {original ? original->tuple.items[i] : NULL, input->variation.slack};
        value->tuple.items[i] = input_new(run, place, variation);
    }
}

// How many atoms the domain names, or 0 if it has all the atoms of some kind.
static size_t count_names(const Domain *domain) {
    size_t count = 0;
    for (size_t i = 0; i < domain->count; i++) {
        if (domain->alternatives[i].kind == ELEMENT_ATOM && !domain->alternatives[i].atom) {
            return 0;
        }
        count += domain->alternatives[i].kind == ELEMENT_ATOM;
    }
    return count;
}

// Of a few atoms it takes one at once. Otherwise its name stays open.
static void become_atom(Run *run, OpenInput *input) {
    size_t count = count_names(input->place.domain);
    input->is_atom = true;
    if (count > 0) {
        const Alternative *alternative = input->place.domain->alternatives;
        for (size_t skipped = run_choose(run, count); !alternative->atom || skipped-- > 0;) {
            alternative++;
        }
        input->same = pool_atom(&run->search->constants, alternative->atom);
    }
}

static void become_table(Run *run, SearchValue *value, bool is_thunk) {
    const OpenInput *input = value->input;
    value->kind = VALUE_TABLE;
    value->table = NEW(run->arena, Table);
    *value->table = (Table){.place = input->place, .variation = input->variation};
    value->table->is_thunk = is_thunk;
    PUSH(run->arena, &run->tables, value->table);
}

static void take_shape(Run *run, SearchValue *value, Shape shape) {
    OpenInput *input = value->input;
    if (shape.kind == SHAPE_TUPLE) {
        become_tuple(run, value, shape.length);
    } else if (shape.kind == SHAPE_FUNCTION || shape.kind == SHAPE_THUNK) {
        become_table(run, value, shape.kind == SHAPE_THUNK);
    } else if (input->variation.original) {
        input->same = input->variation.original;
    } else if (shape.kind == SHAPE_ATOM) {
        become_atom(run, input);
    } else {
        number_become_unknown(run, value, domain_range(input->place.domain));
    }
}

SearchValue *input_look(Run *run, SearchValue *value) {
    while (value->kind == VALUE_OPEN) {
        guard_check_stack();
        OpenInput *input = value->input;
        Shape shape;
        if (input->same) {
            value = input->same;
        } else if (input->variation.original) {
            SearchValue *original = input_look(run, input->variation.original);
            if (!value_has_known_shape(original)) {
                break;
            }
            take_shape(run, value, value_shape(original));
        } else if (!input->is_atom && sole_shape(input->place.domain, &shape)) {
            take_shape(run, value, shape);
        } else {
            break;
        }
    }
    return value;
}

SearchValue *input_origin(SearchValue *value, Gap *slack) {
    while (value->kind == VALUE_OPEN || value->kind == VALUE_TABLE) {
        Variation variation =
            value->kind == VALUE_OPEN ? value->input->variation : value->table->variation;
        if (!variation.original) {
            break;
        }
        *slack |= variation.slack;
        value = variation.original;
    }
    return value;
}

// Questions about an open variant go to its original.
static SearchValue *subject(Run *run, SearchValue *value) {
    value = input_look(run, value);
    return value->kind == VALUE_OPEN ? input_origin(value, &(Gap){GAP_NONE}) : value;
}

bool input_allows(const OpenInput *input, Shape shape) {
    for (size_t i = 0; i < input->excluded.count; i++) {
        if (shape_equal(input->excluded.items[i], shape)) {
            return false;
        }
    }
    return domain_admits_shape(input->place.domain, shape);
}

static bool is_possible(Run *run, const OpenInput *input, Shape shape) {
    if (!input_allows(input, shape)) {
        return false;
    }
    bool too_deep = shape.kind == SHAPE_TUPLE && shape.length > 0 && input->place.room == 0;
    run->limits_met |= too_deep ? LIMIT_DEPTH : 0;
    return !too_deep;
}

static bool has_alternative(Run *run, const OpenInput *input, Shape shape) {
    size_t limit = domain_tuple_limit(input->place.domain);
    for (size_t i = 0; limit != SIZE_MAX && i < PLAIN_SHAPES + limit; i++) {
        if (!shape_equal(shape_at(i), shape) && is_possible(run, input, shape_at(i))) {
            return true;
        }
    }
    return limit == SIZE_MAX;
}

static bool test_shape(Run *run, SearchValue *value, Shape shape, uint32_t cost_of_another) {
    value = subject(run, value);
    if (value_has_known_shape(value)) {
        return shape_equal(value_shape(value), shape);
    }
    OpenInput *input = value->input;
    if (!is_possible(run, input, shape)) {
        return false;
    }
    if (has_alternative(run, input, shape) && !run_prefer(run, cost_of_another)) {
        PUSH(run->arena, &input->excluded, shape);
        return false;
    }
    take_shape(run, value, shape);
    return true;
}

bool input_has_shape(Run *run, SearchValue *value, Shape shape) {
    return test_shape(run, value, shape, 1);
}

bool input_needs_shape(Run *run, SearchValue *value, Shape shape) {
    return test_shape(run, value, shape, COST_OF_MISUSE);
}

bool inputs_are_apart(Run *run, SearchValue *a, SearchValue *b) {
    a = subject(run, a);
    b = subject(run, b);
    run_spend(run, run->apart.count);
    for (size_t i = 0; i < run->apart.count; i++) {
        const SearchValue *first = subject(run, run->apart.items[i].values[0]);
        const SearchValue *second = subject(run, run->apart.items[i].values[1]);
        if ((first == a && second == b) || (first == b && second == a)) {
            return true;
        }
    }
    return false;
}

static const ConstantKind TESTED_KINDS[] = {CONSTANT_BYTES, CONSTANT_STRING};

static const Domain *domain_of_kind(ConstantKind kind) {
    return kind == CONSTANT_BYTES ? &DOMAIN_BYTES : &DOMAIN_STRINGS;
}

static bool may_be_named(const OpenInput *input, const char *name) {
    Constant atom = {.atom = name};
    return domain_has_constant(input->place.domain, atom) &&
           !(input->excluded_kinds & 1U << constant_kind(atom));
}

bool input_atom_has_kind(Run *run, SearchValue *atom, ConstantKind kind) {
    atom = subject(run, atom);
    if (atom->kind == VALUE_ATOM) {
        return constant_kind((Constant){.atom = atom->atom}) == kind;
    }
    OpenInput *input = atom->input;
    if (input->excluded_kinds & 1U << kind) {
        return false;
    }
    if (input->place.domain == &DOMAIN_BYTES || input->place.domain == &DOMAIN_STRINGS) {
        return input->place.domain == domain_of_kind(kind);
    }
    if (run_choose(run, 2) == 0) {
        input->excluded_kinds |= 1U << kind;
        return false;
    }
    input->place.domain = domain_of_kind(kind);
    return true;
}

bool input_is_atom(Run *run, SearchValue *value, SearchValue *atom) {
    value = subject(run, value);
    atom = subject(run, atom);
    if (value->kind == VALUE_ATOM && atom->kind == VALUE_OPEN) {
        return input_is_atom(run, atom, value);
    }
    if (value == atom || value->kind != VALUE_OPEN) {
        return value == atom;
    }
    const Domain *domain = value->input->place.domain;
    if (count_names(domain) > 0) {
        return input_has_shape(run, value, (Shape){.kind = SHAPE_ATOM}) &&
               input_is_atom(run, value, atom);
    }
    if (!input_allows(value->input, (Shape){.kind = SHAPE_ATOM}) ||
        (atom->kind == VALUE_ATOM && !may_be_named(value->input, atom->atom)) ||
        inputs_are_apart(run, value, atom)) {
        return false;
    }
    if (run_choose(run, 2) == 1) {
        PUSH(run->arena, &run->apart, (Pair){{value, atom}});
        return false;
    }
    OpenInput *input = value->input;
    input->same = atom;
    // What was known of its kind now holds of the other.
    for (size_t i = 0; atom->kind == VALUE_OPEN && i < LENGTH(TESTED_KINDS); i++) {
        ConstantKind kind = TESTED_KINDS[i];
        bool has = input->place.domain == domain_of_kind(kind);
        if ((has || input->excluded_kinds & 1U << kind) &&
            input_atom_has_kind(run, atom, kind) != has) {
            run_end(run, RUN_DROPPED);
        }
    }
    return true;
}

void input_merge(Run *run, SearchValue *value, SearchValue *original) {
    OpenInput *input = subject(run, value)->input;
    original = subject(run, original);
    if (input == original->input) {
        return;
    }
    input->variation = (Variation){original, GAP_BOTH};
    for (size_t i = 0; i < input->excluded.count; i++) {
        PUSH(run->arena, &original->input->excluded, input->excluded.items[i]);
    }
}

static bool compares_so(Run *run, SearchValue *integer, Operator op, int32_t bound) {
    SearchValue constant = {.kind = VALUE_INTEGER, .integer = integer_small(bound)};
    return number_holds(run, number_apply(run, op, integer, &constant), NULL);
}

static bool is_in_alternative(Run *run, SearchValue *value, const Alternative *alternative) {
    switch (alternative->kind) {
    case ELEMENT_INTEGER:
        return input_has_shape(run, value, (Shape){.kind = SHAPE_INTEGER}) &&
               (alternative->range == RANGE_ALL ||
                (compares_so(run, input_look(run, value), OPERATOR_GREATER_EQUAL, 0) &&
                 (alternative->range == RANGE_NATURAL ||
                  compares_so(run, input_look(run, value), OPERATOR_LESS_EQUAL, 1))));
    case ELEMENT_ATOM:
        if (alternative->atom) {
            return input_is_atom(run, value, pool_atom(&run->search->constants, alternative->atom));
        }
        return input_has_shape(run, value, (Shape){.kind = SHAPE_ATOM}) &&
               ((value = input_look(run, value))->kind != VALUE_ATOM ||
                alternative_has_constant(alternative, (Constant){.atom = value->atom}));
    case ELEMENT_TABLE:
        return input_has_shape(run, value, (Shape){.kind = SHAPE_FUNCTION});
    case ELEMENT_THUNK:
        return input_has_shape(run, value, (Shape){.kind = SHAPE_THUNK});
    case ELEMENT_TUPLE:
    case ELEMENT_WRONG:
        break;
    }
    bool admitted =
        input_has_shape(run, value, (Shape){.kind = SHAPE_TUPLE, .length = alternative->length});
    value = input_look(run, value);
    for (size_t i = 0; admitted && i < alternative->length; i++) {
        admitted = input_is_admitted(run, value->tuple.items[i], alternative_item(alternative, i));
    }
    return admitted;
}

bool input_is_admitted(Run *run, SearchValue *value, const Domain *domain) {
    guard_check_stack();
    run_spend(run, 1);
    if (value->kind == VALUE_WRONG || domain_tuple_limit(domain) == SIZE_MAX ||
        (value->kind == VALUE_OPEN && domain_lies_in(value->input->place.domain, domain))) {
        return true;
    }
    for (size_t i = 0; i < domain->count; i++) {
        if (is_in_alternative(run, value, &domain->alternatives[i])) {
            return true;
        }
    }
    return false;
}
