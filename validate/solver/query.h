// The constraints of one solver_check, as an array of nodes in which parts come before wholes.
#pragma once

#include "support/vector.h"
#include "validate/solver.h"

typedef struct {
    const Formula *formula;
    size_t parts[2];
    size_t level;  // the place, from 1, of the last unknown that it depends on; 0 for none
    Integer value; // set by query_evaluate, or by the caller for an unknown
} Node;

typedef struct {
    size_t node;
    bool holds;
} Demand;

typedef struct {
    Arena *arena;
    VECTOR(Node) nodes;
    VECTOR(Demand) demands;
    VECTOR(size_t) unknowns; // their nodes, one for each number
} Query;

Query query_new(Arena *arena, size_t count, const Constraint *constraints);

// Computes a node from the values of its parts. Fails if the result would be too wide.
bool query_evaluate(Query *query, Node *node, size_t max_bits);
bool query_meets(const Query *query, Demand demand);

// Whether the values of the unknowns meet every demand.
bool query_solved(Query *query);
Solution query_solution(const Query *query, Arena *arena);

// Looks for a solution without Z3, among small integers and the roots of the constraints.
//
// On success the query's unknowns hold the solution. Takes time linear in the query's size.
bool guess_solution(Query *query);
