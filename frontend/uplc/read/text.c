// Scripts and terms in the text syntax.
#include <ctype.h>
#include <string.h>

#include "frontend/uplc/read/input.h"
#include "support/map.h"
#include "support/suggest.h"

enum { QUOTED_BYTES = 60 };

typedef struct {
    UplcInput *input;
    Arena *arena, *scratch;
    UplcVersion version;
    Map scope; // from a name's key to its Variable
} UplcParser;

typedef struct {
    const char *text;
    const char *key; // in `x-7`, the number alone says which variable it is
} UplcName;

static Span span_from(const UplcParser *parser, size_t start) {
    return (Span){parser->input->source, (uint32_t)start, (uint32_t)(parser->input->at - start)};
}

static size_t quoted_name_length(const char *text) {
    size_t end = 1;
    while (isgraph((unsigned char)text[end]) && text[end] != '`') {
        end++;
    }
    return text[0] == '`' && end > 1 && text[end] == '`' ? end + 1 : 0;
}

static UplcName parse_name(UplcParser *parser, const char *wanted) {
    UplcInput *input = parser->input;
    bool is_quoted = uplc_peek(input) == '`';
    const char *start = input->source->text + input->at;
    size_t length = is_quoted ? quoted_name_length(start) : strlen(uplc_word(input));
    if (length == 0) {
        uplc_unexpected(input, wanted);
    }
    const char *key =
        arena_string(parser->scratch, start + is_quoted, length - (is_quoted ? 2 : 0));
    if (start[length] == '-' && isdigit((unsigned char)start[length + 1])) {
        const char *number = start + length + 1;
        size_t digits = strspn(number, "0123456789"), zeros = strspn(number, "0");
        key = format_string(parser->scratch, " %.*s", (int)(digits - zeros), number + zeros);
        length += 1 + digits;
    }
    input->at = (size_t)(start - input->source->text) + length;
    return (UplcName){arena_string(parser->arena, start, length), key};
}

static const UplcTerm *parse_term(UplcParser *parser, size_t depth);

static const UplcTerm *parse_variable(UplcParser *parser) {
    size_t start = parser->input->at;
    UplcName name = parse_name(parser, "a term");
    UplcTerm term = {UPLC_VARIABLE, .span = span_from(parser, start),
                     .variable = map_get_string(&parser->scope, name.key)};
    if (!term.variable) {
        uplc_fail(parser->input, start, NULL, "%s is not defined",
                  reader_quote(parser->input->reader, term.span));
    }
    return uplc_term(parser->arena, term, 0, NULL);
}

static const UplcBuiltin *parse_builtin(UplcParser *parser) {
    UplcInput *input = parser->input;
    const char *name = uplc_word(input);
    const UplcBuiltin *builtin = uplc_builtin_named(name);
    if (!*name) {
        uplc_unexpected(input, "the name of a builtin");
    }
    if (!builtin) {
        Suggestion suggestion = {.wanted = name};
        for (size_t tag = 0; uplc_builtin_at(tag); tag++) {
            suggestion_offer(&suggestion, uplc_builtin_at(tag)->name);
        }
        uplc_fail(input, input->at - strlen(name),
                  reader_suggest(input->reader, suggestion.best, NULL), "there is no builtin '%s'",
                  diagnostic_shorten(parser->scratch, name, strlen(name), QUOTED_BYTES));
    }
    return builtin;
}

static UplcKind parse_keyword(UplcParser *parser) {
    UplcInput *input = parser->input;
    const char *word = uplc_word(input);
    size_t start = input->at - strlen(word);
    for (UplcKind kind = UPLC_VARIABLE; kind <= UPLC_CASE; kind++) {
        if (uplc_keyword(kind) && strcmp(uplc_keyword(kind), word) == 0) {
            uplc_check_version(input, start, parser->version, kind);
            return kind;
        }
    }
    input->at = start;
    uplc_unexpected(input, "lam, delay, force, con, builtin, error, constr or case");
}

static const UplcTerm *parse_lambda(UplcParser *parser, const Variable **parameter, size_t depth) {
    UplcName name = parse_name(parser, "a name");
    const Variable *hidden = map_get_string(&parser->scope, name.key);
    *parameter = variable_new(parser->arena, name.text);
    map_put_string(parser->scratch, &parser->scope, name.key, *parameter);
    const UplcTerm *body = parse_term(parser, depth + 1);
    map_put_string(parser->scratch, &parser->scope, name.key, hidden);
    return body;
}

// After the opening parenthesis.
static const UplcTerm *parse_form(UplcParser *parser, size_t start, size_t depth) {
    UplcInput *input = parser->input;
    UplcTerm term = {.kind = parse_keyword(parser)};
    UplcTerms children = {0};
    switch (term.kind) {
    case UPLC_LAMBDA:
        PUSH(parser->scratch, &children, parse_lambda(parser, &term.variable, depth));
        break;
    case UPLC_DELAY:
    case UPLC_FORCE:
    case UPLC_CASE:
        PUSH(parser->scratch, &children, parse_term(parser, depth + 1));
        break;
    case UPLC_CONSTANT:
        term.constant = uplc_parse_constant(input, depth);
        break;
    case UPLC_BUILTIN:
        term.builtin = parse_builtin(parser);
        break;
    case UPLC_CONSTR:
        term.tag = uplc_natural(input, "a constructor's tag");
        break;
    case UPLC_ERROR:
    case UPLC_VARIABLE:
    case UPLC_APPLY:
        break;
    }
    bool has_list = term.kind == UPLC_CONSTR || term.kind == UPLC_CASE;
    while (has_list && !strchr(")]", uplc_peek(input))) {
        PUSH(parser->scratch, &children, parse_term(parser, depth + 1 + children.count));
    }
    uplc_expect(input, ')');
    term.span = span_from(parser, start);
    return uplc_term(parser->arena, term, children.count, children.items);
}

static const UplcTerm *parse_term(UplcParser *parser, size_t depth) {
    UplcInput *input = parser->input;
    uplc_peek(input);
    uplc_count_node(input, depth);
    size_t start = input->at;
    if (uplc_accept(input, '(')) {
        return parse_form(parser, start, depth);
    }
    if (!uplc_accept(input, '[')) {
        return parse_variable(parser);
    }
    const UplcTerm *call = parse_term(parser, ++depth);
    for (bool more = true; more; depth++) {
        const UplcTerm *argument = parse_term(parser, depth);
        more = !strchr(")]", uplc_peek(input));
        if (!more) {
            uplc_expect(input, ']');
        }
        call = uplc_apply(parser->arena, span_from(parser, start), call, argument);
    }
    return call;
}

// A term alone is a script too, so that what `eval` prints can be read.
UplcScript uplc_parse_script(UplcInput *input) {
    UplcParser parser = {input, input->reader->arena, input->reader->scratch,
                         .version = UPLC_LATEST_VERSION};
    bool is_program = uplc_accept(input, '(') && strcmp(uplc_word(input), "program") == 0;
    if (is_program) {
        parser.version.major = uplc_natural(input, "a version, such as 1.1.0");
        uplc_expect(input, '.');
        parser.version.minor = uplc_natural(input, "the rest of the version");
        uplc_expect(input, '.');
        parser.version.patch = uplc_natural(input, "the rest of the version");
    } else {
        input->at = 0;
    }
    const UplcTerm *term = parse_term(&parser, 0);
    if (is_program) {
        uplc_expect(input, ')');
    }
    if (uplc_peek(input)) {
        uplc_unexpected(input, "the end of the script");
    }
    return (UplcScript){.version = parser.version, .term = term, .text = input->source};
}
