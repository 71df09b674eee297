#include "validate/search/constants.h"

SearchValue *pool_atom(ConstantPool *pool, const char *name) {
    SearchValue *atom = map_get_string(&pool->atoms, name);
    if (!atom) {
        atom = value_new(pool->arena, VALUE_ATOM);
        atom->atom = name;
        map_put_string(pool->arena, &pool->atoms, name, atom);
    }
    return atom;
}

SearchValue *pool_integer(ConstantPool *pool, Integer integer) {
    uint64_t key = integer_hash(integer);
    SearchValue *value = map_get_bytes(&pool->integers, &key, sizeof key);
    while (value && !integer_equal(value->integer, integer)) {
        key++;
        value = map_get_bytes(&pool->integers, &key, sizeof key);
    }
    if (!value) {
        value = value_of_integer(pool->arena, integer);
        map_put_bytes(pool->arena, &pool->integers, &key, sizeof key, value);
        PUSH(pool->arena, &pool->literals, integer);
    }
    return value;
}
