/* Gives the lines of the bare and grain layers to the parts that they belong to. */
#include "format/pattern/assemble.h"
#include "geometry/edge_index.h"

/* A bare line that was traced by hand may stray this far from its edge. */
static const double BARE_REACH_MM = 0.5;
static const double BARE_PROBE_MM = 1;

static bool is_of(const EdgeSegment *segment, void *owner)
{
    return segment->owner == *(int *)owner;
}

static bool is_of_another(const EdgeSegment *segment, void *owner)
{
    return !is_of(segment, owner);
}

static bool lies_along(const EdgeIndex *edges, int part, const Points *line, Vec2 *leaves_at)
{
    for (size_t i = 1; i < line->count; i++) {
        Vec2 from = line->items[i - 1], to = line->items[i];
        int steps = 1 + (int)(vec2_distance(from, to) / BARE_PROBE_MM);
        for (int step = 0; step <= steps; step++) {
            Vec2 at = *leaves_at = vec2_mix(from, to, (double)step / steps);
            if (!edge_index_nearest_to_move(edges, at, at, BARE_REACH_MM, is_of, &part).segment)
                return false;
        }
    }
    return true;
}

/* An edge that two parts share is bare on both. */
static bool attach_line(const EdgeIndex *edges, const Points *line, Part *parts, Error *error)
{
    Vec2 middle = line_point(line, 0.5), leaves_at = middle;
    bool attached = false;
    for (int turn = 0, part = -1; turn < 2; turn++) {
        EdgeHit hit =
            edge_index_nearest_to_move(edges, middle, middle, BARE_REACH_MM, is_of_another, &part);
        if (!hit.segment || (attached && hit.distance_mm > JOIN_REACH_MM))
            break;
        part = hit.segment->owner;
        if (lies_along(edges, part, line, &leaves_at)) {
            ARRAY_PUSH(&parts[part].bare, points_copy(line));
            attached = true;
        }
    }
    return attached ||
           FAIL_AT(
               error, leaves_at.x, leaves_at.y, "Draw it on the edge that gets no ink.",
               "a line on the bare layer is more than %g mm from the part's edge at X%.1f Y%.1f",
               BARE_REACH_MM, leaves_at.x, leaves_at.y);
}

bool attach_bare(const Polylines *lines, Part *parts, size_t count, Error *error)
{
    if (!lines->count)
        return true;
    EdgeIndex edges = {0};
    for (size_t i = 0; i < count; i++)
        edge_index_add_patch(&edges, &parts[i].shape, (int)i);
    edge_index_build(&edges);
    Chains chains = {0};
    join_lines(lines, NULL, &chains);
    bool ok = true;
    for (size_t i = 0; ok && i < chains.count; i++)
        ok = attach_line(&edges, &chains.items[i].points, parts, error);
    chains_free(&chains);
    edge_index_free(&edges);
    return ok;
}

/* The smallest part round the point, or `count` for none. */
static size_t part_at(const Part *parts, const Box *boxes, size_t count, Vec2 point)
{
    size_t found = count;
    for (size_t i = 0; i < count; i++)
        if (box_contains(boxes[i], point) && ring_contains(&parts[i].shape.outer, point) &&
            (found == count || patch_area(&parts[i].shape) < patch_area(&parts[found].shape)))
            found = i;
    return found;
}

/* The longest straight piece counts, so an arrow's head does not. One beside the parts is for all
 * that have none of their own. */
void attach_grain(const Polylines *lines, Part *parts, size_t count)
{
    Vec2 *longest = NEW(Vec2, count + 1);
    Box *boxes = NEW(Box, count);
    for (size_t i = 0; lines->count && i < count; i++)
        boxes[i] = points_bounds(&parts[i].shape.outer);
    for (size_t i = 0; i < lines->count; i++) {
        const Points *line = &lines->items[i];
        Vec2 *best = &longest[part_at(parts, boxes, count, line_point(line, 0.5))];
        for (size_t k = 1; k < line->count; k++) {
            Vec2 along = vec2_sub(line->items[k], line->items[k - 1]);
            *best = vec2_length(along) > vec2_length(*best) ? along : *best;
        }
    }
    for (size_t i = 0; i < count; i++) {
        bool own = vec2_length(longest[i]) > (count == 1 ? vec2_length(longest[count]) : 0);
        parts[i].grain = vec2_unit(longest[own ? i : count]);
    }
    free(longest);
    free(boxes);
}
