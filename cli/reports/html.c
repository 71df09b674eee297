// The filter is radio buttons and style rules, so the page also works where scripts are blocked.
#include <string.h>

#include "cli/reports/escape.h"
#include "cli/reports/reports.h"
#include "frontend/lam/print.h"
#include "semantics/element_text.h"

// Of a long program, so much is shown on each side of the marked place.
enum { BYTES_AROUND = 1500, LONGEST_FIELD = 20000, LARGEST_TO_PRINT = 100000 };

static const char STYLE[] = {
#include "report_css.inc"
    0};

static void add_text(Text *html, const char *text) {
    escape_print(html, ESCAPE_XML_TEXT, text);
}

static void add_element(Text *html, const char *open, const char *text, const char *close) {
    text_add(html, open);
    add_text(html, diagnostic_shorten(html->arena, text, strlen(text), LONGEST_FIELD));
    text_add(html, close);
}

static size_t character_start(const char *text, size_t offset) {
    while (offset > 0 && source_continues_character(text[offset])) {
        offset--;
    }
    return offset;
}

static void add_range(Text *html, const char *text, size_t start, size_t end) {
    add_text(html, arena_string(html->arena, text + start, end - start));
}

static void add_program(Text *html, const char *text, size_t start, size_t length) {
    size_t total = strlen(text), shown = length < BYTES_AROUND ? length : BYTES_AROUND;
    start = start < total ? start : total;
    size_t first = character_start(text, start > BYTES_AROUND ? start - BYTES_AROUND : 0);
    size_t last = character_start(
        text, total - start > shown + BYTES_AROUND ? start + shown + BYTES_AROUND : total);
    size_t end = start + length < last ? start + length : last;
    text_add(html, first > 0 ? "<pre>\n…" : "<pre>\n");
    add_range(html, text, first, start);
    text_add(html, length ? "<mark>" : "");
    add_range(html, text, start, end);
    text_add(html, length ? "</mark>" : "");
    add_range(html, text, end, last);
    text_add(html, last < total ? "…</pre>" : "</pre>");
}

// The output of elam's own optimizer has no text, so it is printed.
static void add_side(Text *html, const PairResult *result, Side side) {
    const Behaviour *behaviour = &result->comparison.behaviour[side];
    const Source *source = result->sources[side];
    text_format(html, "<section><h2>%s: ", result->side_names[side]);
    add_element(html, "", side == SIDE_LEFT ? result->left : result->right, "</h2><p>");
    add_element(html, "", behaviour->text ? behaviour->text : "", "");
    if (behaviour->detail) {
        add_element(html, ": ", behaviour->detail, "");
    }
    text_add(html, "</p>");
    if (source) {
        Span place = behaviour->span.source == source ? behaviour->span : NO_SPAN;
        add_program(html, source->text, place.start, place.length);
    } else if (result->terms[side] && result->terms[side]->size <= LARGEST_TO_PRINT) {
        Text printed = {.arena = html->arena};
        term_print(&printed, result->terms[side], (PrintOptions){0});
        add_program(html, text_string(&printed), 0, 0);
    }
    text_add(html, "</section>");
}

static void add_field(Text *html, const char *label, const char *text) {
    if (text) {
        text_format(html, "<dt>%s", label);
        add_element(html, "<dd><code>", text, "</code>");
    }
}

static void add_evidence(Text *html, const PairResult *result) {
    const Comparison *comparison = &result->comparison;
    Text names = {.arena = html->arena};
    for (size_t i = 0; i < comparison->free_count; i++) {
        text_format(&names, "%s%s", i ? ", " : "", comparison->free_names[i]);
    }
    text_add(html, "<dl>");
    add_field(html, "free variables", names.length ? text_string(&names) : NULL);
    add_field(html, "context", comparison->context ? comparison->context : comparison->input);
    if (comparison->witness) {
        add_field(html, "witness",
                  format_string(html->arena, "%s is in the meaning of the %s only",
                                element_string(html->arena, comparison->witness),
                                result->side_names[comparison->side]));
        add_field(html, "note", comparison->reason);
    }
    text_add(html, "</dl><div class=sides>");
    add_side(html, result, SIDE_LEFT);
    add_side(html, result, SIDE_RIGHT);
    text_add(html, "</div>");
}

const char *html_row(Arena *arena, const PairResult *result) {
    Text html = {.arena = arena};
    const char *verdict = result_verdict(result), *warning = plain_warning(result);
    bool has_details = result->kind != RESULT_PROVED && result->kind != RESULT_EQUAL;
    text_format(&html, has_details ? "<details class=%s%s><summary>" : "<div class=%s%s>", verdict,
                result->kind == RESULT_DIFFERENT ? " open" : "");
    text_format(&html, "<span class=verdict>%s</span>", verdict);
    add_element(&html, "<b>", result->left, "</b> ");
    add_element(&html, "<span class=why>", plain_summary(arena, result), "</span>");
    if (warning || result->is_unchanged) {
        add_element(&html, " <span class=warning>", warning ? warning : "unchanged", "</span>");
    }
    if (result_is_error(result)) {
        add_element(&html, "</summary><pre>", plain_details(arena, result), "</pre>");
    } else if (has_details) {
        text_add(&html, "</summary>");
        add_evidence(&html, result);
    }
    text_add(&html, has_details ? "</details>\n" : "</div>\n");
    return text_string(&html);
}

static void add_filter(Text *html, const char *verdict, size_t count, bool is_chosen) {
    text_format(
        html,
        "<input type=radio name=filter id=%s%s><label for=%s class=%s><b>%zu</b> %s</label>\n",
        verdict, is_chosen ? " checked" : "", verdict, verdict, count, verdict);
}

void html_print(Text *text, const char *subject, size_t row_count, const char *const *rows,
                const ResultKind *kinds) {
    static const ResultKind worst_first[] = {RESULT_DIFFERENT, RESULT_PASS_FAILED, RESULT_BAD_INPUT,
                                             RESULT_UNKNOWN,   RESULT_EQUAL,       RESULT_PROVED};
    size_t counts[RESULT_COUNT] = {0};
    for (size_t i = 0; i < row_count; i++) {
        counts[kinds[i]]++;
    }
    text_format(text,
                "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n"
                "<meta name=viewport content=\"width=device-width\">\n"
                "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src "
                "'unsafe-inline'\">\n"
                "<title>elam report</title>\n<style>\n%s</style>\n<h1>elam report</h1>\n",
                STYLE);
    add_element(text, "<p>", subject, "</p>\n");
    add_filter(text, "all", row_count, true);
    add_filter(text, "different", counts[RESULT_DIFFERENT], false);
    add_filter(text, "error", counts[RESULT_PASS_FAILED] + counts[RESULT_BAD_INPUT], false);
    add_filter(text, "unknown", counts[RESULT_UNKNOWN], false);
    add_filter(text, "equal", counts[RESULT_EQUAL], false);
    add_filter(text, "proved", counts[RESULT_PROVED], false);
    text_add(text, "<main>\n");
    for (size_t rank = 0; rank < LENGTH(worst_first); rank++) {
        for (size_t i = 0; i < row_count; i++) {
            text_add(text, kinds[i] == worst_first[rank] ? rows[i] : "");
        }
    }
    text_add(text, "</main>\n</html>\n");
}
