// Binary Lambda Calculus: 00 is a lambda, 01 a call, and n ones and a zero the variable of the nth
// enclosing lambda.
#include <ctype.h>
#include <string.h>

#include "frontend/lazy/syntax.h"
#include "frontend/read.h"

typedef struct {
    Reader *reader;
    LazyBuilder *builder;
    const Source *source;
    bool is_packed;
    size_t bits;   // read so far
    size_t offset; // in the text, unless the bits are packed
} BitReader;

static bool is_digit(char byte) {
    return byte == '0' || byte == '1';
}

// The offset of the first byte that is neither a digit nor white space.
static size_t spelled_length(const char *bytes, size_t length) {
    size_t count = 0;
    while (count < length && (is_digit(bytes[count]) || isspace((unsigned char)bytes[count]))) {
        count++;
    }
    return count;
}

static bool spells_bits(const char *bytes, size_t length) {
    return spelled_length(bytes, length) == length && strpbrk(bytes, "01");
}

// An editor may have added a byte-order mark, or saved the digits as UTF-16. Such a file starts
// with a high byte or a '0'. No packed program does, since both would be a free variable.
static bool may_be_decoded(const Source *source) {
    return (unsigned char)source->bytes[0] >= 0x80 || source->bytes[0] == '0';
}

// Where the next bit is: an offset in the text, or the number of a packed bit.
static size_t position(BitReader *in) {
    if (in->is_packed) {
        return in->bits;
    }
    while (isspace((unsigned char)in->source->text[in->offset])) {
        in->offset++;
    }
    return in->offset;
}

static Span span_from(const BitReader *in, size_t start) {
    return in->is_packed ? NO_SPAN
                         : (Span){in->source, (uint32_t)start, (uint32_t)(in->offset - start)};
}

static _Noreturn void fail(BitReader *in, size_t start, const char *message) {
    Reader *reader = in->reader;
    size_t stray = spelled_length(in->source->text, in->source->length), size = 0;
    if (in->is_packed && in->source->text[strspn(in->source->text, " \t\n")] == '0' && stray > 1) {
        source_character(in->source, stray, &size);
        reader_fail(
            reader, (Span){in->source, (uint32_t)stray, (uint32_t)size},
            "any other character makes it a file of packed bits, but as that it has no term",
            "a file that spells its bits may hold only 0, 1 and white space");
    }
    if (in->is_packed) {
        reader_fail(reader, NO_SPAN,
                    "the file holds more than 0, 1 and white space, so it was read as packed bits",
                    "%s: byte %zu, bit %zu: %s", in->source->name, start / 8 + 1, start % 8 + 1,
                    message);
    }
    reader_fail(reader, span_from(in, start), NULL, "%s", message);
}

static bool read_bit(BitReader *in) {
    size_t after_last = in->is_packed ? in->bits : in->offset;
    size_t at = position(in);
    if (at == (in->is_packed ? 8 * in->source->byte_count : in->source->length)) {
        in->offset = after_last;
        fail(in, after_last,
             format_string(in->reader->arena, "the term is cut off after %zu bit%s", in->bits,
                           in->bits == 1 ? "" : "s"));
    }
    in->bits++;
    return in->is_packed ? (unsigned char)in->source->bytes[at / 8] >> (7 - at % 8) & 1
                         : in->source->text[in->offset++] == '1';
}

static const char *binder_name(size_t binders) {
    static const char names[][2] = {"a", "b", "c", "d", "e", "f", "g", "h", "i",
                                    "j", "k", "l", "m", "n", "o", "p", "q", "r",
                                    "s", "t", "u", "v", "w", "x", "y", "z"};
    return names[binders % LENGTH(names)];
}

static LazyNode *read_term(BitReader *in, size_t binders, size_t depth) {
    size_t start = in->is_packed ? in->bits : in->offset;
    LazyNode node = {0};
    bool is_variable = read_bit(in);
    start = in->is_packed ? start : in->offset - 1;
    reader_check_depth(in->reader, span_from(in, start), depth);
    if (is_variable) {
        node.kind = LAZY_BOUND;
        while (read_bit(in)) {
            node.index++;
        }
        if (node.index >= binders) {
            fail(in, start,
                 format_string(in->reader->arena, "variable %u is free: it is inside %zu lambda%s",
                               node.index + 1, binders, binders == 1 ? "" : "s"));
        }
    } else if (read_bit(in)) {
        node.kind = LAZY_APPLY;
        node.left = read_term(in, binders, depth + 1);
        node.right = read_term(in, binders, depth + 1);
    } else {
        node.kind = LAZY_LAMBDA;
        node.name = binder_name(binders);
        node.left = read_term(in, binders + 1, depth + 1);
    }
    node.span = span_from(in, start);
    return lazy_node(in->builder, node);
}

// The text may have lost carriage returns, so this counts in the file's own bytes.
static size_t bytes_read(const BitReader *in, const char *bytes) {
    if (in->is_packed) {
        return (in->bits + 7) / 8;
    }
    size_t count = 0;
    for (size_t digits = 0; digits < in->bits; count++) {
        digits += is_digit(bytes[count]);
    }
    return count;
}

LazyNode *lazy_parse_binary(Reader *reader, LazyBuilder *builder, const Source *source, Io *io) {
    const char *bytes = source->bytes;
    size_t length = source->byte_count;
    if (strspn(source->text, " \t\n") == source->length &&
        (length == 0 || may_be_decoded(source))) {
        reader_fail(reader, NO_SPAN, NULL, "%s is empty", source->name);
    }
    if (!spells_bits(bytes, length) && may_be_decoded(source) &&
        spells_bits(source->text, source->length)) {
        bytes = source->text;
        length = source->length;
    }
    BitReader in = {reader, builder, source, .is_packed = !spells_bits(bytes, length)};
    LazyNode *root = read_term(&in, 0, 0);
    size_t used = bytes_read(&in, bytes);
    *io = (Io){.mode = in.is_packed ? IO_BYTES : IO_BITS,
               .input = bytes + used,
               .input_length = length - used};
    return root;
}

// No newline is added, since the program would take it as input.
void lazy_write_binary(Text *text, const char *bits, Io io, const char *path) {
    const char *extension = path ? strrchr(path, '.') : NULL;
    if (extension && strcasecmp(extension, ".blc8") == 0) {
        for (size_t start = 0, count = strlen(bits); start < count; start += 8) {
            unsigned byte = 0;
            for (size_t i = start; i < start + 8; i++) {
                byte = byte << 1 | (i < count && bits[i] == '1');
            }
            text_add_char(text, (char)byte);
        }
    } else {
        text_add(text, bits);
        // Any other input would make the file read as packed.
        if (spelled_length(io.input, io.input_length) < io.input_length) {
            return;
        }
    }
    if (io.input) {
        text_add_bytes(text, io.input, io.input_length);
    }
}
