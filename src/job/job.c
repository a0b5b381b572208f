/* The one place where every job's path is verified. */
#include "job/job.h"

#include <string.h>

#include "base/parallel.h"
#include "job/marks/correct.h"
#include "job/resume.h"
#include "plan/estimate.h"
#include "plan/obstacles.h"
#include "plan/route/detour.h"
#include "plan/tool_use.h"
#include "plan/verify.h"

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

/* A tool that works on the material may stand at any height, so it passes over nothing. */
static ToolRoom room_of(const JobKind *kind, const Settings *settings)
{
    return kind->room ? kind->room(settings) : (ToolRoom){.gap_mm = NAN};
}

/* These only read the finished path, so they run side by side. */
enum { READING_ESTIMATE, READING_TABLE, READING_KIND, READINGS };

typedef struct {
    const JobKind *kind;
    const JobRequest *request;
    const JobPlan *plan;
    double estimate_s;
    bool passed[READINGS];
    Error errors[READINGS];
} PathReadings;

static void read_path(void *context, size_t index)
{
    PathReadings *readings = context;
    const JobPlan *plan = readings->plan;
    const Settings *settings = readings->request->settings;
    Error *error = &readings->errors[index];
    if (index == READING_ESTIMATE)
        readings->estimate_s = estimate_seconds(&plan->path, settings);
    else if (index == READING_TABLE)
        readings->passed[index] =
            verify_table(&plan->path, &plan->table, room_of(readings->kind, settings), error);
    else
        readings->passed[index] = readings->kind->verify(readings->request, plan, error);
}

static bool verify_and_estimate(const JobKind *kind, const JobRequest *request, JobPlan *plan,
                                Error *error)
{
    if (!verify_toolpath(&plan->path, request->settings, error))
        return false;
    PathReadings readings = {.kind = kind, .request = request, .plan = plan};
    parallel_for(READINGS, read_path, &readings);
    size_t deciding = readings.passed[READING_KIND] ? READING_TABLE : READING_KIND;
    if (readings.passed[deciding])
        plan->estimate_s = readings.estimate_s;
    else if (error)
        *error = readings.errors[deciding];
    return readings.passed[deciding];
}

/* `request` has the settings as they are on the table, and `given` as the controller knows them. */
static bool make_program(const JobKind *kind, const JobRequest *request, const Settings *given,
                         const Correction *correction, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    ToolRoom room = room_of(kind, settings);
    /* Whatever the planner did with the zones, the path is checked against those of the settings.
     */
    if (!keep_out_apply(&plan->table, settings, error))
        return false;
    /* A tool that goes down beside the work has a planner that finds its own way. */
    if (isnan(room.gap_mm))
        detour_obstacles(&plan->path, &plan->table, settings, room.radius_mm);
    if (!verify_and_estimate(kind, request, plan, error))
        return false;
    bool resumes = kind->find_sheet && request->done && request->done->count > 0;
    if (resumes && !resume_cutting(&plan->path, request->done, &plan->table, settings, room, error))
        return false;
    if (request->dry_run && kind->disarm)
        kind->disarm(request, &plan->path);
    if (resumes || request->dry_run)
        plan->estimate_s = estimate_seconds(&plan->path, settings);
    if (!correction->given)
        return !request->dry_run || verify_toolpath(&plan->path, settings, error);
    Toolpath reached;
    bool follows =
        correct_path(correction, given, &plan->path, &plan->commanded, &reached, error) &&
        verify_follows(&reached, &plan->path, error);
    toolpath_free(&reached);
    return follows;
}

static bool plan_on_table(const JobKind *kind, const JobRequest *request, const Settings *given,
                          const Correction *correction, JobPlan *plan, Error *error)
{
    if (!kind->plan(request, plan, error))
        return false;
    if (!kind->verify)
        return true;
    progress_report(request->progress, "checking the path", 0.9);
    plan->verified = make_program(kind, request, given, correction, plan, error);
    if (!plan->verified)
        return false;
    if (kind->summarise)
        kind->summarise(request, plan);
    return true;
}

bool job_plan(const JobKind *kind, const JobRequest *request, JobPlan *plan, Error *error)
{
    Correction correction;
    if (!correction_load(request->settings, &correction, error))
        return false;
    Settings *on_table = memory_copy(request->settings, 1, sizeof *on_table);
    correct_settings(&correction, on_table);
    JobRequest corrected = *request;
    corrected.settings = on_table;
    bool planned = plan_on_table(kind, &corrected, request->settings, &correction, plan, error);
    free(on_table);
    if (!planned) {
        ARRAY_FREE(&plan->path.steps);
        ARRAY_FREE(&plan->commanded.steps);
    }
    return planned;
}

static bool is_program(const char *format)
{
    return !strcmp(format, "nc") || !strcmp(format, "rml");
}

bool job_write(const JobKind *kind, const JobRequest *request, const JobPlan *plan,
               const char *format, Bytes *file, Error *error)
{
    if (is_program(format) && !plan->verified)
        return FAIL(error, PLANNER_FAULT, "the program has not passed its check");
    JobPlan written = *plan;
    if (is_program(format) && plan->commanded.steps.count > 0)
        written.path = plan->commanded;
    return kind->write(request, &written, format, file, error);
}

void job_disarm(const JobRequest *request, Toolpath *path)
{
    (void)request;
    toolpath_disarm(path);
}

void job_plan_free(JobPlan *plan)
{
    table_free(&plan->table);
    polylines_free(&plan->skipped);
    toolpath_free(&plan->path);
    toolpath_free(&plan->commanded);
    text_free(&plan->summary);
    text_free(&plan->layout);
    image_free(&plan->preview);
    if (plan->free_detail)
        plan->free_detail(plan->detail);
    *plan = (JobPlan){0};
}
