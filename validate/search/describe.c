#include "validate/search/compare.h"

#include <string.h>

#include "support/guard.h"
#include "validate/search/number.h"
#include "validate/search/table.h"

enum { STEPS_PER_ELEMENT = 10, COMPLETION_ROUNDS = 2, DEEPEST_TAG = 16 };

// Elements share parts, so their size can double at each step.
enum { LARGEST_ELEMENT = 1 << 24 };

typedef struct {
    Run *run;
    Arena *arena;
    Map wholes; // the element of each part of the input
    Map unused_atoms;
    DomainDepths depths;
    size_t depth; // of the filler that is being made
    bool failed;
} Describer;

typedef VECTOR(Entry) Entries;

static const Element *whole(Describer *describer, SearchValue *value);
static const Element *seen(Describer *describer, SearchValue *value,
                           const Observation *observations, size_t side);

static const Element *give_up(Describer *describer) {
    describer->failed = true;
    return element_wrong();
}

static const Element *joined(Describer *describer, const Element *a, const Element *b) {
    const Element *join = describer->failed ? NULL : element_join(describer->arena, a, b);
    return join && join->size <= LARGEST_ELEMENT ? join : give_up(describer);
}

// 'a, 'b, … but none that the programs have.
static const Element *unused_atom(Describer *describer, ConstantKind kind) {
    Arena *arena = describer->arena;
    const Map *taken = &describer->run->search->constants.atoms;
    for (size_t i = describer->unused_atoms.count;; i++) {
        const char *name =
            i < 26 ? format_string(arena, "%c", (int)('a' + i)) : format_string(arena, "a%zu", i);
        map_put_string(arena, &describer->unused_atoms, name, name);
        if (kind != CONSTANT_ATOM) {
            name = atom_encode(arena, kind, (Bytes){(const uint8_t *)name, strlen(name)});
        }
        if (!map_get_string(taken, name)) {
            return element_atom(arena, name);
        }
    }
}

static const Element *set_of(Describer *describer, bool is_thunk, Entries entries) {
    if (!is_thunk) {
        return element_table(describer->arena, entries.count, entries.items);
    }
    const Element **members = NEW_ARRAY(describer->arena, const Element *, entries.count);
    for (size_t i = 0; i < entries.count; i++) {
        members[i] = entries.items[i].output;
    }
    return element_thunk(describer->arena, entries.count, members);
}

static const Element *one_entry(Describer *describer, bool is_thunk, Entry entry) {
    return set_of(describer, is_thunk, (Entries){&entry, 1, 1});
}

static const Element *filler(Describer *describer, const OpenInput *input, bool rich);

static const Element *filler_of(Describer *describer, const Domain *domain, size_t tag, bool rich) {
    return filler(describer, &(OpenInput){.place.domain = domain, .tag = tag}, rich);
}

static const Element *set_filler(Describer *describer, const OpenInput *input, bool is_thunk,
                                 bool rich) {
    const Domain *domain = input->place.domain;
    if ((!rich && !input->tag) || describer->depth >= DEEPEST_TAG) {
        return set_of(describer, is_thunk, (Entries){0});
    }
    const Domain *results = is_thunk ? domain_member(domain) : domain_output(domain);
    describer->depth++;
    Entry entry = {filler_of(describer, domain_input(domain), 0, false),
                   filler_of(describer, results, input->tag, false)};
    describer->depth--;
    return one_entry(describer, is_thunk, entry);
}

static const Element *tuple_filler(Describer *describer, const OpenInput *input,
                                   const Alternative *tuples, size_t length, bool rich) {
    const Element **items = NEW_ARRAY(describer->arena, const Element *, length);
    size_t tagged = alternative_tag(tuples) ? 1 : 0;
    describer->depth++;
    for (size_t i = 0; i < length; i++) {
        items[i] =
            filler_of(describer, alternative_item(tuples, i), i == tagged ? input->tag : 0, rich);
    }
    describer->depth--;
    return element_tuple(describer->arena, length, items);
}

// Of a recursive type only the least tuples are sure to end, so a tag leads only so far.
static const Element *any_tuple_filler(Describer *describer, const OpenInput *input, bool rich) {
    const Domain *domain = input->place.domain;
    bool wants_items = input->tag && describer->depth < DEEPEST_TAG;
    const Alternative *best = NULL;
    size_t best_length = 0, least = DOMAIN_BOTTOMLESS;
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *tuples = &domain->alternatives[i];
        Shape shape = {.kind = SHAPE_TUPLE, .length = tuples->length};
        while (tuples->any_tuple && !input_allows(input, shape)) {
            shape.length++;
        }
        size_t depth = alternative_least_depth(&describer->depths, tuples);
        depth += wants_items && shape.length == 0 ? DOMAIN_BOTTOMLESS / 2 : 0;
        if (tuples->kind == ELEMENT_TUPLE && input_allows(input, shape) && depth < least) {
            best = tuples;
            best_length = shape.length;
            least = depth;
        }
    }
    return best ? tuple_filler(describer, input, best, best_length, rich) : give_up(describer);
}

