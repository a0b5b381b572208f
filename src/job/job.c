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

bool job_plan(const JobKind *kind, const JobRequest *request, JobPlan *plan, Error *error)
{
    plan->verified = kind->plan(request, plan, error);
    return plan->verified;
}

bool job_write(const JobKind *kind, const JobRequest *request, const JobPlan *plan,
               const char *format, Bytes *file, Error *error)
{
    if (!plan->verified)
        return FAIL(error, PLANNER_FAULT, "the plan has not passed its check");
    return kind->write(request, plan, format, file, error);
}

void job_plan_free(JobPlan *plan)
{
    table_free(&plan->table);
    polylines_free(&plan->skipped);
    toolpath_free(&plan->path);
    text_free(&plan->summary);
    image_free(&plan->preview);
    if (plan->free_detail)
        plan->free_detail(plan->detail);
    *plan = (JobPlan){0};
}
