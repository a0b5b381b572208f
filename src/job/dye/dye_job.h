/* The dyeing job. Its plans' `detail` is a DyeReport. */
#pragma once

#include "job/job.h"
#include "plan/dye/dye.h"

extern const JobKind dye_job;
