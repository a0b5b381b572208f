/* The dyeing job. */
#pragma once

#include "job/job.h"
#include "plan/dye/dye.h"

extern const JobKind dye_job;
