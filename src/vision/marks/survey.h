/* What one sheet of marks says of the machine, and of the correction that it was inked with. */
#pragma once

#include "vision/calibration/correction.h"
#include "vision/marks/match.h"

typedef struct {
    Correction correction; /* the one that this sheet calls for */
    Vec2 backlash_mm;      /* of each axis; 0 when the sheet does not show any */
    size_t inked, used;    /* marks in the pattern, and those that the fit kept */
    double scatter_mm;     /* root mean square distance of the blots from the fit */
    double uneven_mm;      /* the part of that which is waves or jumps, not ragged ink; or 0 */
    double doubt_mm;       /* two standard deviations of the fit, at the worst mark */

    /* The verdict on the whole chain, for a sheet inked with a correction: how far the tip lands
     * from where the camera says that it should, at the worst mark. The blots' own raggedness is
     * smoothed away, and half of the backlash and any unevenness are added. */
    bool judged;
    double miss_mm;
    Vec2 miss_at;
} Survey;

/* `sightings` are in the calibration's own millimetres, and `inked_with` is the correction that
 * their program allowed for. Refuses too few or too scattered blots, and errors that no sound
 * machine has. */
bool survey_fit(const Settings *settings, const MarkPattern *pattern,
                const MarkSightings *sightings, const Correction *inked_with, Survey *survey,
                Error *error);

/* The machine's errors in the terms that maintenance adjusts. */
typedef struct {
    Vec2 stretch;    /* the share by which each axis goes too far */
    double skew_deg; /* by which the axes exceed a right angle */
    double bow_mm;   /* the most that a straight line across the table is bent */
} MachineErrors;

MachineErrors machine_errors(const MachineMap *map);

/* Lines for a person, each ending in LF. */
void survey_describe(const Survey *survey, const Settings *settings, Text *text);
