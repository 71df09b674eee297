// Programs and contexts, in the form that the testing engine runs.
//
// A program's code never changes. A context's code is the input under test: it has holes, which are
// filled as a run reaches them, and mutation changes it in place.
#pragma once

#include "core/term.h"
#include "semantics/domain.h"
#include "support/vector.h"

typedef struct TestCode TestCode;
typedef struct TestValue TestValue;
typedef struct TestFrame TestFrame;

typedef enum {
    TEST_INTEGER,
    TEST_ATOM,
    TEST_TUPLE,
    TEST_CLOSURE, // of a lambda or a `delay`
    TEST_OPEN,    // of a hole that nothing has looked at
    TEST_PROXY,   // a closure whose calls are recorded
} TestValueKind;

// How a constant came from the input: it is the `literal`, or else the `row` of some operands.
typedef struct {
    TestCode *literal;
    const Primitive *row;
    const TestValue *const *operands;
} Provenance;

struct TestValue {
    TestValueKind kind;
    uint32_t count; // of a tuple's items; for a constant, the depth of its provenance
    union {
        Integer integer;
        const char *atom;
        TestValue **items;
        TestCode *code;     // TEST_CLOSURE, TEST_OPEN
        TestValue *wrapped; // TEST_PROXY
    };
    union {
        const Provenance *provenance; // NULL if the input played no part
        TestFrame *frame;
        struct RecordedCall *calls;
    };
};

// The variables of one call. In a context each binder has a frame of its own, so that a hole can be
// filled with more binders.
struct TestFrame {
    TestFrame *outer;
    const TestCode *binder;
    TestValue *slots[];
};

// What may be put in the place of a node of a context.
typedef enum {
    ROLE_FIXED,    // nothing
    ROLE_VALUE,    // a value, which is chosen when it is looked at
    ROLE_BODY,     // the rest of a function, which may use its argument before it gives a value
    ROLE_OBSERVER, // the rest of the context, which uses the program and gives what came out
} TestRole;

// A shape that a hole was said not to have.
typedef struct Exclusion {
    Shape shape;
    const struct Exclusion *next;
} Exclusion;

struct TestCode {
    TermKind kind; // a hole is TERM_UNDEFINED
    uint32_t count;
    TestCode **parts;    // as in term_child
    uint32_t hops, slot; // of a variable; a binder's variables start at `slot`
    uint32_t binds;      // how many variables; for a lambda or `delay`, the size of its frame
    uint32_t site;       // a hash that tells this node from the programs' others
    union {
        TestValue constant;
        const Primitive *row;
        Shape shape;
    };

    // Only in a context.
    bool is_input, is_hole;
    TestRole role;
    const Domain *domain; // NULL for an item of a tuple whose alternative is still open
    TestCode *tuple;      // that tuple
    const Exclusion *excluded;
    uint32_t filled_by; // the site that looked at the hole
    uint64_t filled_at; // counts up over all runs
    Provenance provenance;
    TestCode *copy; // the last that was made
};

typedef VECTOR(TestCode *) TestCodes;

// A closed term, as a `delay` of it. Each node takes a site from the counter.
TestCode *test_code_of_program(Arena *arena, const Term *program, uint32_t *sites);

// A closed function of a program from that domain, or if the term is NULL, one that is all hole.
TestCode *test_code_of_context(Arena *arena, const Term *context, const Domain *programs);

// A context without holes.
const Term *test_code_to_term(Arena *arena, const TestCode *context);

// The copy shares only domains with the original. Each original's `copy` is set.
TestCode *test_code_copy(Arena *arena, TestCode *code);

// Makes a node the same as another, whose parts it takes, but for its role and its domain.
void test_code_replace(TestCode *code, const TestCode *model);

// Adds the nodes that have a role, each before its parts.
void test_code_list(Arena *arena, TestCode *code, TestCodes *list);

// Whether it has only constants, tuples and holes.
bool test_code_is_data(const TestCode *code);

// These change a node of a context in place. New parts are holes for values.
TestCode *test_code_new_hole(Arena *arena, TestRole role, const Domain *domain);
void test_code_make_hole(TestCode *code);
void test_code_make(Arena *arena, TestCode *code, TermKind kind, size_t parts);
void test_code_make_constant(Arena *arena, TestCode *code, Constant constant);

// Of the variable in a slot of the binder's frame.
const Domain *test_code_slot_domain(const TestCode *binder, size_t slot);

static inline bool test_value_is_constant(const TestValue *value) {
    return value->kind == TEST_INTEGER || value->kind == TEST_ATOM;
}

static inline Constant test_value_constant(const TestValue *value) {
    return value->kind == TEST_ATOM ? (Constant){.atom = value->atom}
                                    : (Constant){.integer = value->integer};
}

static inline TestValue test_value_of(Constant constant) {
    return constant.atom ? (TestValue){TEST_ATOM, .atom = constant.atom}
                         : (TestValue){TEST_INTEGER, .integer = constant.integer};
}

static inline bool test_code_is_constant(const TestCode *code) {
    return code->kind == TERM_INTEGER || code->kind == TERM_ATOM;
}

bool test_value_has_shape(const TestValue *value, Shape shape);
bool constants_equal(Constant a, Constant b);
