/* libelam: build or parse programs of the call-by-value lambda calculus, optimize them, and compare
 * their meanings.
 *
 * Ownership   A store owns every term, string and comparison that comes from it, until it is freed.
 *             Arguments are copied. A term may be used only with its own store.
 * Errors      No function exits or prints. One that fails returns NULL or false, and elam_error
 *             says why. Given a NULL term or store, a function fails and keeps the earlier error,
 *             so a nest of calls needs one check.
 * Threads     A store is for one thread at a time. Any number of stores can work at once.
 *
 * Later versions only add: functions, constants, and fields at the end of elam_comparison.
 */
#ifndef ELAM_H
#define ELAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct elam_store elam_store;
typedef struct elam_term elam_term;

const char *elam_version(void);

elam_store *elam_store_new(void); /* NULL if there is no memory */
void elam_store_free(elam_store *store);

/* About the latest failure, or NULL if there was none. */
const char *elam_error(const elam_store *store);

/* Text */

typedef enum {
    ELAM_LAM = 0,
    ELAM_SCHEME = 1,
    ELAM_LAZY = 2, /* a pure lazy program, as text */
    ELAM_BLC = 3,  /* the same in Binary Lambda Calculus, spelled or packed */
    ELAM_UPLC = 4  /* Untyped Plutus Core, in any of its formats */
} elam_language;

/* `name` stands for the text in messages. An unbound name is a free variable. */
const elam_term *elam_parse(elam_store *store, elam_language language, const char *name,
                            const char *text, size_t length);

/* As untyped .lam text. */
const char *elam_print(elam_store *store, const elam_term *term);

/* A lazy program that was parsed, and perhaps optimized, as ELAM_LAZY text or ELAM_BLC bits. */
const char *elam_print_lazy(elam_store *store, const elam_term *term, elam_language language);

/* Terms
 *
 * Names, operators and shapes are spelled as in .lam. A binder captures the free variables of its
 * name, in parsed terms too. */

const elam_term *elam_integer(elam_store *store, const char *decimal);
const elam_term *elam_atom(elam_store *store, const char *name); /* without the quote */
const elam_term *elam_variable(elam_store *store, const char *name);
const elam_term *elam_lambda(elam_store *store, const char *parameter, const elam_term *body);
const elam_term *elam_apply(elam_store *store, const elam_term *function,
                            const elam_term *argument);
/* `op` is one of + - * / % == != < <= > >= */
const elam_term *elam_binary(elam_store *store, const char *op, const elam_term *left,
                             const elam_term *right);
const elam_term *elam_if(elam_store *store, const elam_term *condition, const elam_term *then,
                         const elam_term *otherwise);
/* `shape` is such as "int", "'nil" or "(_, _)". */
const elam_term *elam_is(elam_store *store, const elam_term *value, const char *shape);
const elam_term *elam_tuple(elam_store *store, size_t count, const elam_term *const *items);
const elam_term *elam_let(elam_store *store, const char *name, const elam_term *value,
                          const elam_term *body);
/* let (names...) = tuple in body */
const elam_term *elam_unpack(elam_store *store, size_t count, const char *const *names,
                             const elam_term *tuple, const elam_term *body);
const elam_term *elam_letrec(elam_store *store, size_t count, const char *const *names,
                             const elam_term *const *lambdas, const elam_term *body);
const elam_term *elam_delay(elam_store *store, const elam_term *body);
const elam_term *elam_force(elam_store *store, const elam_term *thunk);
const elam_term *elam_wrong(elam_store *store);

/* Optimizing and comparing */

/* Each is the command-line option in its comment, with the same default. */
typedef enum {
    ELAM_SET_LEVEL = 0,         /* -O: 0, 1 or 2 */
    ELAM_SET_INLINE_DEPTH = 1,  /* -k */
    ELAM_SET_WRONG = 2,         /* --wrong: 0 or 1 */
    ELAM_SET_ALL_TABLES = 3,    /* --tables all: 0 or 1 */
    ELAM_SET_WHERE_DEFINED = 4, /* --where-defined: 0 or 1 */
    ELAM_SET_DEPTH = 5,         /* --depth */
    ELAM_SET_WIDTH = 6,         /* --width */
    ELAM_SET_FUEL = 7,          /* --fuel */
    ELAM_SET_MILLISECONDS = 8   /* --timeout */
} elam_setting;

/* For all later calls on this store. */
bool elam_set(elam_store *store, elam_setting setting, int64_t value);

/* The result remembers how it was made, which lets elam_compare prove it equal to `term`. */
const elam_term *elam_optimize(elam_store *store, const elam_term *term);

typedef enum {
    ELAM_UNKNOWN = 0,
    ELAM_PROVED = 1,   /* the meanings agree, with no bound */
    ELAM_EQUAL = 2,    /* they agree within the bounds that the report states */
    ELAM_DIFFERENT = 3 /* see the witness */
} elam_verdict;

/* Only elam_compare makes these. A string is NULL where there is none. */
typedef struct {
    elam_verdict verdict;
    const char *witness;    /* an element of one meaning that the other lacks */
    const char *witness_in; /* "left" or "right" */
    const char *context;    /* a function that gives visibly different results on the two */
    const char *reason;     /* why the verdict is unknown, or why there is no context */
    const char *report;     /* all of it as text for people; never NULL */
} elam_comparison;

/* Compares two terms as functions of their free variables, taken in alphabetical order. `type` is a
 * type to compare them at: one of System F, or one that describes data, such as "list nat -> bool".
 * If it is NULL and both were parsed from typed text, their own type is used. */
const elam_comparison *elam_compare(elam_store *store, const elam_term *left,
                                    const elam_term *right, const char *type);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
