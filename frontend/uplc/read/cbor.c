// Data in CBOR, and the byte strings that are put around a script.
#include "frontend/uplc/read/input.h"
#include "frontend/uplc/value.h"

#include <inttypes.h>

typedef enum {
    MAJOR_UNSIGNED = 0,
    MAJOR_NEGATIVE = 1,
    MAJOR_BYTES = 2,
    MAJOR_TEXT = 3,
    MAJOR_ARRAY = 4,
    MAJOR_MAP = 5,
    MAJOR_TAG = 6,
    MAJOR_SIMPLE = 7,
} CborMajor;

enum { ONE_BYTE_FOLLOWS = 24, EIGHT_BYTES_FOLLOW = 27, INDEFINITE = 31, BREAK = 0xFF };
enum { LONGEST_CHUNK = 64 };

// Constructors 0 to 6 and 7 to 127 have tags of their own. Any other is a pair with its number.
enum {
    TAG_BIG_UNSIGNED = 2,
    TAG_BIG_NEGATIVE = 3,
    TAG_ANY_CONSTR = 102,
    TAG_CONSTR_0 = 121,
    TAG_CONSTR_7 = 1280,
};

typedef struct {
    size_t at;
    CborMajor major;
    bool is_indefinite;
    uint64_t argument;
} CborHead;

static CborHead take_head(UplcInput *input) {
    CborHead head = {.at = input->at};
    uint8_t first = uplc_take(input, 1).items[0], low = first & 0x1F;
    head.major = (CborMajor)(first >> 5);
    head.is_indefinite =
        low == INDEFINITE &&
        (head.major == MAJOR_BYTES || head.major == MAJOR_ARRAY || head.major == MAJOR_MAP);
    if (low < ONE_BYTE_FOLLOWS) {
        head.argument = low;
    } else if (low <= EIGHT_BYTES_FOLLOW) {
        Bytes digits = uplc_take(input, 1U << (low - ONE_BYTE_FOLLOWS));
        for (size_t i = 0; i < digits.length; i++) {
            head.argument = head.argument << 8 | digits.items[i];
        }
    } else if (!head.is_indefinite) {
        uplc_fail(input, head.at, NULL, "the byte 0x%02x cannot start a CBOR item here", first);
    }
    return head;
}

static CborHead expect_head(UplcInput *input, CborMajor major, const char *noun) {
    CborHead head = take_head(input);
    if (head.major != major) {
        uplc_fail(input, head.at, NULL, "expected %s in CBOR", noun);
    }
    return head;
}

// Whether another part follows the `count` that have been read.
static bool continues(UplcInput *input, CborHead head, uint64_t count) {
    if (!head.is_indefinite) {
        return count < head.argument;
    }
    bool more = uplc_take(input, 1).items[0] != BREAK;
    input->at -= more;
    return more;
}

static Bytes take_chunk(UplcInput *input, CborHead head) {
    if (head.is_indefinite) {
        uplc_fail(input, head.at, NULL, "a chunk of a byte string must have a length");
    }
    if (input->limits_chunks && head.argument > LONGEST_CHUNK) {
        uplc_fail(input, head.at, NULL, "in Data, more than %d bytes must come in chunks",
                  LONGEST_CHUNK);
    }
    return uplc_take(input, head.argument);
}

static Bytes take_bytes(UplcInput *input, CborHead head) {
    if (!head.is_indefinite) {
        return take_chunk(input, head);
    }
    Text whole = {.arena = input->reader->scratch};
    while (continues(input, head, 0)) {
        Bytes chunk = take_chunk(input, expect_head(input, MAJOR_BYTES, "a byte string"));
        text_add_bytes(&whole, (const char *)chunk.items, chunk.length);
    }
    return (Bytes){(const uint8_t *)text_string(&whole), whole.length};
}

// CBOR writes a negative n as -1 - n. Clears the number.
static Integer finish_integer(UplcInput *input, size_t at, mpz_ptr number, bool is_negative) {
    if (is_negative) {
        mpz_com(number, number);
    }
    Integer integer;
    if (!integer_take_mpz(input->reader->arena, number, INTEGER_MAX_BITS, &integer)) {
        uplc_fail(input, at, NULL, "the integer is too large");
    }
    return integer;
}

