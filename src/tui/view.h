/* A view is a table of operations and a table of actions. The actions give the keys, the key bar
 * and the help. A file src/tui/views/NAME_view.c that defines `const View NAME_view` is registered
 * by the build. */
#pragma once

#include "tui/draw/draw.h"
#include "tui/keys/keyboard.h"

typedef struct Screen Screen;

enum { ACTION_KEYS = 10 };

/* The keys that can open a view, in the order of the row of titles. 0 belongs to the preview. */
#define VIEW_KEYS "23456789jv"
enum { VIEW_LETTER = 'j' };

typedef enum {
    ACTION_NEEDS_CONTROL = 1, /* refused, and off the key bar, on a screen that only watches */
    ACTION_HELP_ONLY = 2,     /* never on the key bar */
    ACTION_JOGS = 4,          /* any other action first ends a held jog */
    ACTION_PINNED = 8         /* at the key bar's right end, however little room there is */
} ActionFlag;

/* Letters are given in lower case and work in either. A view's key hides the same key of every
 * view (c s d b l t h g k f w q < > ? Tab Esc and the digits) unless it is blocked; x and Space are
 * never hidden. Two actions may share a key: the first that is not blocked has it. */
typedef struct {
    int keys[ACTION_KEYS];
    const char *key_name; /* as the key bar and the help show it; NULL ends a table */
    const char *label;    /* a word or two, for the key bar */
    const char *help;     /* one line; NULL leaves it out of the help */
    void (*run)(Screen *screen, int key);
    /* Why it cannot be done now and what to do instead; NULL when it can, and "" when the key
     * has no meaning now. May itself be NULL. */
    const char *(*blocked)(const Screen *screen);
    unsigned flags;
} Action;

typedef struct {
    const char *title;
    int key;           /* of VIEW_KEYS, the one that opens it over the panels; 0 for none */
    const char *about; /* one line, for the help */
    /* The station procedure that it shows, or NULL. Every screen turns to the view when that
     * procedure opens. The view's own actions open and close the procedure. */
    const char *procedure;
    /* That procedure's actions which bring no motion, ink or beam, with spaces between them. Any
     * other is sent only once a question has been answered. */
    const char *still_steps;
    size_t state_size; /* screen_state gives this many bytes, zeroed at first */
    const Action *actions;
    /* The jog keys (arrows a z + - v) work here too while this returns true. May be NULL. */
    bool (*jogs)(const Screen *screen);

    void (*draw)(Screen *screen, Rect area); /* inside its frame, already blank */
    void (*enter)(Screen *screen);           /* may be NULL */
} View;

extern const View camera_view, preview_view, queue_view, jog_view;
extern const View leave_out_view, sheet_view, help_view, summary_view;

/* Every registered view, ended by NULL. */
extern const View *const all_views[];
