/* See scene_draw.h. */
#include "tui/draw/scene_draw.h"

#include "base/text.h"
#include "tui/draw/sheet_marks_draw.h"

#include <stdio.h>

static const double MARGIN_SHARE = 0.04, LEAST_MARGIN_MM = 3, NEAR_TABLE_SHARE = 0.15;

bool scene_has(const Scene *scene, SceneLineKind kind)
{
    for (size_t i = 0; i < scene->line_count; i++)
        if (scene->lines[i].kind == kind)
            return true;
    return false;
}

static SceneBox scene_box(Box box)
{
    return (SceneBox){box.min.x, box.min.y, box.max.x, box.max.y};
}

SceneBox scene_whole(const Snapshot *snapshot)
{
    SceneBox table = snapshot->scene.table;
    Box box = {{table.min_x_mm, table.min_y_mm}, {table.max_x_mm, table.max_y_mm}};
    Vec2 tank = vec2(snapshot->machine.tank_x_mm, snapshot->machine.tank_y_mm);
    bool near = box_contains(box_grown(box, NEAR_TABLE_SHARE * (box.max.x - box.min.x)), tank);
    return near ? scene_box(box_including(box, tank)) : table;
}

SceneBox scene_bounds(const Scene *scene, int patch)
{
    Box box = box_empty();
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        if (line->kind == SCENE_TRAVEL || (patch >= 0 && line->patch != patch))
            continue;
        for (size_t k = line->first; k < line->first + line->count; k++) {
            Vec2 point = vec2(scene->points[k].x, scene->points[k].y);
            if (!box_contains(box, point))
                box = box_including(box, point);
        }
    }
    if (box.min.x > box.max.x)
        return scene->table;
    double margin_mm = fmax(MARGIN_SHARE * vec2_distance(box.min, box.max), LEAST_MARGIN_MM);
    return scene_box(box_grown(box, margin_mm));
}

Box scene_points_box(const Scene *scene, size_t first, size_t count)
{
    Box box = box_empty();
    for (size_t i = first; i < first + count; i++)
        box = box_including(box, vec2(scene->points[i].x, scene->points[i].y));
    return box;
}

static void draw_points(Canvas *canvas, const Scene *scene, size_t first, size_t end, Pen pen)
{
    for (size_t i = first; i < end; i++) {
        if (i == first)
            canvas_move(canvas, scene->points[i].x, scene->points[i].y);
        else
            canvas_line(canvas, scene->points[i].x, scene->points[i].y, pen);
    }
}

void scene_draw_line(Canvas *canvas, const Scene *scene, const SceneLine *line, Pen pen)
{
    draw_points(canvas, scene, line->first, line->first + line->count, pen);
}

static void draw_kind(Canvas *canvas, const Scene *scene, SceneLineKind kind, Pen pen)
{
    for (size_t i = 0; i < scene->line_count; i++)
        if (scene->lines[i].kind == kind)
            scene_draw_line(canvas, scene, &scene->lines[i], pen);
}

static bool has_shape(const Scene *scene, bool bare)
{
    for (size_t i = 0; i < scene->shape_count; i++)
        if ((scene->shapes[i].kind == SCENE_BARE) == bare)
            return true;
    return false;
}

static void draw_shapes(Canvas *canvas, const Scene *scene)
{
    for (size_t i = 0; i < scene->shape_count; i++) {
        const SceneShape *shape = &scene->shapes[i];
        draw_points(canvas, scene, shape->first, shape->first + shape->count,
                    shape->kind == SCENE_BARE ? PEN_LEFT_OUT : PEN_OBSTACLE);
    }
}

/* A crumb is smaller than a dot, and without colour a ring looks like a patch's. */
static void mark_obstacles_and_doubts(Canvas *canvas, const Scene *scene)
{
    for (size_t i = 0; i < scene->doubt_count; i++)
        canvas_label(canvas, scene->doubts[i].x_mm, scene->doubts[i].y_mm, STYLE_BADGE_WARNING,
                     "?");
    for (size_t i = 0; i < scene->shape_count; i++) {
        const SceneShape *shape = &scene->shapes[i];
        Box box = scene_points_box(scene, shape->first, shape->count);
        Vec2 centre = vec2_mix(box.min, box.max, 0.5);
        if (shape->kind != SCENE_BARE)
            canvas_label(canvas, centre.x, centre.y, STYLE_WARNING, "%");
    }
}

static void draw_ahead(Canvas *canvas, const Snapshot *snapshot, SceneLineKind kind, Pen pen)
{
    const Scene *scene = &snapshot->scene;
    size_t reached = snapshot->work.scene_points_done;
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        if (line->kind == kind)
            draw_points(canvas, scene, reached > line->first ? reached - 1 : line->first,
                        line->first + line->count, pen);
    }
}

