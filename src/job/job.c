#include "job/job.h"

#include <string.h>

#define ENTRY(name) extern const JobKind name##_job;
#include "jobs.def"
#undef ENTRY

#define ENTRY(name) &name##_job,
const JobKind *const job_kinds[] = {
#include "jobs.def" /* NOLINT(readability-duplicate-include) */
    NULL};

const JobKind *job_kind_find(const char *name)
{
    for (const JobKind *const *kind = job_kinds; *kind; kind++)
        if (!strcmp((*kind)->name, name))
            return *kind;
    return NULL;
}

void job_plan_free(JobPlan *plan)
{
    patches_free(&plan->outlines);
    toolpath_free(&plan->path);
    text_free(&plan->summary);
    image_free(&plan->preview);
    if (plan->free_detail)
        plan->free_detail(plan->detail);
    *plan = (JobPlan){0};
}
