/* Planning a load. A plan is good only for the leather as photographed, so each new photo is
 * planned from its own outlines and compared with the one before. */
#include "station/cycle/load.h"

#include "station/cycle/leave_out.h"
#include "vision/outline/outline_compare.h"

void load_take_source(Load *load, Bytes *source, int64_t photo_id)
{
    text_free(&load->source);
    load->source = *source;
    *source = (Bytes){0};
    load->source_is_new = true;
    load->photo_id = photo_id;
}

void load_forget_leather(Load *load)
{
    table_free(&load->table);
    load->planned = false;
}

static void plan_again(Load *load, const Progress *progress)
{
    Table same = load_run_job(load, &load->table, progress);
    table_free(&same);
}

static bool patch_stayed(Patch *patch, const Patches *now, double tolerance_mm)
{
    Box bounds = points_bounds(&patch->outer);
    for (size_t i = 0; i < now->count; i++)
        if (vec2_distance(points_bounds(&now->items[i].outer).min, bounds.min) <=
                2 * tolerance_mm &&
            !outlines_moved(&(Patches){patch, 1, 1}, &(Patches){&now->items[i], 1, 1}, tolerance_mm,
                            NULL))
            return true;
    return false;
}

bool load_patch_is_left_out(const Load *load, size_t patch)
{
    for (size_t i = 0; i < load->omissions.count; i++)
        if (load->omissions.items[i].kind == OMIT_PATCH &&
            leave_out_place(&load->table.work, load->omissions.items[i].at).patch == (int)patch)
            return true;
    return false;
}

void load_list_patches(const Load *load, Patches *worked, Patches *left_out)
{
    patches_free(worked);
    patches_free(left_out);
    for (size_t i = 0; i < load->table.work.count; i++) {
        Patches *list = load_patch_is_left_out(load, i) ? left_out : worked;
        ARRAY_PUSH(list, patch_copy(&load->table.work.items[i]));
    }
}

bool load_patch_is_among(const Load *load, size_t patch, const Patches *patches)
{
    return patch_stayed(&load->table.work.items[patch], patches, load->settings.outline.moved_mm);
}

bool load_has_any_of(const Load *load, const Patches *patches)
{
    for (size_t i = 0; load_can_be_checked(load) && i < load->table.work.count; i++)
        if (load_patch_is_among(load, i, patches) && !load_patch_is_left_out(load, i))
            return true;
    return false;
}

/* A line of ink that is this near to an edge has dyed it. */
static double ink_reach_mm(const Settings *settings)
{
    static const double SPARE_MM = 0.3; /* for the difference between two photos */
    return settings->dye.tip_diameter_mm / 2 + settings->dye.gap_mm + SPARE_MM;
}

static bool passes_near(const Points *line, const Patch *patch, double reach_mm)
{
    Box near = box_grown(points_bounds(&patch->outer), reach_mm);
    for (size_t i = 0; i < line->count; i++)
        for (size_t ring = 0; box_contains(near, line->items[i]) && ring <= patch->holes.count;
             ring++)
            if (ring_distance(patch_ring(patch, ring), line->items[i]) <= reach_mm)
                return true;
    return false;
}

static bool any_passes_near(const Polylines *lines, const Patch *patch, double reach_mm)
{
    for (size_t i = 0; i < lines->count; i++)
        if (passes_near(&lines->items[i], patch, reach_mm))
            return true;
    return false;
}

bool load_patch_is_dyed(const Load *load, size_t patch, const Polylines *ink)
{
    const Patch *shape = &load->table.work.items[patch];
    double reach_mm = ink_reach_mm(&load->settings);
    return !load_patch_is_left_out(load, patch) &&
           (any_passes_near(ink, shape, reach_mm) || any_passes_near(&load->done, shape, reach_mm));
}

/* Where the ink lies on a patch that has moved is no longer known, so all of it is dyed again: a
 * double coat can be sold, a bare stretch cannot. */
