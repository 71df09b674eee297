// The back end's own form of a program: first-order functions over machine words.
//
// A function's body is a tree. It has no loops, since those are tail calls, and the two arms of an
// `if` either both leave the function or meet again after it. Each variable is defined once in a
// function. One Value may stand in several functions, as a captured variable does.
#pragma once

#include "backend/lower/forms.h"
#include "backend/lower/operations.h"
#include "core/language.h"
#include "core/term.h"
#include "support/map.h"
#include "support/vector.h"

typedef struct Function Function;
typedef struct IrInstruction IrInstruction;
typedef struct IrValue IrValue;
typedef struct ResumePoint ResumePoint;

typedef VECTOR(IrValue *) IrValues;
typedef VECTOR(Function *) Functions;
typedef VECTOR(IrInstruction *) IrInstructions;

enum { NO_SLOT = -1, MOST_RESULTS = REGISTER_COUNT };

// A test of a word, by the rules of backend/runtime/value.h.
typedef struct {
    ShapeKind kind;
    Word word; // SHAPE_NAMED_ATOM: the atom; SHAPE_TUPLE: the length
} Test;

// Where baseline code has a variable, and what it knows of it (backend/baseline/allocator.h).
typedef struct {
    const Test *passed;
    int slot;
    uint8_t reg;
    bool is_live, is_small;
    bool is_checked; // is small as long as the speculative copy runs
} Home;

typedef enum {
    VALUE_VARIABLE,
    VALUE_WORD,   // `word` itself
    VALUE_STATIC, // the address of the unit's static data, plus `word`
    VALUE_GLOBAL, // what is stored at that address
    VALUE_CODE,   // the code of `function`
} IrValueKind;

struct IrValue {
    IrValueKind kind;
    Word word;          // for a result of OP_ALLOCATE, its offset in bytes plus its tag
    Function *function; // if known: the function of which this is the closure or the code

    bool is_address; // of a descriptor or of code, and so it passes for a small integer

    Function *owner;    // where the source defines it
    Functions users;    // other functions that mention it
    size_t mentions;    // in the source
    const void *marker; // for a pass to note that it has met the value

    // These two are set by find_liveness. Variables that are live together differ in number.
    int number; // NO_SLOT if nothing reads it
    bool is_live;
    Home home;
};

typedef enum {
    OP_MOVE,      // result = value
    OP_COMPUTE,   // result = left, right, site; `right` is 0 for a unary operation
    OP_PRIMITIVE, // result = site, operands…: a row that is no Operation
    OP_IS,        // result = value
    OP_MEMBER,    // result = value, constant words…: whether it is one of them
    OP_EXPECT,    // value, site: goes wrong unless the value has the shape
    OP_LOAD,      // result = object
    OP_ALLOCATE,  // objects = their words, among which may be the objects themselves
    OP_CLOSURES,  // the closures of a group of functions, until closures.h replaces it
    OP_FILL,      // tuple, offset, value: stores the value at tuple - TAG_PAIR + offset
    OP_STORE,     // object, value: stores it with no write barrier
    OP_KEEP,      // value: does nothing, but the value is a root until here
    OP_READ,      // result = the next byte of input, or -1 (runtime/lazy/input.h)
    OP_CALL,      // results = code, arguments…
    OP_IF,        // results = condition, site
    // A body ends with one of these, or with an OP_IF whose arms do not yield.
    OP_TAIL_CALL, // code, arguments…
    OP_RETURN,    // values…
    OP_YIELD,     // values…, which become the results of the enclosing OP_IF
    OP_FAIL,      // site
} Opcode;

typedef struct {
    IrInstructions code;
    IrValues dead; // live before the `if`, and not in this arm
} IrBody;

struct IrInstruction {
    Opcode opcode;
    IrValues operands, results;
    union {
        Operation operation;  // OP_COMPUTE
        const Primitive *row; // OP_PRIMITIVE
        Test test;            // OP_IS, OP_EXPECT
        int offset;           // OP_LOAD, OP_STORE, in bytes from the tagged word
        bool is_tuple;        // OP_ALLOCATE: of one tuple
        IrBody *arms;         // OP_IF: then, and otherwise
        RunStatus status;     // OP_FAIL
    };
    IrValues dying;     // the operands that are not needed afterwards
    bool is_checkpoint; // it has an effect, or may collect, so optimized code cannot repeat it
    const ResumePoint *resume; // for just after a checkpoint (backend/baseline/baseline.h)
};

// Every function has baseline code. This says whether LLVM optimizes it too, or else why not.
typedef enum {
    TIER_OVER_BUDGET,
    TIER_NOT_WANTED,
    TIER_LAZY,
    TIER_RUNS_ONCE,
    TIER_TOO_LONG,
    TIER_TOO_WIDE,
    TIER_OPTIMIZED,
} Tier;

struct Function {
    const char *name;
    IrValues parameters;
    IrBody body;

    // What the source says.
    Form form;             // of its parameters; a thunk has none
    IrValues unpack_sites; // for an argument that is not the tuple or list that it takes
    IrValue *closure;
    Function *parent;

