/* Recipes: settings files that are laid over the station's for one job. Unless a file has that
 * name, the recipe "default" changes nothing. */
#pragma once

#include "job/job.h"
#include "station/protocol/snapshot.h"
#include "station/site.h"

/* The settings that a job of this recipe runs under, and its kind. A recipe cannot change the
 * station's own keys, the tank's place, nor which devices are used. */
bool recipe_load(const Site *site, const Settings *base, const char *name, Settings *settings,
                 const JobKind **kind, Error *error);

/* Replaces the list: the default recipe first, then by name. */
void recipes_list(const Site *site, const Settings *base, RecipeViews *recipes);

ToolView tool_view(JobTool tool);
