// The flat encoding: a stream of bits, with de Bruijn indices for variables.
#include <inttypes.h>

#include "frontend/uplc/read/input.h"
#include "frontend/uplc/value.h"
#include "support/guard.h"

enum { TERM_TAG_BITS = 4, TYPE_TAG_BITS = 4, BUILTIN_TAG_BITS = 7 };

typedef struct {
    UplcInput *input;
    Arena *arena;
    uint8_t byte;
    unsigned bits_left; // in `byte`, which comes before the input's place
    UplcVersion version;
    VECTOR(const Variable *) scope;
} FlatDecoder;

// Of the next bit.
static size_t offset(const FlatDecoder *decoder) {
    return decoder->input->at - (decoder->bits_left > 0);
}

static unsigned take_bits(FlatDecoder *decoder, unsigned count) {
    unsigned value = 0;
    for (; count > 0; count--) {
        if (decoder->bits_left == 0) {
            decoder->byte = uplc_take(decoder->input, 1).items[0];
            decoder->bits_left = 8;
        }
        value = value << 1 | (decoder->byte >> --decoder->bits_left & 1);
    }
    return value;
}

// Each item of a list follows a 1, and a 0 ends it.
static bool take_flag(FlatDecoder *decoder) {
    return take_bits(decoder, 1);
}

// Zeros, and a 1 that ends a byte.
static void take_padding(FlatDecoder *decoder) {
    size_t at = offset(decoder);
    if (take_bits(decoder, decoder->bits_left ? decoder->bits_left : 8) != 1) {
        uplc_fail(decoder->input, at, NULL, "expected padding to the end of the byte");
    }
}

// A natural number is groups of 7 bits, the lowest first, each after a bit that says if more
// follow.
static uint64_t take_word(FlatDecoder *decoder, const char *noun) {
    size_t at = offset(decoder);
    uint64_t value = 0;
    for (unsigned shift = 0, more = 1; more; shift += 7) {
        more = take_flag(decoder);
        uint64_t group = take_bits(decoder, 7);
        if (shift >= 64 || group << shift >> shift != group) {
            uplc_fail(decoder->input, at, NULL, "%s needs more than 64 bits", noun);
        }
        value |= group << shift;
    }
    return value;
}

// 0, -1, 1, -2 are written as 0, 1, 2, 3.
static Integer take_integer(FlatDecoder *decoder) {
    size_t at = offset(decoder);
    Text groups = {.arena = decoder->input->reader->scratch};
    for (bool more = true; more;) {
        more = take_flag(decoder);
        text_add_char(&groups, (char)take_bits(decoder, 7));
        if (groups.length > INTEGER_MAX_BITS / 7) {
            uplc_fail(decoder->input, at, NULL, "the integer is too large");
        }
    }
    mpz_t number;
    mpz_init(number);
    mpz_import(number, groups.length, -1, 1, 0, 1, groups.bytes);
    mpz_fdiv_q_2exp(number, number, 1);
    if (groups.bytes[0] & 1) {
        mpz_com(number, number);
    }
    Integer integer;
    integer_take_mpz(decoder->arena, number, INTEGER_MAX_BITS, &integer);
    return integer;
}

// Padding, and then chunks that each follow their length, up to an empty one.
static Bytes take_bytes(FlatDecoder *decoder) {
    take_padding(decoder);
    Text whole = {.arena = decoder->input->reader->scratch};
    for (unsigned length; (length = take_bits(decoder, 8)) > 0;) {
        text_add_bytes(&whole, (const char *)uplc_take(decoder->input, length).items, length);
    }
    return (Bytes){(const uint8_t *)text_string(&whole), whole.length};
}

static const Element *take_string(FlatDecoder *decoder) {
    size_t at = offset(decoder);
    Bytes contents = take_bytes(decoder);
    if (!bytes_are_utf8(contents)) {
        uplc_fail(decoder->input, at, NULL, "the string is not UTF-8");
    }
    return element_atom(decoder->arena, atom_encode(decoder->arena, CONSTANT_STRING, contents));
}

// As on the chain, bytes after the Data are ignored.
static const Element *take_data(FlatDecoder *decoder, size_t depth) {
    UplcInput inner = *decoder->input;
    inner.base += offset(decoder) + 2; // after the padding and the first length
    inner.bytes = take_bytes(decoder);
    inner.at = 0;
    inner.noun = "a Data constant";
    inner.limits_chunks = true;
    const Element *data = uplc_decode_data(&inner, depth);
    decoder->input->nodes = inner.nodes;
    return data;
}

// A list of tags in prefix order, where each part of a type is announced by an application.
static const Element *take_type(FlatDecoder *decoder, size_t depth) {
    uplc_count_node(decoder->input, depth);
    size_t at = offset(decoder), applications = 0;
    unsigned tag = UPLC_TYPE_NONE;
    while (applications <= 2 && take_flag(decoder) &&
           (tag = take_bits(decoder, TYPE_TAG_BITS)) == UPLC_TYPE_NONE) {
        applications++;
    }
    if (tag == UPLC_TYPE_NONE || tag >= UPLC_TYPE_KINDS || uplc_type_arity(tag) != applications) {
        uplc_fail(decoder->input, at, NULL, "this is not the type of a constant");
    }
    const Element *parts[2] = {0};
    for (size_t i = 0; i < applications; i++) {
        parts[i] = take_type(decoder, depth + 1);
    }
    return uplc_type(decoder->arena, tag, parts);
}

