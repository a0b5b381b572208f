/* Whether a photo of the table can be trusted, for every job that measures one. Each check fills in
 * its part of the report. */
#pragma once

#include "vision/outline/outline_edges.h"
#include "vision/outline/outline_report.h"

bool photo_check_light(const TableView *view, OutlineReport *report, Error *error);
/* Check the blur before the shake, since it also keeps the netting from being found again. */
bool photo_check_blur(const TableView *view, Blur blur, OutlineReport *report, Error *error);
/* Check this before the layout, since a bump puts the surround over the table's edge. */
bool photo_check_shake(const TableView *view, const Shake *shake, OutlineReport *report,
                       Error *error);

/* Whether the wires of the empty table's photo lie on those of the job's. */
bool photos_are_aligned(const Shake *shake);
