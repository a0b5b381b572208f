/* The accuracy check: how far known things, photographed on the table, measure from what they are.
 */
#pragma once

#include "geometry/camera/camera_model.h"
#include "vision/board/board_photo.h"

typedef struct {
    Vec2 at;
    double error_mm; /* a corner's distance from its place, or how far a gauge's edge stands out */
} AccuracySample;

typedef struct {
    ARRAY(AccuracySample) samples;
    Doubles edge_errors_px; /* the shift still left in edges: per board photo, or per gauge */
} Accuracy;

/* Adds the corners of a board lying on the table. When it is `placed` as the settings say, they are
 * held against that place; otherwise against the true board that lies closest to them. */
bool accuracy_add_board(Accuracy *accuracy, const Settings *settings, const CameraModel *model,
                        BoardPhoto *photo, bool placed, Text *report, Error *error);

/* Adds every round edge, outer or inner, of about this diameter. Refuses when there is none. */
bool accuracy_add_gauges(Accuracy *accuracy, const CameraModel *model, const Patches *patches,
                         double diameter_mm, Text *report, Error *error);

/* Adds a map of the table with the mean error in each cell, and returns the worst cell. */
AccuracySample accuracy_map(const Accuracy *accuracy, Box table, Text *report);

#define ACCURACY_TOLERANCE_MM 0.05

/* Adds the map and the edges' error. Fails when either is over the tolerance. */
bool accuracy_conclude(const Accuracy *accuracy, const Settings *settings, const CameraModel *model,
                       double tolerance_mm, Text *report, Error *error);

/* The mean of edge_errors_px, or NAN. */
double accuracy_edge_error_px(const Accuracy *accuracy);
void accuracy_free(Accuracy *accuracy);
