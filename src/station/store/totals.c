/* See totals.h. */
#include "station/store/totals.h"

#include <math.h>

#include "station/store/database.h"

static const struct {
    const char *name, *heading, *key_sql, *name_sql;
} groupings[TOTALS_GROUPINGS] = {
    [TOTALS_BY_DAY] = {"day", "Day", "2", "date(started_at, 'unixepoch', 'localtime')"},
    [TOTALS_BY_JOB] = {"job", "Job", "job_id", "name"},
    [TOTALS_BY_OPERATOR] = {"operator", "Operator", "2", "ifnull(operator, '')"}};

typedef struct {
    TotalsGrouping by;
    Totals *totals;
} TotalsReading;

const char *totals_grouping_name(TotalsGrouping by)
{
    return groupings[by].name;
}

static void read_total(sqlite3_stmt *row, void *context)
{
    const TotalsReading *reading = context;
    TotalView total = {.by = reading->by,
                       .job_id = reading->by == TOTALS_BY_JOB ? sqlite3_column_int64(row, 0) : 0,
                       .loads = sqlite3_column_int(row, 2),
                       .pieces_good = sqlite3_column_int(row, 3),
                       .pieces_rejected = sqlite3_column_int(row, 4),
                       .edge_m = sqlite3_column_double(row, 5) / 1000,
                       .running_s = sqlite3_column_double(row, 6),
                       .drying_s = sqlite3_column_double(row, 7),
                       .waiting_s = sqlite3_column_double(row, 8)};
    database_copy_text(row, 1, total.name, sizeof total.name);
    ARRAY_PUSH(reading->totals, total);
}

bool store_totals(Store *store, TotalsGrouping by, TotalsWanted wanted, Totals *totals,
                  Error *error)
{
    Text sql = {0};
    text_printf(&sql,
                "SELECT job_id, %s, total(finishes_load), total(good), total(rejected),"
                " total(work_mm), total(seconds), total(drying_s), total(waiting_s)"
                " FROM runs LEFT JOIN run_counts ON run_id = id"
                " WHERE started_at >= ? AND started_at < ?"
                " GROUP BY %s ORDER BY max(started_at) DESC, max(id) DESC LIMIT ?",
                groupings[by].name_sql, groupings[by].key_sql);
    bool read =
        database_query(store, read_total, &(TotalsReading){by, totals}, error, text_string(&sql),
                       "lli", wanted.from_at, wanted.until_at, wanted.most_rows);
    text_free(&sql);
    return read;
}

void totals_write_csv(const Totals *totals, Text *csv)
{
    text_add(csv, "by,job,name,loads,good,rejected,edge_m,running_s,drying_s,waiting_s\n");
    for (size_t i = 0; i < totals->count; i++) {
        const TotalView *total = &totals->items[i];
        text_printf(csv, "%s,", groupings[total->by].name);
        if (total->by == TOTALS_BY_JOB)
            text_printf(csv, "%lld", (long long)total->job_id);
        text_add_char(csv, ',');
        text_add_csv_field(csv, total->name);
        text_printf(csv, ",%d,%d,%d,%.3f,%.1f,%.1f,%.1f\n", total->loads, total->pieces_good,
                    total->pieces_rejected, total->edge_m, total->running_s, total->drying_s,
                    total->waiting_s);
    }
}

static void add_time(Text *text, double seconds)
{
    long whole_s = lround(seconds);
    text_printf(text, " %3ld:%02ld:%02ld", whole_s / 3600, whole_s / 60 % 60, whole_s % 60);
}

/* The name comes last, so that letters of any width leave the numbers in their columns. */
static void add_line(Text *text, const TotalView *total)
{
    text_printf(text, "%5d %6d %7d %8.1f", total->loads, total->pieces_good, total->pieces_rejected,
                total->edge_m);
    add_time(text, total->running_s);
    add_time(text, total->drying_s);
    add_time(text, total->waiting_s);
    text_add(text, "  ");
    if (total->job_id)
        text_printf(text, "%lld: ", (long long)total->job_id);
    text_printf(text, "%s\n", total->name[0] ? total->name : "(no name)");
}

static void add_up(TotalView *sum, const TotalView *total)
{
    sum->loads += total->loads;
    sum->pieces_good += total->pieces_good;
    sum->pieces_rejected += total->pieces_rejected;
    sum->edge_m += total->edge_m;
    sum->running_s += total->running_s;
    sum->drying_s += total->drying_s;
    sum->waiting_s += total->waiting_s;
}

void totals_write_text(const Totals *totals, Text *text)
{
    if (totals->count == 0)
        text_add(text, "Nothing was run in that time.\n");
    for (size_t first = 0, end = 0; first < totals->count; first = end) {
        TotalsGrouping by = totals->items[first].by;
        TotalView sum = {.name = "(total)"};
        text_printf(text, "%sLoads   Good Rejects   Edge m   Running    Drying   Waiting  %s\n",
                    first ? "\n" : "", groupings[by].heading);
        for (; end < totals->count && totals->items[end].by == by; end++) {
            add_line(text, &totals->items[end]);
            add_up(&sum, &totals->items[end]);
        }
        if (end - first > 1)
            add_line(text, &sum);
    }
}
