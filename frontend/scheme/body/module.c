// Defining a module, and what it exports.
#include "frontend/scheme/body/module.h"

SchemeModule *module_new(Lowerer *lowerer, bool is_sequential) {
    SchemeModule *module = NEW(lowerer->arena, SchemeModule);
    module->environment = environment_new(lowerer->arena, environment_new(lowerer->arena, NULL));
    module->environment->module = module;
    module->environment->is_sequential = is_sequential;
    return module;
}

Exports module_exports(Lowerer *lowerer, const SchemeModule *module) {
    Exports exports = {0};
    for (size_t i = 0; module->exports_all && i < module->environment->bound.count; i++) {
        const Binding *binding = module->environment->bound.items[i];
        if (!binding->is_import && binding->location) {
            PUSH(lowerer->arena, &exports, (Export){binding->location->last->name, binding->name});
        }
    }
    for (size_t i = 0; i < module->exports.count; i++) {
        PUSH(lowerer->arena, &exports, module->exports.items[i]);
    }
    return exports;
}

const char *library_key(Arena *arena, const Datum *name) {
    if (!datum_is_proper_list(name) || name->list.count == 0) {
        return name->kind == DATUM_SYMBOL ? name->name : NULL;
    }
    Text key = {.arena = arena};
    for (size_t i = 0; i < name->list.count; i++) {
        const Datum *part = name->list.items[i];
        if (part->kind == DATUM_SYMBOL || part->kind == DATUM_INTEGER) {
            text_add_char(&key, i == 0 ? '(' : ' ');
            datum_print(&key, part);
        } else if (i == 0 || i + 1 < name->list.count || part->kind != DATUM_LIST) {
            return NULL;
        }
    }
    return format_string(arena, "%s)", text_string(&key));
}

static bool export_as(Lowerer *lowerer, const Datum *inner, const Datum *outer) {
    if (inner->kind != DATUM_SYMBOL || outer->kind != DATUM_SYMBOL) {
        return false;
    }
    PUSH(lowerer->arena, &lowerer->environment->module->exports, (Export){inner, outer->name});
    return true;
}

// (keyword (inner outer) …)
static bool export_renamed(Lowerer *lowerer, const Datum *list) {
    for (size_t i = 1; i < list->list.count; i++) {
        const Datum *pair = list->list.items[i];
        if (!datum_is_proper_list(pair) || pair->list.count != 2 ||
            !export_as(lowerer, pair->list.items[0], pair->list.items[1])) {
            return false;
        }
    }
    return true;
}

// name | (inner . outer) | (rename inner outer) | (rename (inner outer) …) | (all-defined-out)
static bool export_one(Lowerer *lowerer, const Datum *item) {
    if (item->kind != DATUM_LIST) {
        return export_as(lowerer, item, item);
    }
    if (item->list.tail) {
        return item->list.count == 1 && export_as(lowerer, item->list.items[0], item->list.tail);
    }
    if (datum_starts_with(item, "all-defined-out")) {
        return lowerer->environment->module->exports_all = true;
    }
    return (datum_starts_with(item, "rename") || datum_starts_with(item, "rename-out")) &&
           ((item->list.count == 3 &&
             export_as(lowerer, item->list.items[1], item->list.items[2])) ||
            export_renamed(lowerer, item));
}

// An export that is not understood, such as a contract, is an error only once the module is
// imported.
static bool export_all_of(Lowerer *lowerer, const Datum *list, size_t first) {
    SchemeModule *module = lowerer->environment->module;
    for (size_t i = first; datum_is_proper_list(list) && i < list->list.count; i++) {
        if (!export_one(lowerer, list->list.items[i]) && !module->unknown_export) {
            module->unknown_export = list->list.items[i];
        }
    }
    return datum_is_proper_list(list);
}

bool add_export(Lowerer *lowerer, Body *body, const Datum *form) {
    (void)body;
    return export_all_of(lowerer, form, 1);
}

// `exports` may be NULL.
static void fill(Lowerer *lowerer, Body *body, SchemeModule *module, const Datum *exports,
                 const Datum *forms) {
    LexicalScope *outer = lowerer->environment;
    lowerer->environment = module->environment;
    if (exports) {
        export_all_of(lowerer, exports, 0);
    }
    body_add_forms(lowerer, body, forms, 0);
    lowerer->environment = outer;
    module->is_finished = true;
    lowerer->allow_free = false;
}

