// The simplifier is an online partial evaluator. It runs the input on operands, which are values
// that may be unknown. What it cannot compute now becomes a statement of the residual program:
//
//     \g. (\x. x + x) (g (1 + 2))    gives the statements    x = g 3;  t = x + x
//
// Every operation that may fail or not return is written once, in its order, so work is never
// repeated and `wrong` keeps its place. Only values are substituted, and the output's variables are
// new, so nothing can be captured. Each choice is recorded as a Decision for the checker.
//
//     evaluate.c    the cases of a term
//     call.c        which calls are inlined
//     thunk.c       `delay!`, and fixed points of lazy functions
//     specialize.c  which calls get a specialized version of their function
//     facts.c       what is known of a value
//     residual.c    statements, and the term that they make
#pragma once

#include "core/decision.h"
#include "opt/passes.h"
#include "opt/usage.h"
#include "support/chain.h"

typedef struct Operand Operand;
typedef struct Statement Statement;
typedef VECTOR(Operand *) Operands;

typedef struct {
    bool has_shape;
    Shape shape;
    Truth truth;
    Operand **items;       // of a tuple
    const Chain *excluded; // keyed by the shapes that it does not have
} OperandFacts;

// The copies of functions that the code being read is inside.
typedef struct InlineContext {
    const struct InlineContext *parent;
    const Operand *callee;
    bool is_version; // a specialized function; otherwise an inlined call
    size_t depth;
    size_t copy_level;   // variables of a lower de Bruijn level are shared by all copies
    size_t *site_effort; // the effort left to the outermost inlined call
} InlineContext;

typedef struct {
    const Chain *scope;
    const InlineContext *context;
} Environment;

// What the value being computed will be applied to.
typedef struct Argument {
    Operand *value;
    Span span;
    const struct Argument *next;
} Argument;

// A call of a known function, with `count` of its arguments.
typedef struct {
    Operand *callee;
    const Argument *arguments;
    size_t count;
    const InlineContext *context;
} KnownCall;

typedef enum {
    OPERAND_CONSTANT,
    OPERAND_UNKNOWN,
    OPERAND_TUPLE,
    OPERAND_CLOSURE,   // of a lambda or a `delay`
    OPERAND_PARTIAL,   // a closure with too few arguments
    OPERAND_VERSION,   // a closure specialized to a pattern
    OPERAND_KNOT,      // a recursive thunk that stands for a function's call on itself
    OPERAND_EVALUATED, // `delay! v`, where v is a value already; it is written at each use
} OperandKind;

struct Operand {
    OperandKind kind;
    bool is_shared;      // the input may use it more than once
    bool holds_function; // it is, or has inside it, a closure
    bool is_being_written;
    bool is_loop_breaker;    // a cycle goes through this closure, so it is never inlined
    bool is_recursive_thunk; // `\_. delay! e`, which must stay in a `let rec`
    size_t references;       // in the output
    const char *name;        // from the source, for the output and for --stats
    const Variable *variable;
    OperandFacts known;
    Operand *evaluated_thunk;     // `delay!` of this value, once there is one
    Statement *defined_at;        // the statement that makes it
    const InlineContext *context; // in which it was made
    const Term *term; // a constant, a closure's code, or the lambda that a partial waits at
    union {
        struct { // an unknown that is `subject is *shape`
            Operand *subject;
            const Shape *shape;
        } test;
        struct {
            const Chain *scope;
            const Usage *usage; // of its `let rec` variable
            size_t repeats;     // as Simplifier.repeats, where it was made
            Operand *knot;      // what its calls on itself, or on (), give or force
        } closure;
        Operand *content; // OPERAND_EVALUATED: the value; OPERAND_KNOT: the closure of the `delay!`
        struct {
            Operand *function;
            const Argument *argument;
        } partial;
        struct {
            Operand *callee;
            const CallPattern *pattern;
            Operand **statics;
        } version;
    };
};

typedef enum {
    STATEMENT_FUNCTIONS, // computes nothing; closures are bound here if the output uses them
    STATEMENT_FACT,      // changes what is known of an operand
    STATEMENT_OPERATION, // the original term with other operands
    STATEMENT_TUPLE,
    STATEMENT_CALL,
    STATEMENT_UNPACK,
    STATEMENT_BRANCH,
    STATEMENT_GUARD,     // an `if` with one branch that stops; the other is the rest of the block
    STATEMENT_STOP,      // ends its block
    STATEMENT_RETRACTED, // a call that was postponed
} StatementKind;

