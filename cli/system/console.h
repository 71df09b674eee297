// All that elam prints. Results go to standard output, and everything else to standard error. Any
// thread may call these.
#pragma once

#include <stdio.h>

#include "support/diagnostic.h"

// On a terminal, unless NO_COLOR is set.
bool console_has_colour(FILE *stream);

// Under GitHub Actions, or once the log is guarded, no report or message can be taken for one of
// the runner's commands. Annotations are written as they are, and so is print_result_text, for
// data.
bool console_is_github(void);
void console_guard_log(void);
void print_annotation(FILE *stream, const char *line);

// Results. If they cannot be written, elam ends with an error, so callers need not check.
void print_result(const char *format, ...) PRINTF_LIKE(1);
void print_result_text(const Text *text);
void flush_results(void);

void print_message(const char *format, ...) PRINTF_LIKE(1); // as it is
void print_error(const char *format, ...) PRINTF_LIKE(1);   // "error: …" and a newline
void print_warning(const char *format, ...) PRINTF_LIKE(1); // "warning: …" and a newline
void print_note(const char *format, ...) PRINTF_LIKE(1);    // "note: …" and a newline
void print_diagnostic(const Diagnostic *diagnostic);

// One line that the next replaces, and that any other output erases. It shows only on a terminal,
// and at most ten times a second.
void progress_show(const char *format, ...) PRINTF_LIKE(1);
void progress_clear(void);
