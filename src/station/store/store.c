/* Opening the store, and every change to it. */
#include "station/store/store.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/file.h"
#include "station/store/schema.h"

enum { BUSY_MS = 2000 };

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
        database_finish(
            store, schema_upgrade(store, version, error) && database_script(store, recovery, error),
            error))
        return store;
    store_close(store);
    return NULL;
}

Store *store_open_to_read(const char *state_dir, Error *error)
{
    int64_t version = 0;
    Store *store = open_file(state_dir, false, &version, error);
    if (!store || version != 1 || schema_overlay(store, error))
        return store;
    store_close(store);
    return NULL;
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

static bool save_job_counts(Store *store, const JobRecord *job, Error *error)
{
    const PieceCounts *pieces = &job->pieces;
    bool saved = database_run(store, error, "REPLACE INTO job_counts VALUES (?, ?, ?, ?)", "lsii",
                              job->id, job->code, pieces->good, pieces->rejected);
    for (int i = 0; saved && i < pieces->part_count; i++) {
        const PartCount *part = &pieces->parts[i];
        saved =
            database_run(store, error, "REPLACE INTO job_parts VALUES (?, ?, ?, ?, ?, ?)", "lisiii",
                         job->id, i, part->name, part->wanted, part->good, part->rejected);
    }
    return saved;
}

static bool save_run_counts(Store *store, const RunRecord *run, Error *error)
{
    const RunView *view = &run->view;
    return database_run(store, error, "REPLACE INTO run_counts VALUES (?, ?, ?, ?, ?, ?, ?)",
                        "lsiiidd", run->id, view->operator_name, (int)run->finishes_load,
                        view->pieces_good, view->pieces_rejected, view->drying_s, view->waiting_s);
}

/* A run is saved many times, so only what it has done since the last time is added. */
static bool use_supplies(Store *store, const RunRecord *run, Error *error)
{
    return !run->dyes ||
           database_run(store, error,
                        "WITH more (mm) AS (SELECT ? - total(work_mm) FROM runs WHERE id = ?)"
                        " UPDATE shift SET ink_mm = ink_mm + (SELECT mm FROM more),"
                        " felt_mm = felt_mm + (SELECT mm FROM more)",
                        "dl", run->view.work_mm, run->id);
}

bool store_save(Store *store, const JobRecord *job, const RunRecord *run, Error *error)
{
    if (!begin(store, error))
        return false;
    bool saved = (!job || (save_job(store, job, error) && save_job_counts(store, job, error))) &&
                 (!run || (use_supplies(store, run, error) && save_run(store, run, error) &&
                           save_run_counts(store, run, error)));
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

bool store_put_job_first(Store *store, int64_t id, Error *error)
{
    return database_run(store, error,
                        "UPDATE jobs SET position ="
                        " (SELECT min(position) - 1 FROM jobs WHERE finished = 0) WHERE id = ?",
                        "l", id);
}

bool store_begin_shift(Store *store, const char *operator_name, double at, Error *error)
{
    return database_run(store, error, "UPDATE shift SET operator = ?, began_at = ?", "sd",
                        operator_name, at);
}

bool store_renew_supply(Store *store, Supply supply, Error *error)
{
    return database_script(store,
                           supply == SUPPLY_INK ? "UPDATE shift SET ink_mm = 0"
                                                : "UPDATE shift SET felt_mm = 0",
                           error);
}

static const char forget_counts[] =
    "DELETE FROM run_counts WHERE run_id NOT IN (SELECT id FROM runs);"
    "DELETE FROM job_counts WHERE job_id NOT IN (SELECT id FROM jobs);"
    "DELETE FROM job_parts WHERE job_id NOT IN (SELECT id FROM jobs);";

bool store_trim(Store *store, int keep, Error *error)
{
    if (!begin(store, error))
        return false;
    int changes = sqlite3_total_changes(store);
    bool trimmed =
        database_run(store, error,
                     "DELETE FROM runs WHERE id <= (SELECT max(id) FROM runs) - ?"
                     " AND job_id NOT IN (SELECT id FROM jobs WHERE finished = 0)",
                     "i", keep) &&
        database_run(store, error,
                     "DELETE FROM jobs WHERE finished = 1"
                     " AND position <= (SELECT max(position) FROM jobs WHERE finished = 1) - ?",
                     "i", keep) &&
        (changes == sqlite3_total_changes(store) || database_script(store, forget_counts, error));
    return database_finish(store, trimmed, error);
}
