// What the readers of each format share: their place, their limits, and their errors.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/uplc/syntax.h"

// A script on the chain has at most 16 kB. Each item of a list is one level deeper than the last.
enum { UPLC_MAX_NODES = 1000000, UPLC_MAX_NESTING = 100000 };

typedef struct {
    Reader *reader;
    const Source *source;
    bool is_binary; // otherwise, `bytes` is the source's text
    Bytes bytes;
    size_t at;
    size_t base;        // of binary input: the offset of `bytes` in what holds them
    const char *noun;   // of binary input: "the script"
    const char *advice; // for an error that has no help of its own; or NULL
    bool limits_chunks; // in a script's Data, no piece of a byte string is longer than 64 bytes
    size_t nodes;
} UplcInput;

// The error is at `at`. `help` may be NULL.
_Noreturn void uplc_fail(const UplcInput *input, size_t at, const char *help, const char *format,
                         ...) PRINTF_LIKE(4);

// Call this for each term, type and constant.
void uplc_count_node(UplcInput *input, size_t depth);

// So many bytes of binary input, or an error if it is cut off.
Bytes uplc_take(UplcInput *input, uint64_t count);
void uplc_expect_end(const UplcInput *input);

// Checks that the version allows the term, which is at `at`.
void uplc_check_version(const UplcInput *input, size_t at, UplcVersion version, UplcKind kind);

// The `value` that a list at `at` stands for.
const Element *uplc_check_value(const UplcInput *input, size_t at, const Element *list);

// flat.c
UplcScript uplc_decode_flat(UplcInput *input);

// cbor.c
const Element *uplc_decode_data(UplcInput *input, size_t depth);
bool uplc_starts_cbor_bytes(Bytes bytes);
void uplc_unwrap_cbor(UplcInput *input);

// json.c: the script in a JSON envelope or in a CIP-57 blueprint.
typedef struct {
    const char *hex;
    const char *name;   // for errors: "plutus.json (vault.spend)"
    const char *ledger; // as in UplcScript
} UplcEnvelope;

UplcEnvelope uplc_open_json(UplcInput *input, const char *entry);

// text.c
UplcScript uplc_parse_script(UplcInput *input);

// literal.c
const Element *uplc_parse_constant(UplcInput *input, size_t depth); // with its type in front
const Element *uplc_parse_data(UplcInput *input, size_t depth);

// token.c. Each skips white space and comments first.
char uplc_peek(UplcInput *input); // 0 at the end
bool uplc_accept(UplcInput *input, char wanted);
void uplc_expect(UplcInput *input, char wanted);
_Noreturn void uplc_unexpected(UplcInput *input, const char *wanted);
const char *uplc_word(UplcInput *input); // "" if there is none
Integer uplc_integer(UplcInput *input);
uint64_t uplc_natural(UplcInput *input, const char *noun);
Bytes uplc_hex(UplcInput *input, const char *prefix);
Bytes uplc_string(UplcInput *input);
