/* The screen's own state, and the parts that only the screen itself calls. */
#pragma once

#include "base/errand.h"
#include "base/random.h"
#include "settings/settings.h"
#include "tui/dialog.h"
#include "tui/keys/confirmation.h"
#include "tui/keys/jog_keys.h"
#include "tui/production/scanner.h"
#include "tui/production/shop_actions.h"

enum { PANELS = 4, MOST_VIEWS = 32, MOST_WAITING_KEYS = 2048 };
/* Any smaller, and only the top line and the stop are shown. */
enum { LEAST_COLUMNS = 40, LEAST_ROWS = 10 };

/* In Tab's order. */
extern const View *const panels[PANELS];

typedef struct {
    bool open;
    Form form;
    int chosen;
    char last_line[STATION_PATH_SIZE]; /* of a docked form; Up brings it back */
    char complaint[2 * STATION_TEXT_SIZE];
    bool submitted;     /* the form is closed, but comes back if the station refuses it */
    Errand *completion; /* of a file's name, while the disk is being asked */
    double completion_ends_s;
} Dialog;

/* The open question. It lies over a form, which is there again afterwards. */
typedef struct {
    bool open;
    Question question;
    char text[5 * STATION_TEXT_SIZE];
    Confirmation confirmation;
    int yes_key;
    bool drawn_whole;
    double ends_s;
} Asking;

typedef struct {
    Keyboard keyboard;
    RoundTrip trip;
    Scanner scanner;
    Press waiting[MOST_WAITING_KEYS];
    size_t waiting_count;
} Typing;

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
    bool remote;     /* over SSH */
    bool stays_open; /* the machine's own console */
    Random random;
    bool caught_up; /* the snapshot answers every command, the last of which left at sent_s */
    double sent_s;
    double now_s;
    double key_at_s; /* when the key being handled arrived */

    Canvas *canvas;
    void *states[MOST_VIEWS]; /* in all_views' order */
    int focus;                /* in panels */
    bool wide;                /* the focused panel has the whole screen */
    const View *shown;        /* over the panels, or NULL */
    const View *under_help;
    Dialog dialog;
    Asking asking;
    bool confirmed;               /* a yes is being obeyed */
    bool asks_start_when_planned; /* the rejects are being left out */
    Typing typing;
    Banner banner;
    Jogger jogger;

    int64_t notice_serial;
    char procedure[STATION_NAME_SIZE];
    int64_t calls; /* of work.calls, those that have been rung for */
    int asker;     /* likewise */
    bool bell;     /* to be rung */
    bool tick_due;
    bool repaint;
    bool quitting;
};

/* screen.c. The snapshot and the settings are borrowed. */
Screen *screen_create(const Snapshot *snapshot, const Settings *settings, CommandSink *sink,
                      void *sink_context);
void screen_free(Screen *screen);
const View *view_with_key(int key);              /* or NULL */
const View *view_of_procedure(const char *name); /* or NULL */
const View *screen_active_view(const Screen *screen);
/* Call after the snapshot has changed; `caught_up` when it answers every command sent. */
void screen_follow(Screen *screen, bool caught_up);
/* Call at screen_deadline_s, which may be infinite. True if there is something new to draw. */
bool screen_tick(Screen *screen, double now_s);
double screen_deadline_s(const Screen *screen);

/* actions.c */
enum { ACTION_TABLES = 6 };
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

/* typing.c. The first two return whether a key was acted on. */
bool screen_take_bytes(Screen *screen, const unsigned char *bytes, size_t count, double now_s);
bool typing_handle_waiting(Screen *screen);
double typing_deadline_s(const Screen *screen);

/* motion_gate.c */
bool command_needs_question(const Screen *screen, const StationCommand *command);
/* For the jog keys alone. */
void screen_send_unasked(Screen *screen, const StationCommand *command);

/* question.c. Call screen_output_sent whenever the terminal has taken all that was drawn, and at
 * screen_query_due_s. If it returns true, ask the terminal for the cursor's place at `query`. */
bool screen_output_sent(Screen *screen, double now_s, CursorPlace *query);
double screen_query_due_s(const Screen *screen);
void question_press(Screen *screen, Press press);
void question_follow(Screen *screen);
bool question_tick(Screen *screen);
void question_draw(Screen *screen, Rect area);

/* dialog.c */
bool screen_takes_text(const Screen *screen);
void dialog_press(Screen *screen, Press press);
bool dialog_tick(Screen *screen);
double dialog_deadline_s(const Screen *screen);
void dialog_draw(const Screen *screen, Rect area);

/* view_titles.c. A list of views ends in NULL. */
void view_titles_list(const View *views[MOST_VIEWS]);
int view_titles_rows(const View *const *views, int width);
void view_titles_draw(const View *const *views, const View *shown, Rect rows);

/* layout.c, top_line.c, key_bar.c */
enum { KEY_BAR_ROWS = 2 };
void screen_draw(Screen *screen, Rect area);
void top_line_draw(const Screen *screen, Rect line);
void key_bar_draw(const Screen *screen, Rect area);
/* Writes a key and its label, if both fit in `line`. */
void key_bar_item(Rect *line, const char *key_name, const char *label);
