/* Tells when a key was typed, which its arrival over a link does not. The screen puts the cursor at
 * a place and asks the terminal where it is. The terminal answers once it has shown all that was
 * sent before, and its answer travels in line with the keys. So a key that arrives behind an answer
 * was typed after that query was sent, and every key typed earlier has arrived. */
#pragma once

#include <stdbool.h>

/* From 1, as the terminal counts. */
typedef struct {
    int row, column;
} CursorPlace;

/* Each query has its own place, so that a lost answer is not mistaken for another's. */
enum { QUERY_COLUMNS = 32, QUERY_PLACES = 8 * QUERY_COLUMNS };

/* Starts zeroed. */
typedef struct {
    double sent_s[QUERY_PLACES];
    int next;
    bool asked, answers; /* ever */
    double last_sent_s, proven_s;
} RoundTrip;

/* Where to put the cursor for a query that is sent now. */
CursorPlace round_trip_ask(RoundTrip *trip, double now_s);
void round_trip_take_answer(RoundTrip *trip, CursorPlace place);

/* Up to this time the terminal has shown everything, and all its keys are in. One that has never
 * answered is taken to be instant. */
double round_trip_proven_s(const RoundTrip *trip, double now_s);
