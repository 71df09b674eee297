#include "frontend/lam/lexer.h"

#include <assert.h>
#include <string.h>

#include "frontend/lam/name.h"
#include "frontend/lam/near_miss.h"

typedef struct {
    const char *text;
    TokenKind kind;
    Operator op;
} Spelling;

#define OPERATOR(text, name) {text, TOKEN_OPERATOR, OPERATOR_##name}
#define SPELLING(spelling, name) {.text = (spelling), .kind = TOKEN_##name}

// A symbol comes before those that it starts with.
static const Spelling symbols[] = {
    SPELLING("(", OPEN),
    SPELLING(")", CLOSE),
    SPELLING(",", COMMA),
    SPELLING(".", DOT),
    SPELLING("\\", LAMBDA),
    SPELLING("/\\", TYPE_LAMBDA),
    SPELLING("->", ARROW),
    SPELLING("=>", DOUBLE_ARROW),
    OPERATOR("==", EQUAL),
    {"=", TOKEN_EQUALS, OPERATOR_EQUAL},
    OPERATOR("+", ADD),
    OPERATOR("-", SUBTRACT),
    OPERATOR("*", MULTIPLY),
    OPERATOR("/", DIVIDE),
    OPERATOR("%", REMAINDER),
    OPERATOR("!=", NOT_EQUAL),
    OPERATOR("<=", LESS_EQUAL),
    OPERATOR("<", LESS),
    OPERATOR(">=", GREATER_EQUAL),
    OPERATOR(">", GREATER),
    SPELLING("&&", BOTH),
    SPELLING("||", EITHER),
    SPELLING(":", COLON),
    SPELLING("[", OPEN_BRACKET),
    SPELLING("]", CLOSE_BRACKET),
    SPELLING("λ", LAMBDA),
    SPELLING("Λ", TYPE_LAMBDA),
    SPELLING("∀", FORALL),
    SPELLING("→", ARROW),
    OPERATOR("≠", NOT_EQUAL),
    OPERATOR("≤", LESS_EQUAL),
    OPERATOR("≥", GREATER_EQUAL),
    OPERATOR("×", MULTIPLY),
    OPERATOR("−", SUBTRACT),
};

static const Spelling keywords[] = {
    SPELLING("let", LET),       SPELLING("rec", REC),     SPELLING("and", AND),
    SPELLING("in", IN),         SPELLING("if", IF),       SPELLING("then", THEN),
    SPELLING("else", ELSE),     SPELLING("fix", FIX),     SPELLING("is", IS),
    SPELLING("delay", DELAY),   SPELLING("force", FORCE), SPELLING("wrong", WRONG),
    SPELLING("forall", FORALL), SPELLING("fun", LAMBDA),  SPELLING("lambda", LAMBDA),
    SPELLING("_", WILDCARD),
};

static TokenKind kind_of_word(const char *word) {
    for (size_t i = 0; i < LENGTH(keywords); i++) {
        if (word[0] == keywords[i].text[0] && strcmp(word, keywords[i].text) == 0) {
            return keywords[i].kind;
        }
    }
    return TOKEN_NAME;
}

bool name_is_reserved(const char *word) {
    TokenKind kind = kind_of_word(word);
    return kind != TOKEN_NAME && kind != TOKEN_WILDCARD;
}

bool name_is_valid(const char *name) {
    size_t length = word_length(name);
    return length > 0 && name[length] == '\0' && kind_of_word(name) == TOKEN_NAME;
}

static const char *rest(const Lexer *lexer) {
    return lexer->source->text + lexer->offset;
}

static bool looking_at(const Lexer *lexer, const char *text) {
    return has_prefix(rest(lexer), text);
}

static Span ahead(const Lexer *lexer, size_t length) {
    return (Span){lexer->source, (uint32_t)lexer->offset, (uint32_t)length};
}

static Span take(Lexer *lexer, size_t length) {
    Span span = ahead(lexer, length);
    lexer->offset += length;
    return span;
}

static void skip_nested_comment(Lexer *lexer) {
    Span opening = take(lexer, 2);
    for (size_t depth = 1; depth > 0;) {
        if (*rest(lexer) == '\0') {
            reader_fail(lexer->reader, opening, "comments nest: each '(*' needs its own '*)'",
                        "this comment is never closed");
        }
        bool opens = looking_at(lexer, "(*"), closes = looking_at(lexer, "*)");
        depth = depth + opens - closes;
        lexer->offset += opens || closes ? 2 : 1;
    }
}