    IrValues free;  // variables of enclosing functions, other than static closures (closures.h)
    IrValues needs; // what it captures, or takes as further parameters if it is lifted
    bool escapes;   // its closure is used other than by a call with all its arguments
    bool is_lifted;
    bool is_entry; // a descriptor holds its code

    size_t index; // among the unit's functions
    Tier tier;
    size_t unrollings; // how many times over its optimized code is inlined into itself
    const char *symbol;
    uint32_t label;            // of its symbol, for baseline code
    const ResumePoint *resume; // for its start
};

typedef struct {
    Arena *arena;
    const Language *language;
    Io io;
    IrValue *lazy;       // the address of its LazyProgram (runtime/lazy/objects.h), or the word 0
    IrValue *cells;      // the descriptors of `delay!`, if the program has one (thunks.h)
    Functions functions; // the first evaluates the term; each comes after the one that encloses it
    IrValues statics;    // the words of constant objects and of descriptors
    size_t first_global, global_count; // among those
    Text texts;                        // terminated strings: the names of atoms, and sites
    Map atoms, sites;
    IrInstructions listed; // reused by list_instructions
    VECTOR(Form) forms;    // of the unknown calls; each descriptor has an entry for each
} Unit;

static inline bool is_optimized(const Function *function) {
    return function->tier == TIER_OPTIMIZED;
}

static inline bool is_call(const IrInstruction *instruction) {
    return instruction->opcode == OP_CALL || instruction->opcode == OP_TAIL_CALL;
}

static inline bool is_small_constant(const IrValue *value) {
    return value->kind == VALUE_WORD && is_small(value->word);
}

static inline bool is_unused(const IrValue *variable) {
    return variable->number == NO_SLOT;
}

Function *function_new(Unit *unit, const char *name);
IrValue *variable_in(Unit *unit, Function *owner);
IrValue *word_value(Unit *unit, Word word);
IrValue *code_value(Unit *unit, Function *function);

// Appends an instruction, whose operands are copied.
IrInstruction *body_add(Unit *unit, IrBody *body, Opcode opcode, size_t count,
                        IrValue *const *operands);

#define ADD(unit, body, opcode, ...)                                                               \
    body_add(unit, body, opcode, LENGTH(((IrValue *[]){__VA_ARGS__})), (IrValue *[]){__VA_ARGS__})

void values_append(Unit *unit, IrValues *values, size_t count, IrValue *const *items);

// Appends an OP_CALL, with no results yet, or an OP_TAIL_CALL.
IrInstruction *add_call_of(Unit *unit, IrBody *body, Opcode opcode, IrValue *code,
                           IrValues arguments);

// Appends an OP_IF with empty arms.
IrInstruction *add_branch(Unit *unit, IrBody *body, IrValue *condition, IrValue *site);

// Appends the allocation that defines `result`.
void add_tuple(Unit *unit, IrBody *body, IrValue *result, IrValues items);

// For functions that the back end writes itself. No other function mentions their variables.
Function *function_of_words(Unit *unit, const char *name, size_t parameter_count);
IrValue *result_of(Unit *unit, IrInstruction *instruction);
IrValue *add_load(Unit *unit, IrBody *body, IrValue *object, unsigned tag, size_t index);
IrValue *add_compute(Unit *unit, IrBody *body, Operation operation, IrValue *left, IrValue *right);

// Returns its arms, for a condition that is not 0 and for one that is.
IrBody *add_if(Unit *unit, IrBody *body, IrValue *condition);

// Each sets a word of an object: without the write barrier, and with it.
void add_store(Unit *unit, IrBody *body, IrValue *object, unsigned tag, size_t index,
               IrValue *value);
void add_fill_at(Unit *unit, IrBody *body, IrValue *object, unsigned tag, size_t index,
                 IrValue *value);

// Appends the check that the value is a tuple of that length, and returns its items.
IrValues add_unpack(Unit *unit, IrBody *body, IrValue *tuple, size_t length, IrValue *site);

// Appends a call of a closure through its descriptor, with no results yet. A call with several
// curried arguments also passes its site, in case they prove to be too many.
IrInstruction *add_unknown_call(Unit *unit, IrBody *body, IrValue *closure, FormKind kind,
                                IrValues arguments, IrValue *site);

// Sets the marker of each object of an OP_ALLOCATE to that instruction.
void mark_objects(const IrInstruction *allocate);

unsigned tuple_tag(size_t length);
size_t tuple_first_item(size_t length); // in words
unsigned closure_tag(const Function *function);

// The function that a call names, or NULL for any other call or instruction.
Function *known_callee(const IrInstruction *instruction);

// Whether all that the instruction gives is the condition of `next`, or what `next` yields, and has
// no other use. Liveness must be known.
bool feeds(const IrInstruction *instruction, const IrInstruction *next);

// Every instruction of the function, with an `if` before its arms. Valid until the next call.
IrInstructions list_instructions(Unit *unit, const Function *function);
