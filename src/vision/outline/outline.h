/* The outlines of the leather in a photo of the lit table, or the reason why there are none to
 * trust. The steps, in order: shake, outline_rough, outline_blur and outline_edges. */
#pragma once

#include "vision/outline/outline_report.h"
#include "vision/outline/table_photo.h"

/* The view's photos must be prepared. `patches` is empty after a refusal. */
bool outline_find(const TableView *view, Patches *patches, OutlineReport *report, Error *error);
