/* What the machine's own console shows while there is no station to show. */
#include "tui/tui.h"

#include "base/clock.h"
#include "tui/draw/draw.h"
#include "tui/terminal.h"
#include "tui/words.h"

#include <math.h>

static const double TRY_EVERY_S = 1;

static void draw_fault(const Error *error, Rect area)
{
    FaultText fault = {0};
    string_copy(fault.cause, sizeof fault.cause, error->cause);
    string_copy(fault.remedy, sizeof fault.remedy, error->remedy);
    draw_row(&area, STYLE_BADGE_FAULT, " panto cannot start ");
    rect_take_top(&area, 1);
    draw_paragraph(&area, STYLE_STRONG, "%s", words_fault(&fault).text);
    rect_take_top(&area, 1);
    draw_paragraph(&area, STYLE_PLAIN,
                   "panto starts by itself as soon as this is corrected. To log in and correct "
                   "it, press Ctrl-Alt-F2, or use SSH.\n\n"
                   "No key here can stop the machine. If it moves, press its emergency stop.");
}

/* Keys are thrown away, so that none is obeyed later. False once the terminal is lost. */
static bool pass_time(Terminal *terminal, double seconds)
{
    double end_s = clock_now_s(NULL) + seconds;
    while (clock_now_s(NULL) < end_s) {
        struct pollfd polls[TERMINAL_POLLS];
        unsigned char keys[256];
        terminal_flush(terminal);
        terminal_prepare_poll(terminal, polls);
        poll(polls, TERMINAL_POLLS, (int)ceil(1000 * fmax(end_s - clock_now_s(NULL), 0)));
        terminal_follow_resize(terminal);
        if (terminal_read(polls, keys, sizeof keys) < 0)
            return false;
    }
    return true;
}

bool tui_show_fault(const Settings *settings, bool (*try_again)(void *context, Error *error),
                    void *context, Error *error)
{
    Terminal *terminal = terminal_open(settings, error);
    if (!terminal)
        return false;
    bool shown = true;
    do {
        if (terminal_flush(terminal)) {
            draw_fault(error, rect_inset(terminal_begin_frame(false), 2, 1));
            terminal_end_frame(terminal);
        }
        shown = pass_time(terminal, TRY_EVERY_S);
    } while (shown && !try_again(context, error));
    terminal_close(terminal);
    return shown;
}
