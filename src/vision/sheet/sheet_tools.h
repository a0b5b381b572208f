/* Finds tools that were left on a sheet. Parts of a tool can look just like the sheet, so all that
 * its dark parts span becomes an obstacle. */
#pragma once

#include "geometry/table.h"
#include "vision/sheet/sheet_rough.h"

bool sheet_find_tools(const TableView *view, const RoughSheet *rough, Obstacles *obstacles,
                      Error *error);
