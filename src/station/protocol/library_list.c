#include "station/protocol/library_list.h"

#include <stdlib.h>

#include "station/protocol/snapshot_fields.h"

#define OWNER PartRow
static const Field row_fields[] = {FIELD(TEXT, name),
                                   FIELD(PATH, file),
                                   FIELD(INT, parts_in_file),
                                   FIELD(DOUBLE, width_mm),
                                   FIELD(DOUBLE, height_mm),
                                   FIELD(DOUBLE, bare_mm),
                                   FIELD(INT, holes),
                                   FIELD(TEXT, trouble),
                                   FIELD(SIZE, first),
                                   FIELD(SIZE, count),
                                   {0}};
#undef OWNER

#define OWNER LibraryList
const Field library_list_fields[] = {FIELD(BOOL, listed),
                                     FIELD(TEXT, folder),
                                     FIELD(TEXT, fault),
                                     FIELD_OF_MANY(LIST, "rows", rows, row_count, row_fields),
                                     FIELD_OF_MANY(PACKED, "points", points, point_count, NULL),
                                     {0}};
#undef OWNER

void library_list_free(LibraryList *list)
{
    free(list->rows);
    free(list->points);
    *list = (LibraryList){0};
}
