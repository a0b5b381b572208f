/* When each stretch of edge was inked, and so how soon the next coat may begin. */
#pragma once

#include "geometry/toolpath.h"
#include "settings/settings.h"

typedef struct {
    Vec2 at;
    double share;   /* of the plan's inked length, up to here */
    double after_s; /* the soonest that the tip can be here, from the start */
    double inked_s; /* in an InkRecord: the time by which it had been here */
} InkVisit;

typedef ARRAY(InkVisit) InkVisits;

/* Replaces `visits` by places along all that the path inks, in running order. */
void ink_visits_of(const Toolpath *path, const Settings *settings, InkVisits *visits);

typedef struct {
    InkVisits visits;
    size_t reached;
    double began_s; /* ink of the same coat that is not in `visits` is older than this */
} InkRecord;

void ink_record_begin(InkRecord *record, const InkVisits *plan, double now_s);
void ink_record_reach(InkRecord *record, double share, double now_s);
void ink_record_free(InkRecord *record);

typedef struct {
    const InkVisits *plan;
    size_t reached; /* visits that are behind the tip already; 0 before the start */
    double pace;    /* 2 when it runs twice as fast as planned */
} NextCoat;

/* The earliest time from which the coat can go on and reach no edge within `drying_s` of the last.
 * -INFINITY when it has nothing left to ink. */
double drying_earliest_s(const InkRecord *last, NextCoat next, double drying_s);
