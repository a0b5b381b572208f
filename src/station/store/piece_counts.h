/* The pieces that a job asks for, and those that it has had. */
#pragma once

#include "base/text.h"
#include "station/protocol/snapshot.h"

enum { MOST_JOB_PARTS = 16 };

typedef struct {
    char name[STATION_NAME_SIZE];
    int wanted; /* 0 for a part that only happened to be on the table */
    int good, rejected;
} PartCount;

typedef struct {
    int good, rejected; /* of all parts, with the pieces that have no name */
    int part_count;
    PartCount parts[MOST_JOB_PARTS];
} PieceCounts;

/* Ignores the case of ASCII letters, as the library does. With `add`, makes a place for a new name.
 * Null when there is none. */
PartCount *piece_counts_find(PieceCounts *counts, const char *name, bool add);
/* `name` may be empty. */
void piece_counts_add(PieceCounts *counts, const char *name, bool good);
/* Keeps what is wanted. */
void piece_counts_restart(PieceCounts *counts);

int piece_counts_wanted(const PieceCounts *counts);
/* Spare pieces of one part do not make up for another. */
int piece_counts_remaining(const PieceCounts *counts);
/* "pocket: 12 of 500, 1 rejected; flap: 3" */
void piece_counts_describe(const PieceCounts *counts, Text *text);
