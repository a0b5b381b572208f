#include "format/dxf/dxf_file.h"

#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"

enum { COMMENT_CODE = 999, LAST_CODE = 1071 };

static bool is_utf8(const char *cursor)
{
    while (*cursor)
        if ((unsigned char)*cursor < 0x80)
            cursor++;
        else if (utf8_next(&cursor) < 0)
            return false;
    return true;
}

/* Before 2007 a file is in the code page that its header names. Only names depend on it, so a
 * file that does not convert is left to text_decode(). */
static void convert_code_page(Bytes *text)
{
    const char *variable = strstr(text_string(text), "$DWGCODEPAGE");
    const char *page = variable ? strcasestr(variable, "ANSI_") : NULL;
    if (!page || is_utf8(text->data))
        return;
    char name[32];
    snprintf(name, sizeof name, "CP%ld", strtol(page + strlen("ANSI_"), NULL, 10));
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1)
        return;
    Text utf8 = {0};
    size_t left = text->size, room = 3 * text->size;
    char *from = text->data, *to = text_reserve(&utf8, room);
    if (iconv(converter, &from, &left, &to, &room) != (size_t)-1) {
        text_clear(text);
        text_add_bytes(text, utf8.data, (size_t)(to - utf8.data));
    }
    iconv_close(converter);
    text_free(&utf8);
}

static void decode(Bytes *text, Sketch *sketch)
{
    const char *as_text = "Save it as an ASCII (text) DXF file.";
    if (!strncmp(text_string(text), "AutoCAD Binary DXF", strlen("AutoCAD Binary DXF"))) {
        SKETCH_FAIL(sketch, as_text, "this is a binary DXF file, which panto does not read");
    } else if (!strncmp(text_string(text), "AC10", strlen("AC10"))) {
        SKETCH_FAIL(sketch, as_text, "this is a DWG file, not a DXF file");
    } else {
        convert_code_page(text);
        sketch->failed = !text_decode(text, &sketch->fault);
    }
}

static char *next_line(char **cursor, int *line)
{
    char *start = *cursor, *end = strchrnul(start, '\n');
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    ++*line;
    return string_trim(start);
}

static void split_tags(DxfFile *file, char *cursor)
{
    for (int line = 0; cursor && *cursor;) {
        char *words = next_line(&cursor, &line), *rest = NULL;
        if (!*words)
            continue;
        long code = strtol(words, &rest, 10);
        if (*rest || code < 0 || code > LAST_CODE) {
            SKETCH_FAIL(file->sketch, SKETCH_SAVE_AGAIN,
                        "line %d should be a DXF code, but is \"%.40s\"", line, words);
            return;
        }
        const char *value = next_line(&cursor, &line);
        if (code == 0 && !strcasecmp(value, "EOF"))
            return;
        if (code != COMMENT_CODE)
            ARRAY_PUSH(&file->tags, (DxfTag){(int)code, line, value});
    }
}

static void split_records(DxfFile *file)
{
    for (size_t i = 0; i < file->tags.count; i++) {
        const DxfTag *tag = &file->tags.items[i];
        if (tag->code == 0)
            ARRAY_PUSH(&file->records, (DxfRecord){tag->value, tag + 1, tag + 1});
        else if (file->records.count)
            ARRAY_LAST(&file->records).end = tag + 1;
    }
}

static void add_named(DxfTable *table, const DxfRecord *record)
{
    ARRAY_PUSH(table, (DxfNamed){dxf_words(record, DXF_NAME), record, {record + 1, record + 1}});
}

static void read_section(DxfFile *file, const DxfRecord *section, const DxfRecord *end)
{
    const char *name = dxf_words(section, DXF_NAME);
    if (!strcasecmp(name, "HEADER"))
        file->header = section;
    if (!strcasecmp(name, "ENTITIES") && file->entities.first)
        SKETCH_FAIL(file->sketch, SKETCH_SAVE_AGAIN, "it has two ENTITIES sections");
    if (!strcasecmp(name, "ENTITIES"))
        file->entities = (DxfRun){section + 1, end};
    if (strcasecmp(name, "TABLES") != 0 && strcasecmp(name, "BLOCKS") != 0)
        return;
    for (const DxfRecord *record = section + 1; record < end; record++) {
        if (dxf_is(record, "LAYER"))
            add_named(&file->layers, record);
        else if (dxf_is(record, "LTYPE"))
            add_named(&file->line_types, record);
        else if (dxf_is(record, "BLOCK"))
            add_named(&file->blocks, record);
        else if (file->blocks.count && ARRAY_LAST(&file->blocks).entities.end == record &&
                 !dxf_is(record, "ENDBLK"))
            ARRAY_LAST(&file->blocks).entities.end++;
    }
}

