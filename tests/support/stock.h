/* Carves a relief's written program, as read back from its text, out of a simulated block, and
 * compares what is left with the heights. It stamps the cutter's true shape in small steps, on
 * columns that fall between the planner's nodes. */
#pragma once

#include "job/relief/relief_job.h"

typedef struct {
    double gouge_mm;        /* the deepest cut below the heights */
    double rapid_cut_mm;    /* the most that a rapid move took off */
    double deepest_bite_mm; /* the most that the cutter's tip went under the block as it then was */
    double deepest_plunge_mm; /* the same, in moves straight down */
    double thinnest_skin_mm;  /* the least left on the heights, where the block was cut */
    /* How far the block stands off what a perfect cutter leaves on lines a step-over apart,
     * wherever those lines fall; after roughing alone, what it leaves of the allowance. */
    double left_mm;
    size_t lines;
} StockFindings;

/* `format` is "nc" or "rml". The perfect cutter is `wider_mm` larger in radius than the real one.
 */
bool stock_try(const Settings *settings, const Bytes *picture, const char *format, double wider_mm,
               StockFindings *findings, Error *error);
