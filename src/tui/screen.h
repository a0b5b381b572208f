/* What a view may use: the snapshot, commands, notices, its own state and the canvas. */
#pragma once

#include "station/protocol/command.h"
#include "tui/draw/canvas.h"
#include "tui/view.h"

/* While the station is busy, the screen is drawn at least this often. */
#define SPINNER_S 0.25

const Snapshot *screen_snapshot(const Screen *screen);
void *screen_state(const Screen *screen, const View *view);
Canvas *screen_canvas(const Screen *screen);

/* True also while nobody has control, since the first command takes it. */
bool screen_has_control(const Screen *screen);
bool screen_is_focused(const Screen *screen, const View *view);

/* The station's answer comes back as a notice. A command that may bring motion, ink or the beam is
 * not sent but asked about, in general words: use dialog_ask to give it better ones. */
void screen_send(Screen *screen, const StationCommand *command);
void screen_send_kind(Screen *screen, CommandKind kind);

/* A message above the key bar. The next key clears it; a refusal takes longer to fade. */
void screen_tell(Screen *screen, const char *format, ...) PRINTF_LIKE(2);
void screen_refuse(Screen *screen, const char *format, ...) PRINTF_LIKE(2);

/* NULL goes back to the panels. */
void screen_show(Screen *screen, const View *view);

/* The value of a setting in the station, as text; "" when there is no such key. */
const char *screen_setting(const Screen *screen, const char *name);

/* Takes a row off `area` for the position and one for the jog step and speed. */
void screen_draw_jog(const Screen *screen, Rect *area);
/* The second of those alone. */
void screen_draw_jog_choice(const Screen *screen, Rect *area);
