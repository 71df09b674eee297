// Tells the formats apart by their content, and unwraps one from another:
//
//     JSON ─▶ hex ─▶ CBOR ─▶ CBOR ─▶ flat
#include <ctype.h>
#include <string.h>

#include "frontend/uplc/read/input.h"
#include "frontend/uplc/uplc.h"

enum { SNIFFED_BYTES = 24, USUAL_CBOR_HEAD = 3, MOST_WRAPPERS = 2 };

typedef struct {
    const Source *source;
    const char *entry;
    UplcScript script;
    const Element *data;
} UplcReading;

static Bytes raw_bytes(const Source *source) {
    return (Bytes){(const uint8_t *)source->bytes, source->byte_count};
}

// A flat script starts with its version, whose numbers are control characters.
static bool is_binary(const Source *source) {
    Bytes raw = raw_bytes(source);
    if (raw.length >= 2 && raw.items[0] >= 0xFE && raw.items[1] >= 0xFE) {
        return false; // the byte-order mark of UTF-16
    }
    if (raw.length <= USUAL_CBOR_HEAD && uplc_starts_cbor_bytes(raw) && raw.items[0] != '[') {
        return true; // cut off before the script starts
    }
    for (size_t i = 0; i < raw.length && i < SNIFFED_BYTES; i++) {
        if (raw.items[i] > 0 && raw.items[i] < ' ' && !isspace(raw.items[i])) {
            return true;
        }
    }
    return false;
}

static UplcInput text_input(Reader *reader, const Source *source) {
    Bytes raw = raw_bytes(source);
    if (source->text != source->bytes && !memchr(raw.items, 0, raw.length) && bytes_are_utf8(raw)) {
        source = source_verbatim(reader->arena, source);
    }
    return (UplcInput){reader, source, .bytes = {(const uint8_t *)source->text, source->length}};
}

// The rest of the text, which may be in quotes, start with 0x, and be broken into lines.
static UplcInput decode_hex(UplcInput *text) {
    bool is_quoted = uplc_accept(text, '"');
    Text bytes = {.arena = text->reader->scratch};
    const char *prefix = has_prefix(text->source->text + text->at, "0x") ? "0x" : "";
    for (; isxdigit((unsigned char)uplc_peek(text)); prefix = "") {
        Bytes line = uplc_hex(text, prefix);
        text_add_bytes(&bytes, (const char *)line.items, line.length);
    }
    if (is_quoted) {
        uplc_expect(text, '"');
    }
    if (uplc_peek(text)) {
        uplc_unexpected(text, "a hex digit");
    }
    return (UplcInput){text->reader, text->source, true,
                       .bytes = {(const uint8_t *)text_string(&bytes), bytes.length}};
}

// Going through the text gives each term a line and a column, for errors and reports.
static UplcScript decode_script(UplcInput input) {
    for (size_t i = 0; i < MOST_WRAPPERS && uplc_starts_cbor_bytes(input.bytes); i++) {
        uplc_unwrap_cbor(&input);
    }
    if (input.bytes.length > 0 && input.bytes.items[0] != UPLC_LATEST_VERSION.major) {
        input.advice = "this may be no script: one starts with its version, such as 01 01 00, "
                       "inside at most two CBOR byte strings";
    }
    Reader *reader = input.reader;
    UplcScript script = uplc_decode_flat(&input);
    const char *text = uplc_script_text(reader->scratch, &script);
    const char *name = format_string(reader->scratch, "%s (as text)", input.source->name);
    const Source *source = source_decode(reader->arena, name, text, strlen(text), reader->error);
    if (!source) {
        reader_fail(reader, NO_SPAN, NULL, "%s", reader->error->message);
    }
    UplcInput printed = text_input(reader, source);
    return uplc_parse_script(&printed);
}

static UplcScript read_json(UplcInput *input, const char *entry) {
    Reader *reader = input->reader;
    UplcEnvelope envelope = uplc_open_json(input, entry);
    UplcInput hex = text_input(reader, source_decode(reader->arena, envelope.name, envelope.hex,
                                                     strlen(envelope.hex), reader->error));
    UplcScript script = decode_script(decode_hex(&hex));
    script.ledger = envelope.ledger;
    return script;
}

static void read_script(Reader *reader, void *data) {
    UplcReading *reading = data;
    const Source *source = reading->source;
    UplcInput binary = {reader, source, true, .bytes = raw_bytes(source)};
    if (is_binary(source)) {
        reading->script = decode_script(binary);
        return;
    }
    UplcInput text = text_input(reader, source);
    unsigned char first = (unsigned char)uplc_peek(&text);
    if (!first) {
        reader_fail(reader, NO_SPAN, NULL, "%s is empty", source->name);
    }
    reading->script = first == '{'                      ? read_json(&text, reading->entry)
                      : isxdigit(first) || first == '"' ? decode_script(decode_hex(&text))
                      : source_character(text.source, text.at, &(size_t){0}) == SOURCE_BAD_CHARACTER
                          ? decode_script(binary)
                          : uplc_parse_script(&text);
}

bool uplc_read(Arena *arena, const Source *source, const char *entry, UplcScript *script,
               Diagnostic *error) {
    UplcReading reading = {.source = source, .entry = entry};
    bool succeeded = reader_run(arena, error, read_script, &reading);
    *script = reading.script;
    return succeeded;
}

// `B #00` and `Constr` start as hex does.
static bool is_data_text(UplcInput *text) {
    char first = uplc_peek(text);
    const char *rest = text->source->text + text->at;
    return first == 'B' || first == 'C' ? !isxdigit((unsigned char)rest[1])
                                        : !isxdigit((unsigned char)first);
}

static void read_data(Reader *reader, void *data) {
    UplcReading *reading = data;
    UplcInput input = text_input(reader, reading->source);
    if (!is_data_text(&input)) {
        input = decode_hex(&input);
        input.noun = "the Data";
        reading->data = uplc_decode_data(&input, 0);
        uplc_expect_end(&input);
        return;
    }
    size_t start = input.at;
    bool is_term = uplc_accept(&input, '(') && strcmp(uplc_word(&input), "con") == 0 &&
                   strcmp(uplc_word(&input), "data") == 0;
    input.at = is_term ? input.at : start;
    reading->data = uplc_parse_data(&input, 0);
    if (is_term) {
        uplc_expect(&input, ')');
    }
    if (uplc_peek(&input)) {
        uplc_unexpected(&input, "the end of the Data");
    }
}

const Element *uplc_read_data(Arena *arena, const Source *source, Diagnostic *error) {
    UplcReading reading = {.source = source};
    return reader_run(arena, error, read_data, &reading) ? reading.data : NULL;
}