static const Element *atom_filler(Describer *describer, const OpenInput *input) {
    const Domain *domain = input->place.domain;
    const Alternative *named = NULL;
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *atoms = &domain->alternatives[i];
        if (atoms->kind == ELEMENT_ATOM && !atoms->atom) {
            return unused_atom(describer, atoms->atom_kind);
        }
        named = atoms->atom && (!named || input->tag) ? atoms : named;
    }
    return named ? element_atom(describer->arena, named->atom) : give_up(describer);
}

// The simplest element that an open value can still be. A rich one has tables with entries.
static const Element *filler(Describer *describer, const OpenInput *input, bool rich) {
    guard_check_stack();
    run_spend(describer->run, STEPS_PER_ELEMENT);
    bool function = !input->is_atom && input_allows(input, (Shape){.kind = SHAPE_FUNCTION});
    if (rich && function) {
        return set_filler(describer, input, false, rich);
    }
    if (!input->is_atom && input_allows(input, (Shape){.kind = SHAPE_INTEGER})) {
        bool is_boolean = domain_range(input->place.domain) == RANGE_BOOLEAN;
        return element_integer(describer->arena,
                               integer_from_int64(describer->arena, is_boolean
                                                                        ? input->tag > 0
                                                                        : (int64_t)input->tag));
    }
    if (input_allows(input, (Shape){.kind = SHAPE_ATOM})) {
        return atom_filler(describer, input);
    }
    if (function || input_allows(input, (Shape){.kind = SHAPE_THUNK})) {
        return set_filler(describer, input, !function, rich);
    }
    return any_tuple_filler(describer, input, rich);
}

// The input of the entry that answers a call: as little of the argument as sets it off.
static const Element *entry_input(Describer *describer, const Call *call) {
    if (!call->argument) {
        return NULL;
    }
    const Element *input = seen(describer, call->argument, NULL, 0);
    for (size_t i = 0; i < call->marks.count; i++) {
        Mark mark = call->marks.items[i];
        input =
            joined(describer, input, seen(describer, call->argument, mark.observations, mark.side));
    }
    return input;
}

// Two entries that match one argument need a third that is above both.
static void complete(Describer *describer, Entries *entries) {
    Arena *arena = describer->arena;
    for (size_t i = 0, count = entries->count; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            Entry a = entries->items[i], b = entries->items[j];
            run_spend(describer->run, STEPS_PER_ELEMENT);
            Entry both = {element_join(arena, a.input, b.input),
                          element_join(arena, a.output, b.output)};
            if (both.input && both.output && !element_equal(a.output, b.output) &&
                element_consistent(both.input)) {
                PUSH(arena, entries, both);
            }
        }
    }
}

static const Element *whole_table(Describer *describer, Table *table) {
    Run *run = describer->run;
    Entries entries = {0};
    for (size_t i = 0; i < table->calls.count; i++) {
        const Call *call = table->calls.items[i];
        for (size_t j = 0; j < call->results.count; j++) {
            PUSH(describer->arena, &entries,
                 (Entry){entry_input(describer, call), whole(describer, call->results.items[j])});
        }
    }
    if (table->calls.count == 0 && run->loose) {
        return set_filler(describer, &(OpenInput){.place = table->place}, table->is_thunk, true);
    }
    const Element *set = set_of(describer, table->is_thunk, entries);
    for (int round = 0; round < COMPLETION_ROUNDS && !describer->failed && !table->is_thunk &&
                        run->level->tables != TABLES_ALL && !element_consistent(set);
         round++) {
        complete(describer, &entries);
        set = set_of(describer, false, entries);
    }
    return set;
}

// Describes a tuple by its items, each as `whole` or `seen` would.
static const Element *of_items(Describer *describer, const SearchValue *tuple, bool entire) {
    const Element **items = NEW_ARRAY(describer->arena, const Element *, tuple->tuple.count);
    for (size_t i = 0; i < tuple->tuple.count; i++) {
        SearchValue *item = tuple->tuple.items[i];
        items[i] = entire ? whole(describer, item) : seen(describer, item, NULL, 0);
    }
    return element_tuple(describer->arena, tuple->tuple.count, items);
}

