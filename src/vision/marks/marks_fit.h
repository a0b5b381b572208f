/* Fits the seen places of the marks as a polynomial of the commanded ones, with backlash, and
 * splits that into the camera's part and the machine's. For survey.c, which judges the result. */
#pragma once

#include "vision/marks/survey.h"

/* The unknowns of the fit: the polynomial and the backlash, for each axis. */
enum { MARKS_FIT_TERMS = 2 * MAP_TERMS + 2 };

/* Fills the survey's measurements, but not its verdict. `used` receives, for each sighting, whether
 * the fit kept it. The scatter is NAN when there is no fit. */
void marks_fit(const Settings *settings, const MarkPattern *pattern, const MarkSightings *sightings,
               const MachineMap *inked_with, Survey *survey, bool *used);
