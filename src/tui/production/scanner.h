/* Tells a barcode scanner's code from keys. A scanner types far faster than a person and ends with
 * Enter. So while any job has a code, each letter is held for a moment to see whether more follow.
 * A stop or a hold is held only as a letter of a job's own code, and acts unless that code ends. */
#pragma once

#include "station/protocol/snapshot.h"
#include "tui/keys/keyboard.h"

enum { SCANNER_MOST_KEYS = STATION_NAME_SIZE };

/* Starts zeroed. */
typedef struct {
    Press held[SCANNER_MOST_KEYS];
    size_t count;
    size_t spent; /* the first ones, which a stop has obeyed or made void */
    bool owes_halt;
} Scanner;

typedef struct {
    Press keys[SCANNER_MOST_KEYS + 1]; /* to be obeyed now, in order */
    size_t count;
    char code[STATION_NAME_SIZE]; /* then this, unless it is empty */
} ScanResult;

typedef struct {
    bool passes; /* a form or a question has the keys, or this one jogs: hold nothing new */
    bool halts;  /* it is a stop or a hold */
} KeyMeaning;

void scanner_take(Scanner *scanner, const Snapshot *snapshot, Press press, KeyMeaning meaning,
                  ScanResult *result);
/* Call at the deadline, which is infinite while nothing is held. */
void scanner_expire(Scanner *scanner, double now_s, ScanResult *result);
double scanner_deadline_s(const Scanner *scanner);
