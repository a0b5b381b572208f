/* A thin layer over SQLite: statements with typed arguments, and failures in plain words. */
#pragma once

#include <sqlite3.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef void (*RowReader)(sqlite3_stmt *row, void *context);

/* Runs one statement. `types` has a letter for each argument: i int, l int64_t, d double, s text.
 * `read`, if given, sees each row. */
bool database_query(sqlite3 *database, RowReader read, void *context, Error *error, const char *sql,
                    const char *types, ...);
#define database_run(database, error, ...) database_query(database, NULL, NULL, error, __VA_ARGS__)

/* Several statements without arguments. */
bool database_script(sqlite3 *database, const char *sql, Error *error);

/* Ends a transaction: commits if `good`, and otherwise, or if that fails, rolls it back. */
bool database_finish(sqlite3 *database, bool good, Error *error);

bool database_fail(sqlite3 *database, Error *error);

/* A RowReader for one number; the context is an int64_t. */
void database_read_number(sqlite3_stmt *row, void *context);
void database_copy_text(sqlite3_stmt *row, int column, char *to, size_t size);
