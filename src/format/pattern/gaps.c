/* Tells an edge with a gap from the lines that patterns carry for people: folds, centre lines,
 * rulers. To miss a gap would lose a part or a hole, or make parts of a part's holes. */
#include "format/pattern/assemble.h"
#include "geometry/point_index.h"

enum { CHAIN_PROBES = 5 };

/* Loose ends this near may be a gap that the eye missed. */
static const double MOST_SLIP_MM = 3;
/* A figure is nearly closed when its gaps are under this share of it, and it is no slit. */
static const double MOST_OPEN_SHARE = 0.1, LEAST_MEAN_WIDTH_MM = 0.5;
/* A shorter line outside the parts is a notch, a tick or a letter. */
static const double LEAST_EDGE_MM = 10;
/* A line this much longer than the way between its ends goes round something. An L has 1.41. */
static const double LEAST_DETOUR = 1.5;

/* End 2n is the start of chain n, and end 2n + 1 its finish. */
typedef struct {
    const Chains *chains;
    const Patches *shapes;
    Box *boxes;   /* of the shapes */
    int *partner; /* of each loose end: the nearest other one, or -1 */
} Leftovers;

static Vec2 end_point(const Leftovers *rest, int end)
{
    const Points *line = &rest->chains->items[end / 2].points;
    return line->items[end % 2 ? line->count - 1 : 0];
}

static double chain_mm(const Leftovers *rest, int end)
{
    return points_length(&rest->chains->items[end / 2].points);
}

static double gap_mm(const Leftovers *rest, int end)
{
    int other = rest->partner[end];
    return other < 0 ? INFINITY : vec2_distance(end_point(rest, end), end_point(rest, other));
}

static void find_partners(Leftovers *rest)
{
    Points places = {0};
    Ints ends = {0};
    for (int end = 0; end < 2 * (int)rest->chains->count; end++) {
        rest->partner[end] = -1;
        if (rest->chains->items[end / 2].ends[end % 2] == END_LOOSE) {
            ARRAY_PUSH(&places, end_point(rest, end));
            ARRAY_PUSH(&ends, end);
        }
    }
    PointIndex *index = point_index_create(places.items, places.count);
    for (size_t i = 0; i < ends.count; i++) {
        size_t near[2];
        if (point_index_nearest(index, places.items[i], INFINITY, near, 2) == 2)
            rest->partner[ends.items[i]] = ends.items[near[near[0] == i]];
    }
    point_index_free(index);
    ARRAY_FREE(&places);
    ARRAY_FREE(&ends);
}

static bool fail_at_gap(const Leftovers *rest, int end, Error *error)
{
    const char *remedy = "Close the edge there. " ASSEMBLE_NOT_AN_EDGE;
    Vec2 at = end_point(rest, end);
    if (rest->partner[end] < 0)
        return FAIL_AT(error, at.x, at.y, remedy, "an edge stops at X%.1f Y%.1f and does not close",
                       at.x, at.y);
    Vec2 to = end_point(rest, rest->partner[end]);
    return FAIL_AT(error, at.x, at.y, remedy,
                   "an edge has a gap of %.2f mm, from X%.1f Y%.1f to X%.1f Y%.1f",
                   gap_mm(rest, end), at.x, at.y, to.x, to.y);
}

/* Follows chains over their gaps. Returns the end at the widest if they go round an area, or -1. */
static int nearly_closed(const Leftovers *rest, int first, bool *seen)
{
    Points figure = {0};
    double open_mm = 0;
    int widest = first ^ 1, end = first;
    do {
        const Points *line = &rest->chains->items[end / 2].points;
        seen[end / 2] = true;
        for (size_t i = 0; i < line->count; i++)
            ARRAY_PUSH(&figure, line->items[end % 2 ? line->count - 1 - i : i]);
        end ^= 1;
        open_mm += gap_mm(rest, end);
        widest = gap_mm(rest, end) > gap_mm(rest, widest) ? end : widest;
        end = rest->partner[end];
    } while (end >= 0 && !seen[end / 2]);
    double round_mm = ring_length(&figure);
    bool closes = end == first && open_mm < MOST_OPEN_SHARE * round_mm &&
                  fabs(ring_area(&figure)) > LEAST_MEAN_WIDTH_MM * round_mm / 2;
    ARRAY_FREE(&figure);
    return closes ? widest : -1;
}

static bool is_on_a_shape(const Leftovers *rest, Vec2 point)
{
    for (size_t i = 0; i < rest->shapes->count; i++) {
        const Points *outer = &rest->shapes->items[i].outer;
        if (box_contains(rest->boxes[i], point) &&
            (ring_contains(outer, point) || ring_distance(outer, point) <= JOIN_REACH_MM))
            return true;
    }
    return false;
}

