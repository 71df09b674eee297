// Expressions: first the forms that reach as far right as they can, then operators and calls.
#include "frontend/lam/parser.h"
#include "frontend/lam/precedence.h"
#include "support/suggest.h"

static Syntax *parse_expression(Parser *parser);

static Syntax *syntax_new(Parser *parser, Span start, Syntax model) {
    model.span = parser_span(parser, start);
    return arena_copy(parser->reader->scratch, &model, 1, sizeof model);
}

static bool accept_dot(Parser *parser) {
    return parser_accept(parser, TOKEN_DOT) || parser_accept(parser, TOKEN_ARROW) ||
           parser_accept(parser, TOKEN_DOUBLE_ARROW);
}

static Syntax *parse_body(Parser *parser) {
    if (!accept_dot(parser)) {
        bool has_type = parser_at(parser, TOKEN_COLON);
        parser_fail(parser, "'.' before the body",
                    has_type ? "give several parameters types as in '\\(x: int) (y: int). e'"
                             : NULL);
    }
    return parse_expression(parser);
}

// [":" type] "=" expr
static Syntax *parse_defined_value(Parser *parser) {
    const Type *type = parse_annotation(parser);
    parser_expect(parser, TOKEN_EQUALS, "'='");
    Syntax *value = parse_expression(parser);
    if (!type) {
        return value;
    }
    return syntax_new(parser, value->span, (Syntax){SYNTAX_TYPED, .unary = {value, .type = type}});
}

static Syntax *lambda_new(Parser *parser, Span start, const Pattern *parameter, Syntax *body) {
    return syntax_new(parser, start, (Syntax){SYNTAX_LAMBDA, .lambda = {parameter, body}});
}

// pattern* and then the rule `rest`, as one lambda for each pattern
static Syntax *parse_parameters(Parser *parser, Syntax *(*rest)(Parser *)) {
    if (!parser_at_pattern(parser)) {
        return rest(parser);
    }
    Span start = parser->next.span;
    const Pattern *parameter = parse_pattern(parser);
    parser_descend(parser);
    Syntax *body = parse_parameters(parser, rest);
    parser_ascend(parser);
    return lambda_new(parser, start, parameter, body);
}

// "\" pattern+ "." expr | "\" pattern ":" type "." expr
static Syntax *parse_lambda(Parser *parser) {
    Span start = parser_take(parser);
    const Pattern *parameter = parse_pattern(parser);
    if (parser_at(parser, TOKEN_COLON)) {
        parameter = parse_typed_pattern(parser, parameter);
        return lambda_new(parser, start, parameter, parse_body(parser));
    }
    return lambda_new(parser, start, parameter, parse_parameters(parser, parse_body));
}

// "in" expr
static Syntax *parse_let_body(Parser *parser, Span let) {
    bool is_outer = let.start == parser->outer_let.start;
    if (parser_accept(parser, TOKEN_IN)) {
        parser->outer_let = is_outer ? parser->next.span : parser->outer_let;
        return parse_expression(parser);
    }
    if (is_outer && parser->missing_body && parser_at(parser, TOKEN_END)) {
        return parser->missing_body;
    }
    if (parser->let_argument.start > let.start) {
        reader_fail(parser->reader, parser->let_argument,
                    "without one, this 'let' is an argument of what stands before it",
                    "expected 'in' before this 'let'");
    }
    parser_fail_unmatched(parser, "'in'", let);
}

// binding = name pattern* [":" type] "=" expr
static Recursive parse_recursive(Parser *parser) {
    Binder *binder = parse_binder(parser);
    Syntax *value = parse_parameters(parser, parse_defined_value);
    const Syntax *bare = value->kind == SYNTAX_TYPED ? value->unary.operand : value;
    if (bare->kind != SYNTAX_LAMBDA) {
        const char *help = bare->kind == SYNTAX_TYPE_LAMBDA
                               ? "put the '/\\' outside, as in '/\\a. let rec f ... in f'"
                               : "give it a parameter, or leave out 'rec'";
        reader_fail(parser->reader, binder->span, help, "'let rec' must define %s as a function",
                    reader_quote(parser->reader, binder->span));
    }
    return (Recursive){binder, value};
}

// "let" "rec" binding ("and" binding)* "in" expr
static Syntax *parse_letrec(Parser *parser, Span let) {
    VECTOR(Recursive) group = {0};
    do {
        PUSH(parser->reader->scratch, &group, parse_recursive(parser));
    } while (parser_accept(parser, TOKEN_AND));
    Syntax *body = parse_let_body(parser, let);
    return syntax_new(parser, let,
                      (Syntax){SYNTAX_LETREC, .letrec = {group.count, group.items, body}});
}

