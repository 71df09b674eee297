// Other files: `include`, `load`, and those that hold a library. Each is named relative to the file
// that names it.
#include <string.h>
#include <sys/stat.h>

#include "frontend/scheme/body/module.h"

// Files that each load the next twice would otherwise take forever.
enum { MOST_FILES = 2000 };

typedef struct OpenFile {
    dev_t device;
    ino_t inode;
} OpenFile;

static const char *path_from(Lowerer *lowerer, const Datum *place, const char *name) {
    const char *naming = map_get(&lowerer->modules->paths, place->span.source);
    const char *slash = naming && *name != '/' ? strrchr(naming, '/') : NULL;
    return format_string(lowerer->arena, "%.*s%s", slash ? (int)(slash + 1 - naming) : 0,
                         slash ? naming : "", name);
}

// A pipe or a device might never end.
static bool identify(const char *path, OpenFile *file) {
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return false;
    }
    *file = (OpenFile){status.st_dev, status.st_ino};
    return true;
}

static bool is_open(const ModuleTable *modules, OpenFile file) {
    for (size_t i = 0; i < modules->open_files.count; i++) {
        OpenFile open = modules->open_files.items[i];
        if (open.device == file.device && open.inode == file.inode) {
            return true;
        }
    }
    return false;
}

// NULL after an error.
static const Datum *read_forms(Lowerer *lowerer, const Source *source, const char *path) {
    Diagnostic error = {0};
    const Datum *forms = datum_read(lowerer->arena, source, &error);
    if (!forms) {
        refuse_with(lowerer, error);
        return NULL;
    }
    map_put(lowerer->arena, &lowerer->modules->paths, forms->span.source, path);
    return forms;
}

static void add_file(Lowerer *lowerer, Body *body, const Datum *place, const char *path) {
    ModuleTable *modules = lowerer->modules;
    OpenFile file;
    if (!identify(path, &file)) {
        refuse(lowerer, place, "cannot find the file \"%s\"", path);
        return;
    }
    if (is_open(modules, file) || ++modules->file_count > MOST_FILES) {
        refuse(lowerer, place,
               is_open(modules, file) ? "\"%s\" loads itself, in a cycle"
                                      : "too many files are loaded before \"%s\"",
               path);
        return;
    }
    Diagnostic error = {0};
    const Source *source = source_load(lowerer->arena, path, &error);
    if (!source) {
        refuse(lowerer, place, "%s", error.message);
        return;
    }
    const Datum *forms = read_forms(lowerer, source, path);
    if (forms) {
        // A `define-module` ends with its file.
        LexicalScope *outer = lowerer->environment;
        PUSH(lowerer->arena, &modules->open_files, file);
        body_add_forms(lowerer, body, forms, 0);
        modules->open_files.count--;
        lowerer->environment = outer;
    }
}

bool add_include(Lowerer *lowerer, Body *body, const Datum *form) {
    for (size_t i = 1; i < form->list.count; i++) {
        const Datum *name = form->list.items[i];
        if (name->kind != DATUM_STRING) {
            return false;
        }
        // MIT Scheme and Gambit let the extension be left out.
        const char *path = path_from(lowerer, name, name->string);
        const char *longer = format_string(lowerer->arena, "%s.scm", path);
        OpenFile file;
        add_file(lowerer, body, name,
                 !identify(path, &file) && identify(longer, &file) ? longer : path);
    }
    return form->list.count > 1;
}

bool add_load(Lowerer *lowerer, Body *body, const Datum *form) {
    return form->list.count == 2 && lowerer->environment->is_sequential &&
           add_include(lowerer, body, form);
}

SchemeModule *load_module(Lowerer *lowerer, const Datum *place, const char *name) {
    ModuleTable *modules = lowerer->modules;
    const char *path = path_from(lowerer, place, name);
    OpenFile file;
    if (lowerer->top->current || !identify(path, &file)) {
        return NULL;
    }
    const char *key = format_string(lowerer->arena, " %ju %ju", (uintmax_t)file.device,
                                    (uintmax_t)file.inode); // no library's name starts so
    SchemeModule *module = map_get_string(&modules->libraries, key);
    if (!module) {
        module = module_new(lowerer, false);
        module->is_library = true;
        map_put_string(lowerer->arena, &modules->libraries, key, module);
        LexicalScope *outer = lowerer->environment;
        lowerer->environment = module->environment;
        modules->import_depth++;
        add_file(lowerer, lowerer->top, place, path);
        modules->import_depth--;
        lowerer->environment = outer;
        module->is_finished = true;
    }
    return module;
}

void add_program(Lowerer *lowerer, const Source *source, const char *path) {
    ModuleTable *modules = lowerer->modules;
    OpenFile file;
    if (identify(path, &file)) {
        PUSH(lowerer->arena, &modules->open_files, file);
    }
    const Datum *forms = read_forms(lowerer, source, path);
    if (forms) {
        body_add_forms(lowerer, lowerer->top, forms, 0);
    }
    lowerer->position = SIZE_MAX;
    for (size_t i = 0; i < modules->stream_macros.count; i++) {
        StreamMacro macro = modules->stream_macros.items[i];
        const Binding *binding = find_name(lowerer, macro.environment, macro.cons->name);
        if (binding && !binding->builtin) {
            refuse(lowerer, macro.cons,
                   "this macro uses the program's own '%s', and the pure "
                   "subset of Scheme has no macros",
                   macro.cons->name);
        }
    }
}
