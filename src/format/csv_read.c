/* RFC 4180 rows with any separator, and whole numbers in any locale's dress. */
#include "format/csv_read.h"

#include <string.h>

enum { MOST_DIGITS = 15 };

/* The length of the blank at `at`: a space or a tab, or a no-break or thin space. */
static size_t blank_size(const char *at)
{
    static const char *const blanks[] = {" ", "\t", "\u00A0", "\u202F", "\u2009", "\uFEFF"};
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        if (*at == *blanks[i] && !strncmp(at, blanks[i], strlen(blanks[i])))
            return strlen(blanks[i]);
    return 0;
}

/* Where the quotation that opens at `at` closes; null when it is a stray mark. */
static const char *closing_quote(const char *at, const char *ends)
{
    for (at = strchr(at + 1, '"'); at && at[1] == '"';)
        at = strchr(at + 2, '"');
    return at && strchr(ends, at[1 + strspn(at + 1, " ")]) ? at : NULL;
}

static void read_cell(CsvReader *reader)
{
    const char *at = reader->next;
    Text *cells = &reader->cells;
    ARRAY_PUSH(&reader->starts, cells->size);
    while (*at != reader->separator && blank_size(at))
        at += blank_size(at);
    const char ends[] = {reader->separator, '\n', '\0'};
    const char *close = *at == '"' ? closing_quote(at, ends) : NULL;
    const char *end = close ? close : at + strcspn(at, ends);
    size_t kept = cells->size;
    for (at += close != NULL; at < end;) {
        size_t blank = blank_size(at);
        reader->lines_read += *at == '\n';
        if (!blank || cells->size > ARRAY_LAST(&reader->starts))
            text_add_char(cells, blank ? ' ' : *at);
        kept = blank ? kept : cells->size;
        at += blank ? blank : 1U + (close && *at == '"');
    }
    cells->size = kept;
    text_add_char(cells, '\0');
    reader->next = close ? close + 1 + strspn(close + 1, " ") : end;
}

bool csv_next_row(CsvReader *reader)
{
    if (!*reader->next)
        return false;
    reader->line = ++reader->lines_read;
    reader->starts.count = 0;
    text_clear(&reader->cells);
    for (read_cell(reader); *reader->next == reader->separator; read_cell(reader))
        reader->next++;
    reader->next += *reader->next == '\n';
    return true;
}

const char *csv_cell(const CsvReader *reader, size_t column)
{
    return column < reader->starts.count ? reader->cells.data + reader->starts.items[column] : "";
}

size_t csv_cell_count(const CsvReader *reader)
{
    size_t count = reader->starts.count;
    while (count > 0 && !*csv_cell(reader, count - 1))
        count--;
    return count;
}

void csv_reader_free(CsvReader *reader)
{
    text_free(&reader->cells);
    ARRAY_FREE(&reader->starts);
}

static size_t digits_at(const char *at)
{
    return strspn(at, "0123456789");
}

static bool is_zero_fraction(const char *at)
{
    return (*at == '.' || *at == ',') && !at[1 + strspn(at + 1, "0")];
}

static size_t group_mark_size(const char *at)
{
    if (!strncmp(at, "\u2019", 3))
        return 3;
    return *at && strchr(".,' ", *at) ? 1 : 0;
}

static void learn(CsvMarks *marks, char mark, bool groups)
{
    marks->point_groups |= mark == (groups ? '.' : ',');
    marks->comma_groups |= mark == (groups ? ',' : '.');
}

/* Whether the ".000" or ",000" that is all that follows one to three digits is thousands. */
static CsvNumber judge_zeros(char mark, const CsvMarks *marks, bool *groups)
{
    *groups = mark == '.' ? marks->point_groups : marks->comma_groups;
    return marks->point_groups == marks->comma_groups ? CSV_AMBIGUOUS : CSV_WHOLE;
}

static CsvNumber read_unsigned(const char *at, CsvMarks *marks, int64_t *value)
{
    size_t digits = digits_at(at);
    if (digits == 0 || digits > MOST_DIGITS)
        return CSV_NOT_WHOLE;
    bool groups = digits <= 3 && *at != '0';
    *value = strtoll(at, NULL, 10);
    at += digits;
    if (groups && is_zero_fraction(at) && strlen(at) == 4) {
        CsvNumber judged = judge_zeros(*at, marks, &groups);
        *value *= groups ? 1000 : 1;
        return judged;
    }
    char mark = *at, used = 0;
    for (size_t size; groups && *at == mark && (size = group_mark_size(at)) &&
                      digits_at(at + size) == 3 && (digits += 3) <= MOST_DIGITS;
         at += size + 3) {
        *value = *value * 1000 + strtol(at + size, NULL, 10);
        used = mark;
    }
    if (*at && (*at == used || !is_zero_fraction(at)))
        return CSV_NOT_WHOLE;
    learn(marks, used, true);
    learn(marks, *at, false);
    return CSV_WHOLE;
}

CsvNumber csv_whole_number(const char *cell, CsvMarks *marks, int64_t *value)
{
    size_t minus = *cell == '-' ? 1 : !strncmp(cell, "\u2212", 3) ? 3 : 0;
    CsvNumber read = read_unsigned(cell + minus + (*cell == '+'), marks, value);
    if (read == CSV_WHOLE && minus)
        *value = -*value;
    return read;
}
