// The state of a running program, and what its code calls.
//
// Values that outlive a call wait on the root stack, which grows upward beside the native stack and
// holds nothing but values. A function that may collect is told where its `top` is.
#pragma once

#include <setjmp.h>

#include "backend/runtime/outcome.h"
#include "backend/runtime/value.h"
#include "core/term.h"

// Code that has seen `next < limit` may allocate this many words without looking again.
enum { NURSERY_SLACK_WORDS = 8192 };

// A call passes this many words in registers, and the rest at the top of the root stack.
enum { REGISTER_COUNT = 8 };

typedef struct {
    char *start;
    size_t size;
} Region;

typedef struct {
    Word *next, *limit; // in the nursery
    Region nursery;
    size_t nursery_target; // bytes to allocate between two collections
    Region old;
    Word *old_next;
    size_t headroom; // the least room to grow that a major collection leaves
    Region spare;    // a small old space that is kept for the next major collection
    size_t traced;   // bytes, by the last major collection
    size_t promoted; // bytes, by the last minor one
    struct {
        Word **items;
        size_t count, capacity;
    } filled; // holes in old objects that were filled since the last collection
} RunHeap;

// A site is where three strings start among the program's texts: a place in the source, what to
// say if the operation there goes wrong, and the lines that show the place. Code passes it as a
// small integer.
typedef struct {
    RunStatus status;
    Word site;           // or NO_SITE
    const char *message; // in place of the site's
    Word culprit;        // the value at fault, or NO_CULPRIT
} RunEnding;

#define NO_SITE small_word(-1)
#define NO_CULPRIT ((Word)MARK_MOVED)

typedef struct Executable Executable;

typedef struct {
    RunHeap heap;
    // A call from C into the program, or the operands of elam_primitive.
    Word arguments[REGISTER_COUNT];
    Word callee;
    Word *callee_frame;

    const Executable *executable;
    RunLimits limits;
    struct LazyInput *input;
    Word *roots;
    char *stack_floor;
    Arena *scratch; // for elam_primitive
    RunEnding ending;
    sigjmp_buf exit;
} Machine;

// What the compiler makes of a term. Each field is one word.
struct Executable {
    Machine *machine;
    void (*call)(void); // makes the machine's call, and leaves the result in arguments[0]
    Word start;         // a function that ignores its argument and evaluates the term
    const char *texts;
    Word *globals; // are roots
    size_t global_count;
    size_t largest_frame;              // the most words by which the root stack grows at once
    const char *function_text;         // how a function prints
    const char *thunk_text;            // and a thunk
    size_t passes_lists, writes_lists; // as in core/language.h
    size_t is_script;                  // as in core/io.h
    const struct LazyProgram *lazy;    // NULL unless the program is lazy (lazy/objects.h)
};

static inline bool region_holds(Region region, Word address) {
    return address - (Word)region.start < region.size;
}

// Ends the run.
_Noreturn void machine_stop(Machine *machine, RunEnding ending);

// What generated code calls. The roots end at `top`, and the words are not among them.
typedef Word RuntimeFunction(Machine *machine, Word *top, Word first, Word second, Word third);

RuntimeFunction elam_fail;    // culprit, site, status: does not return
RuntimeFunction elam_reserve; // words: makes room for that many, and for NURSERY_SLACK_WORDS
RuntimeFunction elam_fill;    // the address of a hole, its value: never collects

int elam_main(const Executable *executable, int argc, char **argv);
