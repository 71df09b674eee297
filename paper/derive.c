// Turns the search's record of a successful run into a derivation.
//
// The run used closures where the derivation needs finite tables. So it is walked backward, from
// what was needed of the result to what was needed of each part. Each call of a closure adds an
// entry to what is needed of it, and by the time the walk reaches the lambda its table is complete.
#include "paper/derivation.h"
#include "semantics/search.h"
#include "support/guard.h"
#include "support/vector.h"

// How one term of a body was evaluated.
typedef struct Run {
    const Code *code;
    const Value *value;         // of an operand, unless it went wrong
    size_t operands;            // that gave a value
    VECTOR(struct Run *) parts; // the operands, and then the child that gave the result
    const Answer *call;
} Run;

typedef struct {
    uint32_t level;
    const Element *element;
} Need;

// What a body needs of its variables.
typedef VECTOR(Need) Needs;

// One entry of a closure's table, or one member of a thunk.
typedef struct {
    const Derivation *body;
    Needs needs;
} Use;

typedef struct {
    Arena *arena, *scratch;
    Store store;
    Map uses; // by closure, input and output
    size_t work;
    bool too_large; // then the walk stops, and its results mean nothing
} Deriver;

typedef VECTOR(const Event *) Log; // earliest last

static bool may_continue(Deriver *deriver) {
    guard_check_stack();
    deriver->too_large |= ++deriver->work > 8 * (size_t)DERIVATION_MAX_SIZE;
    return !deriver->too_large;
}

// The child that gives a term's result once it has its operands, if there is one.
static const Code *continuation(const Run *run) {
    const Term *term = run->code->term;
    const Value *first = run->operands ? run->parts.items[0]->value : NULL;
    if (term->kind == TERM_IF && first && first->kind == VALUE_INTEGER) {
        return run->code->children[integer_sign(first->integer) ? 1 : 2];
    }
    bool unpacks = term->kind == TERM_UNPACK && first && first->kind == VALUE_TUPLE &&
                   first->count == term->unpack.count;
    bool has_body = unpacks || term->kind == TERM_LET || term->kind == TERM_LETREC;
    return has_body ? run->code->children[term_child_count(term) - 1] : NULL;
}

// The log ends early where the body went wrong.
static Run *replay(Deriver *deriver, const Code *code, Log *log) {
    guard_check_stack();
    Run *run = NEW(deriver->scratch, Run);
    run->code = code;
    for (deriver->work++; run->operands < code->operands; run->operands++) {
        PUSH(deriver->scratch, &run->parts, replay(deriver, code->children[run->operands], log));
        if (log->count == 0) {
            return run;
        }
        LAST(&run->parts)->value = POP(log)->operand;
    }
    const Code *rest = continuation(run);
    if (rest) {
        PUSH(deriver->scratch, &run->parts, replay(deriver, rest, log));
    } else if ((code->term->kind == TERM_APPLY || code->term->kind == TERM_FORCE) && log->count) {
        run->call = POP(log)->answer;
    }
    return run;
}

static const Element *least(Deriver *deriver, const Value *value) {
    return value ? store_least_element(&deriver->store, value) : element_wrong();
}

// Equal tables get one address, since those of a recursion nest too deeply to compare as trees.
static const Element *shared(Deriver *deriver, const Element *element) {
    return least(deriver, store_element(&deriver->store, element));
}

static void add_need(Deriver *deriver, Needs *needs, Need need) {
    for (Need *old = needs->items; old && old < needs->items + needs->count; old++) {
        if (old->level == need.level) {
            old->element =
                shared(deriver, element_join(deriver->arena, old->element, need.element));
            return;
        }
    }
    PUSH(deriver->scratch, needs, need);
}

// The type of a variable, at its binder.
static const Element *take_need(Deriver *deriver, Needs *needs, uint32_t level,
                                const Value *value) {
    for (size_t i = 0; i < needs->count; i++) {
        Need need = needs->items[i];
        if (need.level == level) {
            needs->items[i] = POP(needs);
            return need.element;
        }
    }
    return least(deriver, value);
}

static Use *use_of(Deriver *deriver, const Value *closure, Entry entry) {
    const Value *key[] = {closure, entry.input ? store_element(&deriver->store, entry.input) : NULL,
                          store_element(&deriver->store, entry.output)};
    Use *use = map_get_bytes(&deriver->uses, key, sizeof key);
    if (!use) {
        use = NEW(deriver->scratch, Use);
        map_put_bytes(deriver->scratch, &deriver->uses, key, sizeof key, use);
    }
    return use;
}

static const Derivation *derive_run(Deriver *deriver, const Run *run, const Value *value,
                                    const Element *need, Needs *needs);

// Derives the body of the closure that was called, and keeps that for its lambda. Without an input,
// the entry gets the least one that the body needs.
static Entry use_closure(Deriver *deriver, const Answer *call, Entry entry) {
    const Value *closure = call->question->parts[0], *argument = call->question->parts[1];
    Log log = {0};
    for (const Event *event = call->history; event; event = event->earlier) {
        PUSH(deriver->scratch, &log, event);
    }
    Use use = {0};
    const Run *run = replay(deriver, closure->code->children[0], &log);
    use.body = derive_run(deriver, run, call->value, entry.output, &use.needs);
    if (argument) {
        const Element *needed = take_need(deriver, &use.needs, closure->code->level, argument);
        entry.input = entry.input ? entry.input : needed;
    }
    *use_of(deriver, closure, entry) = use;
    return entry;
}