static bool is_on_an_edge(const Leftovers *rest, Vec2 point)
{
    for (size_t i = 0; i < rest->shapes->count; i++)
        if (box_contains(rest->boxes[i], point) &&
            ring_distance(&rest->shapes->items[i].outer, point) <= JOIN_REACH_MM)
            return true;
    return false;
}

static bool runs_across(const Leftovers *rest, const Points *line)
{
    return is_on_an_edge(rest, line->items[0]) && is_on_an_edge(rest, ARRAY_LAST(line)) &&
           !is_on_an_edge(rest, line_point(line, 0.5));
}

static bool is_inner(const Leftovers *rest, const Points *line)
{
    for (int i = 0; i < CHAIN_PROBES; i++)
        if (!is_on_a_shape(rest, line_point(line, (double)i / (CHAIN_PROBES - 1))))
            return false;
    return true;
}

/* A ruler with a tick at each end does so too, but holds next to nothing. */
static bool turns_back(const Points *line, double span_mm)
{
    Vec2 out = vec2_unit(vec2_sub(line->items[1], line->items[0]));
    Vec2 back = vec2_unit(vec2_sub(line->items[line->count - 2], ARRAY_LAST(line)));
    return vec2_dot(out, back) > M_SQRT1_2 && fabs(ring_area(line)) > LEAST_EDGE_MM / 2 * span_mm;
}

static bool looks_like_an_edge(const Leftovers *rest, int end)
{
    const Chain *chain = &rest->chains->items[end / 2];
    double span_mm = vec2_distance(end_point(rest, end), end_point(rest, end ^ 1));
    bool faces_an_edge =
        gap_mm(rest, end) <= MOST_SLIP_MM && chain_mm(rest, rest->partner[end]) >= LEAST_EDGE_MM;
    return chain_mm(rest, end) >= LEAST_EDGE_MM &&
           (faces_an_edge || chain->ends[0] == END_AT_RING || chain->ends[1] == END_AT_RING ||
            chain_mm(rest, end) > LEAST_DETOUR * span_mm || turns_back(&chain->points, span_mm));
}

/* Of two ends, or -1 and an end: the one whose gap is the smaller beside its line. */
static int likelier(const Leftovers *rest, int best, int end)
{
    return best < 0 || gap_mm(rest, end) / chain_mm(rest, end) <
                           gap_mm(rest, best) / chain_mm(rest, best)
               ? end
               : best;
}

/* The end at a gap, or -1. */
static int find_gap(const Leftovers *rest, LeftOut *left_out)
{
    int gap = -1, edge = -1, stray = -1, count = (int)rest->chains->count;
    bool *seen = NEW(bool, count);
    for (int i = 0; i < count && gap < 0; i++)
        gap = seen[i] ? -1 : nearly_closed(rest, 2 * i, seen);
    free(seen);
    double stray_over_edges_mm = 0;
    for (size_t i = 0; i < rest->shapes->count; i++)
        stray_over_edges_mm -= ring_length(&rest->shapes->items[i].outer);
    for (int i = 0; i < count && gap < 0; i++) {
        const Points *line = &rest->chains->items[i].points;
        if (is_inner(rest, line)) {
            left_out->across += runs_across(rest, line);
            left_out_count(&left_out->inner, &left_out->first_inner, line_point(line, 0.5));
            continue;
        }
        left_out_count(&left_out->outer, &left_out->first_outer, line_point(line, 0.5));
        stray_over_edges_mm += points_length(line);
        for (int end = 2 * i; end <= 2 * i + 1; end++) {
            stray = likelier(rest, stray, end);
            edge = looks_like_an_edge(rest, end) ? likelier(rest, edge, end) : edge;
        }
    }
    return gap >= 0 ? gap : edge >= 0 ? edge : stray_over_edges_mm > 0 ? stray : -1;
}

bool check_gaps(const Chains *rest, const Patches *shapes, LeftOut *left_out, Error *error)
{
    if (!rest->count)
        return true;
    Leftovers leftovers = {rest, shapes, NEW(Box, shapes->count), NEW(int, 2 * rest->count)};
    for (size_t i = 0; i < shapes->count; i++)
        leftovers.boxes[i] = box_grown(points_bounds(&shapes->items[i].outer), JOIN_REACH_MM);
    find_partners(&leftovers);
    int gap = find_gap(&leftovers, left_out);
    bool ok = gap < 0 || fail_at_gap(&leftovers, gap, error);
    free(leftovers.boxes);
    free(leftovers.partner);
    return ok;
}
