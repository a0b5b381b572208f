#include "job/dye/dye_summary.h"

#include <string.h>

#include "format/drawing/drawing.h"
#include "job/library/patch_labels.h"
#include "job/library/rejects.h"
#include "plan/obstacles.h"

enum { MOST_LISTED = 8 };

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* One line for all the skipped edges of one kind that a patch has, if it has any. */
static void list_skipped(const Skipped *edges, size_t count, SkippedKind kind, size_t *lines,
                         Text *text)
{
    const Skipped *first = NULL;
    size_t found = 0;
    double length_mm = 0;
    for (size_t i = 0; i < count; i++) {
        if (edges[i].kind != kind)
            continue;
        first = first ? first : &edges[i];
        length_mm += edges[i].length_mm;
        found++;
    }
    /* The operator can clear a blocked edge, so each of those is listed. */
    if (!first || (kind != SKIPPED_BLOCKED && ++*lines > MOST_LISTED))
        return;
    Box box = points_bounds(&first->line);
    Vec2 at = vec2_mix(box.min, box.max, 0.5);
    if (kind == SKIPPED_BLOCKED) {
        text_printf(
            text,
            "  patch %d: %.0f mm NOT DYED because something lies beside it, %sat X%.0f Y%.0f\n",
            first->patch + 1, length_mm, found > 1 ? "first " : "", at.x, at.y);
        return;
    }
    text_printf(text, "  patch %d: %zu %s%s too %s for the tip, %.0f mm, %sat X%.0f Y%.0f\n",
                first->patch + 1, found, kind == SKIPPED_HOLE ? "hole" : "slit", plural(found),
                kind == SKIPPED_HOLE ? "small" : "narrow", length_mm, found > 1 ? "one " : "", at.x,
                at.y);
}

static void summarise_skipped(const DyeReport *report, Text *text)
{
    const Skipped *edges = report->skipped.items;
    size_t lines = 0, corners = 0;
    double corners_mm = 0;
    text_printf(text, "Skipped: %.0f mm\n", report->skipped_mm);
    for (size_t i = 0, first = 0; i < report->skipped.count; i++) {
        if (edges[i].kind == SKIPPED_CORNER) {
            corners++;
            corners_mm += edges[i].length_mm;
        }
        if (i + 1 < report->skipped.count && edges[i + 1].patch == edges[i].patch)
            continue;
        list_skipped(&edges[first], i + 1 - first, SKIPPED_BLOCKED, &lines, text);
        list_skipped(&edges[first], i + 1 - first, SKIPPED_HOLE, &lines, text);
        list_skipped(&edges[first], i + 1 - first, SKIPPED_SLIT, &lines, text);
        first = i + 1;
    }
    if (lines > MOST_LISTED)
        text_printf(text, "  and %zu more like these\n", lines - MOST_LISTED);
    if (corners > 0)
        text_printf(text, "  %zu inside corner%s too sharp for the tip, %.0f mm\n", corners,
                    plural(corners), corners_mm);
}

static void summarise_doubts(const Doubts *doubts, Text *text)
{
    static const char *const words[DOUBT_KINDS] = {
        [DOUBT_HIDDEN_EDGE] = "the edge is hidden and may get no ink",
        [DOUBT_FAINT_EDGE] = "the edge is faint",
        [DOUBT_REFLECTION] = "a bright spot is taken for a reflection, not a hole"};
    if (doubts->count > 0)
        text_printf(text, "Places to look at: %zu\n", doubts->count);
    for (size_t i = 0; i < doubts->count && i < MOST_LISTED; i++) {
        const Doubt *doubt = &doubts->items[i];
        text_printf(text, "  X%.0f Y%.0f, %.0f mm long: %s\n", doubt->at.x, doubt->at.y,
                    ceil(doubt->length_mm), words[doubt->kind]);
    }
    if (doubts->count > MOST_LISTED)
        text_printf(text, "  and %zu more\n", doubts->count - MOST_LISTED);
}

void dye_summary(JobPlan *plan, const DyeReport *report, bool dry_run)
{
    Text *text = &plan->summary;
    text_printf(text, "Patches: %zu", plan->table.work.count);
    if (report->holes_entered > 0)
        text_printf(text, ", with %d hole%s to dye", report->holes_entered,
                    plural((size_t)report->holes_entered));
    text_add_char(text, '\n');
    pieces_summarise(&plan->table.pieces, text);
    text_printf(text, "Edge length: %.0f mm\n", report->edge_mm);
    if (report->bare.count > 0)
        text_printf(text, "Left out: %.0f mm\n", report->bare_mm);
    if (report->done_mm > 0)
        text_printf(text, "Already dyed: %.0f mm\n", report->done_mm);
    summarise_skipped(report, text);
    if (plan->table.obstacles.count > 0) {
        text_add(text, "Obstacles avoided: ");
        obstacles_describe(&plan->table.obstacles, text);
        text_add_char(text, '\n');
    }
    summarise_doubts(&plan->table.doubts, text);
    text_printf(text, "Estimated time: %.0f s%s\n", plan->estimate_s,
                dry_run ? " (dry run, no ink)" : "");
}

static void add_obstacles(Drawing *drawing, const Table *table)
{
    if (table->obstacles.count > 0)
        drawing_layer(drawing, (DrawingStyle){"obstacles", 0x8030A0, 0.5, false});
    for (size_t i = 0; i < table->obstacles.count; i++)
        drawing_add_line(drawing, &table->obstacles.items[i].ring, true);
    if (table->doubts.count > 0)
        drawing_layer(drawing, (DrawingStyle){"doubts", 0xF08000, 0.4, false});
    for (size_t i = 0; i < table->doubts.count; i++)
        drawing_add_circle(drawing, table->doubts.items[i].at, 4);
}

bool dye_drawing(const JobPlan *plan, const DyeReport *report, const char *title,
                 const char *format, Bytes *file, Error *error)
{
    Drawing drawing = {.title = title};
    drawing_layer(&drawing, (DrawingStyle){"leather", 0xD9B98C, 0, true});
    drawing_add_patches(&drawing, &plan->table.work);
    add_obstacles(&drawing, &plan->table);
    drawing_layer(&drawing, (DrawingStyle){"left-out", 0x606060, 0.8, false});
    for (size_t i = 0; i < report->bare.count; i++)
        drawing_add_line(&drawing, &report->bare.items[i], false);
    drawing_layer(&drawing, (DrawingStyle){"skipped", 0xD02020, 0.6, false});
    for (size_t i = 0; i < report->skipped.count; i++)
        drawing_add_line(&drawing, &report->skipped.items[i].line, false);
    drawing_layer(&drawing, (DrawingStyle){"travel", 0x20A050, 0.25, false});
    drawing_add_moves(&drawing, &plan->path, false);
    drawing_add_circle(&drawing, vec3_xy(plan->path.start), 3);
    drawing_layer(&drawing, (DrawingStyle){"dyeing", 0x1840C0, 0.4, false});
    drawing_add_moves(&drawing, &plan->path, true);
    draw_patch_labels(&drawing, &plan->table, strcmp(format, "png") != 0);
    bool written = drawing_write(&drawing, format, file, error);
    drawing_free(&drawing);
    return written;
}
