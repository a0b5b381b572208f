/* The history, added up. A run belongs to the local day on which it started. */
#pragma once

#include "station/store/store.h"

typedef ARRAY(TotalView) Totals;

typedef struct {
    int64_t from_at, until_at; /* Unix seconds; the second is not included */
    int most_rows;             /* the latest ones; -1 for all */
} TotalsWanted;

/* Adds a row for each day, job or operator, the latest first. */
bool store_totals(Store *store, TotalsGrouping by, TotalsWanted wanted, Totals *totals,
                  Error *error);

/* "day", "job" or "operator". */
const char *totals_grouping_name(TotalsGrouping by);
void totals_write_csv(const Totals *totals, Text *csv);
/* A table for each grouping, with its sum. */
void totals_write_text(const Totals *totals, Text *text);
