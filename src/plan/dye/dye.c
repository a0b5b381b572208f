/* The stages of planning, in order: strokes for each patch, side by side, and then one program
 * through them all. */
#include "plan/dye/dye.h"

#include "base/parallel.h"
#include "plan/dye/dye_coverage.h"
#include "plan/dye/dye_program.h"
#include "plan/dye/dye_skipped.h"
#include "plan/dye/dye_verify.h"
#include "plan/tool_use.h"

typedef struct {
    PatchStrokes found;
    DyeReport report;
    Error error;
    bool possible;
} PatchPlan;

typedef struct {
    const DyeSite *site;
    bool dry_run;
    PatchPlan *patches;
    DyeStrokeList strokes;
    Toolpath *path;
    DyeReport *report;
    Error *error;
    bool written;
} Batch;

static void plan_patch(void *context, size_t patch)
{
    const Batch *batch = context;
    PatchPlan *plan = &batch->patches[patch];
    plan->possible = dye_strokes(batch->site, (int)patch, &plan->found, &plan->error);
}

/* Takes over the patch's skipped edges. */
static void gather_account(PatchPlan *plan, DyeReport *report)
{
    for (size_t i = 0; i < plan->report.skipped.count; i++)
        ARRAY_PUSH(&report->skipped, plan->report.skipped.items[i]);
    ARRAY_FREE(&plan->report.skipped);
    report->edge_mm += plan->report.edge_mm;
    report->skipped_mm += plan->report.skipped_mm;
    report->bare_mm += plan->report.bare_mm;
    report->done_mm += plan->report.done_mm;
}

static bool write_program(const DyeSite *site, const DyeStrokeList *strokes, bool dry_run,
                          Toolpath *path, DyeReport *report, Error *error)
{
    if (strokes->count == 0)
        return site->done.segments.count > 0 ||
               FAIL(error, "Take back something that is left out, or lay other leather.",
                    "there is no edge left to dye");
    if (!dye_program(site, strokes, dry_run, path, &report->holes_entered, error))
        return false;
    for (size_t i = 0; i < path->steps.count; i++)
        if (path->steps.items[i].working)
            report->strokes = path->steps.items[i].edge;
    report->inked_mm = toolpath_length_mm(path, true);
    return true;
}

/* The program's tour keeps only one core busy, so the others account for the patches meanwhile. */
static void write_or_account(void *context, size_t index)
{
    Batch *batch = context;
    if (index == 0) {
        batch->written = write_program(batch->site, &batch->strokes, batch->dry_run, batch->path,
                                       batch->report, batch->error);
        return;
    }
    PatchPlan *plan = &batch->patches[index - 1];
    dye_skipped(batch->site, (int)index - 1, &plan->found, &plan->report);
}

static bool plan_site(const DyeSite *site, bool dry_run, Toolpath *path, DyeReport *report,
                      Error *error)
{
    size_t count = site->outlines->count;
    Batch batch = {site,         dry_run,          NEW(PatchPlan, count),
                   .path = path, .report = report, .error = error};
    parallel_for(count, plan_patch, &batch);
    bool possible = true;
    for (size_t i = 0; possible && i < count; i++) {
        const PatchPlan *plan = &batch.patches[i];
        possible = plan->possible;
        if (!possible && error)
            *error = plan->error;
        for (size_t k = 0; k < plan->found.strokes.count; k++)
            ARRAY_PUSH(&batch.strokes, &plan->found.strokes.items[k]);
    }
    if (possible)
        parallel_for(count + 1, write_or_account, &batch);
    ARRAY_FREE(&batch.strokes);
    for (size_t i = 0; i < count; i++) {
        gather_account(&batch.patches[i], report);
        dye_strokes_free(&batch.patches[i].found);
    }
    free(batch.patches);
    return batch.written;
}

bool dye_plan(const DyeRequest *request, Toolpath *path, DyeReport *report, Error *error)
{
    const Settings *settings = request->settings;
    path->start = vec3(settings->machine.home_x_mm, settings->machine.home_y_mm, 0);
    if (!omission_lines(&request->table->work, request->omissions, &report->bare, error))
        return false;
    for (size_t i = 0; i < request->table->bare.count; i++)
        ARRAY_PUSH(&report->bare, points_copy(&request->table->bare.items[i]));
    DyeSite site = dye_site(settings, request->table, &report->bare, request->done);
    bool planned = dye_site_check_tank(&site, error) &&
                   plan_site(&site, request->dry_run, path, report, error);
    if (!planned)
        ARRAY_FREE(&path->steps);
    dye_site_free(&site);
    return planned;
}

bool dye_verify_plan(const DyeRequest *request, const Toolpath *path, const DyeReport *report,
                     double lift_mm, Error *error)
{
    DyeSite site = dye_site(request->settings, request->table, &report->bare, request->done);
    bool passed = dye_verify(&site, path, request->dry_run, error) &&
                  dye_verify_lift(&site, path, lift_mm, error) &&
                  dye_verify_coverage(&site, path, &report->skipped, error);
    dye_site_free(&site);
    return passed;
}

void dye_report_free(DyeReport *report)
{
    for (size_t i = 0; i < report->skipped.count; i++)
        ARRAY_FREE(&report->skipped.items[i].line);
    ARRAY_FREE(&report->skipped);
    polylines_free(&report->bare);
    *report = (DyeReport){0};
}
