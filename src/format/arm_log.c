/* Finds the header among whatever a spreadsheet put above it, then reads the rows under it. */
#include "format/arm_log.h"

#include <inttypes.h>
#include <string.h>

#include "base/file.h"
#include "format/csv_read.h"

enum { LINE_COLUMN = ARM_COUNTERS, COLUMNS, HEADER_WITHIN_ROWS = 200 };

static const char *const NAMES[COLUMNS] = {"j1", "j2", "j3", "j4", "j5", "table", "line"};
static const char HEADER[] = "line,j1,j2,j3,j4,j5,table";

typedef struct {
    const char *body; /* the text after the header */
    char separator;
    int lines_read;
    size_t places[COLUMNS], width;
    int times_named[COLUMNS], named;
} Header;

static Header header_in_row(const CsvReader *reader)
{
    Header header = {.body = reader->next,
                     .separator = reader->separator,
                     .lines_read = reader->lines_read,
                     .width = reader->starts.count};
    for (size_t place = 0; place < reader->starts.count; place++)
        for (int column = 0; column < COLUMNS; column++)
            if (!strcasecmp(csv_cell(reader, place), NAMES[column])) {
                header.places[column] = place;
                header.named += !header.times_named[column]++;
            }
    return header;
}

static bool find_header(const char *text, Header *best, Error *error)
{
    *best = (Header){0};
    for (const char *separator = ",;\t|"; *separator; separator++) {
        CsvReader reader = {.next = text, .separator = *separator};
        while (best->named < COLUMNS && reader.line < HEADER_WITHIN_ROWS && csv_next_row(&reader)) {
            Header header = header_in_row(&reader);
            *best = header.named > best->named ? header : *best;
        }
        csv_reader_free(&reader);
    }
    static const char remedy[] = "Name each column once: line,j1,j2,j3,j4,j5,table.";
    if (best->named < 2)
        return FAIL(error, remedy, "there is no header row");
    for (int column = 0; column < COLUMNS; column++)
        if (best->times_named[column] != 1)
            return FAIL(error, remedy, "row %d: the header has %s column \"%s\"", best->lines_read,
                        best->times_named[column] ? "more than one" : "no", NAMES[column]);
    return true;
}

/* An empty row, a remark, or the header again where two logs were joined. */
static bool holds_no_point(const CsvReader *reader, const Header *header)
{
    bool empty = true, repeats = true;
    for (int column = 0; column < COLUMNS; column++) {
        const char *cell = csv_cell(reader, header->places[column]);
        empty = empty && !*cell;
        repeats = repeats && !strcasecmp(cell, NAMES[column]);
    }
    return empty || repeats || (*csv_cell(reader, 0) == '#' && csv_cell_count(reader) < COLUMNS);
}

static bool read_count(const char *cell, const char *name, int counter_bits, CsvMarks *marks,
                       int64_t *count, Error *error)
{
    CsvNumber read = csv_whole_number(cell, marks, count);
    if (!*cell)
        return FAIL(error, "Fill it in, or delete the row.", "%s is empty", name);
    if (read != CSV_WHOLE)
        return FAIL(
            error, "Save the counts as whole numbers, without thousands marks or exponents.",
            "%s is \"%.40s\", which %s", name, cell,
            read == CSV_AMBIGUOUS ? "may or may not be thousands" : "is not a whole number");
    return arm_count_fits(*count, counter_bits) ||
           FAIL(error, "Correct it, or digitize.counter_bits.",
                "%s is %" PRId64 ", which a %d-bit counter cannot show", name, *count,
                counter_bits);
}

static bool read_row(const CsvReader *reader, const Header *header, int counter_bits,
                     CsvMarks *marks, ArmReading *reading, Error *error)
{
    const char *line = csv_cell(reader, header->places[LINE_COLUMN]);
    *reading = (ArmReading){.line = strcasecmp(line, "upper") ? GAUGE_LOWER : GAUGE_UPPER,
                            .row = reader->line};
    if (strcasecmp(line, gauge_line_name(reading->line)) != 0)
        return FAIL(error, "Correct or delete the row.", "line is \"%.40s\", not lower or upper",
                    line);
    if (csv_cell_count(reader) > header->width)
        return FAIL(error, "Look for a stray separator, such as a thousands mark.",
                    "it has %zu cells under a header of %zu", csv_cell_count(reader),
                    header->width);
    for (int i = 0; i < ARM_COUNTERS; i++)
        if (!read_count(csv_cell(reader, header->places[i]), NAMES[i], counter_bits, marks,
                        &reading->shown.of[i], error))
            return false;
    return true;
}

static CsvReader body_reader(const Header *header)
{
    return (CsvReader){
        .next = header->body, .separator = header->separator, .lines_read = header->lines_read};
}

static CsvMarks learn_marks(const Header *header)
{
    CsvMarks marks = {0};
    CsvReader reader = body_reader(header);
    for (int64_t unused; csv_next_row(&reader);)
        for (int i = 0; i < ARM_COUNTERS; i++)
            csv_whole_number(csv_cell(&reader, header->places[i]), &marks, &unused);
    csv_reader_free(&reader);
    return marks;
}

bool arm_log_parse(const char *text, int counter_bits, ArmLog *log, Error *error)
{
    Header header;
    if (!find_header(text, &header, error))
        return false;
    CsvMarks marks = learn_marks(&header);
    CsvReader reader = body_reader(&header);
    bool ok = true;
    while (ok && csv_next_row(&reader)) {
        if (holds_no_point(&reader, &header))
            continue;
        ArmReading reading;
        ok = read_row(&reader, &header, counter_bits, &marks, &reading, error) &&
             (log->count < ARM_LOG_MOST_ROWS ||
              FAIL(error, "Thin the points out: about 80 a line are enough.",
                   "the log has over %d points", ARM_LOG_MOST_ROWS));
        if (ok)
            ARRAY_PUSH(log, reading);
        else
            error_prefix(error, "row %d", reader.line);
    }
    csv_reader_free(&reader);
    return ok;
}

bool arm_log_read(const char *path, int counter_bits, ArmLog *log, Error *error)
{
    Text text = {0};
    bool ok = file_read_text(path, ARM_LOG_MOST_BYTES, &text, error);
    if (ok && !(ok = arm_log_parse(text_string(&text), counter_bits, log, error)))
        error_prefix(error, "%s", path);
    text_free(&text);
    return ok;
}

void arm_log_write(const ArmLog *log, Text *text)
{
    text_printf(text, "%s\n", HEADER);
    for (size_t row = 0; row < log->count; row++) {
        text_add(text, gauge_line_name(log->items[row].line));
        for (int i = 0; i < ARM_COUNTERS; i++)
            text_printf(text, ",%" PRId64, log->items[row].shown.of[i]);
        text_add_char(text, '\n');
    }
}
