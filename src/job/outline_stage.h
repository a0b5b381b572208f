/* From an encoded photo of the lit table to what lies on it: leather, or a sheet. */
#pragma once

#include "base/image.h"
#include "base/progress.h"
#include "base/text.h"
#include "geometry/camera/camera_model.h"
#include "geometry/table.h"
#include "settings/settings.h"
#include "vision/outline/outline_report.h"
#include "vision/outline/shake.h"

typedef struct {
    Table table; /* its work is the true leather, from the greatest Y down */
    OutlineReport report;
    /* For a preview, these two outlive a refusal. The photo has no pixels if they were not reached.
     */
    Image photo;
    CameraModel model;
    /* For the check of a path against the photo. `empty` has no pixels when there is none. */
    Image empty;
    Drift camera_drift, netting_drift;
} Outlines;

/* Decodes the photo beside camera.empty_table and measures it. Refuses a dark or blurred photo, a
 * moved camera, a patch over the table's edge and an empty table. `progress` may be null.
 * Call outlines_free() whatever the result. */
bool outline_stage(const Settings *settings, const void *photo, size_t photo_size,
                   const Progress *progress, Outlines *outlines, Error *error);

/* The same for a sheet to cut from, by the cut settings. The table's work is the usable sheet, and
 * may still hold parts of its obstacles. */
bool sheet_stage(const Settings *settings, const Bytes *photo, const Progress *progress,
                 Outlines *outlines, Error *error);

void outlines_free(Outlines *outlines);
