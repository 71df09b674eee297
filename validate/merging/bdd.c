#include "validate/merging/bdd.h"

#include "support/guard.h"

enum { FIRST_CAPACITY = 256 };

static size_t slot(const BddTable *table, uint64_t a, uint64_t b, uint64_t c) {
    uint64_t hash =
        (a * 0x9e3779b97f4a7c15U) ^ (b * 0xc2b2ae3d27d4eb4fU) ^ (c * 0x165667b19e3779f9U);
    return (size_t)(hash >> 32) & (table->capacity - 1);
}

static Bdd *bucket(const BddTable *table, const BddVariable *variable, Bdd low, Bdd high) {
    return &table->buckets[slot(table, variable->order, low->number, high->number)];
}

static void resize(BddTable *table, size_t capacity) {
    BddTable old = *table;
    table->capacity = capacity;
    table->buckets = NEW_ARRAY(table->arena, Bdd, capacity);
    table->memos = NEW_ARRAY(table->arena, BddMemo, capacity);
    for (size_t i = 0; i < old.capacity; i++) {
        while (old.buckets[i]) {
            Bdd node = old.buckets[i];
            Bdd *head = bucket(table, node->variable, node->low, node->high);
            old.buckets[i] = node->next;
            node->next = *head;
            *head = node;
        }
    }
}

BddTable bdd_table(Arena *arena, void (*charge)(void *data), void *data) {
    BddTable table = {.arena = arena, .nodes = 2, .charge = charge, .data = data};
    table.no = NEW(arena, BddNode);
    table.yes = NEW(arena, BddNode);
    table.yes->number = 1;
    table.yes->literals = table.yes;
    resize(&table, FIRST_CAPACITY);
    return table;
}

static Bdd make_node(BddTable *table, BddVariable *variable, Bdd low, Bdd high) {
    if (low == high) {
        return low;
    }
    Bdd *head = bucket(table, variable, low, high);
    for (Bdd node = *head; node; node = node->next) {
        if (node->variable == variable && node->low == low && node->high == high) {
            return node;
        }
    }
    Bdd node = NEW(table->arena, BddNode);
    *node = (BddNode){variable, low, high, *head, .number = (uint32_t)table->nodes++};
    *head = node;
    if (table->nodes > 2 * table->capacity) {
        resize(table, 4 * table->capacity);
    }
    return node;
}

Bdd bdd_literal(BddTable *table, BddVariable *variable, bool holds) {
    return make_node(table, variable, holds ? table->no : table->yes,
                     holds ? table->yes : table->no);
}

Bdd bdd_declare(BddTable *table, BddVariable *variable) {
    variable->order = table->variables++;
    return bdd_literal(table, variable, true);
}

static size_t order_of(Bdd function) {
    return function->variable ? function->variable->order : SIZE_MAX;
}

static Bdd cofactor(Bdd function, const BddVariable *variable, bool holds) {
    return function->variable != variable ? function : holds ? function->high : function->low;
}

static BddMemo *memo(const BddTable *table, Bdd condition, Bdd then, Bdd otherwise) {
    return &table->memos[slot(table, condition->number, then->number, otherwise->number)];
}

Bdd bdd_if(BddTable *table, Bdd condition, Bdd then, Bdd otherwise) {
    then = then == condition ? table->yes : then;
    otherwise = otherwise == condition ? table->no : otherwise;
    if (!condition->variable || then == otherwise) {
        return condition == table->yes ? then : otherwise;
    }
    if (then == table->yes && otherwise == table->no) {
        return condition;
    }
    BddMemo known = *memo(table, condition, then, otherwise);
    if (known.condition == condition && known.then == then && known.otherwise == otherwise) {
        return known.result;
    }
    guard_check_stack();
    table->charge(table->data);
    Bdd first = order_of(then) < order_of(condition) ? then : condition;
    BddVariable *top = (order_of(otherwise) < order_of(first) ? otherwise : first)->variable;
    Bdd halves[2];
    for (size_t holds = 0; holds < 2; holds++) {
        halves[holds] = bdd_if(table, cofactor(condition, top, holds), cofactor(then, top, holds),
                               cofactor(otherwise, top, holds));
    }
    Bdd result = make_node(table, top, halves[0], halves[1]);
    *memo(table, condition, then, otherwise) = (BddMemo){condition, then, otherwise, result};
    return result;
}

static Bdd extend_conjunction(BddTable *table, Bdd model, Bdd rest) {
    bool holds = model->low == table->no;
    return make_node(table, model->variable, holds ? table->no : rest, holds ? rest : table->no);
}

static Bdd other_literals(const BddTable *table, Bdd conjunction) {
    return conjunction->low == table->no ? conjunction->high : conjunction->low;
}

static Bdd common_literals(BddTable *table, Bdd a, Bdd b) {
    guard_check_stack();
    while (a != b && a->variable && b->variable) {
        table->charge(table->data);
        size_t first = order_of(a), second = order_of(b);
        if (first == second && (a->low == table->no) == (b->low == table->no)) {
            Bdd rest = common_literals(table, other_literals(table, a), other_literals(table, b));
            return extend_conjunction(table, a, rest);
        }
        a = first <= second ? other_literals(table, a) : a;
        b = second <= first ? other_literals(table, b) : b;
    }
    return a == b ? a : table->yes;
}

Bdd bdd_literals(BddTable *table, Bdd function) {
    if (function->literals) {
        return function->literals;
    }
    guard_check_stack();
    if (function->low == table->no || function->high == table->no) {
        Bdd rest = bdd_literals(table, other_literals(table, function));
        function->literals = extend_conjunction(table, function, rest);
    } else {
        Bdd low = bdd_literals(table, function->low);
        function->literals = low == table->yes
                                 ? low
                                 : common_literals(table, low, bdd_literals(table, function->high));
    }
    return function->literals;
}

static Bdd eliminate(BddTable *table, Bdd function, BddRule *rule, const void *data) {
    if (!function->variable) {
        return function;
    }
    if (function->visit == table->visit) {
        return function->image;
    }
    guard_check_stack();
    table->charge(table->data);
    BddElimination what = rule(function->variable, data);
    Bdd image = eliminate(table, what == BDD_SET ? function->high : function->low, rule, data);
    if (what == BDD_KEEP) {
        Bdd high = eliminate(table, function->high, rule, data);
        bool is_same = image == function->low && high == function->high;
        image = is_same ? function : make_node(table, function->variable, image, high);
    } else if (what == BDD_FOR_ALL && image != table->no) {
        image = bdd_if(table, image, eliminate(table, function->high, rule, data), table->no);
    }
    function->visit = table->visit;
    function->image = image;
    return image;
}

Bdd bdd_eliminate(BddTable *table, Bdd function, BddRule *rule, const void *data) {
    table->visit += function->variable != NULL; // each visit is charged for, so this cannot wrap
    return eliminate(table, function, rule, data);
}