// "let" (pattern | name pattern+) [":" type] "=" expr "in" expr
static Syntax *parse_let(Parser *parser) {
    Span let = parser_take(parser);
    if (parser_accept(parser, TOKEN_REC)) {
        return parse_letrec(parser, let);
    }
    bool is_named = parser_at(parser, TOKEN_NAME);
    const Pattern *pattern = parse_pattern(parser);
    Syntax *value =
        is_named ? parse_parameters(parser, parse_defined_value) : parse_defined_value(parser);
    Syntax *body = parse_let_body(parser, let);
    return syntax_new(parser, let, (Syntax){SYNTAX_LET, .let = {pattern, value, body}});
}

// "if" expr "then" expr "else" expr
static Syntax *parse_if(Parser *parser) {
    Span start = parser_take(parser);
    Syntax *condition = parse_expression(parser);
    parser_expect_match(parser, TOKEN_THEN, "'then'", start);
    Syntax *then = parse_expression(parser);
    parser_expect_match(parser, TOKEN_ELSE, "'else'", start);
    Syntax *otherwise = parse_expression(parser);
    return syntax_new(parser, start, (Syntax){SYNTAX_IF, .branch = {condition, then, otherwise}});
}

// "fix" name [":" type] "." expr
static Syntax *parse_fix(Parser *parser) {
    Span start = parser_take(parser);
    Binder *binder = parse_binder(parser);
    const Type *type = parse_annotation(parser);
    Syntax *body = parse_body(parser);
    return syntax_new(parser, start, (Syntax){SYNTAX_FIX, .fix = {binder, type, body}});
}

// "/\" name+ "." expr
static Syntax *parse_type_lambda(Parser *parser) {
    Span start = parser_take(parser);
    parser_note_type(parser);
    size_t count = parse_type_variables(parser);
    Syntax *body = parse_body(parser);
    while (count-- > 0) {
        const char *name = parser_drop_type_variable(parser);
        body =
            syntax_new(parser, start, (Syntax){SYNTAX_TYPE_LAMBDA, .unary = {body, .name = name}});
    }
    return body;
}

typedef Syntax *Rule(Parser *parser);

// The rule of the form that starts at the next token, if it reaches as far right as it can.
static Rule *open_form(const Parser *parser) {
    static Rule *const rules[] = {
        [TOKEN_LAMBDA] = parse_lambda,
        [TOKEN_LET] = parse_let,
        [TOKEN_IF] = parse_if,
        [TOKEN_FIX] = parse_fix,
        [TOKEN_TYPE_LAMBDA] = parse_type_lambda,
    };
    return parser->next.kind < LENGTH(rules) ? rules[parser->next.kind] : NULL;
}

// "()" | "(" expr ")" | "(" expr ",)" | "(" expr ("," expr)+ ")"
static Syntax *parse_group(Parser *parser) {
    Span opening = parser_take(parser);
    VECTOR(Syntax *) items = {0};
    bool is_tuple = parser_accept(parser, TOKEN_CLOSE), more = !is_tuple;
    while (more) {
        PUSH(parser->reader->scratch, &items, parse_expression(parser));
        more = parser_continue_list(parser, opening, items.count, &is_tuple);
    }
    if (!is_tuple) {
        return items.items[0];
    }
    return syntax_new(parser, opening,
                      (Syntax){SYNTAX_TUPLE, .tuple = {items.count, items.items, NULL}});
}

static const Primitive *find_primitive(Parser *parser, Token name) {
    const Primitive *row = primitive_named(name.word);
    if (!row) {
        Suggestion suggestion = {.wanted = name.word};
        for (size_t i = OPERATOR_COUNT; primitive_at(i); i++) {
            suggestion_offer(&suggestion, primitive_at(i)->name);
        }
        reader_fail(parser->reader, name.span,
                    reader_suggest(parser->reader, suggestion.best, NULL),
                    "there is no primitive %s", reader_quote(parser->reader, name.span));
    }
    return row;
}

