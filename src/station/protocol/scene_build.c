/* Flattening outlines and programs to the polylines that a screen draws. */
#include "station/protocol/scene_build.h"

#include "geometry/simplify.h"

/* Finer than a character cell at the closest zoom. */
static const double TOLERANCE_MM = 0.02;

enum { MOST_STEPS_SHOWN = 200000, LABEL_TRIALS = 9 };

SceneBox scene_box(Box box)
{
    return (SceneBox){box.min.x, box.min.y, box.max.x, box.max.y};
}

Box scene_table_of(const Settings *settings)
{
    return (Box){{0, 0}, {settings->table.width_mm, settings->table.height_mm}};
}

void scene_add_picture(SceneBuilder *builder, const Image *picture, Box area)
{
    Scene *scene = &builder->scene;
    if (!picture->pixels)
        return;
    free(scene->picture);
    scene->picture_width = picture->width;
    scene->picture_height = picture->height;
    scene->picture_size = (size_t)picture->width * (size_t)picture->height;
    scene->picture = memory_copy(picture->pixels, scene->picture_size, 1);
    scene->picture_box = scene_box(area);
}

static void begin_line(SceneBuilder *builder, SceneLineKind kind, int patch, int ring)
{
    ARRAY_PUSH(&builder->lines, (SceneLine){0});
    SceneLine *line = &ARRAY_LAST(&builder->lines);
    *line = (SceneLine){kind, patch, ring, builder->points.count, 0};
}

static void add_point(SceneBuilder *builder, double x, double y, double z)
{
    if (!isfinite((float)x) || !isfinite((float)y))
        return;
    ARRAY_PUSH(&builder->points,
               (ScenePoint){(float)x, (float)y, isfinite((float)z) ? (float)z : 0});
    ARRAY_LAST(&builder->lines).count++;
}

void scene_add_lines(SceneBuilder *builder, const Polylines *lines, SceneLineKind kind)
{
    for (size_t i = 0; i < lines->count; i++) {
        Points simple = {0};
        simplify_line(&lines->items[i], TOLERANCE_MM, &simple);
        begin_line(builder, kind, -1, -1);
        for (size_t j = 0; j < simple.count; j++)
            add_point(builder, simple.items[j].x, simple.items[j].y, 0);
        ARRAY_FREE(&simple);
    }
}

static double depth_within(const Patch *patch, Vec2 point)
{
    double depth = patch_contains(patch, point) ? INFINITY : 0;
    for (size_t ring = 0; ring <= patch->holes.count && depth > 0; ring++)
        depth = fmin(depth, ring_distance(patch_ring(patch, ring), point));
    return depth;
}

/* The centroid, unless that falls in a hole or a bay; then the deepest of a grid of places. */
static Vec2 label_place(const Patch *patch)
{
    Vec2 best = ring_centroid(&patch->outer);
    if (patch_contains(patch, best))
        return best;
    Box box = points_bounds(&patch->outer);
    double deepest = 0;
    best = patch->outer.items[0];
    for (int row = 0; row < LABEL_TRIALS; row++) {
        for (int column = 0; column < LABEL_TRIALS; column++) {
            Vec2 place = vec2(vec2_mix(box.min, box.max, (column + 0.5) / LABEL_TRIALS).x,
                              vec2_mix(box.min, box.max, (row + 0.5) / LABEL_TRIALS).y);
            double depth = depth_within(patch, place);
            best = depth > deepest ? place : best;
            deepest = fmax(deepest, depth);
        }
    }
    return best;
}

void scene_add_patches(SceneBuilder *builder, const Patches *patches)
{
    for (size_t i = 0; i < patches->count; i++) {
        Patch patch = simplify_patch(&patches->items[i], TOLERANCE_MM);
        for (size_t ring = 0; ring <= patch.holes.count; ring++) {
            const Points *points = patch_ring(&patch, ring);
            begin_line(builder, ring ? SCENE_HOLE : SCENE_OUTLINE, (int)i, (int)ring);
            for (size_t j = 0; points->count > 0 && j <= points->count; j++)
                add_point(builder, points->items[j % points->count].x,
                          points->items[j % points->count].y, 0);
        }
        Vec2 place = patch.outer.count ? label_place(&patch) : vec2(0, 0);
        ARRAY_PUSH(&builder->labels,
                   (SceneLabel){.x_mm = place.x, .y_mm = place.y, .patch = (int)i});
        patch_free(&patch);
    }
}

static void add_step_point(SceneBuilder *builder, const GcodeStep *step, double share)
{
    double point[AXIS_COUNT];
    gcode_move_point(&step->move, share, point);
    add_point(builder, point[AXIS_X], point[AXIS_Y], point[AXIS_Z]);
}

void scene_add_program(SceneBuilder *builder, const Program *program, Ints *points_before)
{
    size_t count = program->read.steps.count, stride = 1 + count / MOST_STEPS_SHOWN;
    SceneLineKind drawing = SCENE_LINE_KINDS;
    points_before->count = 0;
    for (size_t i = 0; i < count; i++) {
        const GcodeStep *step = &program->read.steps.items[i];
        ARRAY_PUSH(points_before, (int)builder->points.count);
        int pieces = program_step_pieces(step, TOLERANCE_MM);
        SceneLineKind kind = program_step_works(program, i) ? SCENE_WORK : SCENE_TRAVEL;
        if (pieces == 0 || i % stride != 0)
            continue;
        if (kind != drawing) {
            begin_line(builder, kind, -1, -1);
            add_step_point(builder, step, 0);
            ARRAY_LAST(points_before) = (int)builder->points.count;
            drawing = kind;
        }
        pieces = builder->points.count > (size_t)4 * MOST_STEPS_SHOWN ? 1 : pieces;
        for (int piece = 1; piece <= pieces; piece++)
            add_step_point(builder, step, (double)piece / pieces);
    }
    ARRAY_PUSH(points_before, (int)builder->points.count);
}

Scene scene_finish(SceneBuilder *builder, Box table)
{
    Scene scene = builder->scene;
    scene.points = builder->points.items;
    scene.point_count = builder->points.count;
    scene.lines = builder->lines.items;
    scene.line_count = builder->lines.count;
    scene.labels = builder->labels.items;
    scene.label_count = builder->labels.count;
    for (size_t i = 0; i < scene.point_count; i++)
        table = box_including(table, vec2(scene.points[i].x, scene.points[i].y));
    if (!(table.max.x > table.min.x && table.max.y > table.min.y))
        table =
            isfinite(table.min.x + table.min.y) ? box_grown(table, 1) : (Box){{0, 0}, {100, 100}};
    scene.table = scene_box(table);
    *builder = (SceneBuilder){0};
    return scene;
}