static Integer small_integer(UplcInput *input, CborHead head) {
    mpz_t number;
    mpz_init_set_ui(number, head.argument);
    return finish_integer(input, head.at, number, head.major == MAJOR_NEGATIVE);
}

static const Element *integer_data(UplcInput *input, Integer integer) {
    return uplc_tagged(input->reader->arena, "I", element_integer(input->reader->arena, integer));
}

// Of an array or a map.
static const Element *take_items(UplcInput *input, CborHead head, size_t depth) {
    Arena *arena = input->reader->arena;
    UplcItems items = {0};
    while (continues(input, head, items.count)) {
        size_t inner = depth + 1 + items.count;
        const Element *item = uplc_decode_data(input, inner);
        if (head.major == MAJOR_MAP) {
            item = uplc_triple(arena, "pair", item, uplc_decode_data(input, inner));
        }
        PUSH(input->reader->scratch, &items, item);
    }
    return uplc_items(arena, items);
}

static const Element *take_constr(UplcInput *input, Integer tag, size_t depth) {
    CborHead fields = expect_head(input, MAJOR_ARRAY, "the fields of a constructor");
    return uplc_constr_data(input->reader->arena, tag, take_items(input, fields, depth));
}

static const Element *take_tagged(UplcInput *input, CborHead head, size_t depth) {
    uint64_t tag = head.argument;
    if (tag == TAG_BIG_UNSIGNED || tag == TAG_BIG_NEGATIVE) {
        Bytes digits = take_bytes(input, expect_head(input, MAJOR_BYTES, "a byte string"));
        mpz_t number;
        mpz_init(number);
        mpz_import(number, digits.length, 1, 1, 0, 0, digits.items);
        return integer_data(input, finish_integer(input, head.at, number, tag == TAG_BIG_NEGATIVE));
    }
    if (tag - TAG_CONSTR_0 < 7 || tag - TAG_CONSTR_7 < 128 - 7) {
        uint64_t number = tag < TAG_CONSTR_7 ? tag - TAG_CONSTR_0 : tag - TAG_CONSTR_7 + 7;
        return take_constr(input, integer_small((int32_t)number), depth);
    }
    if (tag != TAG_ANY_CONSTR) {
        uplc_fail(input, head.at, NULL, "Data has no CBOR tag %" PRIu64, tag);
    }
    CborHead pair = expect_head(input, MAJOR_ARRAY, "a constructor's number and fields");
    Integer number =
        small_integer(input, expect_head(input, MAJOR_UNSIGNED, "a constructor's number"));
    const Element *constr = take_constr(input, number, depth);
    if (pair.is_indefinite ? continues(input, pair, 2) : pair.argument != 2) {
        uplc_fail(input, pair.at, NULL, "the CBOR tag 102 needs an array of two items");
    }
    return constr;
}

const Element *uplc_decode_data(UplcInput *input, size_t depth) {
    uplc_count_node(input, depth);
    Arena *arena = input->reader->arena;
    CborHead head = take_head(input);
    switch (head.major) {
    case MAJOR_UNSIGNED:
    case MAJOR_NEGATIVE:
        return integer_data(input, small_integer(input, head));
    case MAJOR_BYTES:
        return uplc_tagged(arena, "B", uplc_bytes(arena, take_bytes(input, head)));
    case MAJOR_ARRAY:
        return uplc_tagged(arena, "List", take_items(input, head, depth));
    case MAJOR_MAP:
        return uplc_tagged(arena, "Map", take_items(input, head, depth));
    case MAJOR_TAG:
        return take_tagged(input, head, depth);
    case MAJOR_TEXT:
    case MAJOR_SIMPLE:
        break;
    }
    uplc_fail(input, head.at, NULL, "Data has no %s",
              head.major == MAJOR_TEXT ? "text strings" : "floats, booleans or null");
}

bool uplc_starts_cbor_bytes(Bytes bytes) {
    return bytes.length > 0 && bytes.items[0] >> 5 == MAJOR_BYTES;
}

void uplc_unwrap_cbor(UplcInput *input) {
    input->noun = "the CBOR byte string";
    CborHead head = take_head(input);
    size_t start = input->at;
    Bytes contents = take_bytes(input, head);
    uplc_expect_end(input);
    input->bytes = contents;
    input->base += start;
    input->at = 0;
}
