/* panto outline: the leather's true edges, as a file. */
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/malloc_tuning.h"
#include "cli/command.h"
#include "format/drawing/drawing.h"
#include "format/drawing/shapes_json.h"
#include "job/outline_stage.h"

static bool write_outlines(const Invocation *call, const Patches *patches, Error *error)
{
    Bytes file = {0};
    bool ok = true;
    if (!strcmp(call->format, "json")) {
        shapes_json_write(patches, &file);
    } else {
        Drawing drawing = {.title = path_name(call->words.items[0])};
        drawing_layer(&drawing, (DrawingStyle){.name = "outlines"});
        drawing_add_patches(&drawing, patches);
        ok = drawing_write(&drawing, call->format, &file, error);
        drawing_free(&drawing);
    }
    ok = ok && cli_write_output(call, &file, error);
    text_free(&file);
    return ok;
}

static void print_obstacles(const Obstacles *obstacles)
{
    for (size_t i = 0; i < obstacles->count; i++) {
        Vec2 at = ring_centroid(&obstacles->items[i].ring);
        printf("obstacle %s at X%.0f Y%.0f\n",
               obstacles->items[i].kind == OBSTACLE_MAGNET ? "a spare magnet" : "litter", at.x,
               at.y);
    }
}

static void print_reflections(const Doubts *doubts)
{
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->items[i].kind == DOUBT_REFLECTION)
            printf("bright   at X%.0f Y%.0f, taken for a reflection and not a hole\n",
                   doubts->items[i].at.x, doubts->items[i].at.y);
}

static void print_summary(const Outlines *outlines)
{
    const OutlineReport *report = &outlines->report;
    size_t holes = 0;
    double edge_mm = 0;
    for (size_t i = 0; i < outlines->table.work.count; i++) {
        const Patch *patch = &outlines->table.work.items[i];
        holes += patch->holes.count;
        for (size_t ring = 0; ring <= patch->holes.count; ring++)
            edge_mm += ring_length(patch_ring(patch, ring));
    }
    printf("patches  %zu\nholes    %zu\n", outlines->table.work.count, holes);
    printf("edge     %.0f mm, %.0f mm of it bridged past wires, fibres and corners\n", edge_mm,
           report->bridged_mm);
    printf("specks   %zu left out\n", report->specks);
    print_obstacles(&outlines->table.obstacles);
    print_reflections(&outlines->table.doubts);
    printf("photo    %.0f%% of white, blur %.3f mm (%.2f px)\n", 100 * report->brightness,
           report->blur_mm, report->blur_px);
    if (report->compared)
        printf("camera   %.3f mm from where the empty table shows it, corrected\n",
               report->shake_mm);
    else
        printf("camera   not checked for a bump: that needs camera.empty_table, with netting or a "
               "frame\n");
    if (report->warning[0])
        cli_warn("%s", report->warning);
}

static bool run(const Invocation *call, Error *error)
{
    malloc_tune_for_one_job();
    Bytes photo = {0};
    Outlines outlines = {0};
    bool ok = file_read(call->words.items[0], LIMIT_PICTURE_BYTES, &photo, error) &&
              outline_stage(call->settings, photo.data, photo.size, NULL, &outlines, error) &&
              write_outlines(call, &outlines.table.work, error);
    if (ok)
        print_summary(&outlines);
    outlines_free(&outlines);
    text_free(&photo);
    return ok;
}

const Command outline_command = {
    .name = "outline",
    .arguments = "PHOTO -o FILE",
    .summary = "Measure the leather in a photo of the lit table",
    .details = "Writes each patch's outer edge and holes in machine millimetres, before any tool\n"
               "offset. It needs a calibration, or camera.mm_per_pixel.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "json svg dxf",
    .run = run,
};
