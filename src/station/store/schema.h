/* The tables of panto.db, and the way from each version to the next. */
#pragma once

#include "station/store/database.h"

enum { STORE_VERSION = 2 };

/* From `version`, which is 0 for an empty file. Call it inside a transaction. */
bool schema_upgrade(sqlite3 *database, int64_t version, Error *error);
/* Lets this connection read a file of version 1 as a current one. The file stays as it is, since
 * the station that wrote it may still be running. */
bool schema_overlay(sqlite3 *database, Error *error);
