#include "semantics/search.h"

#include "semantics/approximate.h"
#include "semantics/round.h"

// Short rounds that may widen come first, each some times longer than the last. The final round is
// exact and has most of the fuel.
enum { FIRST_ROUND = 1000, ROUND_GROWTH = 4, LEAST_SHARE_OF_ROUND = 8, ANSWERS_UNWIDENED = 4 };

enum { SMALL_DATA = 64, PARTS_PER_STEP = 128 };

typedef struct Task {
    Thread thread;
    const Answer *answer; // to resume the thread with; NULL to start its goal
    struct Task *next;
} Task;

struct Subgoal {
    const Value *question;
    const Answer *answers;
    size_t answer_count;
    Task *waiting;
};

bool round_spend(Round *round, uint64_t steps) {
    const volatile sig_atomic_t *interrupt = round->options.interrupt;
    if (round->over) {
        return false;
    }
    if (interrupt && *interrupt) {
        round->findings.unfinished = "interrupted";
        round->over = true;
    } else if (steps > round->options.fuel - round->findings.steps) {
        round->findings.unfinished = "out of fuel";
        round->over = true;
    } else {
        round->findings.steps += steps;
    }
    return !round->over;
}

void round_record(Round *round, Thread *thread, const Value *operand, const Answer *answer) {
    if (round->options.record) {
        Event event = {operand, answer, thread->history};
        thread->history = arena_copy(round->arena, &event, 1, sizeof event);
    }
}

static void schedule(Round *round, Thread thread, const Answer *answer) {
    Task *task = arena_copy(round->arena, &(Task){thread, answer, NULL}, 1, sizeof *task);
    *(round->first_task ? &round->last_task->next : &round->first_task) = task;
    round->last_task = task;
    round_spend(round, 1);
}

static Subgoal *goal_for(Round *round, const Value *question) {
    Subgoal *goal = map_get(&round->goals, question);
    if (!goal) {
        goal = NEW(round->arena, Subgoal);
        goal->question = question;
        map_put(round->arena, &round->goals, question, goal);
        schedule(round, (Thread){.goal = goal}, NULL);
    }
    return goal;
}

static bool is_widening(const Round *round) {
    return round->approximate || round->findings.steps >= round->widen_from;
}

// Widens the value into the summary of those that came before it under the same key.
static const Value *summarize(Round *round, const void *key, size_t size, const Value *value) {
    const Value *old = map_get_bytes(&round->summaries, key, size);
    uint64_t steps = 0;
    const Value *summary = old ? approximate_widen(&round->store->heap, old, value, &steps) : value;
    map_put_bytes(round->arena, &round->summaries, key, size, summary);
    round->approximate |= summary != value;
    round_spend(round, steps);
    return summary;
}

static bool is_closure(const Value *value) {
    return value->kind == VALUE_CLOSURE || value->kind == VALUE_DELAYED;
}

void round_ask(Round *round, Thread thread, const Value *question, const void *place) {
    if (question->kind == VALUE_CALL && is_closure(question->parts[0]) && is_widening(round)) {
        const void *key[] = {place, question->parts[0]->code};
        question = summarize(round, key, sizeof key, question);
    }
    Subgoal *goal = goal_for(round, question);
    goal->waiting = arena_copy(round->arena, &(Task){thread, NULL, goal->waiting}, 1, sizeof(Task));
    for (const Answer *answer = goal->answers; answer; answer = answer->next) {
        schedule(round, thread, answer);
    }
}

static bool has_answer(Round *round, const Subgoal *goal, const Value *value) {
    const Answer *answer = goal->answers;
    while (answer && answer->value != value && round_spend(round, 1)) {
        answer = answer->next;
    }
    return answer != NULL;
}

static void answer_root(Round *round) {
    if (round->approximate) {
        round->findings.unfinished = "the widened values may give more";
    } else {
        round->findings.answers = round->root->answers;
    }
    round->over |= round->approximate || round->options.first_only;
}