struct Statement {
    StatementKind kind;
    bool is_pure; // it cannot fail, so it goes if its result is not used
    size_t position;
    const Term *original; // the term of the input that it comes from
    Span span;
    Operand *result;
    size_t count;
    Operand **operands;
    Decision *decision;
    Operands functions; // those defined here that the output uses
    union {
        const OperandFacts *before; // STATEMENT_FACT
        Operand **items;            // STATEMENT_UNPACK
        const KnownCall *call;      // STATEMENT_CALL, if it may be postponed
        const Term *branches[2];    // STATEMENT_BRANCH
    };
};

// The statements of one function body or one branch.
typedef struct {
    size_t base;
    const Decision **next_decision; // where it is to be linked in
    Statement *last_event;          // the last one that a call may not be moved past
    bool may_fail;
} Block;

typedef struct {
    Arena *arena, *scratch;
    SimplifyOptions options;
    Usages usages;
    Hints *hints;
    Stats *stats;
    Map free_values, versions;
    VECTOR(Statement *) statements;
    Block block;
    size_t repeats;   // how many of the functions being written may run more than once
    size_t own_size;  // of the function being written, with all that was inlined into it
    size_t effort;    // nodes that may still be copied
    size_t steps;     // nodes that may still be read, before the round is given up
    ptrdiff_t growth; // nodes written, less those read outside of copies
    bool has_failed;
} Simplifier;

// Takes what it can of `amount` from a budget.
static inline void spend(size_t *budget, size_t amount) {
    *budget -= amount < *budget ? amount : *budget;
}

// evaluate.c. A value of NULL means that the block has stopped.
Operand *simplify_term(Simplifier *s, const Term *term, Environment env, const Argument *arguments);
Operand *simplify_body(Simplifier *s, KnownCall call);
const Term *simplify_function(Simplifier *s, Operand *function);
const Argument *simplify_argument(Simplifier *s, Operand *value, Span span, const Argument *next);
Operand *simplify_closure(Simplifier *s, const Term *code, Environment env, Statement *defined_at);
Environment simplify_bind(Simplifier *s, Environment env, const Variable *variable, Operand *value);

// thunk.c
Operand *thunk_make(Simplifier *s, const Term *delay, Environment env, Statement *defined_at);
Operand *thunk_content(Operand *thunk);
const Term *thunk_write_knot(Simplifier *s, Operand *knot);

// Whether the call is a fixed point, or asks for a recursive thunk of a lambda. If so, makes it.
bool thunk_call_is_cyclic(const Simplifier *s, KnownCall call);
Operand *thunk_tie_knot(Simplifier *s, KnownCall call);

// call.c
Operand *simplify_call(Simplifier *s, Operand *function, const Argument *arguments,
                       const InlineContext *context);
Operand *simplify_force(Simplifier *s, const Term *term, Operand *thunk, const Argument *arguments,
                        const InlineContext *context);
Statement *call_emit(Simplifier *s, Operand *function, Operands arguments, Span span);
Operand *call_emit_force(Simplifier *s, const Term *original, Operand *thunk);
bool call_is_recursive(KnownCall call);
bool call_passes_callee(KnownCall call);
bool call_fits_growth(const Simplifier *s, size_t size);

// specialize.c
typedef struct {
    Operand *version; // NULL if the call is to stay as it is
    Operands parameters;
} Specialized;

Specialized specialize_call(Simplifier *s, KnownCall call);
KnownCall specialize_unfold(Simplifier *s, const Operand *version, Operands *parameters);

// facts.c
Truth fact_shape(const Operand *value, Shape shape);
Truth fact_test(const Operand *value, Shape shape);
bool fact_cannot_fail(const Primitive *row, Operand *const *operands);
void fact_learn_shape(Simplifier *s, Operand *value, Shape shape);
void fact_learn_items(Simplifier *s, Operand *value, Operand **items);
void fact_learn_truth(Simplifier *s, Operand *value, bool holds);
void fact_learn_success(Simplifier *s, const Primitive *row, Operand *const *operands);

#define INTEGER_SHAPE ((Shape){.kind = SHAPE_INTEGER})

// residual.c
Operand *residual_value(Simplifier *s, OperandKind kind);
Operand *residual_constant(Simplifier *s, const Term *term);
Operand *residual_tuple(Simplifier *s, Span span, size_t count, Operand **items,
                        const InlineContext *context);
Statement *residual_emit(Simplifier *s, Statement statement); // copies the operands
Decision *residual_decide(Simplifier *s, DecisionKind kind);
const Variable *residual_binder(Simplifier *s, Operand *value);

// Opening returns the block around the new one, and closing takes it back.
Block residual_open(Simplifier *s, const Decision **next_decision);
const Term *residual_close(Simplifier *s, Operand *result, Block outer);