static const Element *take_constant(FlatDecoder *decoder, const Element *type, size_t depth) {
    uplc_count_node(decoder->input, depth);
    Arena *arena = decoder->arena;
    size_t at = offset(decoder);
    switch (uplc_type_kind(type)) {
    case UPLC_TYPE_INTEGER:
        return element_integer(arena, take_integer(decoder));
    case UPLC_TYPE_BYTES:
        return uplc_bytes(arena, take_bytes(decoder));
    case UPLC_TYPE_STRING:
        return take_string(decoder);
    case UPLC_TYPE_UNIT:
        return element_atom(arena, "unit");
    case UPLC_TYPE_BOOL:
        return element_atom(arena, take_flag(decoder) ? "True" : "False");
    case UPLC_TYPE_LIST:
    case UPLC_TYPE_ARRAY: {
        UplcItems items = {0};
        while (take_flag(decoder)) {
            PUSH(decoder->input->reader->scratch, &items,
                 take_constant(decoder, type->items[1], depth + 1 + items.count));
        }
        return uplc_triple(arena, uplc_tag(type), type->items[1], uplc_items(arena, items));
    }
    case UPLC_TYPE_PAIR: {
        const Element *first = take_constant(decoder, type->items[1], depth + 1);
        return uplc_triple(arena, "pair", first, take_constant(decoder, type->items[2], depth + 1));
    }
    case UPLC_TYPE_DATA:
        return take_data(decoder, depth);
    case UPLC_TYPE_VALUE:
        return uplc_check_value(decoder->input, at,
                                take_constant(decoder, uplc_value_list_type(arena), depth));
    case UPLC_TYPE_G1:
    case UPLC_TYPE_G2:
    case UPLC_TYPE_MILLER_LOOP:
        uplc_fail(decoder->input, at, NULL, "flat has no constants of type %s", type->atom);
    case UPLC_TYPE_NONE:
        break;
    }
    UNREACHABLE();
}

static const Element *take_typed_constant(FlatDecoder *decoder, size_t depth) {
    size_t at = offset(decoder);
    const Element *type = take_type(decoder, depth);
    if (take_flag(decoder)) {
        uplc_fail(decoder->input, at, NULL, "this is not the type of a constant");
    }
    return take_constant(decoder, type, depth);
}

static const Variable *take_variable(FlatDecoder *decoder) {
    size_t at = offset(decoder);
    uint64_t index = take_word(decoder, "a variable's index");
    if (index == 0 || index > decoder->scope.count) {
        uplc_fail(decoder->input, at, NULL, "no lambda binds the variable with index %" PRIu64,
                  index);
    }
    return decoder->scope.items[decoder->scope.count - index];
}

static const UplcBuiltin *take_builtin(FlatDecoder *decoder) {
    size_t at = offset(decoder);
    unsigned tag = take_bits(decoder, BUILTIN_TAG_BITS);
    if (!uplc_builtin_at(tag)) {
        uplc_fail(decoder->input, at, NULL, "no builtin has the tag %u", tag);
    }
    return uplc_builtin_at(tag);
}

static const UplcTerm *take_term(FlatDecoder *decoder, size_t depth) {
    uplc_count_node(decoder->input, depth);
    Arena *scratch = decoder->input->reader->scratch;
    size_t at = offset(decoder), fixed_children = 0;
    unsigned tag = take_bits(decoder, TERM_TAG_BITS);
    if (tag > UPLC_CASE) {
        uplc_fail(decoder->input, at, NULL, "no term has the tag %u", tag);
    }
    UplcTerm term = {.kind = (UplcKind)tag};
    uplc_check_version(decoder->input, at, decoder->version, term.kind);
    switch (term.kind) {
    case UPLC_VARIABLE:
        term.variable = take_variable(decoder);
        break;
    case UPLC_LAMBDA:
        term.variable = variable_new(
            decoder->arena, format_string(decoder->arena, "x%zu", decoder->scope.count + 1));
        PUSH(scratch, &decoder->scope, term.variable);
        fixed_children = 1;
        break;
    case UPLC_DELAY:
    case UPLC_FORCE:
    case UPLC_CASE:
        fixed_children = 1;
        break;
    case UPLC_APPLY:
        fixed_children = 2;
        break;
    case UPLC_CONSTANT:
        term.constant = take_typed_constant(decoder, depth);
        break;
    case UPLC_BUILTIN:
        term.builtin = take_builtin(decoder);
        break;
    case UPLC_CONSTR:
        term.tag = take_word(decoder, "a constructor's tag");
        break;
    case UPLC_ERROR:
        break;
    }
    bool has_list = term.kind == UPLC_CONSTR || term.kind == UPLC_CASE;
    UplcTerms children = {0};
    while (children.count < fixed_children || (has_list && take_flag(decoder))) {
        PUSH(scratch, &children, take_term(decoder, depth + 1 + (has_list ? children.count : 0)));
    }
    decoder->scope.count -= term.kind == UPLC_LAMBDA;
    return uplc_term(decoder->arena, term, children.count, children.items);
}

UplcScript uplc_decode_flat(UplcInput *input) {
    input->noun = "the script";
    FlatDecoder decoder = {.input = input, .arena = input->reader->arena};
    decoder.version.major = take_word(&decoder, "the version");
    decoder.version.minor = take_word(&decoder, "the version");
    decoder.version.patch = take_word(&decoder, "the version");
    const UplcTerm *term = take_term(&decoder, 0);
    take_padding(&decoder);
    uplc_expect_end(input);
    return (UplcScript){.version = decoder.version, .term = term};
}
