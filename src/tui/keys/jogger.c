/* The jog keys, for the Jog panel and any view that borrows them. */
#include "tui/screen_private.h"

#include "base/memory.h"
#include "tui/keys/guards.h"

static const double steps_mm[] = {0.01, 0.1, 1, 10};
static const char *const speed_names[] = {"slow", "medium", "fast"};

/* A jog key that had to wait this long for its turn no longer says what its presser wants. */
static const double STALE_S = 0.25;

static double speed_mm_s(const Screen *screen)
{
    return screen->settings->screen.jog_speeds_mm_s[screen->jogger.speed];
}

static void obey(Screen *screen, JogVerdict verdict)
{
    int key = screen->jogger.keys.key;
    double length = verdict == JOG_STEP ? steps_mm[screen->jogger.step] : 1;
    StationCommand command = {.kind = verdict == JOG_STEP ? COMMAND_JOG_STEP : COMMAND_JOG_HOLD,
                              .x = length * ((key == PRESS_RIGHT) - (key == PRESS_LEFT)),
                              .y = length * ((key == PRESS_UP) - (key == PRESS_DOWN)),
                              .z = length * ((key == 'a') - (key == 'z')),
                              .feed_mm_min = 60 * speed_mm_s(screen)};
    if (verdict == JOG_STEP || verdict == JOG_HOLD)
        screen_send_unasked(screen, &command);
    else if (verdict == JOG_CANCEL)
        screen_send_kind(screen, COMMAND_JOG_CANCEL);
    else if (verdict == JOG_DROPPED)
        screen_tell(screen, "Jog keys that arrived in a burst were ignored.");
}

void jogger_release(Screen *screen)
{
    obey(screen, jog_keys_release(&screen->jogger.keys));
}

void jogger_tick(Screen *screen)
{
    JogKeys *keys = &screen->jogger.keys;
    bool stale = screen->now_s - keys->at_s > STALE_S + keys->repeat_s;
    obey(screen, stale ? jog_keys_release(keys) : jog_keys_expire(keys, screen->now_s));
}

static void jog(Screen *screen, int key)
{
    if (screen->now_s - screen->key_at_s > STALE_S)
        obey(screen, JOG_DROPPED);
    else
        obey(screen, jog_keys_press(&screen->jogger.keys, key, screen->key_at_s));
}

static void change_step(Screen *screen, int key)
{
    int step = screen->jogger.step + (key == '-' ? -1 : 1);
    screen->jogger.step = clamp_int(step, 0, (int)COUNT_OF(steps_mm) - 1);
}

static void change_speed(Screen *screen, int key)
{
    (void)key;
    screen->jogger.speed = (screen->jogger.speed + 1) % (int)COUNT_OF(speed_names);
}

enum { JOGS = ACTION_NEEDS_CONTROL | ACTION_JOGS };

const Action jog_actions[] = {{{PRESS_LEFT, PRESS_RIGHT, PRESS_UP, PRESS_DOWN},
                               "Arrows",
                               "Jog",
                               "Move X and Y: press for one step, hold to keep moving",
                               jog,
                               guard_free_to_move,
                               JOGS},
                              {{'a', 'z'},
                               "a z",
                               "Z",
                               "Move Z up or down, in the same way",
                               jog,
                               guard_free_to_move,
                               JOGS | ACTION_HELP_ONLY},
                              {{'+', '=', '-'},
                               "+ -",
                               "Step",
                               "Longer or shorter steps, from 0.01 to 10 mm",
                               change_step,
                               guard_free_to_move,
                               ACTION_NEEDS_CONTROL},
                              {{'v'},
                               "v",
                               "Speed",
                               "Slow, medium or fast",
                               change_speed,
                               guard_free_to_move,
                               ACTION_NEEDS_CONTROL},
                              {.key_name = NULL}};

void screen_draw_jog_choice(const Screen *screen, Rect *area)
{
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_LABEL, "Step ");
    draw_span(&line, STYLE_STRONG, "%g mm  ", steps_mm[screen->jogger.step]);
    draw_span(&line, STYLE_STRONG, "%s", speed_names[screen->jogger.speed]);
    draw_span(&line, STYLE_PLAIN, " %g mm/s", speed_mm_s(screen));
}

void screen_draw_jog(const Screen *screen, Rect *area)
{
    const MachineView *machine = &screen->snapshot->machine;
    draw_row(area, STYLE_STRONG, "X %.2f  Y %.2f  Z %.2f", machine->x_mm, machine->y_mm,
             machine->z_mm);
    screen_draw_jog_choice(screen, area);
}
