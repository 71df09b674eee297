// Modules and libraries, in the forms of R6RS, R7RS, Chez, Guile and Racket, and the files that a
// program loads.
//
// A module is only a scope. Its definitions join the Body that holds it, and an import binds names
// to their locations.
#pragma once

#include "frontend/scheme/body/body.h"

typedef struct {
    const Datum *inner;
    const char *outer;
} Export;

typedef VECTOR(Export) Exports;

struct SchemeModule {
    LexicalScope *environment;
    Exports exports;
    bool exports_all;
    const Datum *unknown_export; // the first that is not understood
    bool is_library;             // it runs only if it is imported
    bool is_imported, is_finished;
};

// A macro that is read as `cons-stream`. That holds only if its `cons` is the built-in one.
typedef struct {
    const LexicalScope *environment;
    const Datum *cons;
} StreamMacro;

typedef struct ModuleTable {
    Map libraries; // by name
    Map paths;     // of each Source
    VECTOR(struct OpenFile) open_files;
    VECTOR(StreamMacro) stream_macros;
    size_t file_count;   // read so far
    size_t import_depth; // of the files that are being read for an import

    // Leaving aside the files that are read for an import.
    SchemeDefinition *last_form;
    SchemeModule *last_module; // that holds that form
} ModuleTable;

// module.c

// With an environment of its own, inside one for its imports.
SchemeModule *module_new(Lowerer *lowerer, bool is_sequential);
Exports module_exports(Lowerer *lowerer, const SchemeModule *module);

// "(a b)" for a library's name, without its version, or "a" for a symbol. Otherwise NULL.
const char *library_key(Arena *arena, const Datum *name);

Declaration add_module, add_submodule, add_library, add_define_module, add_export;

// import.c

Declaration add_import, add_use_modules, add_require;
void import_module(Lowerer *lowerer, SchemeModule *module, const Datum *place);
bool import_guile_module(Lowerer *lowerer, const Datum *specification);

// What Guile's (@ (module) name) or (@@ (module) name) means, or NULL if that is not known.
const Binding *find_in_module(Lowerer *lowerer, const Datum *reference);

// load.c

Declaration add_include, add_load;

// Reads the program's own file, and adds its forms to the top level.
void add_program(Lowerer *lowerer, const Source *source, const char *path);

// The module of a file that is named relative to `place`, which is read once. NULL if there is no
// such file.
SchemeModule *load_module(Lowerer *lowerer, const Datum *place, const char *name);
