/* Finds the usable part of a translucent, wrinkled sheet: all of it but its holes and dark creases.
 * The light, the camera and the table's edge are judged as they are for leather. */
#pragma once

#include "geometry/table.h"
#include "vision/outline/outline_report.h"
#include "vision/outline/shake.h"

/* By the cut settings; the sheet lies at table.support_height_mm. A crease may divide one sheet
 * into several patches of work. Tools are obstacles, and are still to be taken out of the work.
 * After a refusal the table must still be freed. */
bool sheet_find(const TableView *view, const Shake *shake, Table *table, OutlineReport *report,
                Error *error);

bool sheet_is_lighter(const Settings *settings);
