#include "validate/report.h"

const char *report_summary(Arena *arena, const Comparison *comparison) {
    (void)arena;
    return comparison->reason ? comparison->reason : "the meanings agree on every element";
}

void report_print(Text *text, const Comparison *comparison, ReportOptions options) {
    (void)options;
    text_format(text, "%s: %s\n", verdict_text(comparison->verdict),
                report_summary(text->arena, comparison));
}