void round_answer(Round *round, Thread thread, const Value *value) {
    Subgoal *goal = thread.goal;
    if (value->kind == VALUE_WRONG && !round->options.wrong) {
        return;
    }
    if (value->kind != VALUE_WRONG && goal->answer_count >= ANSWERS_UNWIDENED &&
        is_widening(round)) {
        value = summarize(round, &goal, sizeof goal, value);
    }
    if (has_answer(round, goal, value)) {
        return;
    }
    Answer answer = {goal->question, value, thread.history, goal->answers};
    goal->answers = arena_copy(round->arena, &answer, 1, sizeof answer);
    goal->answer_count++;
    for (const Task *waiting = goal->waiting; waiting; waiting = waiting->next) {
        schedule(round, waiting->thread, goal->answers);
    }
    if (goal == round->root) {
        answer_root(round);
    }
}

void round_go_wrong(Round *round, Thread thread) {
    round_answer(round, thread, value_of(&round->store->heap, VALUE_WRONG, 0, NULL));
}

// BELOW and GIVES have one answer at most, which is the question itself.
static void affirm(Round *round, Thread thread) {
    round_answer(round, thread, thread.goal->question);
}

static void ask_below(Round *round, Thread thread, const Value *element, const Value *value) {
    // The usual case, in a table of integers, is not worth a goal.
    if (element->kind == VALUE_INTEGER && value->kind == VALUE_INTEGER && element != value) {
        round_spend(round, 1);
        return;
    }
    const Value *parts[] = {element, value};
    round_ask(round, thread, value_of(&round->store->heap, VALUE_BELOW, 2, parts), NULL);
}

// Whether it has only integers, atoms and tuples, and no more nodes than are left.
static bool is_small_data(const Value *value, int *nodes) {
    bool is_data = value->kind == VALUE_INTEGER || value->kind == VALUE_ATOM ||
                   (value->kind == VALUE_TUPLE && --*nodes > 0);
    for (size_t i = 0; is_data && i < value->count; i++) {
        is_data = is_small_data(value->parts[i], nodes);
    }
    return is_data;
}

// Figure 4, e₁ e₂: a table gives the output of every entry whose input is below the argument.
static void call_table(Round *round, Thread thread, const Value *table, const Value *argument) {
    round->findings.used_table = true;
    // Nothing is below data but itself, and equal values have one address.
    bool is_data = is_small_data(argument, &(int){SMALL_DATA});
    round_spend(round, table->count / PARTS_PER_STEP);
    for (thread.position = 0; thread.position < table->count; thread.position += 2) {
        if (!is_data || table->parts[thread.position] == argument) {
            ask_below(round, thread, table->parts[thread.position], argument);
        }
    }
}

static void start_call(Round *round, Thread thread, const Value *callee, const Value *argument) {
    if (callee->kind == (argument ? VALUE_CLOSURE : VALUE_DELAYED)) {
        body_start(round, thread, callee, argument);
    } else if (callee->kind == VALUE_TABLE && argument) {
        call_table(round, thread, callee, argument);
    } else if (callee->kind == VALUE_THUNK && !argument) {
        for (size_t i = 0; i < callee->count; i++) {
            round_answer(round, thread, callee->parts[i]);
        }
    } else {
        round_go_wrong(round, thread);
        if (callee->kind == VALUE_ANY) {
            round_answer(round, thread, callee);
        }
    }
}

// Both sets are sorted in the same order.
static bool is_subset(const Value *a, const Value *b) {
    size_t stride = a->kind == VALUE_TABLE ? 2 : 1, found = 0;
    for (size_t at = 0; at < b->count && found < a->count; at += stride) {
        if (a->parts[found] == b->parts[at] &&
            a->parts[found + stride - 1] == b->parts[at + stride - 1]) {
            found += stride;
        }
    }
    return found == a->count;
}

