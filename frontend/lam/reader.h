// What the stages of a reader share: their memory, and the way out at the first error. For .lam:
//
//     text ─ lexer, parser ─▶ syntax ─ resolve ─ typecheck ─ lower ─▶ term
#pragma once

#include <setjmp.h>

#include "support/source.h"

typedef struct {
    Arena *arena;   // for terms, types, names and messages
    Arena *scratch; // for syntax, and all else that ends with the reading
    Diagnostic *error;
    jmp_buf on_error;
} Reader;

// Returns false if the task failed.
typedef void ReaderTask(Reader *reader, void *data);
bool reader_run(Arena *arena, Diagnostic *error, ReaderTask *task, void *data);

// `help` may be NULL.
_Noreturn void reader_fail(Reader *reader, Span span, const char *help, const char *format, ...)
    PRINTF_LIKE(4);

// Fails beyond SOURCE_MAX_NESTING, and guards the stack.
void reader_check_depth(Reader *reader, Span span, size_t depth);

// The span's text in quotes, shortened.
const char *reader_quote(Reader *reader, Span span);

// "did you mean …?", or `otherwise` if the name is NULL.
const char *reader_suggest(Reader *reader, const char *name, const char *otherwise);
