#include "backend/runtime/write.h"

#include <inttypes.h>
#include <stdlib.h>

#include "backend/runtime/arithmetic.h"

enum { PREVIEW_STEPS = 24, PREVIEW_LIMBS = 4 };

// A tuple that is partly written.
typedef struct {
    const Word *items;
    uint32_t count, written;
} Open;

typedef struct {
    FILE *stream;
    const Executable *executable;
    bool is_preview;
    Open *open;
    size_t depth, capacity;
} Writer;

static bool open_tuple(Writer *writer, const Word *items, size_t count) {
    if (writer->depth == writer->capacity) {
        size_t capacity = 2 * writer->capacity + 16;
        Open *open = realloc(writer->open, capacity * sizeof *open);
        if (!open) {
            return false;
        }
        writer->open = open;
        writer->capacity = capacity;
    }
    writer->open[writer->depth++] = (Open){items, (uint32_t)count, 0};
    fputc('(', writer->stream);
    return true;
}

static bool write_large(const Writer *writer, Word value) {
    IntegerView view;
    mpz_srcptr number = view_integer(value, &view);
    if (writer->is_preview && mpz_size(number) > PREVIEW_LIMBS) {
        fprintf(writer->stream, "<%zu-bit integer>", mpz_sizeinbase(number, 2));
    } else if (has_scratch_memory(mpz_size(number))) {
        mpz_out_str(writer->stream, 10, number);
    } else {
        return false;
    }
    return true;
}

static const char *leaf_text(const Executable *executable, Word value) {
    if (has_mark(value, MARK_ATOM)) {
        return executable->texts + payload_of(value);
    }
    if (has_tag(value, TAG_FUNCTION)) {
        return executable->function_text;
    }
    return value == MARK_UNIT ? "()" : executable->thunk_text;
}

// Writes the value, or opens it if it has items.
static bool begin(Writer *writer, Word value) {
    if (has_tag(value, TAG_PAIR)) {
        return open_tuple(writer, object_of(value), 2);
    }
    if (has_header(value, MARK_TUPLE)) {
        return open_tuple(writer, object_of(value) + 1, header_count(*object_of(value)));
    }
    if (has_header(value, MARK_INTEGER)) {
        return write_large(writer, value);
    }
    if (is_small(value)) {
        fprintf(writer->stream, "%" PRId64, small_number(value));
    } else {
        fputs(leaf_text(writer->executable, value), writer->stream);
    }
    return true;
}

// In list notation, a pair goes on with the items of the list that is its second half.
static const char *continue_list(Open *pair) {
    Word rest = pair->items[1];
    if (has_tag(rest, TAG_PAIR)) {
        *pair = (Open){object_of(rest), 2, 0};
        return " ";
    }
    pair->written += rest == MARK_UNIT;
    return rest == MARK_UNIT ? "" : " . ";
}

static bool advance(Writer *writer) {
    Open *tuple = &writer->open[writer->depth - 1];
    if (tuple->written > 0 && tuple->written < tuple->count) {
        fputs(writer->executable->writes_lists ? continue_list(tuple) : ", ", writer->stream);
    }
    if (tuple->written < tuple->count) {
        return begin(writer, tuple->items[tuple->written++]);
    }
    fputs(tuple->count == 1 ? ",)" : ")", writer->stream);
    writer->depth--;
    return true;
}

static bool write_all(Writer writer, Word value) {
    bool has_memory = begin(&writer, value);
    for (size_t steps = 0; has_memory && writer.depth > 0 && !ferror(writer.stream); steps++) {
        if (writer.is_preview && steps == PREVIEW_STEPS) {
            fputs("...", writer.stream);
            break;
        }
        has_memory = advance(&writer);
    }
    free(writer.open);
    return has_memory;
}

bool write_value(FILE *stream, const Executable *executable, Word value) {
    return write_all((Writer){.stream = stream, .executable = executable}, value);
}

void write_preview(FILE *stream, const Executable *executable, Word value) {
    write_all((Writer){.stream = stream, .executable = executable, .is_preview = true}, value);
}
