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
void print_diagnostic(const Diagnostic *diagnostic);

// "error: …", "warning: …" or "note: …", and a newline.
void print_remark(Severity severity, const char *format, ...) PRINTF_LIKE(2);
#define print_error(...) print_remark(SEVERITY_ERROR, __VA_ARGS__)
#define print_warning(...) print_remark(SEVERITY_WARNING, __VA_ARGS__)
#define print_note(...) print_remark(SEVERITY_NOTE, __VA_ARGS__)

// One line that the next replaces, and that any other output erases. It shows only on a terminal,
// and at most ten times a second.
void progress_show(const char *format, ...) PRINTF_LIKE(1);
void progress_clear(void);
