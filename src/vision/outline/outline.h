/* The outlines of the leather in a photo of the lit table, or the reason why there are none to
 * trust. The steps, in order: outline_rough, outline_blur and outline_edges. */
#pragma once

#include "geometry/table.h"
#include "vision/outline/outline_report.h"
#include "vision/outline/shake.h"

/* The view must be complete. After a refusal the table has no work, but must still be freed. */
bool outline_find(const TableView *view, const Shake *shake, Table *table, OutlineReport *report,
                  Error *error);
