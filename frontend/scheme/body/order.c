// Puts a body's definitions into `let` and `let rec`, and keeps the order in which they run.
//
// A value may mention one that comes later, or itself, inside a procedure or a promise:
//
//     (define ones (cons 1 (delay ones)))
//
// The later value is then bound early, to a memoized thunk, which is forced when its turn comes.
//
// Reading it before that is an error, which no term can detect: it has no state. So a form that
// could run such a read is first evaluated in a *snapshot*: a copy of the code that it reaches, in
// which each name means what it does at that moment. An expression is evaluated only there.
#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"
#include "support/guard.h"

// The limit on the nodes in all snapshots together.
enum { MOST_COPIED = 1 << 22 };

typedef VECTOR(SchemeDefinition *) Members;

// A chain of `let` and `let rec` that is being built. `finish` wraps it around a result.
typedef struct {
    Lowerer *lowerer;
    Terms bindings;   // each with a placeholder for its body
    Map replacements; // of variables, by terms
    size_t replacement_count;
} Assembly;

static void replace(Assembly *assembly, const Variable *variable, const Term *term) {
    assembly->replacement_count -= map_get(&assembly->replacements, variable) != NULL;
    assembly->replacement_count += term != NULL;
    map_put(assembly->lowerer->arena, &assembly->replacements, variable, term);
}

static const Term *substitute(const Assembly *assembly, const Term *term) {
    guard_check_stack();
    Arena *arena = assembly->lowerer->arena;
    const Term *other =
        term->kind == TERM_VARIABLE ? map_get(&assembly->replacements, term->variable) : NULL;
    if (other) {
        return other->kind == TERM_WRONG ? term_wrong(arena, term->span, other->message)
                                         : substitute(assembly, other);
    }
    size_t count = assembly->replacement_count > 0 ? term_child_count(term) : 0;
    const Term **children = NEW_ARRAY(arena, const Term *, count);
    bool changed = false;
    for (size_t i = 0; i < count; i++) {
        children[i] = substitute(assembly, term_child(term, i));
        changed |= children[i] != term_child(term, i);
    }
    return changed ? term_rebuild(arena, term, NULL, children) : term;
}

static void add_let(Assembly *assembly, const Variable *variable, const Term *value) {
    Lowerer *lowerer = assembly->lowerer;
    PUSH(lowerer->arena, &assembly->bindings,
         term_let(lowerer->arena, lowerer->span, variable, value, make_empty(lowerer)));
}

static void refuse_output(Lowerer *lowerer, const SchemeDefinition *value) {
    if (value->prints && value->name) {
        refuse(lowerer, value->name, "'%s' prints while it is tied to a later definition",
               value->name->name);
    }
}

static const Term *as_thunk(Assembly *assembly, const SchemeDefinition *value) {
    refuse_output(assembly->lowerer, value);
    return term_thunk(assembly->lowerer->arena, value->term->span,
                      substitute(assembly, value->term), true);
}

// `let rec` binds only lambdas, so there a thunk is `\_. delay! value`. Every call of such a
// function gives the same thunk.
static void add_cycle(Assembly *assembly, SchemeDefinition *const *nodes, Nodes members) {
    Lowerer *lowerer = assembly->lowerer;
    Arena *arena = lowerer->arena;
    const Variable **variables = NEW_ARRAY(arena, const Variable *, members.count);
    const Term **lambdas = NEW_ARRAY(arena, const Term *, members.count);
    for (size_t i = 0; i < members.count; i++) {
        const SchemeDefinition *member = nodes[members.items[i]];
        variables[i] = member->variable;
        if (!member->is_procedure) {
            variables[i] = variable_new(arena, member->variable->name);
            const Term *thunk = make_call(lowerer, make_use(lowerer, variables[i]), (Terms){0});
            replace(assembly, member->variable, term_force(arena, member->term->span, thunk));
        }
    }
    for (size_t i = 0; i < members.count; i++) {
        const SchemeDefinition *member = nodes[members.items[i]];
        lambdas[i] = member->is_procedure
                         ? substitute(assembly, member->term)
                         : term_lambda(arena, lowerer->span, variable_new(arena, "_"),
                                       as_thunk(assembly, member));
    }
    PUSH(arena, &assembly->bindings,
         term_letrec(arena, lowerer->span, members.count, variables, lambdas, make_empty(lowerer)));
}

// Binds its members without evaluating any.
static void add_component(Assembly *assembly, SchemeDefinition *const *nodes, Component component) {
    Lowerer *lowerer = assembly->lowerer;
    const SchemeDefinition *first = nodes[component.members.items[0]];
    if (component.is_cyclic) {
        add_cycle(assembly, nodes, component.members);
        return;
    }
    const Term *term = substitute(assembly, first->term);
    if (term_is_inert(term) || first->is_library) {
        add_let(assembly, first->variable, term);
        return;
    }
    const Variable *thunk = variable_new(lowerer->arena, first->variable->name);
    add_let(assembly, thunk, as_thunk(assembly, first));
    replace(assembly, first->variable,
            term_force(lowerer->arena, term->span, make_use(lowerer, thunk)));
}

