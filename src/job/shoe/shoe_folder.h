/* One shoe being digitized, kept in a folder of its own. Its log is on the disk before a change
 * counts, so that no point is lost if the program dies. */
#pragma once

#include "base/file.h"
#include "job/shoe/digitize.h"

typedef struct {
    char path[PATH_MAX]; /* of the folder */
    ArmLog log;
    ArmLog undone; /* the latest last; emptied by a new point */
} ShoeFolder;

/* Opens `name` under `parent`, with the points that it has. An empty name is the shoe last worked
 * on, or a new one named after the time. Free it either way. */
bool shoe_folder_open(ShoeFolder *shoe, const char *parent, const char *name, int counter_bits,
                      Error *error);
void shoe_folder_free(ShoeFolder *shoe);

/* When one of these fails, nothing has changed. */
bool shoe_folder_take(ShoeFolder *shoe, GaugeLine line, const ArmCounts *shown, Error *error);
bool shoe_folder_undo(ShoeFolder *shoe, Error *error);
bool shoe_folder_redo(ShoeFolder *shoe, Error *error);

/* Writes points.csv, path.csv and shoe.dxf beside log.csv. For `stray_row`, see Digitized. */
bool shoe_folder_export(const ShoeFolder *shoe, const Settings *settings, int *stray_row,
                        Error *error);
