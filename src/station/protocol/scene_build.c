/* Flattening outlines and programs to the polylines that a screen draws. */
#include "station/protocol/scene_build.h"

#include <stdio.h>
#include <string.h>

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

static void add_shape(SceneBuilder *builder, SceneShapeKind kind, const Points *line)
{
    Points simple = {0};
    simplify_line(line, TOLERANCE_MM, &simple);
    size_t count = simple.count + (kind != SCENE_BARE && simple.count > 0);
    ARRAY_PUSH(&builder->shapes, (SceneShape){kind, builder->points.count, count});
    for (size_t i = 0; i < count; i++) {
        Vec2 point = simple.items[i < simple.count ? i : 0];
        ARRAY_PUSH(&builder->points, (ScenePoint){(float)point.x, (float)point.y, 0});
    }
    ARRAY_FREE(&simple);
}

static void label_piece(SceneLabel *label, const Piece *piece)
{
    static const SceneVerdict verdicts[] = {[PIECE_UNKNOWN] = SCENE_UNKNOWN_PART,
                                            [PIECE_GOOD] = SCENE_GOOD_PART,
                                            [PIECE_BAD] = SCENE_BAD_PART};
    label->verdict = verdicts[piece->verdict];
    string_copy(label->part, sizeof label->part, piece->part);
    string_copy(label->finding, sizeof label->finding, piece->finding);
    label->worst_mm = piece->worst_mm;
    label->worst_x_mm = piece->worst_at.x;
    label->worst_y_mm = piece->worst_at.y;
}

void scene_add_table(SceneBuilder *builder, const Table *table)
{
    static const SceneShapeKind shapes[OBSTACLE_KINDS] = {[OBSTACLE_LITTER] = SCENE_LITTER,
                                                          [OBSTACLE_MAGNET] = SCENE_MAGNET,
                                                          [OBSTACLE_KEEP_OUT] = SCENE_KEEP_OUT};
    static const SceneDoubtKind doubts[DOUBT_KINDS] = {[DOUBT_HIDDEN_EDGE] = SCENE_HIDDEN_EDGE,
                                                       [DOUBT_FAINT_EDGE] = SCENE_FAINT_EDGE,
                                                       [DOUBT_REFLECTION] = SCENE_REFLECTION};
    size_t first_label = builder->labels.count;
    scene_add_patches(builder, &table->work);
    for (size_t i = 0; i < table->pieces.count && i < table->work.count; i++)
        label_piece(&builder->labels.items[first_label + i], &table->pieces.items[i]);
    for (size_t i = 0; i < table->obstacles.count; i++)
        add_shape(builder, shapes[table->obstacles.items[i].kind], &table->obstacles.items[i].ring);
    for (size_t i = 0; i < table->bare.count; i++)
        add_shape(builder, SCENE_BARE, &table->bare.items[i]);
    for (size_t i = 0; i < table->doubts.count; i++) {
        const Doubt *doubt = &table->doubts.items[i];
        ARRAY_PUSH(&builder->doubts,
                   (SceneDoubt){doubts[doubt->kind], doubt->at.x, doubt->at.y, doubt->length_mm});
    }
}

void scene_add_summary(SceneBuilder *builder, const char *summary)
{
    while (*summary) {
        size_t length = strcspn(summary, "\n");
        ARRAY_PUSH(&builder->summary, (SceneText){{0}});
        snprintf(ARRAY_LAST(&builder->summary).text, SCENE_TEXT_SIZE, "%.*s", (int)length, summary);
        summary += length + (summary[length] == '\n');
    }
}

static void add_step_point(SceneBuilder *builder, const Program *program, const GcodeStep *step,
                           double share)
{
    Vec3 point = program_point(program, step, share);
    add_point(builder, point.x, point.y, point.z);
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
            add_step_point(builder, program, step, 0);
            ARRAY_LAST(points_before) = (int)builder->points.count;
            drawing = kind;
        }
        pieces = builder->points.count > (size_t)4 * MOST_STEPS_SHOWN ? 1 : pieces;
        for (int piece = 1; piece <= pieces; piece++)
            add_step_point(builder, program, step, (double)piece / pieces);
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
    scene.shapes = builder->shapes.items;
    scene.shape_count = builder->shapes.count;
    scene.doubts = builder->doubts.items;
    scene.doubt_count = builder->doubts.count;
    scene.summary = builder->summary.items;
    scene.summary_count = builder->summary.count;
    for (size_t i = 0; i < scene.point_count; i++)
        table = box_including(table, vec2(scene.points[i].x, scene.points[i].y));
    if (!(table.max.x > table.min.x && table.max.y > table.min.y))
        table =
            isfinite(table.min.x + table.min.y) ? box_grown(table, 1) : (Box){{0, 0}, {100, 100}};
    scene.table = scene_box(table);
    *builder = (SceneBuilder){0};
    return scene;
}
