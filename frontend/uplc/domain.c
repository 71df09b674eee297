#include "frontend/uplc/domain.h"

#include "frontend/uplc/value.h"
#include "support/guard.h"

enum { CONSTR_TAG_BITS = 64, LARGEST_INPUT = 10000000 };

#define ATOM ALTERNATIVE_OF_ATOM
#define TAGGED(tag, ...) ALTERNATIVE_OF_ITEMS(DOMAIN_OF_TAG(tag), __VA_ARGS__)
#define ITEMS(item, self) DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(item, self))

#define DATA_ALTERNATIVES(data)                                                                    \
    TAGGED("I", &DOMAIN_INTEGERS), TAGGED("B", &DOMAIN_BYTES), TAGGED("Constr", &data##_CONSTR),   \
        TAGGED("List", &data##_ITEMS), TAGGED("Map", &data##_ENTRIES)

#define DATA(data, numbers)                                                                        \
    static const Domain data##_ITEMS = ITEMS(&(data), &data##_ITEMS);                              \
    static const Domain data##_ENTRY = DOMAIN(TAGGED("pair", &(data), &(data)));                   \
    static const Domain data##_ENTRIES = ITEMS(&data##_ENTRY, &data##_ENTRIES);                    \
    static const Domain data##_CONSTR = DOMAIN(ALTERNATIVE_OF_ITEMS(&(numbers), &data##_ITEMS));   \
    const Domain data = DOMAIN(DATA_ALTERNATIVES(data))

DATA(UPLC_DATA, DOMAIN_NATURALS);
DATA(UPLC_ANY_DATA, DOMAIN_INTEGERS);

const Domain UPLC_SCRIPTS =
    DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&UPLC_DATA, &UPLC_SCRIPTS), ALTERNATIVE_OF_INTEGERS(RANGE_ALL),
           ALTERNATIVE_OF_ATOMS(CONSTANT_ATOM), {.kind = ELEMENT_THUNK, .output = &UPLC_SCRIPTS},
           ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&UPLC_SCRIPTS, &UPLC_SCRIPTS),
           ALTERNATIVE_OF_ITEMS(&UPLC_SCRIPTS, &UPLC_SCRIPTS, &UPLC_SCRIPTS));

// The types whose lists have no alternative of their own, loosely.
static const Domain OTHER_TYPES = DOMAIN(
    ATOM("string"), ATOM("unit"), ATOM("bool"), ATOM("value"), ATOM("bls12_381_G1_element"),
    ATOM("bls12_381_G2_element"), ATOM("bls12_381_mlresult"),
    ALTERNATIVE_OF_ITEMS(&DOMAIN_ANY, &DOMAIN_ANY), TAGGED("pair", &DOMAIN_ANY, &DOMAIN_ANY));
static const Domain OTHER_TAGS = DOMAIN(ATOM("value"), ATOM("bls12_381_G1_element"),
                                        ATOM("bls12_381_G2_element"), ATOM("bls12_381_mlresult"));
static const Domain INTEGER_ITEMS = ITEMS(&DOMAIN_INTEGERS, &INTEGER_ITEMS);
static const Domain BYTES_ITEMS = ITEMS(&DOMAIN_BYTES, &BYTES_ITEMS);
static const Domain VALUE_ITEMS = ITEMS(&UPLC_VALUES, &VALUE_ITEMS);

#define SEQUENCES(tag)                                                                             \
    TAGGED(tag, DOMAIN_OF_TAG("integer"), &INTEGER_ITEMS),                                         \
        TAGGED(tag, DOMAIN_OF_TAG("bytestring"), &BYTES_ITEMS),                                    \
        TAGGED(tag, DOMAIN_OF_TAG("data"), &UPLC_ANY_DATA_ITEMS),                                  \
        TAGGED(tag, &OTHER_TYPES, &VALUE_ITEMS)

const Domain UPLC_VALUES =
    DOMAIN(ALTERNATIVE_OF_INTEGERS(RANGE_ALL), ALTERNATIVE_OF_ATOMS(CONSTANT_BYTES),
           ALTERNATIVE_OF_ATOMS(CONSTANT_STRING), ATOM("unit"), ATOM("True"), ATOM("False"),
           DATA_ALTERNATIVES(UPLC_ANY_DATA), ALTERNATIVE_OF_FUNCTIONS(&UPLC_VALUES, &UPLC_VALUES),
           {.kind = ELEMENT_THUNK, .output = &UPLC_VALUES},
           TAGGED("constr", &DOMAIN_NATURALS, &VALUE_ITEMS),
           TAGGED("pair", &UPLC_VALUES, &UPLC_VALUES), SEQUENCES("list"), SEQUENCES("array"),
           ALTERNATIVE_OF_ITEMS(&OTHER_TAGS, &DOMAIN_ANY, &DOMAIN_ANY));

// CBOR gives a constructor's number 64 bits. A `value` or a point that an engine made up would
// break the rules of its type.
static bool can_be_supplied(const Element *constant) {
    guard_check_stack();
    bool all = true;
    if (constant->count == 2 && uplc_is(constant, "Constr")) {
        all = integer_bits(constant->items[1]->items[0]->integer) <= CONSTR_TAG_BITS;
    } else if (constant->count == 3) {
        all = !domain_contains(&OTHER_TAGS, constant->items[0]);
    }
    for (size_t i = 0; all && i < element_part_count(constant); i++) {
        all = can_be_supplied(element_part(constant, i));
    }
    return all;
}

static bool admits(const Element *element, bool is_input) {
    guard_check_stack();
    bool is_constr =
        element->kind == ELEMENT_TUPLE && element->count == 3 && uplc_is(element, "constr");
    if (is_constr) {
        const Element *fields = element->items[2];
        while (fields->count == 2 && fields->kind == ELEMENT_TUPLE &&
               admits(fields->items[0], is_input)) {
            fields = fields->items[1];
        }
        return fields->kind == ELEMENT_TUPLE && fields->count == 0;
    }
    if (element->kind != ELEMENT_TABLE && element->kind != ELEMENT_THUNK) {
        return !is_input || element->kind == ELEMENT_WRONG ||
               (element->size <= LARGEST_INPUT && uplc_is_constant(element) &&
                can_be_supplied(element));
    }
    bool all = true;
    for (size_t i = 0; all && i < element_part_count(element); i++) {
        bool is_argument = element->kind == ELEMENT_TABLE && i % 2 == 0;
        all = admits(element_part(element, i), is_input != is_argument);
    }
    return all;
}

bool uplc_admits(const Element *witness) {
    return admits(witness, false);
}