static bool at_line_comment(const Lexer *lexer) {
    // strchr finds the terminator too, which is the end of the last line.
    return *rest(lexer) == '#' || (looking_at(lexer, "--") && strchr(" \t\n-", rest(lexer)[2]));
}

static void skip_blanks(Lexer *lexer) {
    for (;;) {
        lexer->offset += strspn(rest(lexer), " \t\n");
        if (at_line_comment(lexer)) {
            lexer->offset += strcspn(rest(lexer), "\n");
        } else if (looking_at(lexer, "(*")) {
            skip_nested_comment(lexer);
        } else {
            return;
        }
    }
}

// The token of the word that comes next, without a span. Each word is looked up once.
static Token word_token(Lexer *lexer, size_t length) {
    Reader *reader = lexer->reader;
    Token *token = map_get_bytes(&lexer->words, rest(lexer), length);
    if (!token) {
        token = NEW(reader->scratch, Token);
        token->word = arena_string(reader->arena, rest(lexer), length);
        token->kind = kind_of_word(token->word);
        map_put_bytes(reader->scratch, &lexer->words, rest(lexer), length, token);
    }
    return *token;
}

static Token lex_word(Lexer *lexer, size_t length) {
    Token token = word_token(lexer, length);
    token.span = take(lexer, length + (token.kind == TOKEN_DELAY && rest(lexer)[length] == '!'));
    return token;
}

// A name of that length, after the character that marks its kind.
static Token lex_marked(Lexer *lexer, TokenKind kind, size_t length) {
    Span mark = take(lexer, 1);
    const char *name = word_token(lexer, length).word;
    return (Token){kind, span_join(mark, take(lexer, length)), .word = name};
}

// A reserved word may follow without a space; any other makes a number of some other language.
static void refuse_other_numbers(Lexer *lexer, Span digits) {
    const char *after = rest(lexer);
    size_t fraction = after[0] == '.' ? strspn(after + 1, "0123456789") : 0;
    if (fraction > 0) {
        Span number = span_join(digits, ahead(lexer, 1 + fraction));
        reader_fail(lexer->reader, number, "the only numbers are integers",
                    "%s is not an integer: there are no decimal fractions",
                    reader_quote(lexer->reader, number));
    }
    size_t suffix = word_length(after);
    if (suffix > 0 && !name_is_reserved(word_token(lexer, suffix).word)) {
        Span number = span_join(digits, ahead(lexer, suffix));
        reader_fail(lexer->reader, number,
                    "an integer is decimal digits only, and a name starts with a letter or '_'",
                    "%s is neither an integer nor a name", reader_quote(lexer->reader, number));
    }
}

static Token lex_integer(Lexer *lexer) {
    const char *digits = rest(lexer);
    Token token = {TOKEN_INTEGER, .span = take(lexer, strspn(digits, "0123456789"))};
    refuse_other_numbers(lexer, token.span);
    static_assert(SOURCE_MAX_BYTES * 10 / 3 <= INTEGER_MAX_BITS, "any literal in a file must fit");
    integer_parse(lexer->reader->arena, digits, token.span.length, &token.integer);
    return token;
}

static Token lex_symbol(Lexer *lexer) {
    if (lexer->reads_bars && *rest(lexer) == '|') {
        return (Token){TOKEN_BAR, .span = take(lexer, 1)};
    }
    near_miss_refuse_symbol(lexer->reader, ahead(lexer, 0));
    for (size_t i = 0; i < LENGTH(symbols); i++) {
        if (looking_at(lexer, symbols[i].text)) {
            Span span = take(lexer, strlen(symbols[i].text));
            return (Token){symbols[i].kind, span, .op = symbols[i].op};
        }
    }
    near_miss_refuse_character(lexer->reader, ahead(lexer, 0));
}

Token lexer_next(Lexer *lexer) {
    Span after_last = ahead(lexer, 0);
    skip_blanks(lexer);
    const char *text = rest(lexer);
    if (text[0] == '\0') {
        return (Token){TOKEN_END, .span = after_last};
    }
    if (text[0] >= '0' && text[0] <= '9') {
        return lex_integer(lexer);
    }
    if (text[0] == '\'' && atom_name_length(text + 1) > 0) {
        return lex_marked(lexer, TOKEN_ATOM, atom_name_length(text + 1));
    }
    if (text[0] == '@' && word_length(text + 1) > 0) {
        return lex_marked(lexer, TOKEN_PRIMITIVE, word_length(text + 1));
    }
    size_t length = word_length(text);
    return length > 0 ? lex_word(lexer, length) : lex_symbol(lexer);
}
