/* The tables for the structures of scene.h. */
#include "station/protocol/snapshot_fields.h"

static const char *const shape_names[] = {"litter", "magnet", "keep_out", "bare", NULL};
static const char *const doubt_names[] = {"hidden_edge", "faint_edge", "reflection", NULL};
static const char *const verdict_names[] = {"unchecked", "unknown", "good", "bad", NULL};
static const char *const drawing_names[] = {"lines", "edges", "surface", NULL};

#define OWNER SceneBox
const Field scene_box_fields[] = {FIELD(DOUBLE, min_x_mm),
                                  FIELD(DOUBLE, min_y_mm),
                                  FIELD(DOUBLE, max_x_mm),
                                  FIELD(DOUBLE, max_y_mm),
                                  {0}};
#undef OWNER

#define OWNER SceneLabel
static const Field label_fields[] = {FIELD(DOUBLE, x_mm),
                                     FIELD(DOUBLE, y_mm),
                                     FIELD(INT, patch),
                                     FIELD(BOOL, left_out),
                                     FIELD_OF_CHOICES(verdict, verdict_names),
                                     FIELD(TEXT, part),
                                     FIELD(TEXT, finding),
                                     FIELD(DOUBLE, worst_mm),
                                     FIELD(DOUBLE, worst_x_mm),
                                     FIELD(DOUBLE, worst_y_mm),
                                     {0}};
#undef OWNER

#define OWNER SceneShape
static const Field shape_fields[] = {
    FIELD_OF_CHOICES(kind, shape_names), FIELD(SIZE, first), FIELD(SIZE, count), {0}};
#undef OWNER

#define OWNER SceneDoubt
static const Field doubt_fields[] = {FIELD_OF_CHOICES(kind, doubt_names),
                                     FIELD(DOUBLE, x_mm),
                                     FIELD(DOUBLE, y_mm),
                                     FIELD(DOUBLE, length_mm),
                                     {0}};
#undef OWNER

#define OWNER SceneScar
static const Field scar_fields[] = {FIELD(DOUBLE, x_mm),     FIELD(DOUBLE, y_mm),
                                    FIELD(DOUBLE, to_x_mm),  FIELD(DOUBLE, to_y_mm),
                                    FIELD(DOUBLE, width_mm), {0}};
#undef OWNER

#define OWNER SceneText
static const Field summary_fields[] = {FIELD(TEXT, text), {0}};
#undef OWNER

#define OWNER SceneDetail
const Field scene_detail_fields[] = {FIELD(INT64, photo_id),
                                     FIELD_OF_MANY(PACKED, "picture", picture, picture_size, NULL),
                                     FIELD(INT, picture_width),
                                     FIELD(INT, picture_height),
                                     FIELD_OF_STRUCT(picture_box, scene_box_fields),
                                     {0}};
#undef OWNER

#define OWNER Scene
const Field scene_fields[] = {
    FIELD(INT64, job_id),
    FIELD_OF_STRUCT(table, scene_box_fields),
    FIELD_OF_MANY(PACKED, "picture", picture, picture_size, NULL),
    FIELD(INT, picture_width),
    FIELD(INT, picture_height),
    FIELD_OF_STRUCT(picture_box, scene_box_fields),
    FIELD_OF_MANY(PACKED, "points", points, point_count, NULL),
    FIELD_OF_MANY(PACKED, "lines", lines, line_count, NULL),
    FIELD_OF_MANY(LIST, "labels", labels, label_count, label_fields),
    FIELD_OF_MANY(LIST, "shapes", shapes, shape_count, shape_fields),
    FIELD_OF_MANY(LIST, "doubts", doubts, doubt_count, doubt_fields),
    FIELD_OF_MANY(LIST, "summary", summary, summary_count, summary_fields),
    FIELD_OF_CHOICES(drawing, drawing_names),
    FIELD(INT64, photo_id),
    FIELD_OF_MANY(LIST, "scars", scars, scar_count, scar_fields),
    FIELD(BOOL, has_grain),
    FIELD(DOUBLE, grain_deg),
    FIELD(BOOL, has_mark),
    FIELD(DOUBLE, mark_x_mm),
    FIELD(DOUBLE, mark_y_mm),
    {0}};
#undef OWNER
