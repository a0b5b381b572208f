/* Version 2 only adds tables, so the rows of version 1 are never rewritten. */
#include "station/store/schema.h"

#include "base/memory.h"
#include "base/text.h"

/* The position orders unfinished jobs by their turn, and finished ones by when they ended. */
static const char version_1[] =
    "CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, position INTEGER NOT NULL,"
    " finished INTEGER NOT NULL, name TEXT, recipe TEXT, kind TEXT, file TEXT, state TEXT,"
    " loads_done INTEGER, loads_wanted INTEGER, coats_done INTEGER, coats INTEGER, coat_s REAL,"
    " drying_s REAL, dry_at REAL);"
    "CREATE INDEX jobs_in_order ON jobs (finished, position);"
    "CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, job_id INTEGER NOT NULL, name TEXT,"
    " recipe TEXT, started_by TEXT, outcome TEXT, dry_run INTEGER, load INTEGER, coat INTEGER,"
    " started_at INTEGER, seconds REAL, patches INTEGER, work_mm REAL, note TEXT,"
    " reached_line INTEGER, reached_fraction REAL);"
    "CREATE INDEX runs_of_job ON runs (job_id);"
    "CREATE TABLE site (real_machine INTEGER NOT NULL);"
    "INSERT INTO site VALUES (0);";

static const char *const tables_of_version_2[] = {
    "job_counts (job_id INTEGER PRIMARY KEY, code TEXT, good INTEGER, rejected INTEGER)",
    ("job_parts (job_id INTEGER, place INTEGER, part TEXT, wanted INTEGER, good INTEGER,"
     " rejected INTEGER, PRIMARY KEY (job_id, place)) WITHOUT ROWID"),
    ("run_counts (run_id INTEGER PRIMARY KEY, operator TEXT, finishes_load INTEGER, good INTEGER,"
     " rejected INTEGER, drying_s REAL, waiting_s REAL)"),
    "shift (operator TEXT, began_at REAL, ink_mm REAL, felt_mm REAL)"};

/* Version 1 tells which run finished a load, but not which of its patches were left out. */
static const char rows_of_version_2[] =
    "INSERT INTO run_counts SELECT max(runs.id), '', 1, 0, 0, 0, 0"
    " FROM runs LEFT JOIN jobs ON jobs.id = job_id"
    " WHERE outcome = 'done' AND NOT dry_run AND load <= ifnull(loads_done, load)"
    " GROUP BY job_id, load;"
    "INSERT INTO shift VALUES ('', 0, 0, 0);";

static bool add_version_2(sqlite3 *database, const char *lasting, Error *error)
{
    Text sql = {0};
    for (size_t i = 0; i < COUNT_OF(tables_of_version_2); i++)
        text_printf(&sql, "CREATE %s TABLE %s;", lasting, tables_of_version_2[i]);
    text_add(&sql, rows_of_version_2);
    bool added = database_script(database, text_string(&sql), error);
    text_free(&sql);
    return added;
}

bool schema_upgrade(sqlite3 *database, int64_t version, Error *error)
{
    return version == STORE_VERSION ||
           ((version == 1 || database_script(database, version_1, error)) &&
            add_version_2(database, "", error) &&
            database_script(database, "PRAGMA user_version = 2", error));
}

bool schema_overlay(sqlite3 *database, Error *error)
{
    return database_script(database, "PRAGMA temp_store = MEMORY", error) &&
           add_version_2(database, "TEMP", error);
}
