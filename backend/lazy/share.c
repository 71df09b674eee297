// Hash-consing of codes and of static closures. Generated programs repeat themselves: most of a
// large one is data, such as `\f. f A B`, for which one code serves.
#include "backend/lazy/code.h"

LazyOperands lazy_operands(LazyUnit *lazy, size_t count, const LazyOperand *items) {
    return (LazyOperands){arena_copy(lazy->arena, items, count, sizeof *items), count, count};
}

LazyCode *lazy_new_code(LazyUnit *lazy, LazyCode code) {
    code.index = (uint32_t)lazy->codes.count;
    PUSH(lazy->arena, &lazy->codes, arena_copy(lazy->arena, &code, 1, sizeof code));
    return LAST(&lazy->codes);
}

LazyOperand lazy_new_static(LazyUnit *lazy, LazyCode *code, LazyOperands captured) {
    PUSH(lazy->arena, &lazy->statics, (LazyStatic){.code = code, .captured = captured});
    return lazy_operand(OPERAND_STATIC, lazy->statics.count - 1);
}

static void add_to_key(LazyUnit *lazy, size_t first, size_t second) {
    PUSH(lazy->arena, &lazy->key, (uint32_t)first);
    PUSH(lazy->arena, &lazy->key, (uint32_t)second);
}

static void add_operands_to_key(LazyUnit *lazy, const LazyCode *code, LazyOperands operands) {
    add_to_key(lazy, code ? code->index + 1 : 0, operands.count);
    for (size_t i = 0; i < operands.count; i++) {
        add_to_key(lazy, operands.items[i].kind, operands.items[i].index);
    }
}

static size_t key_bytes(const LazyUnit *lazy) {
    return lazy->key.count * sizeof *lazy->key.items;
}

LazyCode *lazy_share_code(LazyUnit *lazy, LazyCode code) {
    lazy->key.count = 0;
    add_to_key(lazy, code.arity, code.capture_count);
    for (size_t i = 0; i < code.body.count; i++) {
        LazyStatement statement = code.body.items[i];
        PUSH(lazy->arena, &lazy->key, statement.kind);
        add_operands_to_key(lazy, statement.code, statement.operands);
    }
    LazyCode *shared = map_get_bytes(&lazy->equal_codes, lazy->key.items, key_bytes(lazy));
    if (!shared) {
        shared = lazy_new_code(lazy, code);
        map_put_bytes(lazy->arena, &lazy->equal_codes, lazy->key.items, key_bytes(lazy), shared);
    }
    return shared;
}

LazyOperand lazy_share_static(LazyUnit *lazy, LazyCode *code, LazyOperands captured) {
    lazy->key.count = 0;
    add_operands_to_key(lazy, code, captured);
    uintptr_t position =
        (uintptr_t)map_get_bytes(&lazy->equal_statics, lazy->key.items, key_bytes(lazy));
    if (!position) {
        position = lazy_new_static(lazy, code, captured).index + 1;
        map_put_bytes(lazy->arena, &lazy->equal_statics, lazy->key.items, key_bytes(lazy),
                      (void *)position);
    }
    return lazy_operand(OPERAND_STATIC, position - 1);
}

// If the body is a single call, its static operands become captured values. Then `\f. f A B` and
// `\f. f C D` share one code. A function that calls a known function is left alone, because a
// direct call is faster. That does not matter for a thunk, which runs only once.
LazyOperand lazy_share_closed(LazyUnit *lazy, LazyCode code) {
    LazyOperands captured = {0};
    LazyStatement *call = &LAST(&code.body);
    bool is_data = code.body.count == 1 && (code.arity == 0 || !call->code);
    if (is_data && code.arity == 0 && call->operands.count == 1) {
        return call->operands.items[0];
    }
    for (size_t i = 0; is_data && i < call->operands.count; i++) {
        if (call->operands.items[i].kind == OPERAND_STATIC) {
            PUSH(lazy->arena, &captured, call->operands.items[i]);
            call->operands.items[i] = lazy_operand(OPERAND_CAPTURED, code.capture_count++);
        }
    }
    call->code = is_data ? NULL : call->code;
    return lazy_share_static(lazy, lazy_share_code(lazy, code), captured);
}

LazyCode *lazy_partial_code(LazyUnit *lazy, size_t held) {
    LazyStatement call = {.kind = STATEMENT_CALL};
    for (size_t i = 0; i <= held; i++) {
        PUSH(lazy->arena, &call.operands, lazy_operand(OPERAND_CAPTURED, i));
    }
    PUSH(lazy->arena, &call.operands, lazy_operand(OPERAND_LOCAL, 0));
    LazyCode code = {.name = "partial", .arity = 1, .capture_count = (uint32_t)held + 1};
    PUSH(lazy->arena, &code.body, call);
    return lazy_share_code(lazy, code);
}
