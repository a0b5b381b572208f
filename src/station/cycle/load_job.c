/* Running a load's job, and taking its results. */
#include "station/cycle/load.h"

void load_take_preview(Load *load, JobPlan *plan)
{
    if (!plan->preview.pixels)
        return;
    image_free(&load->preview);
    load->preview = plan->preview;
    load->preview_area = plan->preview_area;
    load->blur_mm = plan->sharpness_mm;
    plan->preview = (Image){0};
}

static void take_results(Load *load, JobPlan *plan)
{
    load->estimate_s = plan->estimate_s;
    load->burns = false;
    for (size_t i = 0; i < plan->path.steps.count; i++)
        load->burns = load->burns || (plan->path.steps.items[i].kind == STEP_ACTION &&
                                      plan->path.steps.items[i].action == TOOL_BEAM_ON);
    load->visits.count = 0;
    if (load->planned)
        ink_visits_of(&plan->path, &load->settings, &load->visits);
    text_clear(&load->summary);
    text_add(&load->summary, text_string(&plan->summary));
    polylines_free(&load->skipped);
    load->skipped = plan->skipped;
    plan->skipped = (Polylines){0};
    load_take_preview(load, plan);
    if (load->planned && load->sheet.layout.size == 0)
        text_add(&load->sheet.layout, text_string(&plan->layout));
}

Table load_run_job(Load *load, const Table *table, const Progress *progress)
{
    JobRequest request = {.settings = &load->settings,
                          .photo = &load->source,
                          .name = load->source_name,
                          .progress = progress,
                          .preview_px = LOAD_PREVIEW_PX,
                          .dry_run = load->dry_run};
    if (load->kind->replans) {
        request.table = table;
        request.earlier = table ? NULL : &load->table;
        request.omissions = &load->omissions;
        request.done = table ? &load->done : NULL;
    }
    SheetNotes notes = sheet_load_notes(&load->sheet);
    SearchWatch watch = live_search_watch(load->sheet.search);
    if (load_nests(load)) {
        request.table = table;
        request.notes = &notes;
        request.watch = &watch;
        request.layout = load->sheet.layout.size > 0 ? &load->sheet.layout : NULL;
        request.done = &load->done;
    }
    JobPlan plan = {0};
    program_free(&load->program);
    load->planned =
        job_plan(load->kind, &request, &plan, &load->refusal) &&
        job_write(load->kind, &request, &plan, "nc", &load->program.gcode, &load->refusal) &&
        program_read(&load->program, &load->settings, &load->refusal);
    take_results(load, &plan);
    if (load->planned && load->dry_run &&
        (load->burns || (load->program.inks && load->kind->replans)))
        load->planned = FAIL(&load->refusal, "Check the gcode.* settings.",
                             "the dry run would use ink or the beam");
    Table found = plan.table;
    plan.table = (Table){0};
    job_plan_free(&plan);
    patches_free(&notes.scars);
    return found;
}
