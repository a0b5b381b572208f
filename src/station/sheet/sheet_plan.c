/* Planning a sheet. A search takes long and gives another layout each time, so a layout is kept for
 * as long as the sheet stays, and once cutting has begun it is the only one that may be used. */
#include <string.h>

#include "station/cycle/load.h"
#include "vision/locate/sheet_locate.h"
#include "vision/locate/sheet_stayed.h"
#include "vision/outline/outline_compare.h"

#define BEGIN_AGAIN "take the cut parts out and begin again (b)."

/* Before the cutting, a new edge this long is a fold, a tear or something that lies on the sheet.
 */
static const double NEW_DEFECT_MM = 6;

static void summarise_marks(const SheetLoad *sheet, Text *summary)
{
    size_t scars = sheet->marks.scars.count;
    Grain grain = sheet_load_grain(sheet);
    if (scars > 0)
        text_printf(summary, "Scars marked: %zu\n", scars);
    if (sheet->marks.grain.known)
        text_printf(summary, "Grain marked: %g degrees\n", grain_deg(grain));
}

static void plan_layout(Load *load, const Progress *progress)
{
    Table same = load_run_job(load, &load->table, progress);
    table_free(&same);
    /* The marks follow the first line, so that a short summary still has them. */
    Text summary = {0};
    const char *job = text_string(&load->summary);
    size_t first_line = strcspn(job, "\n") + (strchr(job, '\n') != NULL);
    text_add_bytes(&summary, job, first_line);
    summarise_marks(&load->sheet, &summary);
    text_add(&summary, job + first_line);
    text_add(&summary, text_string(&load->sheet.warnings));
    text_free(&load->summary);
    load->summary = summary;
}

/* With the obstacles of the new photo, since the head must travel round those. */
static void plan_layout_again(Load *load, const Table *now, const Progress *progress)
{
    Table table = table_copy(now);
    patches_free(&table.work);
    table.work = patches_copy(&load->table.work);
    table_free(&load->table);
    load->table = table;
    plan_layout(load, progress);
}

static SheetVerdict judge(const Load *load, const Table *now, Vec2 *place)
{
    Polylines to_cut = {0};
    program_cut_lines(&load->program, (Checkpoint){SIZE_MAX, 0}, &to_cut);
    SheetEvidence evidence = {&load->sheet.seen, now, &load->done, &to_cut,
                              load->settings.outline.moved_mm};
    SheetVerdict verdict = sheet_stayed(&evidence, place);
    polylines_free(&to_cut);
    return verdict;
}

static bool require_stayed(const Load *load, const Table *now, Error *error)
{
    Vec2 place;
    SheetVerdict verdict = judge(load, now, &place);
    if (verdict == SHEET_STAYED)
        return true;
    if (verdict == SHEET_MOVED)
        error_set(error, BLAME_INPUT,
                  "If something covers its edge, take that away and photograph again. If "
                  "not, " BEGIN_AGAIN,
                  "the sheet has moved since the cut was stopped, so the cut cannot go on");
    else if (verdict == SHEET_UNPINNED)
        error_set(error, BLAME_INPUT, "To use what is left of it, " BEGIN_AGAIN,
                  "the sheet's edge does not show whether it has slid or turned, so the cut cannot "
                  "go on");
    else
        error_set(
            error, BLAME_INPUT,
            "If something lies there, take it away and photograph again. If not, " BEGIN_AGAIN,
            "the sheet is missing or covered at X%.0f Y%.0f, where it is still to be cut", place.x,
            place.y);
    if (!isnan(place.x))
        error_set_place(error, place.x, place.y);
    return false;
}

static void resume(Load *load, const Table *now, const Progress *progress)
{
    if (!load->from_camera) {
        error_set(&load->refusal, BLAME_INPUT, "Lay a new sheet, and begin again (b).",
                  "this job takes no photo, so nothing shows whether the sheet has moved, and the "
                  "cut cannot go on");
        return;
    }
    plan_layout_again(load, now, progress);
    load->planned = load->planned && require_stayed(load, now, &load->refusal);
}

static bool layout_still_fits(Load *load, const Table *now, const Progress *progress)
{
    const Patches *before = &load->sheet.seen.work;
    plan_layout_again(load, now, progress);
    Vec2 place;
    return load->planned &&
           (!outlines_moved(before, &now->work, load->settings.outline.moved_mm, NULL) ||
            (judge(load, now, &place) == SHEET_STAYED &&
             sheet_new_edge_mm(before, &now->work, RELAID_WITHIN_MM) < NEW_DEFECT_MM));
}

static void take_sheet(Load *load, JobPlan *found, const Progress *progress)
{
    SheetLoad *sheet = &load->sheet;
    text_clear(&sheet->warnings);
    text_add(&sheet->warnings, text_string(&found->summary));
    if (sheet->begun) {
        resume(load, &found->table, progress);
        return;
    }
    if (sheet->layout.size > 0 && layout_still_fits(load, &found->table, progress))
        return;
    load->moved = sheet->layout.size > 0;
    load->planned = false;
    load->refusal = (Error){0};
    text_clear(&sheet->layout);
    load->seen = sheet->awaits_layout = sheet_take_photo(load, found, &load->refusal);
}

static void plan_new_source(Load *load, const Progress *progress)
{
    JobPlan found;
    load->planned = load->moved = false;
    load->moved_at = vec2(NAN, NAN);
    bool seen = sheet_find_in(load, &load->source, progress, &found, &load->refusal);
    load->seen = seen || load->sheet.begun;
    image_free(&load->preview);
    load_take_preview(load, &found);
    if (seen)
        take_sheet(load, &found, progress);
    job_plan_free(&found);
}

void sheet_load_plan(Load *load, const Progress *progress)
{
    load->sheet.awaits_layout = false;
    if (load->source_is_new)
        plan_new_source(load, progress);
    else
        plan_layout(load, progress);
}
