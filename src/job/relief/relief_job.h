/* The relief job: pictures or a model become heights, and the heights a milling program. */
#pragma once

#include "job/relief/relief_heights.h"
#include "plan/carve/carve.h"

extern const JobKind relief_job;

/* A plan with the heights and no path: enough to write "stl", "png" and "csv". */
bool relief_plan_heights(const JobRequest *request, JobPlan *plan, Error *error);

/* Of a plan made by either. */
const Relief *relief_of_plan(const JobPlan *plan);

/* Refuses step-overs that the cutter cannot make. */
bool relief_carve_options(const Settings *settings, const HeightMap *map, CarveOptions *options,
                          Error *error);