// "@" name "(" expr ("," expr)* ")"
static Syntax *parse_primitive(Parser *parser) {
    const Primitive *row = find_primitive(parser, parser->next);
    Span start = parser_take(parser), opening = parser->next.span;
    parser_expect(parser, TOKEN_OPEN, "'(' and the operands");
    VECTOR(Syntax *) operands = {0};
    do {
        PUSH(parser->reader->scratch, &operands, parse_expression(parser));
    } while (parser_accept(parser, TOKEN_COMMA));
    parser_expect_match(parser, TOKEN_CLOSE, "')'", opening);
    if (operands.count != row->arity) {
        reader_fail(parser->reader, start, NULL, "%s", primitive_need(parser->reader->arena, row));
    }
    return syntax_new(parser, start,
                      (Syntax){SYNTAX_PRIMITIVE, .tuple = {operands.count, operands.items, row}});
}

static bool at_delay_or_force(const Parser *parser) {
    return parser_at(parser, TOKEN_DELAY) || parser_at(parser, TOKEN_FORCE);
}

static _Noreturn void refuse_operand(Parser *parser) {
    Span span = parser->next.span;
    if (parser_at(parser, TOKEN_WILDCARD)) {
        reader_fail(parser->reader, span, "give the value a name", "'_' cannot be read");
    }
    if (at_delay_or_force(parser)) {
        reader_fail(parser->reader, span, "write 'f (delay x)' or 'f (force x)'",
                    "%s needs parentheses here", reader_quote(parser->reader, span));
    }
    bool is_list = parser_at(parser, TOKEN_OPEN_BRACKET);
    parser_fail(parser, "an expression", is_list ? "a list is () or (head, tail)" : NULL);
}

// integer | name | "'" name | "wrong"
static Syntax *parse_leaf(Parser *parser) {
    Syntax leaf = {SYNTAX_NAME, .name = parser->next.word};
    if (parser_at(parser, TOKEN_INTEGER)) {
        leaf = (Syntax){SYNTAX_INTEGER, .integer = parser->next.integer};
    } else if (parser_at(parser, TOKEN_ATOM)) {
        leaf.kind = SYNTAX_ATOM;
    } else if (parser_at(parser, TOKEN_WRONG)) {
        leaf.kind = SYNTAX_WRONG;
    } else if (!parser_at(parser, TOKEN_NAME)) {
        refuse_operand(parser);
    }
    return syntax_new(parser, parser_take(parser), leaf);
}

// simple = leaf | group | primitive, or an open form in the last place
static Syntax *parse_simple(Parser *parser) {
    Rule *rule = open_form(parser);
    if (!rule) {
        rule = parser_at(parser, TOKEN_OPEN)        ? parse_group
               : parser_at(parser, TOKEN_PRIMITIVE) ? parse_primitive
                                                    : parse_leaf;
    }
    return rule(parser);
}

static bool at_argument(const Parser *parser) {
    return parser_at_pattern(parser) || parser_at(parser, TOKEN_INTEGER) ||
           parser_at(parser, TOKEN_ATOM) || parser_at(parser, TOKEN_PRIMITIVE) ||
           parser_at(parser, TOKEN_WRONG) || parser_at(parser, TOKEN_OPEN_BRACKET) ||
           at_delay_or_force(parser) || open_form(parser);
}

// simple | "[" type "]"
static Syntax *parse_argument(Parser *parser, Span start, Syntax *function) {
    Token first = parser->next;
    if (parser_accept(parser, TOKEN_OPEN_BRACKET)) {
        parser_note_type(parser);
        const Type *type = parse_type_expression(parser);
        parser_expect_match(parser, TOKEN_CLOSE_BRACKET, "']'", first.span);
        return syntax_new(parser, start,
                          (Syntax){SYNTAX_TYPE_APPLY, .unary = {function, .type = type}});
    }
    Syntax *argument = parse_simple(parser);
    if (first.kind == TOKEN_LET) {
        parser->let_argument = first.span;
    }
    return syntax_new(parser, start,
                      (Syntax){SYNTAX_APPLY, .pair = {.left = function, .right = argument}});
}

// ["delay" | "force"] simple
static Syntax *parse_head(Parser *parser) {
    if (!at_delay_or_force(parser)) {
        return parse_simple(parser);
    }
    SyntaxKind kind = parser_at(parser, TOKEN_DELAY) ? SYNTAX_DELAY : SYNTAX_FORCE;
    Span start = parser_take(parser);
    bool is_memoized = start.source->text[start.start + start.length - 1] == '!';
    return syntax_new(parser, start,
                      (Syntax){kind, .unary = {parse_simple(parser), .is_memoized = is_memoized}});
}

