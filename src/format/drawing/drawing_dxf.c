/* A drawing as DXF R12, the version that every CAD and CAM program reads. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "format/drawing/drawing_writers.h"

enum { NAME_SIZE = 32 };
enum { POLYLINE_CLOSED = 1, POLYLINE_3D = 8, VERTEX_3D = 32 };

static void add_words(Text *dxf, int code, const char *words)
{
    text_printf(dxf, "%d\n%s\n", code, words);
}

static void add_number(Text *dxf, int code, double value)
{
    text_printf(dxf, "%d\n", code);
    text_add_number(dxf, value, code == 42 ? 9 : 5); /* a bulge is a ratio */
    text_add_char(dxf, '\n');
}

static void add_point(Text *dxf, int code, Vec3 point)
{
    add_number(dxf, code, point.x);
    add_number(dxf, code + 10, point.y);
    add_number(dxf, code + 20, point.z);
}

static void layer_name(const Drawing *drawing, size_t layer, char name[NAME_SIZE])
{
    const char *wanted = drawing->layers.items[layer].name;
    Text ascii = {0};
    text_add_ascii(&ascii, wanted ? wanted : "");
    string_copy(name, NAME_SIZE, ascii.size ? ascii.data : "0");
    for (char *letter = name; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && *letter != '-')
            *letter = '_';
    text_free(&ascii);
}

static void begin_entity(Text *dxf, const char *kind, const char *layer)
{
    add_words(dxf, 0, kind);
    add_words(dxf, 8, layer);
}

/* R12 has numbered colours; the first seven are the corners of the colour cube. */
static int colour_number(uint32_t rgb)
{
    static const int numbers[] = {7, 5, 3, 4, 1, 6, 2, 7};
    return numbers[(rgb >> 21 & 4) | (rgb >> 14 & 2) | (rgb >> 7 & 1)];
}

static void add_layer_table(Text *dxf, const Drawing *drawing)
{
    text_printf(dxf, "0\nSECTION\n2\nTABLES\n0\nTABLE\n2\nLAYER\n70\n%zu\n", drawing->layers.count);
    for (size_t i = 0; i < drawing->layers.count; i++) {
        char name[NAME_SIZE], earlier[NAME_SIZE] = "";
        layer_name(drawing, i, name);
        for (size_t k = 0; k < i && strcasecmp(name, earlier) != 0; k++)
            layer_name(drawing, k, earlier);
        if (strcasecmp(name, earlier) != 0)
            text_printf(dxf, "0\nLAYER\n2\n%s\n70\n0\n62\n%d\n6\nCONTINUOUS\n", name,
                        colour_number(drawing->layers.items[i].rgb));
    }
    text_add(dxf, "0\nENDTAB\n0\nENDSEC\n");
}

static void add_polyline(Text *dxf, const DrawingFigure *figure, const DrawingVertex *vertices,
                         const char *layer)
{
    bool flat = true;
    for (size_t i = 1; i < figure->count; i++)
        flat &= vertices[i].at.z == vertices[0].at.z;
    begin_entity(dxf, "POLYLINE", layer);
    add_number(dxf, 66, 1);
    add_point(dxf, 10, vec3(0, 0, flat ? vertices[0].at.z : 0));
    add_number(dxf, 70, (figure->closed ? POLYLINE_CLOSED : 0) | (flat ? 0 : POLYLINE_3D));
    for (size_t i = 0; i < figure->count; i++) {
        begin_entity(dxf, "VERTEX", layer);
        add_point(dxf, 10, vertices[i].at);
        if (!flat)
            add_number(dxf, 70, VERTEX_3D);
        else if (vertices[i].bulge != 0)
            add_number(dxf, 42, vertices[i].bulge);
    }
    begin_entity(dxf, "SEQEND", layer);
}

static void add_figure(Text *dxf, const Drawing *drawing, const DrawingFigure *figure)
{
    const DrawingVertex *vertices = drawing->vertices.items + figure->first;
    char layer[NAME_SIZE];
    layer_name(drawing, figure->layer, layer);
    if (figure->count == 1) {
        begin_entity(dxf, "POINT", layer);
        add_point(dxf, 10, vertices[0].at);
    } else if (figure->count == 2 && !figure->closed && vertices[0].bulge == 0) {
        begin_entity(dxf, "LINE", layer);
        add_point(dxf, 10, vertices[0].at);
        add_point(dxf, 11, vertices[1].at);
    } else if (figure->count == 2 && fabs(vertices[0].bulge * vertices[1].bulge - 1) < 1e-9 &&
               fabs(vertices[0].bulge - vertices[1].bulge) < 1e-9) {
        begin_entity(dxf, "CIRCLE", layer);
        add_point(dxf, 10, vec3_scale(vec3_add(vertices[0].at, vertices[1].at), 0.5));
        add_number(dxf, 40, vec3_length(vec3_sub(vertices[0].at, vertices[1].at)) / 2);
    } else {
        add_polyline(dxf, figure, vertices, layer);
    }
}

static void add_label(Text *dxf, const Drawing *drawing, const DrawingLabel *label)
{
    char layer[NAME_SIZE];
    layer_name(drawing, label->layer, layer);
    begin_entity(dxf, "TEXT", layer);
    add_point(dxf, 10, vec3(label->at.x, label->at.y, 0));
    add_number(dxf, 40, label->height_mm);
    text_add(dxf, "1\n");
    text_add_ascii(dxf, label->words);
    text_add(dxf, "\n72\n4\n"); /* centred on the second point */
    add_point(dxf, 11, vec3(label->at.x, label->at.y, 0));
}

void drawing_write_dxf(const Drawing *drawing, Text *dxf)
{
    text_add(dxf,
             "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n");
    add_layer_table(dxf, drawing);
    text_add(dxf, "0\nSECTION\n2\nENTITIES\n");
    for (size_t i = 0; i < drawing->figures.count; i++)
        add_figure(dxf, drawing, &drawing->figures.items[i]);
    for (size_t i = 0; i < drawing->labels.count; i++)
        add_label(dxf, drawing, &drawing->labels.items[i]);
    text_add(dxf, "0\nENDSEC\n0\nEOF\n");
}
