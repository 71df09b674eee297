#include "cli/reports/escape.h"

#include <string.h>
#include <utf8proc.h>

#define REPLACEMENT "\xEF\xBF\xBD"

// GitHub's runner takes `##[` for a command anywhere in its log. This stands for the first #.
static const char *const SPLIT_MARKS[ESCAPE_KINDS] = {
    [ESCAPE_JSON] = "\\u0023",        [ESCAPE_XML_TEXT] = "&#35;",
    [ESCAPE_XML_ATTRIBUTE] = "&#35;", [ESCAPE_GITHUB_MESSAGE] = "# ",
    [ESCAPE_GITHUB_PROPERTY] = "# ",
};

static bool is_one_of(int32_t character, const char *set) {
    return character < 0x80 && strchr(set, character);
}

// U+2028 and U+2029 are among them, since some readers split lines there.
static bool is_control(int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP;
}

// Each of these prints the character if it needs an escape, and says whether it did.

static bool escape_json(Text *text, int32_t character) {
    if (is_one_of(character, "\"\\\n")) {
        text_format(text, "\\%c", character == '\n' ? 'n' : character);
    } else if (is_control(character)) {
        text_format(text, "\\u%04x", (unsigned)character);
    } else {
        return false;
    }
    return true;
}

static bool escape_xml(Text *text, int32_t character, const char *special) {
    if (is_one_of(character, special)) {
        text_format(text, "&#%d;", character);
    } else if ((character < ' ' && !is_one_of(character, "\t\n")) || character == 0xFFFE ||
               character == 0xFFFF) {
        text_add(text, REPLACEMENT);
    } else {
        return false;
    }
    return true;
}

static bool escape_line(Text *text, int32_t character) {
    if (is_control(character)) {
        text_add(text, REPLACEMENT);
    }
    return is_control(character);
}

static bool escape_github(Text *text, int32_t character, const char *special) {
    if (is_one_of(character, special)) {
        text_format(text, "%%%02X", (unsigned)character);
        return true;
    }
    return character != '\t' && escape_line(text, character);
}

static bool escape_character(Text *text, Escape escape, int32_t character) {
    switch (escape) {
    case ESCAPE_JSON:
        return escape_json(text, character);
    case ESCAPE_XML_TEXT:
        return escape_xml(text, character, "<>&\r");
    case ESCAPE_XML_ATTRIBUTE:
        return escape_xml(text, character, "<>&\r\"\t\n");
    case ESCAPE_GITHUB_MESSAGE:
        return escape_github(text, character, "%\r\n");
    case ESCAPE_GITHUB_PROPERTY:
        return escape_github(text, character, "%\r\n:,");
    case ESCAPE_LINE:
    case ESCAPE_KINDS:
        break;
    }
    return escape_line(text, character);
}

void escape_print(Text *text, Escape escape, const char *bytes) {
    for (const char *end = bytes + strlen(bytes); bytes < end;) {
        int32_t character = 0;
        utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)bytes, end - bytes, &character);
        if (size < 0) {
            text_add(text, REPLACEMENT);
            size = 1;
        } else if (has_prefix(bytes, "##[") && SPLIT_MARKS[escape]) {
            text_add(text, SPLIT_MARKS[escape]);
        } else if (!escape_character(text, escape, character)) {
            text_add_bytes(text, bytes, (size_t)size);
        }
        bytes += size;
    }
}

const char *escape_string(Arena *arena, Escape escape, const char *bytes) {
    Text text = {.arena = arena};
    escape_print(&text, escape, bytes);
    return text_string(&text);
}