static void split_sections(DxfFile *file)
{
    const DxfRecord *section = NULL;
    for (size_t i = 0; i < file->records.count; i++) {
        const DxfRecord *record = &file->records.items[i];
        bool begins = dxf_is(record, "SECTION");
        if (!begins && !dxf_is(record, "ENDSEC"))
            continue;
        if (section)
            read_section(file, section, record);
        section = begins ? record : NULL;
    }
    if (section || !file->entities.first)
        SKETCH_FAIL(file->sketch, "Copy the file again, or save it again as DXF.",
                    "the file ends too soon, or is not a DXF file");
}

static int by_name(const void *one, const void *other)
{
    return strcasecmp(((const DxfNamed *)one)->name, ((const DxfNamed *)other)->name);
}

DxfFile dxf_file_parse(Bytes *text, Sketch *sketch)
{
    DxfFile file = {.sketch = sketch};
    decode(text, sketch);
    if (!sketch->failed)
        split_tags(&file, text->data);
    split_records(&file);
    split_sections(&file);
    DxfTable *tables[] = {&file.blocks, &file.layers, &file.line_types};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (tables[i]->count)
            qsort(tables[i]->items, tables[i]->count, sizeof(DxfNamed), by_name);
    return file;
}

void dxf_file_free(DxfFile *file)
{
    ARRAY_FREE(&file->tags);
    ARRAY_FREE(&file->records);
    ARRAY_FREE(&file->blocks);
    ARRAY_FREE(&file->layers);
    ARRAY_FREE(&file->line_types);
}

const DxfNamed *dxf_find(const DxfTable *table, const char *name)
{
    DxfNamed sought = {.name = name};
    return table->count ? bsearch(&sought, table->items, table->count, sizeof sought, by_name)
                        : NULL;
}

bool dxf_is(const DxfRecord *record, const char *kind)
{
    return !strcasecmp(record->kind, kind);
}

static const DxfTag *find_tag(const DxfRecord *record, int code)
{
    for (const DxfTag *tag = record->tags; tag < record->end; tag++)
        if (tag->code == code)
            return tag;
    return NULL;
}

const char *dxf_words(const DxfRecord *record, int code)
{
    const DxfTag *tag = find_tag(record, code);
    return tag ? tag->value : "";
}

double dxf_tag_number(Sketch *sketch, const DxfTag *tag)
{
    double number = 0;
    if (!string_to_number(tag->value, &number))
        SKETCH_FAIL(sketch, SKETCH_SAVE_AGAIN, "line %d should be a number, but is \"%.40s\"",
                    tag->line, tag->value);
    return number;
}

double dxf_number(Sketch *sketch, const DxfRecord *record, int code, double fallback)
{
    const DxfTag *tag = find_tag(record, code);
    return tag ? dxf_tag_number(sketch, tag) : fallback;
}

int dxf_integer(Sketch *sketch, const DxfRecord *record, int code, int fallback)
{
    return (int)clamp(dxf_number(sketch, record, code, fallback), INT_MIN, INT_MAX);
}

Vec2 dxf_point(Sketch *sketch, const DxfRecord *record, int code)
{
    return vec2(dxf_number(sketch, record, code, 0), dxf_number(sketch, record, code + 10, 0));
}

int dxf_variable(const DxfFile *file, const char *name, int fallback)
{
    if (!file->header)
        return fallback;
    for (const DxfTag *tag = file->header->tags; tag + 1 < file->header->end; tag++)
        if (tag->code == DXF_VARIABLE && !strcasecmp(tag->value, name))
            return (int)clamp(dxf_tag_number(file->sketch, tag + 1), INT_MIN, INT_MAX);
    return fallback;
}
