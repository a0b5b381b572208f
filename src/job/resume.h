/* Carrying on with a cut that was stopped. */
#pragma once

#include "plan/verify_table.h"
#include "settings/settings.h"

/* Takes out of a verified path the cuts that lie along `done`, and verifies the new travel. A cut
 * that was begun goes on from a little before where it ended. */
bool resume_cutting(Toolpath *path, const Polylines *done, const Table *table,
                    const Settings *settings, ToolRoom room, Error *error);
