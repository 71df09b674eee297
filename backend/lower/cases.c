#include "backend/lower/passes.h"

#include "support/guard.h"

// The instruction at the index, if it has that opcode.
static IrInstruction *at(const IrBody *body, size_t index, Opcode opcode) {
    bool matches = index < body->code.count && body->code.items[index]->opcode == opcode;
    return matches ? body->code.items[index] : NULL;
}

// Whether the first operand of `user` is the instruction's result, which no binding names.
static bool is_only_for(const IrInstruction *instruction, const IrInstruction *user) {
    return instruction && user && instruction->results.count == 1 &&
           instruction->results.items[0]->mentions == 0 &&
           user->operands.items[0] == instruction->results.items[0];
}

// The test, if the arm is only an OP_MEMBER on the subject and an OP_YIELD of its result.
static IrInstruction *yielded_member(const IrBody *arm, const IrValue *subject) {
    IrInstruction *member = at(arm, 0, OP_MEMBER);
    bool matches =
        is_only_for(member, at(arm, 1, OP_YIELD)) && member->operands.items[0] == subject;
    return matches ? member : NULL;
}

static bool yields_word(const IrBody *arm, Word word) {
    const IrInstruction *yield = at(arm, 0, OP_YIELD);
    return yield && yield->operands.items[0]->kind == VALUE_WORD &&
           yield->operands.items[0]->word == word;
}

// For `subject == k`, where k is a small integer or an atom, either way round: k, or else NULL.
static IrValue *key_of(const IrInstruction *test, IrValue **subject) {
    if (test->opcode != OP_COMPUTE || test->operation != OPERATION_EQUAL) {
        return NULL;
    }
    bool is_reversed = test->operands.items[0]->kind == VALUE_WORD;
    IrValue *key = test->operands.items[!is_reversed];
    *subject = test->operands.items[is_reversed];
    return key->kind == VALUE_WORD && (is_small(key->word) || has_mark(key->word, MARK_ATOM))
               ? key
               : NULL;
}

static ShapeKind kind_of(const IrValue *key) {
    return is_small(key->word) ? SHAPE_INTEGER : SHAPE_ATOM;
}

// If the test is `subject == k`, and the subject is known to be of k's kind, it cannot go wrong.
static void compare_words(Unit *unit, IrInstruction *test, IrValue *subject, ShapeKind kind) {
    IrValue *tested = NULL;
    IrValue *key = key_of(test, &tested);
    if (key && tested == subject && kind_of(key) == kind) {
        *test = (IrInstruction){.opcode = OP_MEMBER, .results = test->results};
        values_append(unit, &test->operands, 2, (IrValue *[]){subject, key});
    }
}

static bool has_only(const IrInstruction *member, ShapeKind kind) {
    size_t i = 1;
    while (i < member->operands.count && kind_of(member->operands.items[i]) == kind) {
        i++;
    }
    return i == member->operands.count;
}

// The one test that does the work of the two instructions, or NULL.
static IrInstruction *merge(Unit *unit, IrInstruction *first, const IrInstruction *branch) {
    if (!first || (first->opcode != OP_IS && first->opcode != OP_MEMBER)) {
        return NULL;
    }
    IrValue *subject = first->operands.items[0];
    IrInstruction *second = NULL;
    if (first->opcode == OP_IS && yields_word(&branch->arms[1], small_word(0))) {
        // x is int && x == 1
        second = yielded_member(&branch->arms[0], subject);
        return second && has_only(second, first->test.kind) ? second : NULL;
    }
    if (first->opcode == OP_MEMBER && yields_word(&branch->arms[0], small_word(1))) {
        // x is 'a || x is 'b
        second = yielded_member(&branch->arms[1], subject);
    }
    if (!second) {
        return NULL;
    }
    bool keeps_first = first->operands.count > second->operands.count;
    IrInstruction *longer = keeps_first ? first : second;
    IrValues others = (keeps_first ? second : first)->operands;
    values_append(unit, &longer->operands, others.count - 1, others.items + 1);
    return longer;
}

// `subject`, if not NULL, is known to be of that kind.
static void rewrite_body(Unit *unit, IrBody *body, IrValue *subject, ShapeKind kind) {
    guard_check_stack();
    IrInstruction **code = body->code.items;
    size_t kept = 0;
    for (size_t i = 0; i < body->code.count; i++) {
        IrInstruction *instruction = code[i];
        compare_words(unit, instruction, subject, kind);
        IrValue *tested = NULL;
        IrValue *key = key_of(instruction, &tested);
        if (key) {
            subject = tested;
            kind = kind_of(key);
        } else if (instruction->opcode == OP_IS && instruction->test.kind == SHAPE_NAMED_ATOM) {
            instruction->opcode = OP_MEMBER;
            PUSH(unit->arena, &instruction->operands, word_value(unit, instruction->test.word));
        } else if (instruction->opcode == OP_IF) {
            IrInstruction *test =
                kept > 0 && is_only_for(code[kept - 1], instruction) ? code[kept - 1] : NULL;
            bool tells_kind = test && test->opcode == OP_IS;
            rewrite_body(unit, &instruction->arms[0],
                         tells_kind ? test->operands.items[0] : subject,
                         tells_kind ? test->test.kind : kind);
            rewrite_body(unit, &instruction->arms[1], subject, kind);
            IrInstruction *merged = merge(unit, test, instruction);
            if (merged) {
                merged->results = instruction->results;
                code[kept - 1] = merged;
                continue;
            }
        }
        code[kept++] = instruction;
    }
    body->code.count = kept;
}

void find_cases(Unit *unit) {
    for (size_t i = 0; i < unit->functions.count; i++) {
        rewrite_body(unit, &unit->functions.items[i]->body, NULL, SHAPE_INTEGER);
    }
}
