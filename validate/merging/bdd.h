// Reduced ordered binary decision diagrams (Bryant, 1986). Equal functions have the same address.
// Variables are ordered by age, and nothing is freed before the arena is.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/arena.h"

typedef struct BddNode BddNode;
typedef BddNode *Bdd;

// A user's own record may start with one of these.
typedef struct {
    size_t order;
} BddVariable;

struct BddNode {
    BddVariable *variable; // NULL in the two constants
    Bdd low, high;         // where the variable is false, and true
    Bdd next;              // in the table's bucket
    Bdd literals, image;   // what bdd_literals and bdd_eliminate found
    uint32_t number, visit;
    const void *note; // for the user
};

typedef struct {
    Bdd condition, then, otherwise, result;
} BddMemo;

typedef struct {
    Arena *arena;
    Bdd yes, no;
    Bdd *buckets;
    BddMemo *memos;
    size_t capacity, nodes, variables;
    uint32_t visit;
    void (*charge)(void *data); // called for each step; it may leave by a jump
    void *data;
} BddTable;

BddTable bdd_table(Arena *arena, void (*charge)(void *data), void *data);

// Puts the variable last in the order, and gives the function that is true where it is.
Bdd bdd_declare(BddTable *table, BddVariable *variable);
Bdd bdd_literal(BddTable *table, BddVariable *variable, bool holds);

Bdd bdd_if(BddTable *table, Bdd condition, Bdd then, Bdd otherwise);

// The conjunction of the literals that a satisfiable function implies.
Bdd bdd_literals(BddTable *table, Bdd function);

typedef enum { BDD_KEEP, BDD_SET, BDD_CLEAR, BDD_FOR_ALL } BddElimination;
typedef BddElimination BddRule(const BddVariable *variable, const void *data);

// Gives each variable a value, or quantifies it, as the rule says.
Bdd bdd_eliminate(BddTable *table, Bdd function, BddRule *rule, const void *data);
