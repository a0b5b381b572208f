/* The terminal: raw keys in, ncurses' frames out, and never a wait for either. */
#pragma once

#include "settings/settings.h"
#include "tui/draw/rect.h"
#include "tui/keys/round_trip.h"

#include <poll.h>
#include <sys/types.h>

typedef struct Terminal Terminal;

enum { TERMINAL_POLLS = 3 };

Terminal *terminal_open(const Settings *settings, Error *error);
void terminal_close(Terminal *terminal);

/* Async-signal-safe, and harmless when no terminal is open. */
void terminal_restore(void);

void terminal_prepare_poll(const Terminal *terminal, struct pollfd polls[TERMINAL_POLLS]);
/* How many bytes were typed, or -1 once the terminal is lost. */
ssize_t terminal_read(const struct pollfd polls[TERMINAL_POLLS], unsigned char *bytes, size_t size);
/* Takes up a new size. True if there was one. */
bool terminal_follow_resize(Terminal *terminal);

/* Sends what it can of the last frame. True when all of it has gone, and another may be drawn. */
bool terminal_flush(Terminal *terminal);
/* Blanks the next frame and gives its area; with `repaint`, every cell of it will be sent. */
Rect terminal_begin_frame(bool repaint);
/* Returns its size in bytes. */
size_t terminal_end_frame(Terminal *terminal);

/* Both go out behind what has been drawn. */
void terminal_ring(Terminal *terminal);
void terminal_ask_cursor(Terminal *terminal, CursorPlace place);