// Makes the uses of closures that show why an element is below a value.
static void justify(Deriver *deriver, const Answer *answer) {
    const Value *question = answer->question;
    for (const Event *event = answer->history; event && may_continue(deriver);
         event = event->earlier) {
        if (event->answer->question->kind != VALUE_CALL) {
            justify(deriver, event->answer);
            continue;
        }
        const Value *input = question->parts[1]->parts[1];
        use_closure(
            deriver, event->answer,
            (Entry){input ? least(deriver, input) : NULL, least(deriver, question->parts[0])});
    }
}

// The types that a call or `force` needs of its operands.
static void need_for_call(Deriver *deriver, const Answer *call, const Element *need,
                          const Element **operands) {
    const Value *callee = call->question->parts[0], *argument = call->question->parts[1];
    Entry entry = {NULL, least(deriver, call->value)};
    if (callee->kind == (argument ? VALUE_CLOSURE : VALUE_DELAYED)) {
        entry = use_closure(deriver, call, (Entry){NULL, need});
    } else if (callee->kind == VALUE_TABLE && argument) {
        justify(deriver, call->history->answer);
        entry.input = least(deriver, call->history->answer->question->parts[0]);
    } else if (callee->kind != VALUE_THUNK || argument) {
        return;
    }
    if (argument) {
        operands[0] = element_entry(deriver->arena, entry.input, entry.output);
        operands[1] = entry.input;
    } else {
        operands[0] = element_thunk(deriver->arena, 1, &entry.output);
    }
}

static const Element *need_for_pattern(Deriver *deriver, const Run *run, Needs *needs) {
    const Value *value = run->parts.items[0]->value;
    if (run->code->term->kind == TERM_LET) {
        return take_need(deriver, needs, run->code->level, value);
    }
    const Element **items = NEW_ARRAY(deriver->scratch, const Element *, value->count);
    for (uint32_t i = 0; i < value->count; i++) {
        items[i] = take_need(deriver, needs, run->code->level + i, value->parts[i]);
    }
    return element_tuple(deriver->arena, value->count, items);
}

static const Derivation **derive_parts(Deriver *deriver, const Run *run, const Value *value,
                                       const Element *need, Needs *needs) {
    TermKind kind = run->code->term->kind;
    size_t count = run->parts.count;
    const Derivation **premises = NEW_ARRAY(deriver->arena, const Derivation *, count);
    const Element **types = NEW_ARRAY(deriver->scratch, const Element *, count);
    for (size_t i = 0; kind == TERM_TUPLE && i < need->count; i++) {
        types[i] = need->items[i];
    }
    if (run->call) {
        need_for_call(deriver, run->call, need, types);
    } else if (count > run->code->operands) {
        count--;
        premises[count] = derive_run(deriver, run->parts.items[count], value, need, needs);
        if (kind == TERM_LET || kind == TERM_UNPACK) {
            types[0] = need_for_pattern(deriver, run, needs);
        }
    }
    while (count-- > 0) {
        const Run *part = run->parts.items[count];
        const Element *type = types[count] ? types[count] : least(deriver, part->value);
        premises[count] = derive_run(deriver, part, part->value, type, needs);
    }
    return premises;
}

// The bodies for each entry of the table, whose needs are now those of the enclosing body.
static const Derivation **gather_uses(Deriver *deriver, const Value *closure, const Element *table,
                                      Needs *needs) {
    const Derivation **premises = NEW_ARRAY(deriver->arena, const Derivation *, table->count);
    for (size_t i = 0; i < table->count; i++) {
        Entry entry =
            table->kind == ELEMENT_TABLE ? table->entries[i] : (Entry){NULL, table->items[i]};
        const Use *use = use_of(deriver, closure, entry);
        premises[i] = use->body;
        for (size_t j = 0; j < use->needs.count; j++) {
            add_need(deriver, needs, use->needs.items[j]);
        }
    }
    return premises;
}

static const Derivation *derive_run(Deriver *deriver, const Run *run, const Value *value,
                                    const Element *need, Needs *needs) {
    if (!may_continue(deriver)) {
        return NULL;
    }
    const Term *term = run->code->term;
    Derivation node = {.term = term, .type = shared(deriver, need), .size = 1};
    bool variable = term->kind == TERM_VARIABLE;
    if (variable && !run->code->definition) {
        add_need(deriver, needs, (Need){run->code->level, node.type});
    } else if (variable || term->kind == TERM_LAMBDA || term->kind == TERM_DELAY) {
        const Term *closure = value->code->term;
        node.parameter = closure->kind == TERM_LAMBDA ? closure->lambda.parameter : NULL;
        node.count = node.type->count;
        node.premises = gather_uses(deriver, value, node.type, needs);
    } else {
        node.count = run->parts.count;
        node.premises = derive_parts(deriver, run, value, node.type, needs);
    }
    for (size_t i = 0; i < node.count && !deriver->too_large; i++) {
        node.size += node.premises[i]->size;
    }
    deriver->too_large |= node.size > DERIVATION_MAX_SIZE;
    return arena_copy(deriver->arena, &node, 1, sizeof node);
}

const Derivation *derive(Arena *arena, const Element *element, const Term *term,
                         MemberOptions options) {
    Deriver deriver = {.arena = arena, .scratch = arena_new(), .store = store_new(arena)};
    Store *store = &deriver.store;
    const Value *run = question_run(store, term);
    const Value *question = question_gives(store, store_element(store, element), run);
    SearchOptions searching = member_search_options(options);
    searching.record = true;
    const Answer *answer = search_answers(deriver.scratch, store, question, searching).answers;
    const Derivation *derivation = NULL;
    if (answer) {
        justify(&deriver, answer);
        derivation = use_of(&deriver, run->parts[0], (Entry){NULL, element})->body;
    }
    arena_free(deriver.scratch);
    return deriver.too_large ? NULL : derivation;
}
