/* The operator's commands to leave edges bare, as changes to a list of omissions. */
#pragma once

#include "job/job.h"
#include "station/protocol/command.h"

typedef struct {
    int patch, ring; /* -1 when there are no patches */
} EdgePlace;

/* The ring that passes nearest to the point. */
EdgePlace leave_out_place(const Patches *patches, Vec2 point);

/* Puts back all that is left out of the patch; -1 stands for every patch. */
void leave_out_restore(const Patches *patches, int patch, Omissions *omissions);

/* COMMAND_LEAVE_OUT_PATCH, _RING, _STRETCH or COMMAND_RESTORE. */
bool leave_out_apply(const Patches *patches, const StationCommand *command, Omissions *omissions,
                     Error *error);
