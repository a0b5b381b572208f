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

/* False for the "section.key" of those. */
bool recipe_may_set(const char *name);

/* The recipe's file; "" for the default one when it has none. */
bool recipe_find(const Site *site, const Settings *base, const char *name, char path[PATH_MAX],
                 Error *error);
/* The folder that is searched first. It may not exist yet. */
void recipes_own_folder(const Site *site, const Settings *base, char folder[PATH_MAX]);

/* Replaces both lists: the default recipe first, then by name. */
void recipes_list(const Site *site, const Settings *base, RecipeViews *recipes,
                  RecipeValues *values);

ToolView tool_view(JobTool tool);
