/* A filled area is all that a disc much wider than the pen can reach, with its own corners and
 * points. */
#include "vision/drawing/fills.h"

#include "base/parallel.h"
#include "vision/drawing/fill_widths.h"

/* What sticks out of a filled area is a line from this many of its widths on, and else a corner. */
static const double STALK_WIDTHS = 7;
/* So is a piece that lies along the area and is thinner than this. */
enum { CRESCENT_PX = 3 };
/* A mark with less than this share outside its filled areas is a silhouette. What is wider than a
 * felt pen is then a limb of it. */
static const double LIMBS_SHARE = 0.35, LIMB_MM = 3, LIMB_PX = 6;
/* A thinned line stops up to this many of its radii, and pixels, short of where it was cut off. */
static const double SHORT_RADII = 3, SHORT_PX = 4;

static int depth_of_line(double width_px)
{
    return (int)fmin((width_px + 1) / 2 * DEPTH_PER_PX, UINT16_MAX);
}

/* Adds a disc at each place deeper than `least` that hangs together with this one. */
static void add_discs(const InkDepths *depths, int first, int least, InkDepths *discs)
{
    Ints due = {0};
    discs->values[first] = depths->values[first];
    ARRAY_PUSH(&due, first);
    while (due.count) {
        int from = due.items[--due.count];
        for (int row = from - depths->width; row <= from + depths->width; row += depths->width) {
            for (int place = row - 1; place <= row + 1; place++) {
                if (depths->values[place] > least && !discs->values[place]) {
                    discs->values[place] = depths->values[place];
                    ARRAY_PUSH(&due, place);
                }
            }
        }
    }
    ARRAY_FREE(&due);
}

/* The middles of the discs that fit, each with its radius. No values if there are none. */
static InkDepths discs_that_fit(const InkDepths *depths, const FillWidths *widths)
{
    InkDepths discs = *depths;
    discs.values = NULL;
    for (size_t i = 0; i < depths->marks.runs.count; i++) {
        Run run = depths->marks.runs.items[i];
        if (run.end - run.begin < widths[run.blob].starts_px - 1)
            continue;
        int deepest_line = depth_of_line(widths[run.blob].starts_px), row = run.y * depths->width;
        for (int place = row + run.begin; place < row + run.end; place++) {
            if (depths->values[place] <= deepest_line)
                continue;
            if (!discs.values)
                discs.values = NEW(uint16_t, (size_t)depths->width * (size_t)depths->height);
            if (!discs.values[place])
                add_discs(depths, place, depth_of_line(widths[run.blob].goes_on_px), &discs);
        }
    }
    return discs;
}

typedef struct {
    InkDepths *discs;
    Image *lines, *fills;
} DiscSweep;

static bool has_disc(const InkDepths *discs, const InkBatch *batch)
{
    unsigned any = 0;
    for (size_t i = 0; i < batch->count && !any; i++)
        for (int x = batch->items[i].begin; x < batch->items[i].end; x++)
            any |= ink_depths_row(discs, batch->items[i].y)[x];
    return any;
}

static void move_discs_to_fills(void *context, size_t index)
{
    const DiscSweep *sweep = context;
    const InkBatch *batch = &sweep->discs->batches.items[index];
    if (!has_disc(sweep->discs, batch))
        return;
    for (int round = 0; round < REACH_ROUNDS; round++)
        ink_depths_reach_out(sweep->discs, batch);
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[i];
        const uint16_t *reaches = ink_depths_row(sweep->discs, run.y);
        uint8_t *lines = image_row(sweep->lines, run.y), *fills = image_row(sweep->fills, run.y);
        for (int x = run.begin; x < run.end; x++) {
            lines[x] = reaches[x] ? MASK_PAPER : MASK_INK;
            fills[x] = reaches[x] ? MASK_INK : MASK_PAPER;
        }
    }
}

static size_t pixels_beside(const Image *fills, Run run)
{
    const uint8_t *above = image_row(fills, run.y - 1), *row = image_row(fills, run.y),
                  *below = image_row(fills, run.y + 1);
    size_t count = (size_t)(row[run.begin - 1] == MASK_INK) + (row[run.end] == MASK_INK);
    for (int x = run.begin - 1; x <= run.end; x++)
        count += (above[x] & below[x]) == MASK_INK;
    return count;
}

