/* See round_trip.h. */
#include "tui/keys/round_trip.h"

#include <math.h>

/* xterm sends Shift-F3 and its like as a place in row 1. */
enum { FIRST_ROW = 2 };

CursorPlace round_trip_ask(RoundTrip *trip, double now_s)
{
    int index = trip->next;
    trip->next = (index + 1) % QUERY_PLACES;
    trip->sent_s[index] = trip->last_sent_s = now_s;
    trip->asked = true;
    return (CursorPlace){FIRST_ROW + index / QUERY_COLUMNS, 1 + index % QUERY_COLUMNS};
}

void round_trip_take_answer(RoundTrip *trip, CursorPlace place)
{
    int index = (place.row - FIRST_ROW) * QUERY_COLUMNS + place.column - 1;
    if (place.column < 1 || place.column > QUERY_COLUMNS || index < 0 || index >= QUERY_PLACES)
        return;
    trip->answers = true;
    trip->proven_s = fmax(trip->proven_s, trip->sent_s[index]);
}

double round_trip_proven_s(const RoundTrip *trip, double now_s)
{
    return trip->answers ? trip->proven_s : now_s;
}