static void draw_behind(Canvas *canvas, const Snapshot *snapshot)
{
    const Scene *scene = &snapshot->scene;
    const MachineView *machine = &snapshot->machine;
    size_t reached = snapshot->work.scene_points_done;
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        size_t end = line->first + line->count;
        if (line->kind != SCENE_WORK || reached <= line->first)
            continue;
        draw_points(canvas, scene, line->first, reached < end ? reached : end, PEN_DONE);
        if (reached < end && snapshot->work.job_state == JOB_RUNNING) {
            /* A straight edge is one long segment: it is done as far as the tip has come. */
            const ScenePoint *last = &scene->points[reached - 1];
            Vec2 tip = segment_nearest(vec2(last[0].x, last[0].y), vec2(last[1].x, last[1].y),
                                       vec2(machine->x_mm, machine->y_mm));
            canvas_line(canvas, tip.x, tip.y, PEN_DONE);
        }
    }
}

static void draw_label(Canvas *canvas, const SceneLabel *label, bool named)
{
    enum { NAME_BYTES = 17 };
    bool faulty = label->verdict == SCENE_BAD_PART || label->verdict == SCENE_UNKNOWN_PART;
    Style style = label->left_out ? STYLE_LEFT_OUT : faulty ? STYLE_BADGE_FAULT : STYLE_STRONG;
    char number[16], name[NAME_BYTES], text[64];
    snprintf(number, sizeof number, label->left_out ? "(%d)%s" : "%d%s", label->patch + 1,
             faulty ? "!" : "");
    string_copy(name, sizeof name, label->verdict == SCENE_UNKNOWN_PART ? "unknown" : label->part);
    snprintf(text, sizeof text, "%s %s", number, name);
    if (!named || !name[0] || !canvas_label_if_room(canvas, label->x_mm, label->y_mm, style, text))
        canvas_label_if_room(canvas, label->x_mm, label->y_mm, style, number);
}

static void draw_labels(Canvas *canvas, const Scene *scene)
{
    /* Among hundreds of small patches the numbers would hide the outlines: they come with zoom. */
    SceneBox seen = canvas_visible(canvas);
    double cell_mm = canvas_cell_mm(canvas);
    double cells =
        (seen.max_x_mm - seen.min_x_mm) * (seen.max_y_mm - seen.min_y_mm) / (2 * cell_mm * cell_mm);
    const double cells_a_number = 20, cells_a_name = 60;
    Box box = {{seen.min_x_mm, seen.min_y_mm}, {seen.max_x_mm, seen.max_y_mm}};
    size_t in_view = 0;
    for (size_t i = 0; i < scene->label_count; i++)
        in_view += box_contains(box, vec2(scene->labels[i].x_mm, scene->labels[i].y_mm));
    for (size_t i = 0; i < scene->label_count && (double)in_view * cells_a_number < cells; i++)
        draw_label(canvas, &scene->labels[i], (double)in_view * cells_a_name < cells);
}

/* A mark in the middle of an unknown patch would only hide its label. */
static bool has_own_mark(const Scene *scene)
{
    for (size_t i = 0; i < scene->label_count; i++) {
        const SceneLabel *label = &scene->labels[i];
        if (label->verdict == SCENE_UNKNOWN_PART && label->worst_x_mm == scene->mark_x_mm &&
            label->worst_y_mm == scene->mark_y_mm)
            return false;
    }
    return scene->has_mark;
}

static bool marks_a_place(const Scene *scene)
{
    for (size_t i = 0; i < scene->label_count; i++)
        if (scene->labels[i].verdict == SCENE_BAD_PART)
            return true;
    return has_own_mark(scene);
}

static void draw_markers(Canvas *canvas, const Snapshot *snapshot)
{
    const Scene *scene = &snapshot->scene;
    const MachineView *machine = &snapshot->machine;
    canvas_label(canvas, machine->tank_x_mm, machine->tank_y_mm, STYLE_TRAVEL, "U");
    if (machine->state != STATION_OFFLINE)
        canvas_label(canvas, machine->x_mm, machine->y_mm, STYLE_BADGE_MOVING, "@");
    for (size_t i = 0; i < scene->label_count; i++)
        if (scene->labels[i].verdict == SCENE_BAD_PART)
            canvas_label(canvas, scene->labels[i].worst_x_mm, scene->labels[i].worst_y_mm,
                         STYLE_BADGE_FAULT, ">!<");
    if (has_own_mark(scene))
        canvas_label(canvas, scene->mark_x_mm, scene->mark_y_mm, STYLE_BADGE_FAULT, ">!<");
}

