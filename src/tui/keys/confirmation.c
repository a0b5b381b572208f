/* See confirmation.h. */
#include "tui/keys/confirmation.h"

#include <math.h>

/* Nobody sees a question and answers it sooner. */
static const double LOOK_S = 0.3;
/* A scanner can be set to pause up to 0.99 s between letters, and a held key repeats within 1 s. */
static const double SLOWEST_TYPING_S = 1.1;
/* The silence after a yes: long enough for the rest of a word, too short to be a wait. */
static const double ALONE_S = 0.2;
/* A yes that may be older than this no longer tells where its person's hands are. */
static const double LATEST_S = 3;
/* Queries go this often meanwhile, so that the age of a yes is known this closely. */
static const double QUERY_EVERY_S = 1;

Confirmation confirmation_begin(void)
{
    return (Confirmation){.drawn_s = INFINITY, .seen_s = INFINITY, .stray_s = -INFINITY};
}

void confirmation_drawn(Confirmation *confirmation, double now_s)
{
    confirmation->drawn_s = fmin(confirmation->drawn_s, now_s);
}

/* Scanners mostly type capitals, so a capital must be too slow for any scanner. */
static double ready_s(const Confirmation *confirmation, bool capital)
{
    double last_key_s = fmax(confirmation->stray_s, capital ? confirmation->drawn_s : -INFINITY);
    return fmax(confirmation->seen_s + LOOK_S, last_key_s + SLOWEST_TYPING_S);
}

static void reject(Confirmation *confirmation, AnswerState why, double at_s)
{
    confirmation->state = confirmation->state == ANSWER_SETTLING ? ANSWER_NOT_ALONE : why;
    confirmation->stray_s = at_s;
}

void confirmation_take_yes(Confirmation *confirmation, Press press, double now_s)
{
    bool capital = press.key >= 'A' && press.key <= 'Z';
    if (confirmation->state == ANSWER_SETTLING ||
        press.typed_after_s < ready_s(confirmation, capital)) {
        reject(confirmation, ANSWER_TOO_SOON, press.at_s);
    } else if (now_s - press.typed_after_s > LATEST_S) {
        reject(confirmation, ANSWER_TOO_LATE, press.at_s);
    } else {
        /* After a capital or a quick yes the silence is longer, for the next letter of a slow
         * scanner. */
        confirmation->state = ANSWER_SETTLING;
        confirmation->settled_s =
            capital ? press.at_s + SLOWEST_TYPING_S
                    : fmax(press.at_s + ALONE_S, confirmation->drawn_s + SLOWEST_TYPING_S);
    }
}

void confirmation_take_other(Confirmation *confirmation, Press press)
{
    reject(confirmation, ANSWER_ANOTHER_KEY, press.at_s);
}

void confirmation_follow(Confirmation *confirmation, const RoundTrip *trip, double now_s)
{
    double proven_s = round_trip_proven_s(trip, now_s);
    if (proven_s >= confirmation->drawn_s)
        confirmation->seen_s = fmin(confirmation->seen_s, now_s);
    if (confirmation->state != ANSWER_SETTLING)
        return;
    if (now_s >= confirmation->settled_s + LATEST_S)
        confirmation->state = ANSWER_TOO_LATE;
    else if (proven_s >= confirmation->settled_s)
        confirmation->state = ANSWER_YES;
}

double confirmation_query_due_s(const Confirmation *confirmation, const RoundTrip *trip)
{
    if (confirmation->state == ANSWER_SETTLING)
        return confirmation->settled_s +
               (trip->last_sent_s < confirmation->settled_s ? 0 : LATEST_S);
    if (trip->last_sent_s < confirmation->drawn_s)
        return confirmation->drawn_s;
    const double proofs_s[] = {ready_s(confirmation, false), ready_s(confirmation, true)};
    double due_s = trip->last_sent_s + QUERY_EVERY_S;
    for (size_t i = 0; i < sizeof proofs_s / sizeof *proofs_s; i++)
        if (proofs_s[i] > trip->last_sent_s)
            due_s = fmin(due_s, proofs_s[i]);
    return due_s;
}
