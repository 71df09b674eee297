// Scripts as they are written.
#pragma once

#include "core/term.h"
#include "semantics/element.h"
#include "support/source.h"
#include "support/vector.h"

typedef struct {
    const char *name;
    size_t forces, arity;
    // The types of its arguments and its result, each in prefix form. The letters are i for
    // integer, b bytestring, s string, u unit, t bool, d data, v value, and g, h and m for those of
    // BLS12-381. L is a list, A an array and P a pair. x and y are variables.
    const char *signature;
} UplcBuiltin;

// By the tag that flat gives it. NULL past the last, and for a name that none has.
const UplcBuiltin *uplc_builtin_at(size_t tag);
const UplcBuiltin *uplc_builtin_named(const char *name);

// The numbers are flat's tags.
typedef enum {
    UPLC_VARIABLE = 0,
    UPLC_DELAY = 1,
    UPLC_LAMBDA = 2,
    UPLC_APPLY = 3,
    UPLC_CONSTANT = 4,
    UPLC_FORCE = 5,
    UPLC_ERROR = 6,
    UPLC_BUILTIN = 7,
    UPLC_CONSTR = 8,
    UPLC_CASE = 9,
} UplcKind;

// "lam", "con". An application and a variable have none.
const char *uplc_keyword(UplcKind kind);

typedef struct UplcTerm UplcTerm;

// Immutable. No lambda hides another of the same name from a variable that refers to it.
struct UplcTerm {
    UplcKind kind;
    uint32_t size; // terms, with shared ones counted each time; stops at UINT32_MAX
    Span span;
    size_t count;
    const UplcTerm *const *children; // in the order in which they are written
    union {
        const Variable *variable; // also a lambda's parameter
        const Element *constant;  // as uplc.h describes
        const UplcBuiltin *builtin;
        uint64_t tag;
    };
};

typedef VECTOR(const UplcTerm *) UplcTerms;

// A term like `model` with these children, which are copied.
const UplcTerm *uplc_term(Arena *arena, UplcTerm model, size_t count,
                          const UplcTerm *const *children);
const UplcTerm *uplc_constant(Arena *arena, const Element *constant);
const UplcTerm *uplc_apply(Arena *arena, Span span, const UplcTerm *function,
                           const UplcTerm *argument);

// [f a b c] as f and its arguments.
const UplcTerm *uplc_split_call(Arena *arena, const UplcTerm *term, UplcTerms *arguments);

typedef struct {
    uint64_t major, minor, patch;
} UplcVersion;

#define UPLC_LATEST_VERSION ((UplcVersion){1, 1, 0})

static inline bool uplc_version_has_constr(UplcVersion version) {
    return version.major > 1 || (version.major == 1 && version.minor >= 1);
}

typedef struct {
    UplcVersion version;
    const UplcTerm *term; // closed
    const Source *text;   // what its spans point into
    const char *ledger;   // "v1", "v2" or "v3" if the file says which Plutus it is for; or NULL
} UplcScript;
