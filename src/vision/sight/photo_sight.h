/* A Sight made from the photo's own pixels. It shares no step with the search for outlines. */
#pragma once

#include "geometry/camera/camera_model.h"
#include "geometry/sight.h"
#include "settings/settings.h"
#include "vision/outline/shake.h"

typedef struct {
    Image *photo, *empty; /* both are taken over; `empty` has no pixels when there is none */
    const CameraModel *model;
    Box table;
    Drift camera_drift, netting_drift;
    double blur_px;
} SightSource;

/* Keeps no pointer to the settings. */
Sight *photo_sight_create(SightSource source, const Settings *settings);
