// Primitives that write parts of CBOR (RFC 8949), each number in its shortest form.
#include "core/primitives/functions.h"

enum { UNSIGNED, NEGATIVE, BYTES, TAG = 6 };
enum { CHUNK_BYTES = 64, BIG_UNSIGNED_TAG = 2, INDEFINITE_BYTES = 0x5F, BREAK = 0xFF };

static void add_head(Text *out, unsigned major, uint64_t argument) {
    if (argument < 24) {
        text_add_char(out, (char)(major << 5 | argument));
        return;
    }
    unsigned order = (argument > UINT8_MAX) + (argument > UINT16_MAX) + (argument > UINT32_MAX);
    text_add_char(out, (char)(major << 5 | (24 + order)));
    for (unsigned left = 1U << order; left-- > 0;) {
        text_add_char(out, (char)(argument >> 8 * left));
    }
}

static void add_bytes(Text *out, Bytes contents) {
    if (contents.length <= CHUNK_BYTES) {
        add_head(out, BYTES, contents.length);
        text_add_bytes(out, (const char *)contents.items, contents.length);
        return;
    }
    text_add_char(out, INDEFINITE_BYTES);
    for (size_t at = 0; at < contents.length; at += CHUNK_BYTES) {
        size_t left = contents.length - at;
        add_bytes(out, (Bytes){contents.items + at, left < CHUNK_BYTES ? left : CHUNK_BYTES});
    }
    text_add_char(out, (char)BREAK);
}

static PrimitiveStatus give_text(PrimitiveCall *call, const Text *out) {
    return give_bytes(call, (Bytes){(const uint8_t *)out->bytes, out->length});
}

static uint64_t low_word(Integer value) {
    IntegerView view;
    uint64_t magnitude = mpz_get_ui(integer_view(value, &view));
    return integer_sign(value) < 0 ? -magnitude : magnitude;
}

// Of the low 3 bits of a major type, and the low 64 bits of its argument.
PrimitiveStatus compute_cbor_head(PrimitiveCall *call) {
    Text out = {.arena = call->arena};
    add_head(&out, low_word(call->operands[0].integer) & 7, low_word(call->operands[1].integer));
    return give_text(call, &out);
}

// More than 64 bytes go in chunks of 64.
PrimitiveStatus compute_cbor_bytes(PrimitiveCall *call) {
    Text out = {.arena = call->arena};
    add_bytes(&out, operand_bytes(call, 0));
    return give_text(call, &out);
}

PrimitiveStatus compute_cbor_integer(PrimitiveCall *call) {
    Integer value = call->operands[0].integer;
    unsigned major = integer_sign(value) < 0 ? NEGATIVE : UNSIGNED;
    if (major == NEGATIVE) {
        integer_apply(call->arena, OPERATOR_SUBTRACT, integer_small(-1), value, SIZE_MAX, &value);
    }
    Text out = {.arena = call->arena};
    size_t length = (integer_bits(value) + 7) / 8;
    if (length <= sizeof(uint64_t)) {
        add_head(&out, major, low_word(value));
    } else {
        IntegerView view;
        uint8_t *digits = NEW_ARRAY(call->arena, uint8_t, length);
        mpz_export(digits, NULL, 1, 1, 0, 0, integer_view(value, &view));
        add_head(&out, TAG, BIG_UNSIGNED_TAG + major);
        add_bytes(&out, (Bytes){digits, length});
    }
    return give_text(call, &out);
}
