/* A piece that is cut free may shift, so nothing may be left to cut inside it. The cuts across the
 * rows come first, since alone they free nothing. Then the cuts along the rows and the circles
 * sweep up the sheet, and whatever they free is already finished. */
#include "plan/cut/cut_path.h"

#include "plan/route/stroke_order.h"

static const double SAME_MM = 1e-6;

/* In the layout's frame: straight along one axis at `level` on the other, or a circle whose top is
 * at `level` and whose sides are at `from` and `to`. */
typedef struct {
    double level, from, to;
    bool round;
} Cut;

typedef ARRAY(Cut) Cuts;

typedef struct {
    const Settings *settings;
    double turn_rad;
    Toolpath path;
} Cutting;

static int by_level(const void *first, const void *second)
{
    const Cut *a = first;
    const Cut *b = second;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    return (a->from > b->from) - (a->from < b->from);
}

static int by_start(const void *first, const void *second)
{
    const Cut *a = first;
    const Cut *b = second;
    return a->from == b->from ? by_level(a, b) : a->from < b->from ? -1 : 1;
}

static void sort_cuts(Cut *cuts, size_t count, int (*order)(const void *, const void *))
{
    if (count)
        qsort(cuts, count, sizeof(Cut), order);
}

static void merge_in_line(Cuts *cuts)
{
    sort_cuts(cuts->items, cuts->count, by_level);
    for (size_t i = 1; i < cuts->count; i++)
        if (cuts->items[i].level - cuts->items[i - 1].level < SAME_MM)
            cuts->items[i].level = cuts->items[i - 1].level;
    sort_cuts(cuts->items, cuts->count, by_level);
    size_t kept = 0;
    for (size_t i = 0; i < cuts->count; i++) {
        Cut cut = cuts->items[i];
        Cut *last = &cuts->items[kept ? kept - 1 : 0];
        if (kept && last->level == cut.level && cut.from < last->to + SAME_MM)
            last->to = fmax(last->to, cut.to);
        else
            cuts->items[kept++] = cut;
    }
    cuts->count = kept;
}

static void list_cuts(const Layout *layout, double kerf_mm, Cuts *across, Cuts *along)
{
    Cuts circles = {0};
    for (size_t i = 0; i < layout->parts.count; i++) {
        Footprint cell = layout_footprint(layout, i, kerf_mm / 2);
        Vec2 reach = vec2(cell.half.x + cell.radius, cell.half.y + cell.radius);
        Vec2 low = vec2_sub(cell.centre, reach);
        Vec2 high = vec2_add(cell.centre, reach);
        if (cell.radius > 0) {
            ARRAY_PUSH(&circles, (Cut){high.y, low.x, high.x, true});
            continue;
        }
        ARRAY_PUSH(across, (Cut){low.x, low.y, high.y, false});
        ARRAY_PUSH(across, (Cut){high.x, low.y, high.y, false});
        ARRAY_PUSH(along, (Cut){low.y, low.x, high.x, false});
        ARRAY_PUSH(along, (Cut){high.y, low.x, high.x, false});
    }
    merge_in_line(across);
    merge_in_line(along);
    for (size_t i = 0; i < circles.count; i++)
        ARRAY_PUSH(along, circles.items[i]);
    sort_cuts(along->items, along->count, by_level);
    ARRAY_FREE(&circles);
}

static Vec2 tool_in_frame(const Cutting *cutting)
{
    return vec2_rotate(vec3_xy(toolpath_end(&cutting->path)), -cutting->turn_rad);
}

/* A line between two points of the frame, or the circle that has them for a diameter. */
static void burn(Cutting *cutting, Vec2 from, Vec2 to, bool round)
{
    Toolpath *path = &cutting->path;
    double feed_mm_s = cutting->settings->cut.feed_mm_s;
    from = vec2_rotate(from, cutting->turn_rad);
    to = vec2_rotate(to, cutting->turn_rad);
    toolpath_rapid(path, from);
    path->edge++;
    toolpath_action(path, TOOL_BEAM_ON);
    toolpath_dwell(path, cutting->settings->cut.pierce_s);
    path->working = true;
    if (round) {
        toolpath_arc(path, to, vec2_mix(from, to, 0.5), false, feed_mm_s);
        toolpath_arc(path, from, vec2_mix(from, to, 0.5), false, feed_mm_s);
    } else {
        toolpath_line(path, to, feed_mm_s);
    }
    path->working = false;
    toolpath_action(path, TOOL_BEAM_OFF);
}

static void cut_across(Cutting *cutting, const Cuts *cuts)
{
    Strokes strokes = {0};
    for (size_t i = 0; i < cuts->count; i++) {
        Stroke stroke = {0};
        ARRAY_PUSH(&stroke.points, vec2(cuts->items[i].level, cuts->items[i].from));
        ARRAY_PUSH(&stroke.points, vec2(cuts->items[i].level, cuts->items[i].to));
        ARRAY_PUSH(&strokes, stroke);
    }
    strokes_order(&strokes, tool_in_frame(cutting), NULL);
    for (size_t i = 0; i < strokes.count; i++)
        burn(cutting, strokes.items[i].points.items[0], stroke_end(&strokes.items[i]), false);
    strokes_free(&strokes);
}

static void cut_band(Cutting *cutting, Cut *cuts, size_t count)
{
    sort_cuts(cuts, count, by_start);
    bool backwards = tool_in_frame(cutting).x > (cuts[0].from + cuts[count - 1].to) / 2;
    for (size_t i = 0; i < count; i++) {
        Cut cut = cuts[backwards ? count - 1 - i : i];
        double y = cut.level - (cut.round ? (cut.to - cut.from) / 2 : 0);
        burn(cutting, vec2(backwards ? cut.to : cut.from, y),
             vec2(backwards ? cut.from : cut.to, y), cut.round);
    }
}

/* A band is thinner than any part, so the order within it frees nothing early. */
static void cut_along(Cutting *cutting, const Cuts *cuts, const PartKinds *kinds)
{
    double band_mm = INFINITY;
    for (size_t k = 0; k < kinds->count; k++)
        band_mm = fmin(band_mm, 0.99 * fmin(kinds->items[k].size_mm.x, kinds->items[k].size_mm.y));
    for (size_t first = 0, past = 0; first < cuts->count; first = past) {
        while (past < cuts->count && cuts->items[past].level < cuts->items[first].level + band_mm)
            past++;
        cut_band(cutting, cuts->items + first, past - first);
    }
}

Toolpath cut_path(const Layout *layout, const Settings *settings)
{
    Vec2 home = vec2(settings->machine.home_x_mm, settings->machine.home_y_mm);
    Cutting cutting = {settings, layout->turn_rad, {.start = {home.x, home.y, 0}}};
    Cuts across = {0};
    Cuts along = {0};
    list_cuts(layout, settings->cut.kerf_mm, &across, &along);
    toolpath_action(&cutting.path, TOOL_BEAM_OFF);
    cut_across(&cutting, &across);
    cut_along(&cutting, &along, &layout->kinds);
    cutting.path.edge = 0;
    toolpath_rapid(&cutting.path, home);
    ARRAY_FREE(&across);
    ARRAY_FREE(&along);
    return cutting.path;
}
