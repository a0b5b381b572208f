/* Runs the search for a layout of drawn parts, and shows it to the request's watcher. */
#pragma once

#include "job/job.h"
#include "plan/cut/drawn_layout.h"

/* Fills in the layout's places, and finds out which of the parts that it lacks fit nowhere. */
bool drawn_search(const JobRequest *request, const Patches *sheet, DrawnLayout *layout,
                  Error *error);
