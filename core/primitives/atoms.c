// Primitives that look at an atom.
#include "core/primitives/functions.h"

PrimitiveStatus compute_is_bytes(PrimitiveCall *call) {
    return give_truth(call, constant_has_kind(call->operands[0], CONSTANT_BYTES));
}

PrimitiveStatus compute_is_string(PrimitiveCall *call) {
    return give_truth(call, constant_has_kind(call->operands[0], CONSTANT_STRING));
}
