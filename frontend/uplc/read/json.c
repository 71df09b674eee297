// JSON envelopes and CIP-57 blueprints.
#include "frontend/uplc/read/input.h"

#include <jansson.h>
#include <string.h>
#include <strings.h>

#include "frontend/uplc/uplc.h"
#include "support/guard.h"

enum { MOST_TITLES_SHOWN = 20, QUOTED_BYTES = 100 };

// Jansson takes about 30 bytes for each byte of a file of numbers. Real blueprints have a few MB.
#define LARGEST_JSON ((size_t)16 << 20)

typedef struct {
    const char *title, *hex;
} Validator;

// All that is needed of a document, in the arena.
typedef struct {
    const char *language;
    bool is_blueprint;
    VECTOR(Validator) validators;
} Document;

static const char *member(Arena *arena, const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? arena_string(arena, text, strlen(text)) : NULL;
}

static Document summarize(Arena *arena, const json_t *root) {
    const json_t *validators = json_object_get(root, "validators");
    Document document = {.is_blueprint = json_is_array(validators)};
    if (!document.is_blueprint) {
        const char *hex = member(arena, root, "cborHex");
        document.language = member(arena, root, "type");
        PUSH(arena, &document.validators,
             (Validator){"", hex ? hex : member(arena, root, "compiledCode")});
        return document;
    }
    document.language = member(arena, json_object_get(root, "preamble"), "plutusVersion");
    for (size_t i = 0; i < json_array_size(validators); i++) {
        const json_t *validator = json_array_get(validators, i);
        const char *title = member(arena, validator, "title");
        PUSH(arena, &document.validators,
             (Validator){title ? title : "", member(arena, validator, "compiledCode")});
    }
    return document;
}

static void release(void *root) {
    json_decref(root);
}

static Document parse_document(UplcInput *input) {
    const Source *source = input->source;
    if (source->length > LARGEST_JSON) {
        uplc_fail(input, 0, NULL, "the JSON is too large: the limit is %zu MiB",
                  LARGEST_JSON >> 20);
    }
    json_error_t error;
    json_t *root = json_loadb(source->text, source->length, JSON_DECODE_INT_AS_REAL, &error);
    if (!root) {
        size_t at = error.position > 0 ? (size_t)error.position - 1 : 0;
        while (at > 0 && source_continues_character(source->text[at])) {
            at--;
        }
        char *quotation = strstr(error.text, " near '");
        uplc_fail(input, at, NULL, "this is not JSON: %.*s",
                  (int)(quotation ? (size_t)(quotation - error.text) : strlen(error.text)),
                  error.text);
    }
    Cleanup cleanup;
    guard_protect(&cleanup, release, root);
    Document document = summarize(input->reader->scratch, root);
    guard_withdraw(&cleanup);
    release(root);
    return document;
}

static const char *quote(Arena *arena, const char *title) {
    return diagnostic_shorten(arena, title, strlen(title), QUOTED_BYTES);
}

static const char *list_titles(Arena *arena, const Document *document) {
    Text text = {.arena = arena};
    text_add(&text, "pick one with --entry:");
    for (size_t i = 0; i < document->validators.count && i < MOST_TITLES_SHOWN; i++) {
        text_format(&text, "\n  %s", quote(arena, document->validators.items[i].title));
    }
    text_add(&text, document->validators.count > MOST_TITLES_SHOWN ? "\n  ..." : "");
    return text_string(&text);
}

// Aiken lists each handler of a validator with the same code, as vault.main.spend and
// vault.main.else. Those count as one, which `vault.main` also names.
static const Validator *pick(UplcInput *input, const Document *document, const char *entry) {
    Reader *reader = input->reader;
    const Validator *picked = NULL;
    bool is_ambiguous = false;
    for (size_t i = 0; i < document->validators.count; i++) {
        const Validator *other = &document->validators.items[i];
        if (entry && strcmp(other->title, entry) == 0) {
            return other;
        }
        if (!entry || (has_prefix(other->title, entry) && other->title[strlen(entry)] == '.')) {
            is_ambiguous |=
                picked && (!picked->hex || !other->hex || strcmp(picked->hex, other->hex) != 0);
            picked = picked ? picked : other;
        }
    }
    const char *name = input->source->name;
    if (document->validators.count == 0) {
        reader_fail(reader, NO_SPAN, NULL, "%s has no validators", name);
    }
    if (!picked) {
        reader_fail(reader, NO_SPAN, list_titles(reader->arena, document),
                    "%s has no validator '%s'", name, entry);
    }
    if (is_ambiguous) {
        reader_fail(reader, NO_SPAN, list_titles(reader->arena, document),
                    "%s has several validators", name);
    }
    return picked;
}

static const char *ledger_of(const char *language) {
    static const char *const names[][2] = {
        {"v1", "PlutusScriptV1"}, {"v2", "PlutusScriptV2"}, {"v3", "PlutusScriptV3"}};
    for (size_t i = 0; language && i < LENGTH(names); i++) {
        if (strcmp(language, names[i][0]) == 0 || strcmp(language, names[i][1]) == 0) {
            return names[i][0];
        }
    }
    return NULL;
}

UplcEnvelope uplc_open_json(UplcInput *input, const char *entry) {
    Arena *arena = input->reader->arena;
    Document document = parse_document(input);
    const Validator *validator = pick(input, &document, document.is_blueprint ? entry : NULL);
    const char *name = input->source->name;
    if (document.is_blueprint) {
        name = format_string(arena, "%s (%s)", name, quote(arena, validator->title));
    }
    if (!validator->hex) {
        reader_fail(input->reader, NO_SPAN, NULL, "%s has no %s", name,
                    document.is_blueprint ? "\"compiledCode\"" : "\"cborHex\" or \"validators\"");
    }
    return (UplcEnvelope){validator->hex, name, ledger_of(document.language)};
}

// It looks for words, so that a blueprint which is broken or empty still gets its error.
bool uplc_is_other_json(const char *path) {
    static const char *const keys[] = {"\"cborHex\"", "\"compiledCode\"", "\"preamble\""};
    const char *dot = strrchr(path, '.'), *slash = strrchr(path, '/');
    if (!dot || strcasecmp(dot, ".json") != 0 || strcasestr(slash ? slash : path, "plutus.")) {
        return false;
    }
    Arena *scratch = arena_new();
    const Source *source = source_load(scratch, path, &(Diagnostic){0});
    bool is_other = source != NULL;
    for (size_t i = 0; is_other && i < LENGTH(keys); i++) {
        is_other = !strstr(source->text, keys[i]);
    }
    arena_free(scratch);
    return is_other;
}
