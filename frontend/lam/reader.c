#include "frontend/lam/reader.h"

#include "support/guard.h"

enum { QUOTED_BYTES = 60 };

static bool attempt(Reader *reader, ReaderTask *task, void *data) {
    if (setjmp(reader->on_error)) {
        return false;
    }
    task(reader, data);
    return true;
}

bool reader_run(Arena *arena, Diagnostic *error, ReaderTask *task, void *data) {
    Reader reader = {.arena = arena, .scratch = arena_new(), .error = error};
    bool succeeded = attempt(&reader, task, data);
    arena_free(reader.scratch);
    return succeeded;
}

void reader_fail(Reader *reader, Span span, const char *help, const char *format, ...) {
    Text message = {.arena = reader->arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    *reader->error = (Diagnostic){.span = span, .message = text_string(&message), .help = help};
    longjmp(reader->on_error, 1);
}

void reader_check_depth(Reader *reader, Span span, size_t depth) {
    guard_check_stack();
    if (depth > SOURCE_MAX_NESTING) {
        reader_fail(reader, span, "each 'let' of a chain and each operator of a sum is one level",
                    "the program is nested too deeply: the limit is %d levels", SOURCE_MAX_NESTING);
    }
}

const char *reader_quote(Reader *reader, Span span) {
    const char *text = span.source->text + span.start;
    return format_string(reader->arena, text[0] == '\'' ? "%s" : "'%s'",
                         diagnostic_shorten(reader->scratch, text, span.length, QUOTED_BYTES));
}

const char *reader_suggest(Reader *reader, const char *name, const char *otherwise) {
    return name ? format_string(reader->arena, "did you mean '%s'?", name) : otherwise;
}
