/* Lays out the marks. A sheet is measured by laying them out again, so a change here makes the
 * sheets of an earlier version unreadable. */
#include "vision/marks/pattern.h"

#include "base/random.h"

/* At under two seconds each, this many fit a two-minute check, and give five for each figure. */
enum { WANTED_MARKS = 63, FEWEST_LINES = 4 };
/* A sheet cut by hand may be this much smaller than the table, all round. */
static const double SHEET_MARGIN_MM = 12;
/* Room for the run-up and the correction, inside the travel limits and outside keep-out zones. */
static const double CLEARANCE_MM = MARK_RUN_UP_MM + 5;
/* A mark stays within this share of a cell from the cell's middle, so half a cell lies between any
 * two. With cells of five tips, that leaves bare paper round blots of twice the tip's width. */
static const double SCATTER_SHARE = 0.25;
static const double LEAST_PITCH_TIPS = 5;
static const double SAME_SIDE_MM = 0.001;

static Box usable_area(const Settings *settings)
{
    double margin_mm = SHEET_MARGIN_MM + settings->dye.tip_diameter_mm;
    const __typeof__(settings->machine) *machine = &settings->machine;
    return (Box){{fmax(margin_mm, machine->x_min_mm + CLEARANCE_MM),
                  fmax(margin_mm, machine->y_min_mm + CLEARANCE_MM)},
                 {fmin(settings->table.width_mm - margin_mm, machine->x_max_mm - CLEARANCE_MM),
                  fmin(settings->table.height_mm - margin_mm, machine->y_max_mm - CLEARANCE_MM)}};
}

static bool is_kept_out(const Settings *settings, Vec2 point)
{
    for (int i = 0; i < settings->keep_out_count; i++) {
        const double *corners = settings->keep_out[i].corners_mm;
        Box zone = box_including(box_including(box_empty(), vec2(corners[0], corners[1])),
                                 vec2(corners[2], corners[3]));
        if (box_contains(box_grown(zone, CLEARANCE_MM + settings->dye.tip_diameter_mm), point))
            return true;
    }
    return false;
}

static int line_count(double side_mm, double pitch_mm, double least_pitch_mm)
{
    double wanted =
        clamp(round(side_mm / pitch_mm), FEWEST_LINES, (double)WANTED_MARKS / FEWEST_LINES);
    return (int)fmin(wanted, side_mm / least_pitch_mm + 1 - 2 * SCATTER_SHARE);
}

/* A slightly different area must give a wholly different pattern. A slightly different pattern
 * would be recognised, and the difference taken for the machine's. */
static uint64_t seed_with_area(uint64_t seed, Box area)
{
    const double sides_mm[] = {area.min.x, area.min.y, area.max.x, area.max.y};
    for (size_t i = 0; i < COUNT_OF(sides_mm); i++)
        seed = random_bits(&(Random){seed ^ (uint64_t)llround(sides_mm[i] / SAME_SIDE_MM)});
    return seed;
}

bool mark_pattern(const Settings *settings, uint64_t seed, MarkPattern *pattern, Error *error)
{
    *pattern = (MarkPattern){.area = usable_area(settings)};
    Vec2 size = vec2_sub(pattern->area.max, pattern->area.min);
    size = vec2(fmax(size.x, 1), fmax(size.y, 1));
    double pitch_mm = sqrt(size.x * size.y / WANTED_MARKS);
    double least_pitch_mm = LEAST_PITCH_TIPS * settings->dye.tip_diameter_mm;
    int columns = line_count(size.x, pitch_mm, least_pitch_mm);
    int rows = line_count(size.y, pitch_mm, least_pitch_mm);
    if (columns < FEWEST_LINES || rows < FEWEST_LINES)
        return FAIL_USAGE(error, "Check [table] and the travel limits, or fit a thinner tip.",
                          "the part of the table that the tip can reach is too small for marks of "
                          "%g mm",
                          settings->dye.tip_diameter_mm);
    /* The outer marks reach the area's edge, where the bow shows best. */
    Vec2 cell = {size.x / (columns - 1 + 2 * SCATTER_SHARE),
                 size.y / (rows - 1 + 2 * SCATTER_SHARE)};
    pattern->pitch_mm = fmin(cell.x, cell.y);
    Random random = {seed_with_area(seed, pattern->area)};
    for (int i = 0; i < columns * rows; i++) {
        int row = i / columns;
        int column = row % 2 ? columns - 1 - i % columns : i % columns;
        double across = column + random_between(&random, 0, 2 * SCATTER_SHARE);
        double up = row + random_between(&random, 0, 2 * SCATTER_SHARE);
        /* The headings alternate faster than any bow, so the two cannot be confused. */
        double heading = (row + column) % 2 ? 1 : -1;
        Mark mark = {vec2_add(pattern->area.min, vec2(across * cell.x, up * cell.y)),
                     {heading, heading}};
        if (!is_kept_out(settings, mark.at))
            ARRAY_PUSH(&pattern->marks, mark);
    }
    return true;
}

void mark_pattern_free(MarkPattern *pattern)
{
    ARRAY_FREE(&pattern->marks);
}
