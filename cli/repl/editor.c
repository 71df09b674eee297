#include "cli/repl/editor.h"

#include <dlfcn.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_LINES = 1000 };

struct Editor {
    EditLine *line;
    History *history;
    const char *history_path; // or NULL
    const char *prompt;
    bool cancelled;
};

// The functions of libedit, under their own names.
static struct {
    __typeof__(el_init) *el_init;
    __typeof__(el_end) *el_end;
    __typeof__(el_get) *el_get;
    __typeof__(el_set) *el_set;
    __typeof__(el_wset) *el_wset; // unlike el_set, it leaks no names of key functions
    __typeof__(el_gets) *el_gets;
    __typeof__(el_resize) *el_resize;
    __typeof__(el_source) *el_source;
    __typeof__(history_init) *history_init;
    __typeof__(history_end) *history_end;
    __typeof__(history) *history;
} edit;

static bool load_library(void) {
    void *library = dlopen("libedit.so.2", RTLD_LAZY);
    library = library ? library : dlopen("libedit.so.0", RTLD_LAZY); // its name outside Debian
#define LOAD(name) (edit.name = (__typeof__(name) *)dlsym(library, #name))
    return library && LOAD(el_init) && LOAD(el_end) && LOAD(el_get) && LOAD(el_set) &&
           LOAD(el_wset) && LOAD(el_gets) && LOAD(el_resize) && LOAD(el_source) &&
           LOAD(history_init) && LOAD(history_end) && LOAD(history);
#undef LOAD
}

static Editor *editor_of(EditLine *line) {
    void *editor = NULL;
    edit.el_get(line, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *current_prompt(EditLine *line) {
    return editor_of(line)->prompt;
}

static unsigned char cancel_line(EditLine *line, int key) {
    (void)key;
    editor_of(line)->cancelled = true;
    return CC_NEWLINE;
}

static unsigned char suspend(EditLine *line, int key) {
    (void)key;
    edit.el_set(line, EL_PREP_TERM, 0);
    raise(SIGTSTP);
    edit.el_set(line, EL_PREP_TERM, 1);
    return CC_REDISPLAY;
}

// While a line is edited, Ctrl-C and Ctrl-Z are keys. libedit could handle them as signals only if
// those reached the thread that reads.
static void bind_keys(EditLine *line) {
    edit.el_set(line, EL_EDITOR, "emacs");
    edit.el_set(line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    edit.el_set(line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    edit.el_set(line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    edit.el_source(line, NULL);
    edit.el_set(line, EL_SETTY, "-d", "-isig", NULL);
    edit.el_wset(line, EL_ADDFN, L"cancel-line", L"Drop what has been typed", cancel_line);
    edit.el_set(line, EL_BIND, "^C", "cancel-line", NULL);
    edit.el_wset(line, EL_ADDFN, L"suspend", L"Return to the shell", suspend);
    edit.el_set(line, EL_BIND, "^Z", "suspend", NULL);
}

static void open_history(Arena *arena, Editor *editor) {
    HistEvent event;
    editor->history = edit.history_init();
    edit.history(editor->history, &event, H_SETSIZE, HISTORY_LINES);
    edit.history(editor->history, &event, H_SETUNIQUE, 1);
    edit.el_set(editor->line, EL_HIST, edit.history, editor->history);
    const char *home = getenv("HOME");
    if (home && *home) {
        editor->history_path = format_string(arena, "%s/.elam_history", home);
        edit.history(editor->history, &event, H_LOAD, editor->history_path);
    }
}

// Programs are UTF-8, and libedit drops whatever is not text in the locale.
static void use_utf8(void) {
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0) {
        setlocale(LC_CTYPE, "C.UTF-8");
    }
}

Editor *editor_open(Arena *arena) {
    use_utf8();
    EditLine *line = load_library() ? edit.el_init("elam", stdin, stdout, stderr) : NULL;
    if (!line) {
        return NULL;
    }
    Editor *editor = NEW(arena, Editor);
    editor->line = line;
    edit.el_set(line, EL_CLIENTDATA, editor);
    edit.el_set(line, EL_PROMPT, current_prompt);
    bind_keys(line);
    open_history(arena, editor);
    return editor;
}

void editor_close(Editor *editor) {
    edit.el_end(editor->line);
    edit.history_end(editor->history);
}

// Saved at once, so that it survives however the session ends.
static void remember(Editor *editor, const char *line) {
    HistEvent event;
    edit.history(editor->history, &event, H_ENTER, line);
    if (editor->history_path) {
        edit.history(editor->history, &event, H_SAVE, editor->history_path);
    }
}

LineStatus editor_read(Editor *editor, const char *prompt, Text *line) {
    editor->prompt = prompt;
    editor->cancelled = false;
    edit.el_resize(editor->line);
    edit.el_set(editor->line, EL_PREP_TERM, 1); // or keys sent just after the prompt are not edited
    int count = 0;
    const char *text = edit.el_gets(editor->line, &count);
    if (editor->cancelled) {
        return LINE_CANCELLED;
    }
    if (!text) {
        return LINE_END;
    }
    if (text[strspn(text, " \t\n")] != '\0') {
        remember(editor, text);
    }
    text_add(line, text);
    return LINE_READ;
}
