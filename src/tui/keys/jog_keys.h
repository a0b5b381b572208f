/* Tells a press from a held key from a burst, by the times at which jog keys arrive, because a
 * terminal reports no releases. */
#pragma once

#include <stdbool.h>

typedef enum {
    JOG_NOTHING,
    JOG_STEP,   /* one step in the direction of JogKeys.key */
    JOG_HOLD,   /* start moving, or keep moving, that way */
    JOG_CANCEL, /* the key was let go */
    JOG_DROPPED /* it came in a burst */
} JogVerdict;

typedef enum { JOG_KEY_UP, JOG_KEY_MAYBE_HELD, JOG_KEY_HELD } JogKeyState;

/* Starts zeroed, but for repeat_s. */
typedef struct {
    double repeat_s; /* keys closer than this may be the keyboard's own repeats */
    JogKeyState state;
    int key;
    double at_s;
    bool in_burst;
} JogKeys;

JogVerdict jog_keys_press(JogKeys *keys, int key, double at_s);

/* Silence decides too: call jog_keys_expire at the deadline, which may be infinite. */
double jog_keys_deadline_s(const JogKeys *keys);
JogVerdict jog_keys_expire(JogKeys *keys, double now_s);

/* Ends a hold at once, and forgets a step not yet decided. */
JogVerdict jog_keys_release(JogKeys *keys);
