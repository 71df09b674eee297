#include "validate/solver/journal.h"

void journal_put(Journal *journal, Map *map, const void *key, const void *value) {
    PUSH(journal->arena, &journal->changes, (Change){map, key, map_get(map, key)});
    map_put(journal->arena, map, key, value);
}

void journal_undo(Journal *journal, size_t count) {
    while (journal->changes.count > count) {
        Change change = POP(&journal->changes);
        map_put(journal->arena, change.map, change.key, change.old_value);
    }
}