static const Element *describe_whole(Describer *describer, SearchValue *value) {
    Run *run = describer->run;
    Arena *arena = describer->arena;
    switch (value->kind) {
    case VALUE_INTEGER:
    case VALUE_NUMBER:
        return element_integer(arena, integer_copy(arena, number_value(run, value)));
    case VALUE_ATOM:
        return element_atom(arena, value->atom);
    case VALUE_TUPLE:
        return of_items(describer, value, true);
    case VALUE_TABLE:
        return whole_table(describer, value->table);
    case VALUE_OPEN:
        return value->input->variation.original ? whole(describer, value->input->variation.original)
                                                : filler(describer, value->input, run->loose);
    case VALUE_WRONG:
        return element_wrong();
    case VALUE_CLOSURE:
        break;
    }
    UNREACHABLE();
}

// All of a value that holds no closure.
static const Element *whole(Describer *describer, SearchValue *value) {
    static const Element in_progress = {0};
    guard_check_stack();
    run_spend(describer->run, STEPS_PER_ELEMENT);
    value = input_look(describer->run, value);
    const Element *element = map_get(&describer->wholes, value);
    if (element == &in_progress || describer->failed) {
        return give_up(describer);
    }
    if (!element) {
        map_put(describer->run->arena, &describer->wholes, value, &in_progress);
        element = describe_whole(describer, value);
        map_put(describer->run->arena, &describer->wholes, value, element);
    }
    return element;
}

// The least element that is below this one.
static const Element *least(Describer *describer, const Element *element) {
    guard_check_stack();
    if (element->kind == ELEMENT_TABLE || element->kind == ELEMENT_THUNK) {
        return set_of(describer, element->kind == ELEMENT_THUNK, (Entries){0});
    }
    if (element->kind != ELEMENT_TUPLE) {
        return element;
    }
    const Element **items = NEW_ARRAY(describer->arena, const Element *, element->count);
    for (size_t i = 0; i < element->count; i++) {
        items[i] = least(describer, element->items[i]);
    }
    return element_tuple(describer->arena, element->count, items);
}

// What one observation saw of its spot. Of a table, only an entry that it lists can be seen.
static const Element *seen_at_spot(Describer *describer, const Observation *observation,
                                   size_t side) {
    SearchValue *spot = observation->spots[side], *result = observation->results[side];
    if (observation->kind == OBSERVE_OPEN) {
        return observation->next          ? seen(describer, spot, observation->next, side)
               : spot->kind == VALUE_OPEN ? whole(describer, spot)
                                          : seen(describer, spot, NULL, 0);
    }
    if (!result) {
        return seen(describer, spot, NULL, 0);
    }
    Entry entry;
    if (spot->kind == VALUE_TABLE) {
        entry.output = whole(describer, result);
        entry.input = entry_input(describer, observation->calls[side]);
    } else {
        entry.input = observation->input ? whole(describer, observation->input) : NULL;
        entry.output = seen(describer, result, observation->next, side);
    }
    return one_entry(describer, !observation->input, entry);
}

// A copy of `element` in which the part at the route is joined with `part`.
static const Element *graft(Describer *describer, const Element *element, const Route *route,
                            const Element *part) {
    VECTOR(size_t) indices = {0};
    VECTOR(const Element *) tuples = {0};
    Arena *scratch = describer->run->arena;
    for (; route; route = route->outer) {
        PUSH(scratch, &indices, route->index);
    }
    for (size_t i = indices.count; i-- > 0; element = element->items[indices.items[i]]) {
        if (element->kind != ELEMENT_TUPLE || indices.items[i] >= element->count) {
            return give_up(describer);
        }
        PUSH(scratch, &tuples, element);
    }
    element = joined(describer, element, part);
    for (size_t i = 0; i < indices.count; i++) {
        const Element *tuple = POP(&tuples);
        const Element **items = arena_copy(scratch, tuple->items, tuple->count, sizeof *items);
        items[indices.items[i]] = element;
        element = element_tuple(describer->arena, tuple->count, items);
    }
    return element;
}

// The surface of a value, and what the observations saw inside it.
static const Element *seen(Describer *describer, SearchValue *value,
                           const Observation *observations, size_t side) {
    guard_check_stack();
    run_spend(describer->run, STEPS_PER_ELEMENT);
    value = input_look(describer->run, value);
    const Element *element;
    if (value_is_callable(value)) {
        element = set_of(describer, value_is_thunk(value), (Entries){0});
    } else {
        element = value->kind == VALUE_TUPLE ? of_items(describer, value, false)
                                             : least(describer, whole(describer, value));
    }
    for (const Observation *observation = observations; observation && !describer->failed;
         observation = observation->also) {
        element = graft(describer, element, observation->route,
                        seen_at_spot(describer, observation, side));
    }
    return element;
}

const Element *describe_difference(Run *run, Arena *arena, const Observation *root, size_t side) {
    if (!root->results[side]) {
        return NULL;
    }
    Describer describer = {.run = run, .arena = arena, .depths.arena = run->arena};
    const Element *element = seen(&describer, root->results[side], root->next, side);
    return describer.failed || element->size > LARGEST_ELEMENT ? NULL : element;
}
