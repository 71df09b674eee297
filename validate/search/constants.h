// The integers and atoms of the two programs, as values that last through all the runs.
#pragma once

#include "support/map.h"
#include "support/vector.h"
#include "validate/search/value.h"

typedef VECTOR(Integer) IntegerSet;

// Start one as `ConstantPool pool = {.arena = arena}`.
typedef struct {
    Arena *arena;
    Map atoms, integers;
    IntegerSet literals; // each integer once
} ConstantPool;

// The one value of that name. A witness may keep the name, so it must outlive the search.
SearchValue *pool_atom(ConstantPool *pool, const char *name);

SearchValue *pool_integer(ConstantPool *pool, Integer integer);
