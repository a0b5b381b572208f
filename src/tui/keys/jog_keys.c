/* A second quick key is either a double tap or the start of repeats, so it waits for a third: if
 * none comes it was a step. A held key only renews a short lease on the motion, and so however many
 * arrive late, none adds travel. */
#include "tui/keys/jog_keys.h"

#include "station/protocol/command.h"

#include <math.h>

/* Neither a finger nor a keyboard's repeat is as quick as this. */
static const double BURST_S = 0.008;
static const double RELEASE_S = (JOG_LEASE_MS - 20) / 1000.0;

JogVerdict jog_keys_release(JogKeys *keys)
{
    bool held = keys->state == JOG_KEY_HELD;
    keys->state = JOG_KEY_UP;
    return held ? JOG_CANCEL : JOG_NOTHING;
}

JogVerdict jog_keys_press(JogKeys *keys, int key, double at_s)
{
    double gap_s = keys->key ? at_s - keys->at_s : INFINITY;
    bool same = key == keys->key;
    bool after_burst = keys->in_burst && gap_s < keys->repeat_s;
    keys->key = key;
    keys->at_s = at_s;
    keys->in_burst = false;
    if (keys->state == JOG_KEY_HELD)
        return same ? JOG_HOLD : jog_keys_release(keys);
    if (gap_s < BURST_S || after_burst) {
        keys->in_burst = gap_s < BURST_S;
        keys->state = JOG_KEY_UP;
        return JOG_DROPPED;
    }
    if (!same || gap_s >= keys->repeat_s) {
        keys->state = JOG_KEY_UP;
        return JOG_STEP;
    }
    keys->state = keys->state == JOG_KEY_UP ? JOG_KEY_MAYBE_HELD : JOG_KEY_HELD;
    return keys->state == JOG_KEY_HELD ? JOG_HOLD : JOG_NOTHING;
}

double jog_keys_deadline_s(const JogKeys *keys)
{
    if (keys->state == JOG_KEY_UP)
        return INFINITY;
    return keys->at_s + (keys->state == JOG_KEY_HELD ? RELEASE_S : keys->repeat_s);
}

JogVerdict jog_keys_expire(JogKeys *keys, double now_s)
{
    if (now_s < jog_keys_deadline_s(keys))
        return JOG_NOTHING;
    return jog_keys_release(keys) == JOG_CANCEL ? JOG_CANCEL : JOG_STEP;
}
