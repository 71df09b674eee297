// What a proof knows of byte strings and strings, beyond that their primitives are functions. The
// laws serve an optimizer that drops a computation because it cannot fail, such as the text of a
// trace.
#pragma once

#include "validate/merging/expression.h"

// The byte strings, or the strings, that are valid UTF-8. Not every string is. Outside this folder,
// such a domain looks like that of all atoms of its kind.
const Domain *utf8_domain(ConstantKind kind);
bool alternative_is_utf8(const Alternative *alternative);

// A condition that implies that the value is in the domain for that kind.
Bdd expression_is_utf8(Merger *merger, const Expression *value, ConstantKind kind);

// The length of a value that is a byte string.
const Expression *bytes_length(Merger *merger, const Expression *value);

// The last two take any row that is no operator, and operands of its kinds.

// The result if it is a value that is already there, as in `x ++ ""`. Otherwise NULL.
const Expression *bytes_cancel(Merger *merger, const Primitive *row,
                               const Expression *const *operands);

// Notes the bounds of the unknowns in the result, and gives where the row surely returns.
Bdd bytes_learn(Merger *merger, const Primitive *row, const Expression *const *operands,
                const Expression *result);
