#include "support/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

#include "support/guard.h"

enum { LANDMARK_SPACING = 128, READ_BYTES = 1 << 16 };

// The position of every LANDMARK_SPACING-th byte.
typedef struct Landmark {
    uint32_t line, column;
} Landmark;

static Landmark advance(Landmark place, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == '\n') {
            place = (Landmark){place.line + 1, 1};
        } else if (!source_continues_character(bytes[i])) {
            place.column++;
        }
    }
    return place;
}

static const Landmark *find_landmarks(Arena *arena, const char *text, size_t length) {
    size_t last = length / LANDMARK_SPACING;
    Landmark *landmarks = NEW_ARRAY(arena, Landmark, last + 1);
    landmarks[0] = (Landmark){1, 1};
    for (size_t i = 0; i < last; i++) {
        landmarks[i + 1] = advance(landmarks[i], text + i * LANDMARK_SPACING, LANDMARK_SPACING);
    }
    return landmarks;
}

static const Source *refuse_size(Arena *arena, const char *name, Diagnostic *error) {
    *error = (Diagnostic){.message = format_string(arena, "%s is too large: the limit is %zu MiB",
                                                   name, SOURCE_MAX_BYTES >> 20)};
    return NULL;
}

const Source *source_decode(Arena *arena, const char *name, const char *bytes, size_t length,
                            Diagnostic *error) {
    if (length > SOURCE_MAX_BYTES) {
        return refuse_size(arena, name, error);
    }
    Text text = {.arena = arena};
    encoding_decode(&text, bytes, length, true);
    Source *source = NEW(arena, Source);
    bool is_same = text.length == length && memcmp(text_string(&text), bytes, length) == 0;
    *source = (Source){.name = arena_string(arena, name, strlen(name)),
                       .text = text_string(&text),
                       .length = text.length,
                       .bytes = is_same ? text_string(&text) : arena_string(arena, bytes, length),
                       .byte_count = length,
                       .landmarks = find_landmarks(arena, text_string(&text), text.length)};
    return source;
}

const Source *source_verbatim(Arena *arena, const Source *source) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    size_t skipped = strncmp(source->bytes, byte_order_mark, 3) == 0 ? 3 : 0;
    Source *copy = arena_copy(arena, source, 1, sizeof *source);
    copy->text = source->bytes + skipped;
    copy->length = source->byte_count - skipped;
    copy->landmarks = find_landmarks(arena, copy->text, copy->length);
    return copy;
}

const Source *source_unnormalized(Arena *arena, const Source *source) {
    Text text = {.arena = arena};
    encoding_decode(&text, source->bytes, source->byte_count, false);
    if (text.length == source->length && strcmp(text_string(&text), source->text) == 0) {
        return source;
    }
    Source *copy = arena_copy(arena, source, 1, sizeof *source);
    copy->text = text_string(&text);
    copy->length = text.length;
    copy->landmarks = find_landmarks(arena, copy->text, copy->length);
    return copy;
}

// Returns an errno, which is EFBIG past the limit: a pipe need not end.
static int read_all(int file, Text *bytes) {
    struct stat status;
    if (fstat(file, &status) == 0 && (size_t)status.st_size > SOURCE_MAX_BYTES) {
        return EFBIG;
    }
    char *buffer = NEW_ARRAY(bytes->arena, char, READ_BYTES);
    while (bytes->length <= SOURCE_MAX_BYTES) {
        ssize_t count = read(file, buffer, READ_BYTES);
        if (count > 0) {
            text_add_bytes(bytes, buffer, (size_t)count);
        } else if (count == 0 || errno != EINTR) {
            return count == 0 ? 0 : errno;
        }
    }
    return EFBIG;
}

static void close_file(void *file) {
    close(*(int *)file);
}

static int read_path(const char *path, Text *bytes) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return errno;
    }
    Cleanup cleanup;
    guard_protect(&cleanup, close_file, &file);
    int problem = read_all(file, bytes);
    guard_withdraw(&cleanup);
    close(file);
    return problem;
}

const Source *source_load(Arena *arena, const char *path, Diagnostic *error) {
    bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "<stdin>" : path;
    Text bytes = {.arena = arena_new()};
    int problem = is_stdin ? read_all(STDIN_FILENO, &bytes) : read_path(path, &bytes);
    const Source *source = NULL;
    if (problem == EFBIG) {
        refuse_size(arena, name, error);
    } else if (problem) {
        *error = (Diagnostic){
            .message = format_string(arena, "cannot read %s: %s", name, strerror(problem))};
    } else {
        source = source_decode(arena, name, text_string(&bytes), bytes.length, error);
    }
    arena_free(bytes.arena);
    return source;
}

Position span_position(Span span) {
    size_t beyond = span.start % LANDMARK_SPACING;
    Landmark place = advance(span.source->landmarks[span.start / LANDMARK_SPACING],
                             span.source->text + span.start - beyond, beyond);
    return (Position){place.line, place.column};
}

Span span_join(Span first, Span last) {
    if (first.source && first.source == last.source && last.start >= first.start) {
        first.length = last.start + last.length - first.start;
    }
    return first;
}

uint32_t source_character(const Source *source, size_t offset, size_t *size) {
    int32_t character = 0;
    ptrdiff_t count = utf8proc_iterate((const uint8_t *)source->text + offset,
                                       (ptrdiff_t)(source->length - offset), &character);
    *size = count < 0 ? 1 : (size_t)count;
    return count < 0 ? SOURCE_BAD_CHARACTER : count == 0 ? 0 : (uint32_t)character;
}

bool source_continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}
