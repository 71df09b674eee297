#include "frontend/uplc/domain.h"

#define TAGGED(tag, ...) ALTERNATIVE_OF_ITEMS(DOMAIN_OF_TAG(tag), __VA_ARGS__)
#define ITEMS(item, self) DOMAIN(ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(item, self))

#define DATA(data, numbers)                                                                        \
    static const Domain data##_ITEMS = ITEMS(&(data), &data##_ITEMS);                              \
    static const Domain data##_ENTRY = DOMAIN(TAGGED("pair", &(data), &(data)));                   \
    static const Domain data##_ENTRIES = ITEMS(&data##_ENTRY, &data##_ENTRIES);                    \
    static const Domain data##_CONSTR = DOMAIN(ALTERNATIVE_OF_ITEMS(&(numbers), &data##_ITEMS));   \
    const Domain data = DOMAIN(TAGGED("I", &DOMAIN_INTEGERS), TAGGED("B", &DOMAIN_BYTES),          \
                               TAGGED("Constr", &data##_CONSTR), TAGGED("List", &data##_ITEMS),    \
                               TAGGED("Map", &data##_ENTRIES))

DATA(UPLC_DATA, DOMAIN_NATURALS);
DATA(UPLC_ANY_DATA, DOMAIN_INTEGERS);

const Domain UPLC_SCRIPTS =
    DOMAIN(ALTERNATIVE_OF_FUNCTIONS(&UPLC_DATA, &UPLC_SCRIPTS), ALTERNATIVE_OF_INTEGERS(RANGE_ALL),
           ALTERNATIVE_OF_ATOMS(CONSTANT_ATOM), {.kind = ELEMENT_THUNK, .output = &UPLC_SCRIPTS},
           ALTERNATIVE_OF_TUPLE(0, NULL), ALTERNATIVE_OF_ITEMS(&UPLC_SCRIPTS, &UPLC_SCRIPTS),
           ALTERNATIVE_OF_ITEMS(&UPLC_SCRIPTS, &UPLC_SCRIPTS, &UPLC_SCRIPTS));