static const Term *finish(Assembly *assembly, const Term *result) {
    result = substitute(assembly, result);
    while (assembly->bindings.count > 0) {
        const Term *binding = POP(&assembly->bindings);
        result = term_with_child(assembly->lowerer->arena, binding, term_child_count(binding) - 1,
                                 result);
    }
    return result;
}

static void evaluate_root(Assembly *assembly, const SchemeDefinition *root, bool is_bound) {
    if (root->check) {
        add_let(assembly, variable_new(assembly->lowerer->arena, "_"),
                substitute(assembly, root->check));
    }
    const Term *value = is_bound ? map_get(&assembly->replacements, root->variable)
                                 : substitute(assembly, root->term);
    if (value) {
        add_let(assembly, root->variable, value);
        replace(assembly, root->variable, NULL);
    }
}

const Term *body_assemble(Lowerer *lowerer, const Body *body, Nodes roots) {
    SchemeDefinition *const *nodes = body->definitions.items;
    size_t count = body->definitions.count;
    Nodes *needs = NEW_ARRAY(lowerer->arena, Nodes, count);
    bool *is_bound = NEW_ARRAY(lowerer->arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        needs[i] = nodes[i]->needs.items ? nodes[i]->needs : body->references.items[i];
    }
    Components order = components_find(lowerer->arena, count, needs, roots);
    Assembly assembly = {.lowerer = lowerer};
    const size_t *root = roots.items;
    for (size_t i = 0; i + 1 < order.count; i++) {
        Component next = order.items[i];
        if (!next.is_cyclic && next.members.items[0] == *root) {
            evaluate_root(&assembly, nodes[*root++], false);
        } else {
            add_component(&assembly, nodes, next);
        }
        for (size_t j = 0; j < next.members.count; j++) {
            is_bound[next.members.items[j]] = true;
        }
        while (is_bound[*root]) {
            evaluate_root(&assembly, nodes[*root++], true);
        }
    }
    return finish(&assembly, nodes[*root]->term);
}

// Snapshots

typedef struct {
    Assembly assembly;
    Members copied; // the form itself comes first
    VECTOR(Nodes) edges;
    Map indexes;  // in `copied`, plus one
    Nodes shared; // positions of the definitions that need no copy
} Snapshot;

static void add_copy(Snapshot *snapshot, SchemeDefinition *definition) {
    Lowerer *lowerer = snapshot->assembly.lowerer;
    PUSH(lowerer->arena, &snapshot->copied, definition);
    PUSH(lowerer->arena, &snapshot->edges, (Nodes){0});
    map_put(lowerer->arena, &snapshot->indexes, definition, (void *)snapshot->copied.count);
    lowerer->snapshot_size += definition->term->size;
}

static size_t copy_index(Snapshot *snapshot, SchemeDefinition *definition) {
    if (!map_get(&snapshot->indexes, definition)) {
        add_copy(snapshot, definition);
    }
    return (size_t)map_get(&snapshot->indexes, definition) - 1;
}

static void follow_reference(Snapshot *snapshot, size_t from, SchemeDefinition *target) {
    Lowerer *lowerer = snapshot->assembly.lowerer;
    const SchemeDefinition *form = snapshot->copied.items[0];
    SchemeDefinition *then = definition_at_time(lowerer, target, form->position);
    // Guile would keep the built-in for later calls too, though it does not if there was no call.
    if (then && from > 0 && target->location && then == target->location->imported) {
        form->body->current = snapshot->copied.items[0];
        refuse(lowerer, target->name,
               "'%s' is defined again after a procedure has used the built-in, on which systems "
               "differ",
               target->name->name);
    }
    if (then != target) {
        replace(&snapshot->assembly, target->variable,
                then ? make_use(lowerer, then->variable) : make_early_read(lowerer, target));
    }
    if (then && then != target) { // so that an error in it counts against the form
        PUSH(lowerer->arena, &form->body->references.items[form->position], then->position);
    }
    if (then && then->all_ready <= form->position) {
        PUSH(lowerer->arena, &snapshot->shared, then->position);
    } else if (then) {
        size_t index = copy_index(snapshot, then);
        PUSH(lowerer->arena, &snapshot->edges.items[from], index);
    }
}

