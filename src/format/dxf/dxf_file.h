/* A DXF file is pairs of lines: a code and its value. A code of 0 begins a record. */
#pragma once

#include "format/pattern/sketch.h"

/* The codes that mean the same in every record. A point's Y is 10 above its X. */
enum {
    DXF_TEXT = 1,
    DXF_NAME = 2,
    DXF_LINE_TYPE = 6,
    DXF_LAYER = 8,
    DXF_VARIABLE = 9,
    DXF_POINT = 10,
    DXF_SECOND_POINT = 11,
    DXF_INVISIBLE = 60,
    DXF_COLOUR = 62,
    DXF_ON_PAPER = 67,
    DXF_FLAGS = 70,
    DXF_EXTRUSION = 210,
};

typedef struct {
    int code, line;
    const char *value;
} DxfTag;

typedef struct {
    const char *kind;
    const DxfTag *tags, *end; /* those after the kind */
} DxfRecord;

/* Records that stand together. */
typedef struct {
    const DxfRecord *first, *end;
} DxfRun;

/* A block, a layer or a line type. */
typedef struct {
    const char *name;
    const DxfRecord *record;
    DxfRun entities; /* of a block */
} DxfNamed;

typedef ARRAY(DxfNamed) DxfTable;

typedef struct {
    Sketch *sketch; /* takes the faults */
    ARRAY(DxfTag) tags;
    ARRAY(DxfRecord) records;
    const DxfRecord *header; /* or null */
    DxfTable blocks, layers, line_types;
    DxfRun entities;
} DxfFile;

/* The file points into `text`, which it changes. */
DxfFile dxf_file_parse(Bytes *text, Sketch *sketch);
void dxf_file_free(DxfFile *file);
/* In any case; null when there is none. */
const DxfNamed *dxf_find(const DxfTable *table, const char *name);

bool dxf_is(const DxfRecord *record, const char *kind);
/* The first value with that code, or "". */
const char *dxf_words(const DxfRecord *record, int code);
/* These fail the sketch on what is not a number. */
double dxf_tag_number(Sketch *sketch, const DxfTag *tag);
double dxf_number(Sketch *sketch, const DxfRecord *record, int code, double fallback);
int dxf_integer(Sketch *sketch, const DxfRecord *record, int code, int fallback);
Vec2 dxf_point(Sketch *sketch, const DxfRecord *record, int code);
/* A whole number from the header. */
int dxf_variable(const DxfFile *file, const char *name, int fallback);
