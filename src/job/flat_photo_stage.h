/* The first stage of a job on something flat: its photo, decoded and placed on the table. */
#pragma once

#include "job/job.h"
#include "vision/raster/flat_photo.h"

/* Also makes the plan's preview, if the request wants one. Free view->photo either way. */
bool flat_photo_open(const JobRequest *request, double z_mm, FlatPhoto *view, JobPlan *plan,
                     Error *error);

/* The same for a view whose photo is decoded already. */
bool flat_photo_place(const JobRequest *request, double z_mm, FlatPhoto *view, JobPlan *plan,
                      Error *error);

/* A small copy of the photo as `area` looks from straight above, for JobPlan.preview. */
bool flat_photo_preview(const Image *photo, const CameraModel *model, Box area, double z_mm,
                        int longer_px, Image *preview, Error *error);

/* The camera that the settings describe, and its table, for rendering the demo's sample. */
bool flat_photo_sample_camera(const Settings *settings, CameraModel *model, Box *area,
                              Error *error);
