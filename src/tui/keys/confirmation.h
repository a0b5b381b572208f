/* Whether a yes is a person's answer to the question on the screen. It is if it was typed after the
 * question had been in view for a moment, it arrived promptly, and no other key came close before
 * or after it. Bursts, scanners, held keys and a stalled link each fail one of these. */
#pragma once

#include "tui/keys/keyboard.h"

typedef enum {
    ANSWER_AWAITED,
    ANSWER_TOO_SOON,  /* the yes was typed before the question could be read */
    ANSWER_TOO_LATE,  /* the link held it up */
    ANSWER_NOT_ALONE, /* another key followed it */
    ANSWER_ANOTHER_KEY,
    ANSWER_SETTLING, /* a good yes, if no key follows */
    ANSWER_YES
} AnswerState;

typedef struct {
    AnswerState state;
    double drawn_s;   /* when the question left for the terminal; infinite until then */
    double seen_s;    /* when it was known to be in view; likewise */
    double stray_s;   /* when the last key came that was no answer */
    double settled_s; /* of ANSWER_SETTLING: the keyboard must be silent until then */
} Confirmation;

Confirmation confirmation_begin(void);
void confirmation_drawn(Confirmation *confirmation, double now_s);

/* Give it every key, in order. */
void confirmation_take_yes(Confirmation *confirmation, Press press, double now_s);
void confirmation_take_other(Confirmation *confirmation, Press press);
/* Call when every key that has arrived has been given. */
void confirmation_follow(Confirmation *confirmation, const RoundTrip *trip, double now_s);

/* When the next query should go, which is also when to call confirmation_follow. May be infinite.
 */
double confirmation_query_due_s(const Confirmation *confirmation, const RoundTrip *trip);
