/* Two things that a drawing's lines cannot settle. A line across a part may be a fold, or the edge
 * that two parts share. A rectangle round other shapes may be a part with holes, or a page's frame.
 * Each is read the first way and marked, so that nothing is cut on a guess. */
#include "format/pattern/assemble.h"
#include "format/pattern/pattern.h"
#include "geometry/region.h"

/* What a notch or a tick cuts off a corner is smaller than this, and so is a punched hole. */
static const double LEAST_PART_MM2 = 100;
/* Few parts have several windows of this size, 20 x 20 mm. */
static const double WINDOW_MM2 = 400;
/* A sheet has no defect of this share, but a hide fills as much of its page. */
static const double FRAMED_SHARE = 0.25;
/* A drawing office's frame is at most this much smaller than its paper, and about as much both
 * ways. */
static const double MOST_BORDER_MM = 31, UNEVEN_BORDER_MM = 11;
/* With more lines than this over one part, the test would take long. It is then in doubt. */
enum { MOST_LINES = 2000 };

static bool is_divided(const Chains *rest, const Box *boxes, const Patch *shape)
{
    Box box = points_bounds(&shape->outer);
    Polylines lines = {0}; /* it borrows them */
    for (size_t i = 0; i < rest->count; i++)
        if (box_overlaps(box, boxes[i]))
            ARRAY_PUSH(&lines, rest->items[i].points);
    Patches one = patches_of_one(shape), cuts = {0}, pieces = {0};
    bool divided =
        lines.count > MOST_LINES ||
        (lines.count && !(region_offset_lines(&lines, JOIN_REACH_MM, JOIN_REACH_MM, &cuts, NULL) &&
                          region_combine(&one, REGION_DIFFERENCE, &cuts, &pieces, NULL)));
    size_t large = 0;
    for (size_t i = 0; i < pieces.count; i++)
        large += patch_area(&pieces.items[i]) >= fmin(LEAST_PART_MM2, patch_area(shape) / 10);
    ARRAY_FREE(&lines);
    patches_free(&cuts);
    patches_free(&pieces);
    return divided || large > 1;
}

/* With sharp corners, and square to the page. */
static bool is_rectangle(const Points *ring)
{
    Box box = points_bounds(ring);
    Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        if (ring_distance(ring, corners[i]) > JOIN_REACH_MM)
            return false;
    Vec2 size = vec2_sub(box.max, box.min);
    return size.x * size.y - ring_area(ring) < JOIN_REACH_MM * (size.x + size.y);
}

static bool is_page_sized(Vec2 size_mm)
{
    /* A5 to A0, Letter, Legal and Tabloid. */
    static const Vec2 papers[] = {{210, 148},     {297, 210},     {420, 297},
                                  {594, 420},     {841, 594},     {1189, 841},
                                  {279.4, 215.9}, {355.6, 215.9}, {431.8, 279.4}};
    Vec2 lying = {fmax(size_mm.x, size_mm.y), fmin(size_mm.x, size_mm.y)};
    for (size_t i = 0; i < COUNT_OF(papers); i++) {
        Vec2 border = vec2_sub(papers[i], lying);
        if (fmin(border.x, border.y) > -1 && fmax(border.x, border.y) < MOST_BORDER_MM &&
            fabs(border.x - border.y) < UNEVEN_BORDER_MM)
            return true;
    }
    return false;
}

/* The holes of framed parts are read as parts that lie in the frame's holes. */
static bool surrounds_another(const Part *part, const Part *parts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (&parts[i] != part &&
            ring_contains(&part->shape.outer, ring_centroid(&parts[i].shape.outer)))
            return true;
    return false;
}

static bool may_be_frame(const Part *part, bool is_sheet, const Part *parts, size_t count)
{
    const Patch *shape = &part->shape;
    double largest_mm2 = 0, all_mm2 = 0;
    size_t windows = 0;
    for (size_t i = 0; i < shape->holes.count; i++) {
        double hole_mm2 = -ring_area(&shape->holes.items[i]);
        largest_mm2 = fmax(largest_mm2, hole_mm2);
        all_mm2 += hole_mm2;
        windows += hole_mm2 >= WINDOW_MM2;
    }
    if (largest_mm2 < LEAST_PART_MM2 || !is_rectangle(&shape->outer))
        return false;
    return surrounds_another(part, parts, count) ||
           (is_sheet ? all_mm2 >= FRAMED_SHARE * ring_area(&shape->outer)
                     : windows > 1 || is_page_sized(part_size_mm(part)));
}

void find_doubts(const Chains *rest, bool is_sheet, Part *parts, size_t count)
{
    Box *boxes = NEW(Box, rest->count);
    for (size_t i = 0; i < rest->count; i++)
        boxes[i] = points_bounds(&rest->items[i].points);
    for (size_t i = 0; i < count; i++)
        parts[i].doubt = may_be_frame(&parts[i], is_sheet, parts, count) ? PART_MAY_BE_FRAME
                         : is_divided(rest, boxes, &parts[i].shape)      ? PART_MAY_BE_SEVERAL
                                                                         : PART_IS_CLEAR;
    free(boxes);
}

void pattern_describe_doubt(const Part *part, Text *words)
{
    Vec2 size_mm = part_size_mm(part);
    if (part->doubt != PART_IS_CLEAR)
        text_printf(words, "%s (%.1f x %.1f mm) %s", part->name, size_mm.x, size_mm.y,
                    part->doubt == PART_MAY_BE_FRAME
                        ? "may be a frame round the page, and its holes the real parts"
                        : "has lines across it, so it may be several parts that share an edge");
}

bool check_sheet(const Parts *pieces, const Patches *shapes, Vec2 *grain, Error *error)
{
    for (size_t i = 0; i < pieces->count; i++) {
        Vec2 size_mm = part_size_mm(&pieces->items[i]);
        if (pieces->items[i].doubt == PART_MAY_BE_FRAME)
            return FAIL(error,
                        "Move the frame to a layer named notes. If the rectangle is the sheet, "
                        "draw it with one corner cut off.",
                        "the rectangle of %.0f x %.0f mm may be a frame round the sheet", size_mm.x,
                        size_mm.y);
        if (pieces->items[i].doubt == PART_MAY_BE_SEVERAL)
            return FAIL(error, "Draw separate sheets apart. " ASSEMBLE_NOT_AN_EDGE,
                        "lines divide the sheet of %.0f x %.0f mm, so it may be several sheets",
                        size_mm.x, size_mm.y);
        if (part_has_grain(&pieces->items[i]) && vec2_length(*grain) == 0)
            *grain = pieces->items[i].grain;
        if (fabs(vec2_cross(*grain, pieces->items[i].grain)) > sin(GRAIN_SLIP_RAD))
            return FAIL(error, "Cut each piece in a job of its own.",
                        "its pieces have their grain in different directions");
    }
    Error tangle = {0};
    return shapes->count == 1 || region_check(shapes, &tangle) ||
           FAIL_AT(error, tangle.x_mm, tangle.y_mm, "Draw them apart, or as one shape.",
                   "two shapes touch or overlap at X%.1f Y%.1f", tangle.x_mm, tangle.y_mm);
}