static bool plainly_below(Round *round, const Value *element, const Value *value) {
    if (element->kind == VALUE_INTEGER) {
        return value_may_equal(value, element->integer);
    }
    if (element->kind == value->kind &&
        (value->kind == VALUE_TABLE || value->kind == VALUE_THUNK)) {
        round->findings.used_table |= value->kind == VALUE_TABLE;
        return is_subset(element, value);
    }
    return element == value || (value->kind == VALUE_ANY && element->kind != VALUE_WRONG);
}

static bool is_compared_by_parts(const Value *element, const Value *value) {
    return (element->kind == VALUE_TABLE && value->kind == VALUE_CLOSURE) ||
           (element->kind == VALUE_THUNK && value->kind == VALUE_DELAYED) ||
           (element->kind == VALUE_TUPLE && value->kind == VALUE_TUPLE &&
            element->count == value->count);
}

// Figure 4, λx. e: a table is below a closure if the body gives each output on its input. Tuples
// and thunks go likewise, one part at a time.
static void compare_next(Round *round, Thread thread, const Value *element, const Value *value) {
    Store *store = round->store;
    size_t at = thread.position;
    if (!is_compared_by_parts(element, value)) {
        if (plainly_below(round, element, value)) {
            affirm(round, thread);
        }
    } else if (at == element->count) {
        affirm(round, thread);
    } else if (element->kind == VALUE_TUPLE) {
        thread.position++;
        ask_below(round, thread, element->parts[at], value->parts[at]);
    } else {
        const Value *input = element->kind == VALUE_TABLE ? element->parts[at++] : NULL;
        const Value *call = question_call(store, value, input);
        thread.position = at + 1;
        round_ask(round, thread, question_gives(store, element->parts[at], call), NULL);
    }
}

static void start_goal(Round *round, Thread thread) {
    const Value *question = thread.goal->question;
    const Value *first = question->parts[0], *second = question->parts[1];
    if (question->kind == VALUE_CALL) {
        start_call(round, thread, first, second);
    } else if (question->kind == VALUE_BELOW) {
        compare_next(round, thread, first, second);
    } else {
        const Value *input = second->parts[1];
        round_ask(round, thread, second, input ? input : first);
    }
}

static void resume_goal(Round *round, Thread thread, const Answer *answer) {
    const Value *question = thread.goal->question;
    const Value *first = question->parts[0], *second = question->parts[1];
    round_record(round, &thread, NULL, answer);
    if (question->kind == VALUE_CALL && is_closure(first)) {
        body_resume(round, thread, answer->value);
    } else if (question->kind == VALUE_CALL) {
        round_answer(round, thread, first->parts[thread.position + 1]);
    } else if (question->kind == VALUE_BELOW) {
        compare_next(round, thread, first, second);
    } else if (answer->question->kind == VALUE_CALL) {
        ask_below(round, thread, first, answer->value);
    } else {
        affirm(round, thread);
    }
}

static Findings run_round(Round *round, const Value *question) {
    round->root = goal_for(round, question);
    while (round->first_task && !round->over) {
        const Task *task = round->first_task;
        round->first_task = task->next;
        if (task->answer) {
            resume_goal(round, task->thread, task->answer);
        } else {
            start_goal(round, task->thread);
        }
    }
    if (round->options.first_only && round->findings.answers) {
        round->findings.unfinished = NULL;
    }
    return round->findings;
}

Findings search_answers(Arena *arena, Store *store, const Value *question, SearchOptions options) {
    uint64_t spent = 0;
    for (uint64_t fuel = FIRST_ROUND;; fuel *= ROUND_GROWTH) {
        bool last = fuel > options.fuel / LEAST_SHARE_OF_ROUND;
        Round round = {.arena = arena, .store = store, .options = options};
        round.options.fuel = last ? options.fuel - spent : fuel;
        round.widen_from = last ? UINT64_MAX : fuel / 2;
        Findings findings = run_round(&round, question);
        spent += findings.steps;
        findings.steps = spent;
        if (last || !findings.unfinished || (!round.over && !round.approximate)) {
            return findings;
        }
    }
}
