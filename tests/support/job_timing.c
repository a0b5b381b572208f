#include "support/job_timing.h"

#include <stdio.h>
#include <time.h>

#include "base/clock.h"
#include "format/picture/picture.h"

void insist_on(bool done, const Error *error)
{
    if (!done) {
        fprintf(stderr, "%s\n", error->cause);
        exit(1);
    }
}

JobTime time_quickest(void (*work)(void *context), void *context, int runs)
{
    JobTime best = {INFINITY, INFINITY};
    for (int run = 0; run < runs; run++) {
        double start_s = clock_now_s(NULL);
        clock_t start_ticks = clock();
        work(context);
        best.wall_s = fmin(best.wall_s, clock_now_s(NULL) - start_s);
        best.processor_s = fmin(best.processor_s, (double)(clock() - start_ticks) / CLOCKS_PER_SEC);
    }
    return best;
}

typedef struct {
    const JobKind *kind;
    JobRequest request;
    JobPlan *plan;
} TimedJob;

static void run_job(void *context)
{
    const TimedJob *job = context;
    Bytes program = {0};
    Error error;
    job_plan_free(job->plan);
    insist_on(job_plan(job->kind, &job->request, job->plan, &error) &&
                  job_write(job->kind, &job->request, job->plan, "nc", &program, &error),
              &error);
    text_free(&program);
}

JobTime time_job(const char *kind, const Settings *settings, const Image *photo, int runs,
                 JobPlan *plan)
{
    Bytes file = {0};
    Error error;
    insist_on(picture_encode_jpeg(photo, 92, &file, &error), &error);
    *plan = (JobPlan){0};
    TimedJob job = {
        job_kind_find(kind), {.settings = settings, .photo = &file, .name = kind}, plan};
    JobTime time = time_quickest(run_job, &job, runs);
    text_free(&file);
    return time;
}
