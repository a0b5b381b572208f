/* Rows and whole numbers of CSV as spreadsheets save it. The text is decoded already. */
#pragma once

#include <stdint.h>

#include "base/array.h"
#include "base/text.h"

/* Start from {.next = text, .separator = ','}. */
typedef struct {
    const char *next;
    char separator;
    int lines_read;
    int line; /* of the file, from 1, on which the row starts */
    Text cells;
    ARRAY(size_t) starts;
} CsvReader;

/* False at the end of the text. */
bool csv_next_row(CsvReader *reader);
/* Without its quotes and outer blanks; "" past the row's end. */
const char *csv_cell(const CsvReader *reader, size_t column);
/* Up to the last cell that is not empty. */
size_t csv_cell_count(const CsvReader *reader);
void csv_reader_free(CsvReader *reader);

/* What a file's numbers have shown its point and its comma to be. Start from zeros. */
typedef struct {
    bool point_groups, comma_groups; /* thousands; the other mark is then the decimal one */
} CsvMarks;

typedef enum { CSV_WHOLE, CSV_NOT_WHOLE, CSV_AMBIGUOUS } CsvNumber;

/* Reads 12000, 12000.00, 12000,0 and 12 000. Whether 12.000 is twelve depends on `marks`, which
 * every cell teaches: so read all cells once before believing any. */
CsvNumber csv_whole_number(const char *cell, CsvMarks *marks, int64_t *value);
