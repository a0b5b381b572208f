/* The library of parts, as a screen lists and draws it. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "station/protocol/scene.h"

typedef enum { TRACE_MOVE, TRACE_EDGE, TRACE_BARE } PartTrace;

/* A place in the box round a part, where UINT16_MAX is that box's longer side. */
typedef struct {
    uint16_t x, y;
    uint16_t trace; /* the PartTrace that leads here */
} PartPoint;

/* A part, or else a file that is at fault. */
typedef struct {
    char name[SCENE_PART_SIZE]; /* empty for a file at fault */
    char file[NAME_MAX + 1];    /* as it is on the disk */
    int parts_in_file;
    double width_mm, height_mm, bare_mm;
    int holes;
    char trouble[SCENE_TEXT_SIZE]; /* the file's fault, a warning about the part, or empty */
    size_t first, count;           /* in LibraryList.points, which may not have them */
} PartRow;

typedef struct {
    bool listed;                     /* false until a screen has asked */
    char folder[SCENE_TEXT_SIZE];    /* empty when there is no library */
    char fault[2 * SCENE_TEXT_SIZE]; /* why the folder cannot be read, or empty */
    PartRow *rows;                   /* the files at fault, then the parts by name */
    size_t row_count;
    PartPoint *points;
    size_t point_count;
} LibraryList;

void library_list_free(LibraryList *list);
