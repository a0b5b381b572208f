/* The screen's own state, and the parts that only the screen itself calls. */
#pragma once

#include "settings/settings.h"
#include "tui/dialog.h"
#include "tui/keys/jog_keys.h"

enum { PANELS = 4, MOST_VIEWS = 32 };

/* In Tab's order. */
extern const View *const panels[PANELS];

typedef enum { DIALOG_NONE, DIALOG_QUESTION, DIALOG_FORM } DialogKind;

typedef struct {
    DialogKind kind;
    Question question;
    Form form; /* a question keeps its text here too */
    int chosen;
    char last_line[STATION_PATH_SIZE]; /* of a docked form; Up brings it back */
    char complaint[2 * STATION_TEXT_SIZE];
    bool submitted; /* the form is closed, but comes back if the station refuses it */
} Dialog;

typedef struct {
    char text[2 * STATION_TEXT_SIZE]; /* empty for none */
    bool refusal;
    double fades_s;
} Banner;

typedef struct {
    JogKeys keys;
    int step, speed; /* indexes */
} Jogger;

/* How commands leave. */
typedef void CommandSink(void *context, const StationCommand *command);

struct Screen {
    const Snapshot *snapshot;
    const Settings *settings;
    CommandSink *sink;
    void *sink_context;
    double now_s;
    double key_at_s; /* when the key being handled arrived */

    Canvas *canvas;
    void *states[MOST_VIEWS]; /* in all_views' order */
    int focus;                /* in panels */
    bool wide;                /* the focused panel has the whole screen */
    const View *shown;        /* over the panels, or NULL */
    const View *under_help;
    Dialog dialog;
    Banner banner;
    Jogger jogger;

    int64_t notice_serial;
    char procedure[STATION_NAME_SIZE];
    bool repaint;
    bool quitting;
};

/* screen.c. The snapshot and the settings are borrowed. */
Screen *screen_create(const Snapshot *snapshot, const Settings *settings, CommandSink *sink,
                      void *sink_context);
void screen_free(Screen *screen);
const View *view_with_key(int key); /* or NULL */
const View *screen_active_view(const Screen *screen);
/* Call after the snapshot has changed; `caught_up` when it answers every command sent. */
void screen_follow(Screen *screen, bool caught_up);
/* Call at screen_deadline_s, which may be infinite. True if there is something new to draw. */
bool screen_tick(Screen *screen, double now_s);
double screen_deadline_s(const Screen *screen);

/* actions.c */
enum { ACTION_TABLES = 5 };
extern const Action safety_actions[], common_actions[], navigation_actions[], jog_actions[];
/* The tables that apply to a view, in order of precedence; any may be NULL. */
void action_tables(const Screen *screen, const View *view, const Action *tables[ACTION_TABLES]);
const char *action_blocked(const Screen *screen, const Action *action);
/* The action that the key would run now, or else the first that would explain why not, or NULL. */
const Action *action_for_key(const Screen *screen, int key);
/* Stop and hold, which wait for nothing. */
bool screen_key_is_urgent(const Screen *screen, Press press);
void screen_press(Screen *screen, Press press);

/* jogger.c */
void jogger_release(Screen *screen);
void jogger_tick(Screen *screen);

/* dialog.c */
bool dialog_takes_text(const Dialog *dialog);
void dialog_press(Screen *screen, Press press);
void dialog_draw(const Screen *screen, Rect area);

/* layout.c, top_line.c, key_bar.c */
enum { KEY_BAR_ROWS = 2 };
void screen_draw(Screen *screen, Rect area);
void top_line_draw(const Screen *screen, Rect line);
void key_bar_draw(const Screen *screen, Rect area);
/* Writes a key and its label, if both fit in `line`. */
void key_bar_item(Rect *line, const char *key_name, const char *label);
