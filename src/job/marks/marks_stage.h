/* Both halves of letting the machine measure itself: the program that inks a sheet, and the
 * measurement of its photo. */
#pragma once

#include "vision/marks/survey.h"

/* The tip may land this far off and still pass the check: a quarter of the usual gap. */
#define MARKS_TOLERANCE_MM 0.05

/* The verified G-code, and a few lines about it. It allows for the settings' correction, unless
 * that one cannot be used: a new sheet is how it is replaced. */
bool marks_program(const Settings *settings, Text *gcode, Text *summary, Error *error);

/* The pattern that a program inks when it allows for this correction. */
bool marks_pattern_with(const Settings *settings, const Correction *correction,
                        MarkPattern *pattern, Error *error);

/* Takes a sheet inked with the settings' correction, which it then judges, or with none. */
bool marks_measure(const Settings *settings, const Bytes *photo, Survey *survey, Error *error);

/* Refuses a sheet that judged nothing, or whose miss is over the tolerance. */
bool marks_check(const Survey *survey, double tolerance_mm, Error *error);

/* What the simulated camera shows: a sheet with the `ink` that the simulated controller laid, given
 * in commanded coordinates and moved by the hidden errors of [practice]. */
bool marks_sample(const Settings *settings, const Polylines *ink, uint64_t seed, Bytes *photo,
                  Error *error);
