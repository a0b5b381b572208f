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

/* Released screens refuse a SceneLineKind that they do not know, so these have their own list. */
typedef enum {
    SCENE_LITTER, /* the three obstacles are rings whose last point repeats their first */
    SCENE_MAGNET,
    SCENE_KEEP_OUT,
    SCENE_BARE /* edge that the library of parts leaves without ink, drawn over its outline */
} SceneShapeKind;

typedef struct {
    SceneShapeKind kind;
    size_t first, count; /* in Scene.points */
} SceneShape;

typedef enum { SCENE_HIDDEN_EDGE, SCENE_FAINT_EDGE, SCENE_REFLECTION } SceneDoubtKind;

/* A place that the operator should look at. It does not stop the job. */
typedef struct {
    SceneDoubtKind kind;
    double x_mm, y_mm, length_mm;
} SceneDoubt;

typedef enum {
    SCENE_UNCHECKED, /* there is no library of parts */
    SCENE_UNKNOWN_PART,
    SCENE_GOOD_PART,
    SCENE_BAD_PART
} SceneVerdict;

enum { SCENE_PART_SIZE = 96, SCENE_TEXT_SIZE = 400 };

typedef struct {
    double x_mm, y_mm; /* a point on the patch */
    int patch;
    bool left_out;
    SceneVerdict verdict;
    char part[SCENE_PART_SIZE];              /* its name in the library, or empty */
    double worst_mm, worst_x_mm, worst_y_mm; /* its largest deviation from the drawing */
    char finding[SCENE_TEXT_SIZE];           /* what is wrong with it, or empty */
} SceneLabel;

typedef struct {
    char text[SCENE_TEXT_SIZE]; /* a detail begins with spaces, a warning with "Warning: " */
} SceneText;

/* Everything within half its width of a line. Its edge is a SCENE_LEFT_OUT line too. */
typedef struct {
    double x_mm, y_mm, to_x_mm, to_y_mm, width_mm;
} SceneScar;

/* What the preview shows first. */
typedef enum {
    SCENE_AS_LINES,  /* the path itself */
    SCENE_AS_EDGES,  /* outlines with the path along them */
    SCENE_AS_SURFACE /* the shaded picture, which its dense path would hide */
} SceneDrawing;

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
    SceneShape *shapes;
    size_t shape_count;
    SceneDoubt *doubts;
    size_t doubt_count;
    SceneText *summary; /* all that the job says of its plan, line by line */
    size_t summary_count;
    SceneDrawing drawing;
    int64_t photo_id; /* for COMMAND_DETAIL; 0 when the picture is all the detail there is */

    SceneScar *scars; /* of a sheet, the latest last */
    size_t scar_count;
    bool has_grain;
    double grain_deg; /* anticlockwise from X, from 0 up to 180 */

    bool has_mark; /* the place that a refusal names */
    double mark_x_mm, mark_y_mm;
} Scene;

enum { DETAIL_MOST_PX = 400 };

/* A small part of the photo at its full sharpness: the answer to the last COMMAND_DETAIL. */
typedef struct {
    int64_t photo_id; /* draw it only over the scene that has the same */
    uint8_t *picture; /* as in Scene */
    size_t picture_size;
    int picture_width, picture_height;
    SceneBox picture_box;
} SceneDetail;

void scene_free(Scene *scene);
