/* `panto report`: the history's totals, whether or not the station is running. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "cli/command.h"
#include "station/site.h"
#include "station/store/totals.h"

/* Gives the local midnight `days_later` after the day that the option names, if it is given. */
static bool read_day(const Invocation *call, const char *option, int days_later, int64_t *at,
                     Error *error)
{
    const char *words = cli_option(call, option);
    if (!words)
        return true;
    struct tm day = {0};
    char again[16] = "";
    const char *rest = strptime(words, "%Y-%m-%d", &day);
    struct tm checked = day;
    timegm(&checked); /* turns 31 February into a day of March */
    strftime(again, sizeof again, "%Y-%m-%d", &checked);
    if (!rest || strcmp(again, words) != 0)
        return FAIL_USAGE(error, "Write the year, the month and the day, as in 2026-01-31.",
                          "%s %s is not a date", option, words);
    day.tm_mday += days_later;
    day.tm_isdst = -1;
    *at = mktime(&day);
    return true;
}

static bool read_grouping(const Invocation *call, TotalsGrouping *first, TotalsGrouping *last,
                          Error *error)
{
    const char *word = cli_option(call, "--by");
    for (TotalsGrouping by = 0; word && by < TOTALS_GROUPINGS; by++) {
        if (strcmp(word, totals_grouping_name(by)) == 0) {
            *first = *last = by;
            return true;
        }
    }
    return !word ||
           FAIL_USAGE(error, "Give day, job or operator.", "there are no totals by %s", word);
}

static bool read_totals(const Invocation *call, Totals *totals, Error *error)
{
    TotalsWanted wanted = {INT64_MIN, INT64_MAX, -1};
    TotalsGrouping first = 0, last = TOTALS_GROUPINGS - 1;
    char state_dir[PATH_MAX];
    if (!read_day(call, "--from", 0, &wanted.from_at, error) ||
        !read_day(call, "--to", 1, &wanted.until_at, error) ||
        !read_grouping(call, &first, &last, error))
        return false;
    if (wanted.from_at >= wanted.until_at)
        return FAIL_USAGE(error, "Swap the two dates.", "--from is later than --to");
    Store *store = site_find_station(call->settings, state_dir, error)
                       ? store_open_to_read(state_dir, error)
                       : NULL;
    bool read = store != NULL;
    for (TotalsGrouping by = first; read && by <= last; by++)
        read = store_totals(store, by, wanted, totals, error);
    store_close(store);
    return read;
}

static bool run(const Invocation *call, Error *error)
{
    Totals totals = {0};
    Text report = {0};
    bool done = read_totals(call, &totals, error);
    if (call->output && strcmp(call->format, "csv") == 0)
        totals_write_csv(&totals, &report);
    else
        totals_write_text(&totals, &report);
    if (done && call->output)
        done = cli_write_output(call, &report, error);
    else if (done)
        fputs(text_string(&report), stdout);
    ARRAY_FREE(&totals);
    text_free(&report);
    return done;
}

const Command report_command = {
    .name = "report",
    .arguments = "[-o FILE]",
    .summary = "Total the pieces, edge length and time by day, job and operator",
    .details = "Without -o it prints the tables.\n",
    .formats = "csv txt",
    .output_optional = true,
    .options = {{"--by", "WHAT", "Only the table by day, job or operator"},
                {"--from", "DATE", "The first day, as in 2026-01-31"},
                {"--to", "DATE", "The last day"}},
    .run = run,
};
