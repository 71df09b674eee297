#include "backend/lower/lower.h"

#include "backend/lazy/code.h"
#include "backend/lower/passes.h"
#include "backend/lower/thunks.h"

Unit *lower_program(Arena *arena, const Term *term, const Language *language, Io io) {
    Unit *unit = NEW(arena, Unit);
    *unit = (Unit){.arena = arena, .language = language, .io = io, .texts = {.arena = arena}};
    if (io.mode != IO_VALUE) {
        lower_lazy_program(unit, term);
        return unit;
    }
    unit->lazy = word_value(unit, 0);
    translate_term(unit, term);
    find_cases(unit);
    make_globals(unit);
    convert_closures(unit);
    write_cell_entries(unit);
    fill_tuples_in_loops(unit);
    unbox_tuples(unit);
    sink_loads(unit);
    choose_tiers(unit);
    return unit;
}
