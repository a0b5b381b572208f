/* The snapshot's structures, described for the JSON codec. */
#pragma once

#include "station/protocol/field.h"
#include "station/protocol/snapshot.h"

/* Members of Snapshot. The procedure's entry covers its name alone. */
extern const Field snapshot_part_fields[SNAPSHOT_PARTS];
extern const Field library_list_fields[];
extern const Field scene_fields[], scene_detail_fields[], scene_box_fields[];
