#include "validate/testing/code.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"

bool constants_equal(Constant a, Constant b) {
    if (a.atom || b.atom) {
        return a.atom && b.atom && strcmp(a.atom, b.atom) == 0;
    }
    return integer_equal(a.integer, b.integer);
}

bool test_value_has_shape(const TestValue *value, Shape shape) {
    while (value->kind == TEST_PROXY) {
        value = value->wrapped;
    }
    switch (shape.kind) {
    case SHAPE_INTEGER:
        return value->kind == TEST_INTEGER;
    case SHAPE_FUNCTION:
        return value->kind == TEST_CLOSURE && value->code->kind == TERM_LAMBDA;
    case SHAPE_THUNK:
        return value->kind == TEST_CLOSURE && value->code->kind == TERM_DELAY;
    case SHAPE_ATOM:
        return value->kind == TEST_ATOM;
    case SHAPE_NAMED_ATOM:
        return value->kind == TEST_ATOM && strcmp(value->atom, shape.atom) == 0;
    case SHAPE_TUPLE:
        return value->kind == TEST_TUPLE && value->count == shape.length;
    }
    UNREACHABLE();
}

void test_code_make_hole(TestCode *code) {
    *code = (TestCode){.kind = TERM_UNDEFINED,
                       .is_input = true,
                       .is_hole = true,
                       .role = code->role,
                       .domain = code->domain,
                       .tuple = code->tuple};
}

TestCode *test_code_new_hole(Arena *arena, TestRole role, const Domain *domain) {
    TestCode *code = NEW(arena, TestCode);
    code->role = role;
    code->domain = domain;
    test_code_make_hole(code);
    return code;
}

void test_code_make(Arena *arena, TestCode *code, TermKind kind, size_t parts) {
    code->kind = kind;
    code->is_hole = false;
    code->excluded = NULL;
    code->count = (uint32_t)parts;
    code->parts = parts ? NEW_ARRAY(arena, TestCode *, parts) : NULL;
    for (size_t i = 0; i < parts; i++) {
        code->parts[i] = test_code_new_hole(arena, ROLE_VALUE, domain_any());
    }
}

// A literal of the input is its own provenance.
static void link_literal(TestCode *code) {
    if (code->is_input && test_code_is_constant(code)) {
        code->provenance = (Provenance){.literal = code};
        code->constant.provenance = &code->provenance;
    }
}

void test_code_make_constant(Arena *arena, TestCode *code, Constant constant) {
    test_code_make(arena, code, constant.atom ? TERM_ATOM : TERM_INTEGER, 0);
    code->constant = test_value_of(constant);
    link_literal(code);
}

static void link_parts(TestCode *code) {
    link_literal(code);
    for (size_t i = 0; code->kind == TERM_TUPLE && i < code->count; i++) {
        code->parts[i]->tuple = code;
    }
}

void test_code_replace(TestCode *code, const TestCode *model) {
    TestCode old = *code;
    *code = *model;
    code->role = old.role;
    code->domain = old.domain;
    code->tuple = old.tuple;
    link_parts(code);
}

TestCode *test_code_copy(Arena *arena, TestCode *code) {
    guard_check_stack();
    TestCode *copy = code->copy = arena_copy(arena, code, 1, sizeof *code);
    copy->parts = NEW_ARRAY(arena, TestCode *, code->count);
    for (size_t i = 0; i < code->count; i++) {
        copy->parts[i] = test_code_copy(arena, code->parts[i]);
    }
    copy->excluded = NULL;
    for (const Exclusion *old = code->excluded; old; old = old->next) {
        copy->excluded =
            arena_copy(arena, &(Exclusion){old->shape, copy->excluded}, 1, sizeof *old);
    }
    if (code->kind == TERM_INTEGER) {
        copy->constant.integer = integer_copy(arena, code->constant.integer);
    } else if (code->kind == TERM_ATOM) {
        copy->constant.atom = arena_string(arena, code->constant.atom, strlen(code->constant.atom));
    }
    link_parts(copy);
    return copy;
}

void test_code_list(Arena *arena, TestCode *code, TestCodes *list) {
    guard_check_stack();
    if (code->role != ROLE_FIXED && code->domain) {
        PUSH(arena, list, code);
    }
    for (size_t i = 0; i < code->count; i++) {
        test_code_list(arena, code->parts[i], list);
    }
}

bool test_code_is_data(const TestCode *code) {
    guard_check_stack();
    bool is_data = code->is_hole || code->kind == TERM_TUPLE || test_code_is_constant(code);
    for (size_t i = 0; is_data && i < code->count; i++) {
        is_data = test_code_is_data(code->parts[i]);
    }
    return is_data;
}

const Domain *test_code_slot_domain(const TestCode *binder, size_t slot) {
    if (binder->kind == TERM_LAMBDA) {
        return domain_input(binder->domain);
    }
    if (binder->kind == TERM_UNPACK) {
        return domain_item(binder->parts[0]->domain, binder->binds, slot);
    }
    return binder->kind == TERM_LET ? binder->parts[0]->domain : domain_any();
}
