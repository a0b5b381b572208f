/* Opening the store, its schema, and every change to it. */
#include "station/store/store.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "station/store/database.h"

enum { STORE_VERSION = 1, BUSY_MS = 2000 };

/* The position orders unfinished jobs by their turn, and finished ones by when they ended. */
static const char schema[] =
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
    "INSERT INTO site VALUES (0);"
    "PRAGMA user_version = 1;";

/* A journal that stays allocated lets a run's end be recorded even when the disk has filled. */
static const char durability[] = "PRAGMA journal_mode = PERSIST; PRAGMA synchronous = FULL;"
                                 "PRAGMA cache_size = 32;";

static const char recovery[] =
    "UPDATE jobs SET state = 'interrupted' WHERE NOT finished AND state IN ('running', 'drying');"
    "UPDATE runs SET outcome = 'interrupted', note = 'the station ended during the run'"
    " WHERE outcome = 'running';";

static bool begin(Store *store, Error *error)
{
    return database_script(store, "BEGIN IMMEDIATE", error);
}

static Store *open_file(const char *state_dir, bool create, int64_t *version, Error *error)
{
    char path[PATH_MAX];
    if (!path_join(path, state_dir, "panto.db") || (!create && !file_exists(path))) {
        error_set(error, BLAME_INPUT, "Check station.state_dir.", "there is no history in %s",
                  state_dir);
        return NULL;
    }
    if (!file_exists(path)) {
        /* SQLite would leave it read-only to the rest of the station's group. */
        int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0660);
        if (fd >= 0)
            close(fd);
    }
    Store *store = NULL;
    bool opened = sqlite3_open_v2(path, &store, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK ||
                  database_fail(store, error);
    if (opened && sqlite3_busy_timeout(store, BUSY_MS) == SQLITE_OK &&
        database_query(store, database_read_number, version, error, "PRAGMA user_version", "") &&
        (*version <= STORE_VERSION ||
         FAIL(error, "Upgrade panto.", "it was written by a later version of panto")))
        return store;
    error_prefix(error, "%s", path);
    sqlite3_close(store);
    return NULL;
}

Store *store_open(const char *state_dir, Error *error)
{
    int64_t version = 0;
    Store *store = open_file(state_dir, true, &version, error);
    if (store && database_script(store, durability, error) && begin(store, error) &&
        database_finish(store, database_script(store, version ? recovery : schema, error), error))
        return store;
    store_close(store);
    return NULL;
}

Store *store_open_to_read(const char *state_dir, Error *error)
{
    int64_t version = 0;
    return open_file(state_dir, false, &version, error);
}

void store_close(Store *store)
{
    sqlite3_close(store);
}

bool store_claim(Store *store, bool real_machine, bool demo, Error *error)
{
    int64_t claimed = 0;
    if (!database_query(store, database_read_number, &claimed, error,
                        "SELECT real_machine FROM site", ""))
        return false;
    if (claimed && demo)
        return FAIL_USAGE(error, "Give the demo a station.state_dir of its own.",
                          "this queue belongs to a real machine");
    return claimed || !real_machine ||
           database_script(store, "UPDATE site SET real_machine = 1", error);
}

bool store_next_ids(Store *store, int64_t *job_id, int64_t *run_id, Error *error)
{
    static const char sql[] = "SELECT ifnull(max(seq), 0) + 1 FROM sqlite_sequence WHERE name = ?";
    return database_query(store, database_read_number, job_id, error, sql, "s", "jobs") &&
           database_query(store, database_read_number, run_id, error, sql, "s", "runs");
}

static bool save_job(Store *store, const JobRecord *job, Error *error)
{
    return database_run(
        store, error,
        "INSERT INTO jobs VALUES (?1,"
        " (SELECT ifnull(max(position), 0) + 1 FROM jobs WHERE finished = ?2),"
        " ?2, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET"
        " position = iif(finished = ?2, position, excluded.position), finished = ?2, kind = ?5,"
        " state = ?7, loads_done = ?8, loads_wanted = ?9, coats_done = ?10, coats = ?11,"
        " coat_s = ?12, drying_s = ?13, dry_at = ?14",
        "lisssssiiiiddd", job->id, (int)job_state_is_final(job->state), job->name, job->recipe,
        job->kind, job->file, job_state_name(job->state), job->loads_done, job->loads_wanted,
        job->coats_done, job->coats, job->coat_s, job->drying_s, job->dry_at);
}

static bool save_run(Store *store, const RunRecord *run, Error *error)
{
    const RunView *view = &run->view;
    return database_run(
        store, error,
        "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
        " ON CONFLICT (id) DO UPDATE SET outcome = ?6, seconds = ?11, work_mm = ?13, note = ?14,"
        " reached_line = ?15, reached_fraction = ?16",
        "llssssiiildidsld", run->id, view->job_id, view->name, view->recipe, view->started_by,
        job_state_name(view->outcome), (int)view->dry_run, view->load, view->coat, view->started_at,
        view->seconds, view->patches, view->work_mm, view->note, (int64_t)run->reached.line,
        run->reached.fraction);
}

bool store_save(Store *store, const JobRecord *job, const RunRecord *run, Error *error)
{
    if (!begin(store, error))
        return false;
    bool saved = (!job || save_job(store, job, error)) && (!run || save_run(store, run, error));
    return database_finish(store, saved, error);
}

bool store_swap_jobs(Store *store, int64_t id, int64_t other_id, Error *error)
{
    int64_t sum = 0;
    return database_query(store, database_read_number, &sum, error,
                          "SELECT sum(position) FROM jobs WHERE id IN (?, ?)", "ll", id,
                          other_id) &&
           database_run(store, error, "UPDATE jobs SET position = ? - position WHERE id IN (?, ?)",
                        "lll", sum, id, other_id);
}

bool store_trim(Store *store, int keep, Error *error)
{
    if (!begin(store, error))
        return false;
    bool trimmed =
        database_run(store, error,
                     "DELETE FROM runs WHERE id <= (SELECT max(id) FROM runs) - ?"
                     " AND job_id NOT IN (SELECT id FROM jobs WHERE finished = 0)",
                     "i", keep) &&
        database_run(store, error,
                     "DELETE FROM jobs WHERE finished = 1"
                     " AND position <= (SELECT max(position) FROM jobs WHERE finished = 1) - ?",
                     "i", keep);
    return database_finish(store, trimmed, error);
}