// Sets form->needs to what the snapshot shares with the rest of the body.
static const Term *take_snapshot(Lowerer *lowerer, SchemeDefinition *form) {
    Body *body = form->body;
    Snapshot snapshot = {.assembly.lowerer = lowerer};
    add_copy(&snapshot, form);
    for (size_t i = 0; i < snapshot.copied.count && lowerer->snapshot_size <= MOST_COPIED; i++) {
        Nodes references = body->references.items[snapshot.copied.items[i]->position];
        for (size_t j = 0; j < references.count; j++) {
            follow_reference(&snapshot, i, body->definitions.items[references.items[j]]);
        }
    }
    body->current = form;
    if (lowerer->snapshot_size > MOST_COPIED) {
        return refuse(lowerer, form->value,
                      "too many forms mention names that are defined after them; move the "
                      "definitions up");
    }
    Components order = components_find(lowerer->arena, snapshot.copied.count, snapshot.edges.items,
                                       (Nodes){(size_t[]){0}, .count = 1});
    for (size_t i = 0; i + 1 < order.count; i++) {
        add_component(&snapshot.assembly, snapshot.copied.items, order.items[i]);
    }
    form->needs =
        snapshot.shared.items ? snapshot.shared : (Nodes){NEW(lowerer->arena, size_t), 0, 1};
    return finish(&snapshot.assembly, form->term);
}

static const SchemeDefinition *later_of(const SchemeDefinition *a, const SchemeDefinition *b) {
    return !a || (b && b->position > a->position) ? b : a;
}

static void find_all_ready(Lowerer *lowerer, const Body *body, Nodes eager) {
    Components order =
        components_find(lowerer->arena, body->definitions.count, body->references.items, eager);
    for (size_t i = 0; i < order.count; i++) {
        Nodes members = order.items[i].members;
        size_t all_ready = 0;
        const SchemeDefinition *redefinition = NULL;
        for (size_t j = 0; j < members.count; j++) {
            SchemeDefinition *member = body->definitions.items[members.items[j]];
            member->all_ready = member->ready;
        }
        for (size_t j = 0; j < members.count; j++) {
            Nodes references = body->references.items[members.items[j]];
            for (size_t k = 0; k < references.count; k++) {
                const SchemeDefinition *used = body->definitions.items[references.items[k]];
                all_ready = used->all_ready > all_ready ? used->all_ready : all_ready;
                redefinition = later_of(redefinition, used->redefinition);
                redefinition =
                    later_of(redefinition, used->earlier || used->replaces_import ? used : NULL);
            }
        }
        for (size_t j = 0; j < members.count; j++) {
            SchemeDefinition *member = body->definitions.items[members.items[j]];
            member->all_ready = all_ready > member->all_ready ? all_ready : member->all_ready;
            member->redefinition = redefinition;
        }
    }
}

static bool mentions(const Term *term, const Map *variables) {
    guard_check_stack();
    bool found = term->kind == TERM_VARIABLE && map_get(variables, term->variable);
    for (size_t i = 0; !found && i < term_child_count(term); i++) {
        found = mentions(term_child(term, i), variables);
    }
    return found;
}

// False if evaluating the term only stores the variables' values, or closures that mention them.
static bool may_run(const Term *term, const Map *variables) {
    guard_check_stack();
    if (term->kind == TERM_TUPLE) {
        bool found = false;
        for (size_t i = 0; !found && i < term->tuple.count; i++) {
            found = may_run(term->tuple.items[i], variables);
        }
        return found;
    }
    if (term->kind == TERM_LET) {
        return mentions(term->let.value, variables) || may_run(term->let.body, variables);
    }
    return !term_is_inert(term) && mentions(term, variables);
}

static bool runs_early_code(Lowerer *lowerer, const SchemeDefinition *form) {
    Nodes references = form->body->references.items[form->position];
    Map early = {0};
    for (size_t i = 0; i < references.count; i++) {
        const SchemeDefinition *used = form->body->definitions.items[references.items[i]];
        if (used->all_ready > form->position) {
            map_put(lowerer->arena, &early, used->variable, used);
        }
    }
    return early.count > 0 && (!form->name || may_run(form->term, &early));
}

void body_check_order(Lowerer *lowerer, Body *body, Nodes eager) {
    find_all_ready(lowerer, body, eager);
    Members stale = {0};
    for (size_t i = 0; i < eager.count; i++) {
        SchemeDefinition *form = body->definitions.items[eager.items[i]];
        if (!runs_early_code(lowerer, form)) {
            continue;
        }
        bool is_stale = form->redefinition && form->redefinition->ready > form->position;
        const Term *snapshot = take_snapshot(lowerer, form);
        if (form->name && !is_stale) {
            refuse_output(lowerer, form);
            form->check = snapshot;
            form->needs = (Nodes){0};
        } else {
            form->term = snapshot;
            PUSH(lowerer->arena, &stale, form);
        }
    }
    // A closure from a snapshot would never see the new definition.
    for (size_t i = 0; i < stale.count; i++) {
        const SchemeDefinition *form = body->current = stale.items[i];
        if (form->is_used) {
            refuse(lowerer, form->redefinition->name,
                   "'%s' is defined again after '%s' has used it, and the pure subset of Scheme "
                   "has no assignment",
                   form->redefinition->name->name, form->name->name);
        }
    }
}
