/* From the terminal's bytes to screen_press. Stop and hold go at once. Other keys typed ahead wait
 * their turn, so that each is judged by the snapshot that follows the commands before it. */
#include "tui/screen_private.h"

#include <math.h>
#include <string.h>

static const double ANSWER_WAIT_S = 0.5;
/* A key kept waiting this long was typed at a screen that is no longer there. */
static const double OLDEST_KEY_S = 3;

static bool must_wait(const Screen *screen, Press press)
{
    if (screen->asking.open)
        return false;
    const Action *action = action_for_key(screen, press.key);
    bool jogs = action && action->flags & ACTION_JOGS && !screen->dialog.open;
    return screen->dialog.completion ||
           (!jogs && !screen->caught_up && screen->now_s < screen->sent_s + ANSWER_WAIT_S);
}

bool typing_handle_waiting(Screen *screen)
{
    Typing *typing = &screen->typing;
    size_t handled = 0;
    while (handled < typing->waiting_count && !screen->quitting &&
           !must_wait(screen, typing->waiting[handled])) {
        Press press = typing->waiting[handled++];
        if (screen->asking.open || screen->now_s - press.at_s < OLDEST_KEY_S)
            screen_press(screen, press);
    }
    typing->waiting_count -= handled;
    memmove(typing->waiting, typing->waiting + handled, typing->waiting_count * sizeof(Press));
    return handled > 0;
}

static bool take_typed(Screen *screen, Press press)
{
    Typing *typing = &screen->typing;
    if (screen_key_is_urgent(screen, press)) {
        typing->waiting_count = 0; /* nothing typed before a stop may act after it */
        screen_press(screen, press);
        return true;
    }
    if (typing->waiting_count < MOST_WAITING_KEYS)
        typing->waiting[typing->waiting_count++] = press;
    return typing_handle_waiting(screen);
}

static bool take_scanned(Screen *screen, const ScanResult *scan)
{
    bool pressed = scan->code[0];
    for (size_t i = 0; i < scan->count; i++)
        pressed |= take_typed(screen, scan->keys[i]);
    if (scan->code[0])
        shop_choose_job(screen, scan->code);
    return pressed;
}

static bool take_key(Screen *screen, Press press)
{
    Typing *typing = &screen->typing;
    if (press.key == PRESS_CURSOR_PLACE)
        round_trip_take_answer(&typing->trip, typing->keyboard.place);
    if (press.key == PRESS_NONE || press.key == PRESS_CURSOR_PLACE)
        return false;
    press.typed_after_s = round_trip_proven_s(&typing->trip, press.at_s);
    const Action *action = action_for_key(screen, key_in_lower_case(press.key));
    KeyMeaning meaning = {.passes = screen->asking.open || screen->dialog.open ||
                                    typing->waiting_count > 0 ||
                                    (action && action->flags & ACTION_JOGS),
                          .halts = screen_key_is_urgent(screen, press)};
    ScanResult scan;
    scanner_take(&typing->scanner, screen->snapshot, press, meaning, &scan);
    return take_scanned(screen, &scan);
}

bool screen_take_bytes(Screen *screen, const unsigned char *bytes, size_t count, double now_s)
{
    Keyboard *keyboard = &screen->typing.keyboard;
    bool pressed = false;
    screen->now_s = now_s;
    for (size_t i = 0; i < count; i++) {
        if (keyboard_ends_escape(keyboard, bytes[i]))
            pressed |= take_key(screen, (Press){.key = PRESS_ESCAPE, .at_s = now_s});
        pressed |= take_key(screen, keyboard_feed(keyboard, bytes[i], now_s));
    }
    ScanResult scan;
    scanner_expire(&screen->typing.scanner, now_s, &scan);
    pressed |= take_scanned(screen, &scan);
    return take_key(screen, keyboard_expire(keyboard, now_s)) || pressed;
}

double typing_deadline_s(const Screen *screen)
{
    bool waits = screen->typing.waiting_count > 0 && !screen->dialog.completion;
    return fmin(fmin(keyboard_deadline_s(&screen->typing.keyboard),
                     scanner_deadline_s(&screen->typing.scanner)),
                waits ? screen->sent_s + ANSWER_WAIT_S : INFINITY);
}
