/* Times a whole job, for the benchmarks. They end the program if the job is refused. */
#pragma once

#include "job/job.h"

typedef struct {
    double wall_s, processor_s;
} JobTime;

/* The quickest of `runs` of work(context). */
JobTime time_quickest(void (*work)(void *context), void *context, int runs);

/* From the photo as a JPEG file in memory to its verified G-code. `plan` gets the last run's. */
JobTime time_job(const char *kind, const Settings *settings, const Image *photo, int runs,
                 JobPlan *plan);

void insist_on(bool done, const Error *error);
