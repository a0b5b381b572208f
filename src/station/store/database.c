/* Users' text reaches SQLite only as bound arguments. */
#include "station/store/database.h"

#include <stdarg.h>

#include "base/text.h"

bool database_fail(sqlite3 *database, Error *error)
{
    int code = sqlite3_errcode(database);
    const char *remedy = "Free some disk space, or check the disk and station.state_dir.";
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        remedy = "Restore panto.db from a backup, or move it aside to start with an empty queue.";
    else if (code == SQLITE_BUSY)
        remedy = "Close the other program that has panto.db open.";
    return FAIL(error, remedy, "cannot use the queue and history: %s", sqlite3_errmsg(database));
}

static void bind(sqlite3_stmt *statement, const char *types, va_list arguments)
{
    for (int i = 0; types[i]; i++) {
        /* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): the caller has started it */
        if (types[i] == 'i')
            sqlite3_bind_int(statement, i + 1, va_arg(arguments, int));
        else if (types[i] == 'l')
            sqlite3_bind_int64(statement, i + 1, va_arg(arguments, int64_t));
        else if (types[i] == 'd')
            sqlite3_bind_double(statement, i + 1, va_arg(arguments, double));
        else
            sqlite3_bind_text(statement, i + 1, va_arg(arguments, const char *), -1, SQLITE_STATIC);
        /* NOLINTEND(clang-analyzer-valist.Uninitialized) */
    }
}

bool database_query(sqlite3 *database, RowReader read, void *context, Error *error, const char *sql,
                    const char *types, ...)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(database, sql, -1, &statement, NULL) != SQLITE_OK)
        return database_fail(database, error);
    va_list arguments;
    va_start(arguments, types);
    bind(statement, types, arguments);
    va_end(arguments);
    int result = 0;
    while ((result = sqlite3_step(statement)) == SQLITE_ROW)
        if (read)
            read(statement, context);
    bool done = result == SQLITE_DONE || database_fail(database, error);
    sqlite3_finalize(statement);
    return done;
}

bool database_script(sqlite3 *database, const char *sql, Error *error)
{
    return sqlite3_exec(database, sql, NULL, NULL, NULL) == SQLITE_OK ||
           database_fail(database, error);
}

bool database_finish(sqlite3 *database, bool good, Error *error)
{
    if (good && database_script(database, "COMMIT", error))
        return true;
    database_script(database, "ROLLBACK", NULL);
    return false;
}

void database_read_number(sqlite3_stmt *row, void *context)
{
    *(int64_t *)context = sqlite3_column_int64(row, 0);
}

void database_copy_text(sqlite3_stmt *row, int column, char *to, size_t size)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    string_copy_printable(to, size, text ? text : "");
}
