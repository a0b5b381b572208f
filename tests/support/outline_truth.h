/* Simulated photos through the outline stage, and how far its outlines lie from the true leather.
 */
#pragma once

#include "job/outline_stage.h"
#include "sim/table.h"

/* 110 x 80 mm at 0.093 mm a pixel: the detail of an 18 MP station in a picture of 1.3 MP. Its lens
 * is low, so that the leather's height and thickness matter as much too. */
SimTable small_table(void);

/* What differs between the empty table's photo and the job's. Zeroed, nothing does. */
typedef struct {
    bool no_empty_photo;
    double exposure, blur_px; /* 0: as they were */
    Vec2 shake_px;
    double twist_deg;
    int drops, fibres; /* of ink on the table, and on each patch's edge */
} Conditions;

/* The table's true calibration, and its empty photo as a scratch file. Release with free(). */
Settings *outline_settings(const SimTable *table, const Conditions *conditions);
Image outline_photo(const SimTable *table, const Patches *leather, const Conditions *conditions);
/* As a camera saves it. Frees the picture. */
Bytes outline_jpeg(Image photo);
/* Frees the picture. */
bool outline_picture(const Settings *settings, Image photo, Outlines *outlines, Error *error);
/* All of the above in one. */
bool outline_scene(const SimTable *table, const Patches *leather, const Conditions *conditions,
                   Outlines *outlines, Error *error);

/* Distances both ways, every 0.1 mm and at every vertex. */
typedef struct {
    size_t rings, true_rings;
    double p95_mm, p999_mm, worst_mm;
    double uncovered_mm; /* the furthest that true leather stands outside the outlines */
    Vec2 uncovered_at;
} OutlineErrors;

OutlineErrors outline_errors(const Patches *found, const Patches *truth);