static void draw_photo(Canvas *canvas, const Snapshot *snapshot, Layers layers)
{
    const Scene *scene = &snapshot->scene;
    const SceneDetail *detail = &snapshot->detail;
    if (scene->line_count > 0 && scene->drawing != SCENE_AS_SURFACE &&
        (layers.outlines || layers.toolpath))
        canvas_compare(canvas);
    canvas_picture(canvas, scene->picture, scene->picture_width, scene->picture_height,
                   scene->picture_box);
    if (scene->photo_id && detail->photo_id == scene->photo_id)
        canvas_picture(canvas, detail->picture, detail->picture_width, detail->picture_height,
                       detail->picture_box);
}

void scene_draw(Canvas *canvas, const Snapshot *snapshot, Layers layers)
{
    const Scene *scene = &snapshot->scene;
    if (layers.picture)
        draw_photo(canvas, snapshot, layers);
    canvas_box(canvas, scene->table, PEN_FAINT);
    if (layers.toolpath) {
        draw_ahead(canvas, snapshot, SCENE_TRAVEL, PEN_TRAVEL);
        draw_kind(canvas, &snapshot->draft, SCENE_WORK, PEN_TO_COME);
        draw_ahead(canvas, snapshot, SCENE_WORK, PEN_TO_COME);
    }
    if (layers.outlines) {
        draw_kind(canvas, scene, SCENE_OUTLINE, PEN_OUTLINE);
        draw_kind(canvas, scene, SCENE_HOLE, PEN_OUTLINE);
        draw_shapes(canvas, scene);
        draw_kind(canvas, scene, SCENE_LEFT_OUT, PEN_LEFT_OUT);
        draw_kind(canvas, scene, SCENE_SKIPPED, PEN_SKIPPED);
    }
    if (layers.outlines && !layers.close_look) {
        if (!snapshot->work.cuts_sheet)
            draw_labels(canvas, scene); /* first, so that a mark hides one letter and not all */
        sheet_marks_draw(canvas, scene);
        mark_obstacles_and_doubts(canvas, scene);
    }
    if (layers.toolpath) {
        draw_kind(canvas, scene, SCENE_DONE, PEN_DONE);
        draw_behind(canvas, snapshot);
    }
    if (!layers.close_look)
        draw_markers(canvas, snapshot);
}

void scene_draw_legend(Rect *line, const Snapshot *snapshot, Layers layers)
{
    const Scene *scene = &snapshot->scene;
    bool dyes = snapshot->work.tool.kind == SHOWN_FELT_TIP;
    draw_span(line, STYLE_BADGE_MOVING, "@");
    draw_span(line, STYLE_PLAIN, " tip  ");
    if (marks_a_place(scene)) {
        draw_span(line, STYLE_BADGE_FAULT, ">!<");
        draw_span(line, STYLE_PLAIN, " the place  ");
    }
    if (layers.outlines && scene->doubt_count > 0) {
        draw_span(line, STYLE_BADGE_WARNING, "?");
        draw_span(line, STYLE_PLAIN, " doubt  ");
    }
    if (layers.outlines && has_shape(scene, false))
        canvas_legend(line, PEN_OBSTACLE, "obstacle");
    if (layers.outlines)
        sheet_marks_draw_legend(line, scene);
    if (layers.toolpath && snapshot->draft.line_count > 0)
        canvas_legend(line, PEN_TO_COME, "best so far");
    if (layers.toolpath && scene_has(scene, SCENE_WORK))
        canvas_legend(line, PEN_TO_COME, "to do");
    if (layers.toolpath && (snapshot->work.scene_points_done > 0 || scene_has(scene, SCENE_DONE)))
        canvas_legend(line, PEN_DONE, dyes && !snapshot->work.dry_run ? "dyed" : "done");
    if (layers.outlines && !scene->scar_count &&
        (scene_has(scene, SCENE_LEFT_OUT) || has_shape(scene, true)))
        canvas_legend(line, PEN_LEFT_OUT, "left out");
    if (layers.outlines && scene_has(scene, SCENE_SKIPPED))
        canvas_legend(line, PEN_SKIPPED,
                      scene->drawing == SCENE_AS_LINES ? "not traced" : "skipped");
    if (layers.toolpath && scene_has(scene, SCENE_TRAVEL))
        canvas_legend(line, PEN_TRAVEL, "travel");
    if (line->width >= draw_width("U tank")) {
        draw_span(line, STYLE_TRAVEL, "U");
        draw_span(line, STYLE_PLAIN,
                  snapshot->machine.parking == SHOWN_PARK_IN_TANK ? " tank" : " rest");
    }
}
