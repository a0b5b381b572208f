/* What the preview shows, in the machine's frame: a small picture, outlines and the toolpath, all
 * flattened to polylines so that a screen draws every kind of job the same way. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    float x, y, z; /* mm */
} ScenePoint;

typedef enum {
    SCENE_OUTLINE,  /* a patch's or sheet's outer edge; its last point repeats its first */
    SCENE_HOLE,     /* likewise */
    SCENE_LEFT_OUT, /* edge that the operator left bare, drawn over its outline */
    SCENE_SKIPPED,  /* edge that the tool cannot reach */
    SCENE_WORK,     /* toolpath with the tool at work: dyeing, drawing, cutting */
    SCENE_TRAVEL,   /* toolpath between pieces of work */
    SCENE_DONE,     /* work finished before the job was interrupted */
    SCENE_LINE_KINDS
} SceneLineKind;

typedef struct {
    SceneLineKind kind;
    int patch;           /* from 0 (shown as patch + 1), or -1 */
    int ring;            /* 0 is the outer edge, 1.. are the holes, or -1 */
    size_t first, count; /* in Scene.points */
} SceneLine;

typedef struct {
    double x_mm, y_mm; /* a point on the patch */
    int patch;
    bool left_out;
} SceneLabel;

typedef struct {
    double min_x_mm, min_y_mm, max_x_mm, max_y_mm;
} SceneBox;

/* Toolpath lines come last, in running order: a point of theirs has been reached when its index is
 * below Snapshot.work.scene_points_done. */
typedef struct {
    int64_t job_id; /* 0 when the scene shows no job */
    SceneBox table; /* what "fit to the table" shows; never empty */

    uint8_t *picture; /* grey, top row (greatest Y) first; NULL when there is none */
    size_t picture_size;
    int picture_width, picture_height;
    SceneBox picture_box;

    ScenePoint *points;
    size_t point_count;
    SceneLine *lines;
    size_t line_count;
    SceneLabel *labels;
    size_t label_count;

    bool has_mark; /* the place that a refusal names */
    double mark_x_mm, mark_y_mm;
} Scene;

void scene_free(Scene *scene);
