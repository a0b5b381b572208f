#include "plan/obstacles.h"

static bool add_keep_out(const char *name, const double corners_mm[4], Obstacles *obstacles,
                         Error *error)
{
    Box box = box_including(box_including(box_empty(), vec2(corners_mm[0], corners_mm[1])),
                            vec2(corners_mm[2], corners_mm[3]));
    if (isnan(corners_mm[0]) || !(box.max.x > box.min.x && box.max.y > box.min.y))
        return FAIL_USAGE(error, "Give two opposite corners, as in: corners_mm = 0 280 40 300",
                          "keep_out.%s.corners_mm does not describe an area", name);
    Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    Points ring = {corners, COUNT_OF(corners), COUNT_OF(corners)};
    ARRAY_PUSH(obstacles, (Obstacle){OBSTACLE_KEEP_OUT, points_copy(&ring), INFINITY});
    return true;
}

bool keep_out_apply(Table *table, const Settings *settings, Error *error)
{
    Obstacles *obstacles = &table->obstacles;
    size_t kept = 0;
    for (size_t i = 0; i < obstacles->count; i++) {
        if (obstacles->items[i].kind == OBSTACLE_KEEP_OUT)
            ARRAY_FREE(&obstacles->items[i].ring);
        else
            obstacles->items[kept++] = obstacles->items[i];
    }
    obstacles->count = kept;
    for (int i = 0; i < (int)settings->keep_out_count; i++)
        if (!add_keep_out(settings->keep_out[i].name, settings->keep_out[i].corners_mm, obstacles,
                          error))
            return false;
    return true;
}

const char *obstacle_name(ObstacleKind kind)
{
    static const char *const names[OBSTACLE_KINDS] = {[OBSTACLE_LITTER] = "dark object",
                                                      [OBSTACLE_MAGNET] = "spare magnet",
                                                      [OBSTACLE_KEEP_OUT] = "keep-out zone"};
    return names[kind];
}

void obstacles_describe(const Obstacles *obstacles, Text *text)
{
    size_t counts[OBSTACLE_KINDS] = {0};
    for (size_t i = 0; i < obstacles->count; i++)
        counts[obstacles->items[i].kind]++;
    const char *comma = "";
    for (ObstacleKind kind = 0; kind < OBSTACLE_KINDS; kind++) {
        if (counts[kind] == 0)
            continue;
        text_printf(text, "%s%zu %s%s", comma, counts[kind], obstacle_name(kind),
                    counts[kind] == 1 ? "" : "s");
        comma = ", ";
    }
}

Vec2 obstacle_middle(const Obstacle *obstacle)
{
    Box box = points_bounds(&obstacle->ring);
    return vec2_mix(box.min, box.max, 0.5);
}

bool obstacle_refuse(const Obstacle *obstacle, const char *who, Error *error)
{
    Vec2 at = obstacle_middle(obstacle);
    return FAIL_AT(error, at.x, at.y,
                   obstacle->kind == OBSTACLE_KEEP_OUT
                       ? "Move the work away from that zone, or correct [keep_out] in the settings."
                       : "Take it off the table, and photograph again.",
                   "the %s at X%.1f Y%.1f is in the way of %s", obstacle_name(obstacle->kind), at.x,
                   at.y, who);
}

ObstacleIndex obstacle_index(const Obstacles *obstacles, double above_mm)
{
    ObstacleIndex index = {.all = obstacles, .above_mm = above_mm};
    for (size_t i = 0; i < obstacles->count; i++)
        if (obstacles->items[i].height_mm > above_mm)
            edge_index_add_ring(&index.edges, &obstacles->items[i].ring, (int)i, 0);
    edge_index_build(&index.edges);
    return index;
}

void obstacle_index_free(ObstacleIndex *index)
{
    edge_index_free(&index->edges);
}

const Obstacle *obstacle_near_move(const ObstacleIndex *index, Vec2 from, Vec2 to, double reach_mm)
{
    if (index->edges.segments.count == 0)
        return NULL;
    const EdgeSegment *edge = edge_index_any_near_move(&index->edges, from, to, reach_mm);
    return edge ? &index->all->items[edge->owner] : NULL;
}

const Obstacle *obstacle_near_point(const ObstacleIndex *index, Vec2 point, double reach_mm)
{
    const Obstacle *near = obstacle_near_move(index, point, point, reach_mm);
    for (size_t i = 0; !near && index->all->items && i < index->all->count; i++) {
        const Obstacle *obstacle = &index->all->items[i];
        if (obstacle->height_mm > index->above_mm && ring_contains(&obstacle->ring, point))
            return obstacle;
    }
    return near;
}

const Obstacle *obstacle_near_line(const ObstacleIndex *index, const Points *line, double reach_mm)
{
    if (line->count == 0 || index->edges.segments.count == 0)
        return NULL;
    const Obstacle *near = obstacle_near_point(index, line->items[0], reach_mm);
    for (size_t i = 1; !near && i < line->count; i++)
        near = obstacle_near_move(index, line->items[i - 1], line->items[i], reach_mm);
    return near;
}
