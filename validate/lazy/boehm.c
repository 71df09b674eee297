// A context gives each variable on the way to a node a value. A variable that is the head once
// becomes a function that picks the argument in which the way goes on. One that is a head several
// times only packs its arguments into a tuple, and the context picks from that.
#include "support/vector.h"
#include "validate/lazy/lazy.h"

#define ANYTHING "(\\x. x)"
#define NO_RESULT "((\\x. x x) (\\x. x x))"

static const char *const ANSWERS[] = {"\\a\\b. a", "\\a\\b. b"};

typedef struct {
    size_t visits;     // as a head
    size_t width;      // the most arguments that it gets
    const char *value; // if it does not pack
} HeadRole;

typedef struct {
    Arena *arena;
    VECTOR(const TreeNode *) way; // from the node up to the root
    HeadRole *roles;              // by variable
    Text text;
} Extraction;

static const char *ignoring(Arena *arena, size_t count, const char *body) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < count; i++) {
        text_add(&text, "\\_");
    }
    return format_string(arena, "%s%s%s", text_string(&text), count && *body != '\\' ? ". " : "",
                         body);
}

static const char *constant(Arena *arena, size_t count, const char *body) {
    return format_string(arena, "(%s)", ignoring(arena, count, body));
}

static const char *picker(Arena *arena, size_t index, size_t count) {
    const char *rest = ignoring(arena, count - 1 - index, "x");
    return constant(arena, index, format_string(arena, "\\x%s%s", *rest == 'x' ? ". " : "", rest));
}

static const char *packer(Arena *arena, size_t count) {
    Text binders = {.arena = arena}, items = {.arena = arena};
    for (size_t i = 1; i <= count; i++) {
        text_format(&binders, "\\x%zu", i);
        text_format(&items, " x%zu", i);
    }
    return format_string(arena, "(%s\\z. z%s)", text_string(&binders), text_string(&items));
}

// `value` serves if this is the variable's only visit.
static void visit(Extraction *plan, TreeHead head, const char *value) {
    HeadRole *role = &plan->roles[head.variable];
    role->width = head.arguments > role->width ? head.arguments : role->width;
    role->value = role->visits++ == 0 ? value : NULL;
}

static Extraction plan_way(Arena *arena, const TreeNode *node) {
    Extraction plan = {.arena = arena,
                       .roles = NEW_ARRAY(arena, HeadRole, node->outer + node->binders),
                       .text.arena = arena};
    for (; node; node = node->parent) {
        PUSH(arena, &plan.way, node);
        if (node->parent) {
            TreeHead head = node->parent->heads[0];
            visit(&plan, head, picker(arena, node->argument, head.arguments));
        }
    }
    return plan;
}

static void pass(Extraction *plan, const char *argument, size_t times) {
    for (; times > 0; times--) {
        text_format(&plan->text, " %s", argument);
    }
}

static void pass_variables(Extraction *plan, const TreeNode *node, size_t count) {
    for (size_t i = 0; i < count; i++) {
        HeadRole role = plan->roles[node->outer + i];
        pass(plan,
             role.value    ? role.value
             : role.visits ? packer(plan->arena, role.width)
                           : ANYTHING,
             1);
    }
}

// Writes the arguments that lead to the node, and those for `binders` of its lambdas.
static void follow_way(Extraction *plan, size_t binders) {
    text_add(&plan->text, "\\p. p");
    for (size_t i = plan->way.count - 1; i > 0; i--) {
        const TreeNode *node = plan->way.items[i];
        pass_variables(plan, node, node->binders);
        HeadRole role = plan->roles[node->heads[0].variable];
        if (!role.value) {
            pass(plan, ANYTHING, role.width - node->heads[0].arguments);
            pass(plan, picker(plan->arena, plan->way.items[i - 1]->argument, role.width), 1);
        }
    }
    pass_variables(plan, plan->way.items[0], binders);
}

// The arguments that a head which packs still takes, before the one that it calls.
static size_t lack_of(const Extraction *plan, TreeHead head) {
    return plan->roles[head.variable].width - head.arguments;
}

// The two heads must call different arguments, so their tuples must fill up at different times.
static void answer_by_packing(Extraction *plan, const TreeNode *node) {
    HeadRole *roles[] = {&plan->roles[node->heads[0].variable],
                         &plan->roles[node->heads[1].variable]};
    roles[0]->value = roles[1]->value = NULL;
    roles[1]->width += lack_of(plan, node->heads[0]) == lack_of(plan, node->heads[1]);
    follow_way(plan, node->binders);
    size_t first = lack_of(plan, node->heads[1]) < lack_of(plan, node->heads[0]), second = !first;
    size_t early = lack_of(plan, node->heads[first]), late = lack_of(plan, node->heads[second]);
    pass(plan, ANYTHING, early);
    pass(plan, constant(plan->arena, roles[first]->width + late - early, ANSWERS[first]), 1);
    pass(plan, ANYTHING, late - early - 1);
    pass(plan, constant(plan->arena, roles[second]->width, ANSWERS[second]), 1);
}

const char *boehm_out_heads(Arena *arena, const TreeNode *node) {
    Extraction plan = plan_way(arena, node);
    for (size_t side = 0; side < 2; side++) {
        visit(&plan, node->heads[side],
              constant(arena, node->heads[side].arguments, ANSWERS[side]));
    }
    if (plan.roles[node->heads[0].variable].value && plan.roles[node->heads[1].variable].value) {
        follow_way(&plan, node->binders);
    } else {
        answer_by_packing(&plan, node);
    }
    return text_string(&plan.text);
}

// A lambda returns even if the head does not.
const char *boehm_out_binders(Arena *arena, const TreeNode *node) {
    Extraction plan = plan_way(arena, node);
    visit(&plan, node->unexpanded, NO_RESULT);
    follow_way(&plan, node->shared_binders);
    return text_string(&plan.text);
}

const char *boehm_out_return(Arena *arena, const TreeNode *node) {
    Extraction plan = plan_way(arena, node);
    for (size_t side = 0; side < 2; side++) {
        if (node->heads[side].exists) {
            visit(&plan, node->heads[side],
                  constant(arena, node->heads[side].arguments, ANSWERS[side]));
        }
    }
    follow_way(&plan, node->binders);
    return text_string(&plan.text);
}