static void forget_ink_of_moved(Load *load, const Patches *now)
{
    const Settings *settings = &load->settings;
    double reach_mm = ink_reach_mm(settings);
    for (size_t i = 0; i < load->table.work.count && load->done.count > 0; i++) {
        Patch *patch = &load->table.work.items[i];
        if (patch_stayed(patch, now, settings->outline.moved_mm))
            continue;
        for (size_t j = load->done.count; j-- > 0;) {
            if (!passes_near(&load->done.items[j], patch, reach_mm))
                continue;
            ARRAY_FREE(&load->done.items[j]);
            load->done.items[j] = load->done.items[--load->done.count];
        }
    }
}

typedef struct {
    bool known;
    Box bounds;
    double work_mm;
} Extent;

static Extent extent_of(const Load *load)
{
    if (!load->planned)
        return (Extent){0};
    return (Extent){true, load->program.work_bounds, ARRAY_LAST(&load->program.work_mm_before)};
}

/* A drawing to be traced has no outlines: compare the work. */
static bool extent_changed(Extent before, Extent now, double tolerance_mm)
{
    return before.known && now.known &&
           (vec2_distance(before.bounds.min, now.bounds.min) > 2 * tolerance_mm ||
            vec2_distance(before.bounds.max, now.bounds.max) > 2 * tolerance_mm ||
            fabs(before.work_mm - now.work_mm) > 0.01 * before.work_mm);
}

static void plan_new_photo(Load *load, const Progress *progress)
{
    double tolerance_mm = load->settings.outline.moved_mm;
    Extent before = extent_of(load);
    image_free(&load->preview);
    Table found = load_run_job(load, NULL, progress);
    load->seen = load->planned || found.work.count > 0;
    if (!load->seen) {
        table_free(&found);
        return;
    }
    OutlineChange change = {0};
    load->moved = load->table.work.count > 0 &&
                  outlines_moved(&load->table.work, &found.work, tolerance_mm, &change);
    load->moved_at = load->moved ? change.place : vec2(NAN, NAN);
    if (load->moved)
        forget_ink_of_moved(load, &found.work);
    if (!load->kind->replans && extent_changed(before, extent_of(load), tolerance_mm))
        load->moved = true;
    load->needs_confirming = load->needs_confirming || load->moved;
    table_free(&load->table);
    load->table = found;
    if (load->done.count > 0)
        plan_again(load, progress);
}

static bool read_gcode_file(Load *load, Error *error)
{
    Program *program = &load->program;
    program_free(program);
    text_add_bytes(&program->gcode, text_string(&load->source), load->source.size);
    if (!program_read(program, &load->settings, error))
        return false;
    load->estimate_s = ARRAY_LAST(&program->seconds_before);
    text_clear(&load->summary);
    text_printf(&load->summary, "%zu lines, %.0f mm of work, about %.0f s\n",
                program->read.steps.count, ARRAY_LAST(&program->work_mm_before), load->estimate_s);
    if (!load->dry_run)
        return true;
    Text dry = {0};
    program_write_without_ink(program, &dry);
    program_free(program);
    program->gcode = dry;
    return program_read(program, &load->settings, error);
}

void load_plan(Load *load, const Progress *progress)
{
    load->refusal = (Error){0};
    if (!load->kind)
        load->seen = load->planned = read_gcode_file(load, &load->refusal);
    else if (load_nests(load))
        sheet_load_plan(load, progress);
    else if (load->source_is_new)
        plan_new_photo(load, progress);
    else
        plan_again(load, progress);
    load->source_is_new = false;
    load_draw(load);
}

void load_free(Load *load)
{
    if (!load)
        return;
    text_free(&load->source);
    table_free(&load->table);
    ARRAY_FREE(&load->omissions);
    polylines_free(&load->done);
    sheet_load_free(&load->sheet);
    program_free(&load->program);
    text_free(&load->summary);
    polylines_free(&load->skipped);
    image_free(&load->preview);
    scene_free(&load->scene);
    ARRAY_FREE(&load->points_before);
    ARRAY_FREE(&load->visits);
    free(load);
}
