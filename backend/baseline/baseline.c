// The assembly text of a whole unit.
#include "backend/baseline/generator.h"

#include <inttypes.h>

Baseline *baseline_new(Unit *unit) {
    Baseline *baseline = NEW(unit->arena, Baseline);
    Assembler *assembler = assembler_new(unit->arena);
    *baseline = (Baseline){.unit = unit, .assembler = assembler};
    baseline->machine = x86_label(assembler, MACHINE_SYMBOL);
    baseline->statics = x86_label(assembler, STATICS_SYMBOL);
    for (size_t i = 0; i < unit->functions.count; i++) {
        Function *function = unit->functions.items[i];
        function->label = x86_label(assembler, function->symbol);
    }
    // These two symbols are for profilers.
    SectionName section = x86_section(assembler, SECTION_GENERAL);
    x86_bind(assembler, x86_label(assembler, "elam.general_copies"));
    x86_section(assembler, SECTION_FAILURES);
    x86_bind(assembler, x86_label(assembler, "elam.slow_paths"));
    x86_section(assembler, section);
    return baseline;
}

size_t baseline_largest_frame(const Baseline *baseline) {
    return baseline->largest_frame;
}

static void print_word(Text *text, const IrValue *value) {
    if (value->kind == VALUE_CODE) {
        text_format(text, ".quad %s\n", value->function->symbol);
    } else {
        const char *base = value->kind == VALUE_STATIC ? STATICS_SYMBOL "+" : "";
        text_format(text, ".quad %s%" PRIu64 "\n", base, value->word);
    }
}

const char *baseline_finish(Baseline *baseline) {
    Unit *unit = baseline->unit;
    generate_trampolines(baseline);
    Text text = {.arena = unit->arena};
    text_format(&text, ".bss\n.balign 64\n" MACHINE_SYMBOL ":\n.zero %zu\n", sizeof(Machine));
    text_add(&text, ".data\n.balign 8\n" STATICS_SYMBOL ":\n");
    for (size_t i = 0; i < unit->statics.count; i++) {
        print_word(&text, unit->statics.items[i]);
    }
    assembler_print(baseline->assembler, &text);
    return text_string(&text);
}