static SchemeModule *register_library(Lowerer *lowerer, const Datum *name, bool is_sequential) {
    const char *key = library_key(lowerer->arena, name);
    if (!key) {
        return NULL;
    }
    if (map_get_string(&lowerer->modules->libraries, key)) {
        refuse(lowerer, name, "the library %s is defined twice", key);
    }
    SchemeModule *module = module_new(lowerer, is_sequential);
    module->is_library = true;
    map_put_string(lowerer->arena, &lowerer->modules->libraries, key, module);
    return module;
}

bool add_library(Lowerer *lowerer, Body *body, const Datum *form) {
    SchemeModule *module =
        form->list.count > 1 ? register_library(lowerer, form->list.items[1], false) : NULL;
    if (module) {
        fill(lowerer, body, module, NULL, datum_rest(lowerer->arena, form, 2));
    }
    return module;
}

// (module name language form …)
static bool add_racket_module(Lowerer *lowerer, Body *body, const Datum *form) {
    const Datum *language = form->list.items[2];
    SchemeDialect dialect = scheme_dialect(language->name);
    if (dialect != DIALECT_RACKET) {
        refuse(lowerer, language, "the language '%s' is not one that a module can be read in",
               language->name);
    }
    lowerer->is_racket = true;
    SchemeModule *module = register_library(lowerer, form->list.items[1], false);
    fill(lowerer, body, module, NULL, datum_rest(lowerer->arena, form, 3));
    return true;
}

// Chez's (module name (export …) form …) sees the names around it. Without a name, it is imported
// where it stands.
bool add_module(Lowerer *lowerer, Body *body, const Datum *form) {
    size_t count = form->list.count;
    const Datum *name =
        count > 2 && form->list.items[1]->kind == DATUM_SYMBOL ? form->list.items[1] : NULL;
    const Datum *exports = count > 1 ? form->list.items[name ? 2 : 1] : NULL;
    if (name && exports->kind == DATUM_SYMBOL && body == lowerer->top) {
        return add_racket_module(lowerer, body, form);
    }
    if (!exports || !datum_is_proper_list(exports)) {
        return false;
    }
    SchemeModule *module = module_new(lowerer, false);
    module->environment->parent = lowerer->environment;
    size_t position = lowerer->position;
    fill(lowerer, body, module, exports, datum_rest(lowerer->arena, form, name ? 3 : 2));
    lowerer->position = position;
    if (name) {
        add_binding(lowerer, lowerer->environment, name->name,
                    (Binding){.module = module, .is_import = true});
    } else {
        import_module(lowerer, module, form);
    }
    return true;
}

// Racket's submodules run after their module, and cannot assign to its variables. `main` drives the
// file, so it counts as I/O.
bool add_submodule(Lowerer *lowerer, Body *body, const Datum *form) {
    if (form->list.count < 2) {
        return false;
    }
    ModuleTable *modules = lowerer->modules;
    if (datum_is_symbol(form->list.items[1], "main") && modules->import_depth == 0) {
        modules->last_form = body_define(lowerer, body, NULL, form->list.items[0]);
    }
    return true;
}

// Guile's module takes in the rest of the file.
bool add_define_module(Lowerer *lowerer, Body *body, const Datum *form) {
    (void)body;
    SchemeModule *module =
        form->list.count > 1 ? register_library(lowerer, form->list.items[1], true) : NULL;
    if (!module || form->list.count % 2 != 0) {
        return false;
    }
    module->is_finished = module->is_imported = true;
    lowerer->environment = module->environment;
    for (size_t i = 2; i < form->list.count; i += 2) {
        const Datum *option = form->list.items[i], *value = form->list.items[i + 1];
        bool exports = datum_is_option(option, "export") || datum_is_option(option, "replace") ||
                       datum_is_option(option, "re-export");
        bool fits = exports ? export_all_of(lowerer, value, 0)
                    : datum_is_option(option, "use-module")
                        ? import_guile_module(lowerer, value)
                        : datum_is_option(option, "declarative?") ||
                              datum_is_option(option, "version") ||
                              datum_is_option(option, "export-syntax");
        if (!fits) {
            return false;
        }
    }
    return true;
}
