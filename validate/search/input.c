#include "validate/search/input.h"

#include "support/guard.h"
#include "validate/search/number.h"

enum { COST_OF_MISUSE = 3 };

static const ElementKind ELEMENT_KINDS[] = {
    [SHAPE_INTEGER] = ELEMENT_INTEGER,
    [SHAPE_FUNCTION] = ELEMENT_TABLE,
    [SHAPE_ATOM] = ELEMENT_ATOM,
    [SHAPE_THUNK] = ELEMENT_THUNK,
};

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

static bool admits_shape(const Domain *domain, Shape shape) {
    return shape.kind == SHAPE_TUPLE ? domain_admits_tuple(domain, shape.length)
                                     : domain_admits(domain, ELEMENT_KINDS[shape.kind]);
}

// The shapes in a row: the four without a length, and then the tuples.
static Shape shape_at(size_t index) {
    size_t plain = LENGTH(ELEMENT_KINDS);
    return index < plain ? (Shape){.kind = (ShapeKind)index}
                         : (Shape){.kind = SHAPE_TUPLE, .length = index - plain};
}

// Whether the domain admits exactly one shape, as a type does.
static bool sole_shape(const Domain *domain, Shape *shape) {
    size_t limit = domain_tuple_limit(domain), count = 0;
    for (size_t i = 0; limit != SIZE_MAX && i < LENGTH(ELEMENT_KINDS) + limit; i++) {
        if (admits_shape(domain, shape_at(i))) {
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
        return (Shape){.kind =
                           value->closure.code->kind == TERM_DELAY ? SHAPE_THUNK : SHAPE_FUNCTION};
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

static void become_tuple(Run *run, SearchValue *value, size_t length) {
    const OpenInput *input = value->input;
    const SearchValue *original = input->variation.original;
    value->kind = VALUE_TUPLE;
    value->tuple.count = length;
    value->tuple.items = NEW_ARRAY(run->arena, SearchValue *, length);
    for (size_t i = 0; i < length; i++) {
        Place place = place_within(input->place, domain_item(input->place.domain, length, i));
        Variation variation = {original ? original->tuple.items[i] : NULL, input->variation.slack};
        value->tuple.items[i] = input_new(run, place, variation);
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
        input->is_atom = true;
    } else {
        number_become_unknown(run, value);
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
    return admits_shape(input->place.domain, shape);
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
    for (size_t i = 0; limit != SIZE_MAX && i < LENGTH(ELEMENT_KINDS) + limit; i++) {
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

bool input_is_atom(Run *run, SearchValue *value, SearchValue *atom) {
    value = subject(run, value);
    atom = subject(run, atom);
    if (value->kind == VALUE_ATOM && atom->kind == VALUE_OPEN) {
        return input_is_atom(run, atom, value);
    }
    if (value == atom || value->kind != VALUE_OPEN) {
        return value == atom;
    }
    if (!input_allows(value->input, (Shape){.kind = SHAPE_ATOM}) ||
        inputs_are_apart(run, value, atom)) {
        return false;
    }
    if (run_choose(run, 2) == 1) {
        PUSH(run->arena, &run->apart, (Pair){{value, atom}});
        return false;
    }
    value->input->same = atom;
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

bool input_is_admitted(Run *run, SearchValue *value, const Domain *domain) {
    guard_check_stack();
    run_spend(run, 1);
    Shape shape;
    // Only a type can refuse what a program gives, and a type has one shape.
    if (value->kind == VALUE_WRONG || !sole_shape(domain, &shape)) {
        return true;
    }
    bool admitted = input_has_shape(run, value, shape);
    value = input_look(run, value);
    for (size_t i = 0; admitted && shape.kind == SHAPE_TUPLE && i < shape.length; i++) {
        admitted =
            input_is_admitted(run, value->tuple.items[i], domain_item(domain, shape.length, i));
    }
    return admitted;
}
