/* A dyeing plan as a person sees it: a few lines of text, or a drawing. */
#pragma once

#include "job/job.h"
#include "plan/dye/dye.h"

/* Adds to plan->summary. */
void dye_summary(JobPlan *plan, const DyeReport *report, bool dry_run);
/* `format` is one that drawing_write() takes. */
bool dye_drawing(const JobPlan *plan, const DyeReport *report, const char *title,
                 const char *format, Bytes *file, Error *error);