/* For each piece that the discs left, whether they took most of its mark. */
static bool *find_limbs(const Blobs *rest, const Blobs *marks)
{
    int *mark_of = NEW(int, rest->blobs.count);
    size_t *left_px = NEW(size_t, marks->blobs.count);
    for (size_t i = 0, piece = 0; i < rest->runs.count; i++) {
        Run run = rest->runs.items[i];
        if ((size_t)run.blob != piece) /* pieces are numbered by their first runs */
            continue;
        mark_of[piece] = blobs_at(marks, run.begin, run.y);
        left_px[mark_of[piece]] += rest->blobs.items[piece].area;
        piece++;
    }
    bool *limbs = NEW(bool, rest->blobs.count);
    for (size_t i = 0; i < rest->blobs.count; i++)
        limbs[i] =
            (double)left_px[mark_of[i]] < LIMBS_SHARE * (double)marks->blobs.items[mark_of[i]].area;
    free(mark_of);
    free(left_px);
    return limbs;
}

/* Gives the filled areas the short pieces of ink that the discs left beside them, and their limbs.
 */
static void take_corners(Ink *ink, const InkDepths *depths, double limb_px, Image *fills)
{
    Blobs rest = blobs_find(&ink->mask, MASK_SPLIT, BLOBS_DARK);
    double *widths = blob_widths(&rest, depths);
    size_t *contacts = NEW(size_t, rest.blobs.count);
    for (size_t i = 0; i < rest.runs.count; i++)
        contacts[rest.runs.items[i].blob] += pixels_beside(fills, rest.runs.items[i]);
    bool *corner = NEW(bool, rest.blobs.count), *limbs = find_limbs(&rest, &depths->marks);
    for (size_t i = 0; i < rest.blobs.count; i++) {
        const Blob *piece = &rest.blobs.items[i];
        corner[i] = contacts[i] &&
                    (blob_length_in_widths(piece, widths[i]) < STALK_WIDTHS ||
                     piece->area < CRESCENT_PX * contacts[i] || (limbs[i] && widths[i] > limb_px));
    }
    free(contacts);
    free(limbs);
    blobs_paint(&rest, corner, MASK_INK, fills);
    blobs_paint(&rest, corner, MASK_PAPER, &ink->mask);
    free(corner);
    free(widths);
    blobs_free(&rest);
}

bool fills_take(Ink *ink, const InkDepths *depths, double widest_line_px, double pixel_mm,
                Image *fills, Error *error)
{
    FillWidths *widths = fill_widths_choose(ink, depths, widest_line_px, pixel_mm);
    if (!widths)
        return true;
    InkDepths discs = discs_that_fit(depths, widths);
    free(widths);
    bool done = !discs.values || mask_create(fills, &ink->mask, error);
    if (done && discs.values) {
        parallel_for(discs.batches.count, move_discs_to_fills,
                     &(DiscSweep){&discs, &ink->mask, fills});
        double limb_px = isnan(widest_line_px) ? fmax(LIMB_MM / pixel_mm, LIMB_PX) : INFINITY;
        take_corners(ink, depths, limb_px, fills);
    }
    free(discs.values);
    return done;
}

static void meet_fill(const Image *fills, const InkDepths *depths, Points *line)
{
    Vec2 end = ARRAY_LAST(line);
    double reach_px = SHORT_RADII * ink_depths_near(depths, end) / DEPTH_PER_PX + SHORT_PX;
    size_t back = line->count - 1;
    while (back > 0 && vec2_distance(line->items[back], end) < reach_px)
        back--;
    Vec2 heading = vec2_unit(vec2_sub(end, line->items[back]));
    for (int halves = 1; halves <= 2 * reach_px; halves++) {
        Vec2 at = vec2_step(end, heading, halves / 2.0);
        if (!ink_depths_near(depths, at))
            return;
        if (flat_field_at(fills, at) < MASK_SPLIT) {
            ARRAY_PUSH(line, at);
            return;
        }
    }
}

void fills_meet_lines(const Image *fills, const InkDepths *depths, Strokes *lines)
{
    for (size_t i = 0; i < lines->count; i++) {
        for (int side = 0; side < 2 && !lines->items[i].closed; side++) {
            meet_fill(fills, depths, &lines->items[i].points);
            points_reverse(&lines->items[i].points);
        }
    }
}
