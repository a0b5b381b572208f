/* Checks what lies on the table against the library. */
#pragma once

#include "job/library/library.h"

typedef struct {
    const Library *library;
    ARRAY(Recognition) found; /* one for each patch of the work */
} Inspection;

/* Replaces the table's pieces and bare lines. `earlier` is the same load on its last photo, or
 * null; it may be `table` itself. Fails only when the library is at fault. Free it either way. */
bool inspection_make(const Settings *settings, const Table *earlier, Table *table,
                     Inspection *inspection, Error *error);
void inspection_free(Inspection *inspection);

/* The same for those who need only the table. It does nothing when no library is set. */
bool inspect_table(const Settings *settings, const Table *earlier, Table *table, Error *error);

/* "good", "bad" or "unknown". */
const char *piece_verdict_name(PieceVerdict verdict);
