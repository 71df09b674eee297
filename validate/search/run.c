#include "validate/search/run.h"

enum { STEPS_PER_CHECK = 1 << 15, STEPS_PER_RUN = 100, STEPS_PER_CHOICE = 8 };

#define RUN_MEMORY_BYTES ((size_t)1 << 30)

void queue_add(Queue *queue, Choice choice) {
    while (queue->buckets.count <= choice.cost) {
        PUSH(queue->arena, &queue->buckets, (Bucket){0});
    }
    choice.next = NULL;
    Choice *added = arena_copy(queue->arena, &choice, 1, sizeof choice);
    Bucket *bucket = &queue->buckets.items[choice.cost];
    *(bucket->first ? &bucket->last->next : &bucket->first) = added;
    bucket->last = added;
    queue->cheapest = choice.cost < queue->cheapest ? choice.cost : queue->cheapest;
}

const Choice *queue_take(Queue *queue) {
    for (; queue->cheapest < queue->buckets.count; queue->cheapest++) {
        Bucket *bucket = &queue->buckets.items[queue->cheapest];
        Choice *choice = bucket->first;
        if (choice) {
            bucket->first = choice->next;
            return choice;
        }
    }
    return NULL;
}

static void prepare_replay(Run *run, const Choice *start) {
    for (const Choice *choice = start; choice; choice = choice->previous) {
        run->replay_count++;
    }
    run->replay = NEW_ARRAY(run->arena, const Choice *, run->replay_count);
    size_t position = run->replay_count;
    for (const Choice *choice = start; choice; choice = choice->previous) {
        run->replay[--position] = choice;
    }
}

// A choice's options are queued one by one, so that a choice among many costs no more than its
// runs.
static void queue_next_option(Queue *queue, Choice choice) {
    if (choice.option + 1 < choice.options) {
        choice.option++;
        choice.cost++;
        queue_add(queue, choice);
    }
}

void run_start(Run *run, Search *search, const SearchLevel *level, Queue *queue,
               const Choice *start) {
    static const SolverModel no_model = {0};
    *run = (Run){.search = search, .level = level, .queue = queue, .arena = arena_new()};
    search->steps += STEPS_PER_RUN;
    prepare_replay(run, start);
    if (start) {
        queue_next_option(queue, *start);
    }
    Numbers *numbers = &run->numbers;
    numbers->algebra.arena = numbers->journal.arena = run->arena;
    numbers->knowledge = (Knowledge){.algebra = &numbers->algebra, .journal = &numbers->journal};
    numbers->model = start ? start->model : &no_model;
    for (int32_t truth = 0; truth < 2; truth++) {
        run->truths[truth] = value_of_integer(run->arena, integer_small(truth));
    }
    run->wrong = value_new(run->arena, VALUE_WRONG);
}

void run_end(Run *run, Ending ending) {
    run->ending = ending;
    longjmp(run->exit, 1);
}

void run_check_budget(Run *run) {
    Search *search = run->search;
    run->trouble = arena_bytes(run->arena) > RUN_MEMORY_BYTES
                       ? "one run needs too much memory; lower --fuel"
                       : problem_halt_reason(search->problem);
    if (run->trouble || search->steps >= search->budget) {
        run_end(run, RUN_SPENT);
    }
    uint64_t next = search->steps + STEPS_PER_CHECK;
    run->next_check = next < search->budget ? next : search->budget;
}

const Choice *run_repeat(Run *run) {
    run_spend(run, STEPS_PER_CHOICE);
    if (run->position == run->replay_count) {
        return NULL;
    }
    run->last = run->replay[run->position++];
    return run->last;
}

void run_branch(Run *run, Choice taken, Choice other, uint32_t extra_cost) {
    taken.previous = other.previous = run->last;
    taken.model = other.model = run->numbers.model;
    taken.cost = run->last ? run->last->cost : 0;
    other.cost = taken.cost + extra_cost;
    queue_add(run->queue, other);
    run->last = arena_copy(run->queue->arena, &taken, 1, sizeof taken);
}

// Takes option 0, unless it repeats a choice.
static size_t choose(Run *run, size_t options, uint32_t cost) {
    const Choice *repeated = run_repeat(run);
    if (!repeated) {
        run_branch(run, (Choice){0}, (Choice){.option = 1, .options = (uint32_t)options}, cost);
    }
    return repeated ? repeated->option : 0;
}

size_t run_choose(Run *run, size_t options) {
    return options == 1 ? 0 : choose(run, options, 1);
}

bool run_prefer(Run *run, uint32_t cost_of_false) {
    return choose(run, 2, cost_of_false) == 0;
}