// apply = head argument*
static Syntax *parse_apply(Parser *parser) {
    Span start = parser->next.span;
    Syntax *result = parse_head(parser);
    for (size_t count = 1; at_argument(parser); count++) {
        reader_check_depth(parser->reader, parser->next.span, count);
        result = parse_argument(parser, start, result);
    }
    return result;
}

// unary = "-" unary | apply
static Syntax *parse_unary(Parser *parser) {
    if (!parser_at(parser, TOKEN_OPERATOR) || parser->next.op != OPERATOR_SUBTRACT) {
        return parse_apply(parser);
    }
    Span minus = parser_take(parser);
    Syntax *zero = syntax_new(parser, minus, (Syntax){.kind = SYNTAX_INTEGER});
    bool is_literal = parser_at(parser, TOKEN_INTEGER);
    parser_descend(parser);
    Syntax *operand = parse_unary(parser);
    parser_ascend(parser);
    if (is_literal && operand->kind == SYNTAX_INTEGER) {
        integer_apply(parser->reader->arena, OPERATOR_SUBTRACT, zero->integer, operand->integer,
                      SIZE_MAX, &operand->integer);
        return syntax_new(parser, minus, *operand);
    }
    return syntax_new(parser, minus,
                      (Syntax){SYNTAX_BINARY, .pair = {OPERATOR_SUBTRACT, zero, operand}});
}

// LEVEL_OPEN if the next token is not an infix operator.
static Level infix_level(const Parser *parser) {
    if (parser_at(parser, TOKEN_OPERATOR) || parser_at(parser, TOKEN_EQUALS)) {
        return operator_level(parser->next.op);
    }
    return parser_at(parser, TOKEN_EITHER) ? LEVEL_OR
           : parser_at(parser, TOKEN_BOTH) ? LEVEL_AND
           : parser_at(parser, TOKEN_IS)   ? LEVEL_COMPARE
                                           : LEVEL_OPEN;
}

static Syntax *parse_operators(Parser *parser, Level loosest);

// The operator and what is to its right.
static Syntax *parse_infix(Parser *parser, Span start, Syntax *left) {
    Level level = infix_level(parser);
    if (parser_accept(parser, TOKEN_IS)) {
        return syntax_new(parser, start, (Syntax){SYNTAX_IS, .is = {left, parse_shape(parser)}});
    }
    SyntaxKind kind = level == LEVEL_OR    ? SYNTAX_EITHER
                      : level == LEVEL_AND ? SYNTAX_BOTH
                                           : SYNTAX_BINARY;
    Operator op = parser->next.op;
    parser_take(parser);
    Syntax *right = parse_operators(parser, level + 1);
    return syntax_new(parser, start, (Syntax){kind, .pair = {op, left, right}});
}

static void refuse_more_after_comparison(Parser *parser) {
    if (infix_level(parser) >= LEVEL_COMPARE || at_argument(parser)) {
        bool is_chain = infix_level(parser) == LEVEL_COMPARE;
        reader_fail(parser->reader, parser->next.span,
                    is_chain ? "comparisons do not chain: write 'a < b && b < c'"
                             : "add parentheses, or the word that is missing",
                    "%s cannot follow a comparison",
                    reader_quote(parser->reader, parser->next.span));
    }
}

// or      = and ("||" and)*
// and     = compare ("&&" compare)*
// compare = sum [("==" | "!=" | "<" | "<=" | ">" | ">=") sum | "is" shape]
// sum     = product (("+" | "-") product)*
// product = unary (("*" | "/" | "%") unary)*
static Syntax *parse_operators(Parser *parser, Level loosest) {
    Span start = parser->next.span;
    Syntax *result = parse_unary(parser);
    for (size_t count = 1; infix_level(parser) >= loosest; count++) {
        reader_check_depth(parser->reader, parser->next.span, count);
        bool compares = infix_level(parser) == LEVEL_COMPARE;
        result = parse_infix(parser, start, result);
        if (compares) {
            refuse_more_after_comparison(parser);
        }
    }
    return result;
}

// expr = open form | or
static Syntax *parse_expression(Parser *parser) {
    parser_descend(parser);
    Rule *rule = open_form(parser);
    Syntax *result = rule ? rule(parser) : parse_operators(parser, LEVEL_OR);
    parser_ascend(parser);
    return result;
}

Syntax *parse_whole_program(Parser *parser) {
    parser->outer_let = parser->next.span;
    Syntax *program = parse_expression(parser);
    parser_expect_end(parser);
    return program;
}
