/* The sheet that a cutting job may use. */
#pragma once

#include "job/job.h"
#include "vision/outline/outline_report.h"

/* Fills in the plan's table and preview from the request's photo. */
bool cut_find_sheet(const JobRequest *request, JobPlan *plan, OutlineReport *report, Error *error);

/* Adds the keep-out zones to the table, and takes every obstacle out of its work. */
bool cut_clear_obstacles(const Settings *settings, Table *table, Error *error);

/* Adds nothing when the photo shows none. */
void cut_summarise_obstacles(const Obstacles *obstacles, Text *text);
