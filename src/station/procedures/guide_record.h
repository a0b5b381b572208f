/* How far the guide for the first start has come. It is guide.json in the state directory. Without
 * that file, only a station that has never been set up or used is in the guide. */
#pragma once

#include <limits.h>

#include "settings/settings.h"
#include "station/procedures/guide_steps.h"
#include "station/protocol/snapshot.h"

/* Starts zeroed. */
typedef struct {
    char path[PATH_MAX]; /* empty until the first guide_record_follow */
    bool stored;
    Error unusable; /* the file is of a newer panto */
    GuideStep step;
    int64_t reached_at; /* Unix seconds */
    bool tank_unknown;  /* on a new station, until the tip has been jogged there */
    bool origin_moved;  /* since the camera was last placed on the machine */
} GuideRecord;

typedef struct Station Station;
GuideRecord *station_guide(Station *station);

/* Call before each snapshot is published. */
void guide_record_follow(GuideRecord *record, const Settings *settings, Snapshot *view);

/* The tool is a felt tip that lives in water. */
bool guide_dyes(const Settings *settings);
/* The next step that this machine needs: `way` is 1, or -1 for the one before. */
GuideStep guide_step_beside(GuideStep step, int way, const Settings *settings);

/* Changes nothing if the disk does not take it. */
bool guide_record_move(GuideRecord *record, GuideStep step, Error *error);
/* Another procedure has done this step's work. The guide goes on if it stands there. */
void guide_record_done(GuideRecord *record, GuideStep step, const Settings *settings);
