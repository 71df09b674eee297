// Looks for a solution without Z3, among small integers and the roots of the constraints.
#pragma once

#include "validate/solver/query.h"

// On success the query's unknowns hold the solution. Takes time linear in the query's size.
bool guess_solution(Query *query);
