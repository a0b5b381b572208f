/* The sheet that a cutting job may use. */
#pragma once

#include "job/job.h"
#include "vision/outline/outline_report.h"

/* Fills in the plan's table and preview from the request's photo. */
bool cut_find_sheet(const JobRequest *request, JobPlan *plan, OutlineReport *report, Error *error);

/* "dxf" or "svg" by the file's first bytes, or null for anything else. `file` may be null. */
const char *sheet_drawing_format(const Bytes *file);
/* Fills in the plan's work, any grain and its warnings, when the request's photo is a drawing. */
bool sheet_read_drawing(const JobRequest *request, JobPlan *plan, Error *error);

/* Adds the keep-out zones to the table, and takes every obstacle out of its work. */
bool cut_clear_obstacles(const Settings *settings, Table *table, Error *error);

/* `notes` may be null. */
bool sheet_without_scars(const Patches *sheet, const SheetNotes *notes, Patches *sound,
                         Error *error);
/* Where the beam can go round a part. `beyond_mm2` is the area outside the travel limits. */
bool sheet_within_travel(const Patches *sheet, const Settings *settings, Patches *usable,
                         double *beyond_mm2, Error *error);

/* Adds nothing when the photo shows none. */
void cut_summarise_obstacles(const Obstacles *obstacles, Text *text);
