/* A drawing painted on white, with smooth edges. Each layer is drawn as coverage, then blended. */
#include <string.h>

#include "format/drawing/drawing_writers.h"
#include "format/picture/picture.h"

enum { LONGER_SIDE_PX = 2000, FILL_ROWS_PER_PIXEL = 4 };

typedef struct {
    Box page;
    double px_per_mm;
    int width, height;
    float *cover;
    uint8_t *rgb;
} Canvas;

static Vec2 pixel_from_mm(const Canvas *canvas, Vec2 mm)
{
    return vec2_scale(vec2(mm.x - canvas->page.min.x, canvas->page.max.y - mm.y),
                      canvas->px_per_mm);
}

/* In short pieces, so that a long diagonal does not visit its whole box. */
static void stroke(Canvas *canvas, Vec2 from_px, Vec2 to_px, double width_px)
{
    double reach_px = width_px / 2 + 0.5;
    int pieces = 1 + (int)(vec2_distance(from_px, to_px) / (8 + width_px));
    for (int i = 0; i < pieces; i++) {
        Vec2 a = vec2_mix(from_px, to_px, (double)i / pieces);
        Vec2 b = vec2_mix(from_px, to_px, (double)(i + 1) / pieces);
        Box box = box_grown(box_including((Box){a, a}, b), reach_px);
        for (int y = (int)fmax(box.min.y, 0); y < fmin(box.max.y, canvas->height); y++) {
            for (int x = (int)fmax(box.min.x, 0); x < fmin(box.max.x, canvas->width); x++) {
                Vec2 centre = vec2(x + 0.5, y + 0.5);
                double inside_px = reach_px - vec2_distance(centre, segment_nearest(a, b, centre));
                float *cover = &canvas->cover[y * canvas->width + x];
                *cover = (float)clamp(inside_px, *cover, 1);
            }
        }
    }
}

static Points figure_pixels(const Canvas *canvas, const Drawing *drawing,
                            const DrawingFigure *figure)
{
    Points points = {0};
    ARRAY_PUSH(&points, vec3_xy(drawing->vertices.items[figure->first].at));
    for (size_t side = 0; side < drawing_side_count(figure); side++) {
        Vec3 from;
        Step step = drawing_side(drawing, figure, side, &from);
        step_flatten(&step, from, 0.1 / canvas->px_per_mm, &points);
    }
    for (size_t i = 0; i < points.count; i++)
        points.items[i] = pixel_from_mm(canvas, points.items[i]);
    return points;
}

/* Each is (x, number of the fill row). */
static void add_crossings(const Points *ring_px, Points *crossings)
{
    for (size_t i = 1; i < ring_px->count; i++) {
        Vec2 a = ring_px->items[i - 1], b = ring_px->items[i];
        double from = a.y * FILL_ROWS_PER_PIXEL - 0.5, to = b.y * FILL_ROWS_PER_PIXEL - 0.5;
        for (int row = (int)ceil(fmin(from, to)); row < fmax(from, to); row++)
            ARRAY_PUSH(crossings, vec2(a.x + (b.x - a.x) * (row - from) / (to - from), row));
    }
}

static int by_row_then_x(const void *one, const void *other)
{
    const Vec2 *a = one, *b = other;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : (a->x > b->x) - (a->x < b->x);
}

static void fill(Canvas *canvas, Points *crossings)
{
    if (crossings->count)
        qsort(crossings->items, crossings->count, sizeof(Vec2), by_row_then_x);
    for (size_t i = 0; i + 1 < crossings->count; i += 2) {
        double left = crossings->items[i].x, right = crossings->items[i + 1].x;
        float *row =
            canvas->cover + (int)crossings->items[i].y / FILL_ROWS_PER_PIXEL * canvas->width;
        for (int x = (int)left; x < right; x++)
            row[x] += (float)(fmin(right, x + 1) - fmax(left, x)) / FILL_ROWS_PER_PIXEL;
    }
}

/* Digits as on a seven-segment display. */
static void stroke_label(Canvas *canvas, const DrawingLabel *label)
{
    static const uint8_t lit[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
    static const Vec2 joints[] = {{0, 0}, {1, 0}, {1, 1}, {1, 2}, {0, 2}, {0, 1}};
    static const int ends[7][2] = {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}, {5, 2}};
    double unit_px = label->height_mm * canvas->px_per_mm / 2;
    Vec2 corner = vec2_step(pixel_from_mm(canvas, label->at),
                            vec2(0.75 * (double)strlen(label->words) - 0.25, 1), -unit_px);
    for (const char *letter = label->words; *letter; letter++) {
        for (int bar = 0; bar < 7 && *letter >= '0' && *letter <= '9'; bar++)
            if (lit[*letter - '0'] >> bar & 1)
                stroke(canvas, vec2_step(corner, joints[ends[bar][0]], unit_px),
                       vec2_step(corner, joints[ends[bar][1]], unit_px), unit_px / 4);
        corner.x += 1.5 * unit_px;
    }
}

static void blend(Canvas *canvas, uint32_t rgb)
{
    for (int i = 0; i < canvas->width * canvas->height; i++) {
        for (int channel = 0; channel < 3 && canvas->cover[i] > 0; channel++) {
            uint8_t *value = &canvas->rgb[3 * i + channel];
            int wanted = (int)(rgb >> (16 - 8 * channel) & 255);
            *value = (uint8_t)lround(*value + (wanted - *value) * fmin(canvas->cover[i], 1));
        }
        canvas->cover[i] = 0;
    }
}

static void paint_layer(Canvas *canvas, const Drawing *drawing, size_t layer)
{
    const DrawingStyle *style = &drawing->layers.items[layer];
    double width_px = fmax(1.2, style->width_mm * canvas->px_per_mm);
    Points crossings = {0};
    for (size_t i = 0; i < drawing->figures.count; i++) {
        const DrawingFigure *figure = &drawing->figures.items[i];
        if (figure->layer != layer)
            continue;
        Points line = figure_pixels(canvas, drawing, figure);
        bool filled = style->filled && figure->closed;
        if (filled)
            add_crossings(&line, &crossings);
        for (size_t k = 0; k < line.count && (!filled || style->width_mm > 0); k++)
            stroke(canvas, line.items[k ? k - 1 : 0], line.items[k], width_px);
        ARRAY_FREE(&line);
    }
    fill(canvas, &crossings);
    ARRAY_FREE(&crossings);
    for (size_t i = 0; i < drawing->labels.count; i++)
        if (drawing->labels.items[i].layer == layer)
            stroke_label(canvas, &drawing->labels.items[i]);
    blend(canvas, style->rgb);
}

bool drawing_write_png(const Drawing *drawing, Bytes *png, Error *error)
{
    Canvas canvas = {.page = drawing_page(drawing)};
    Vec2 size_mm = vec2_sub(canvas.page.max, canvas.page.min);
    canvas.px_per_mm = LONGER_SIDE_PX / fmax(size_mm.x, size_mm.y);
    canvas.width = (int)ceil(size_mm.x * canvas.px_per_mm);
    canvas.height = (int)ceil(size_mm.y * canvas.px_per_mm);
    size_t pixels = (size_t)canvas.width * (size_t)canvas.height;
    canvas.cover = NEW(float, pixels);
    canvas.rgb = memset(NEW(uint8_t, 3 * pixels), 255, 3 * pixels);
    for (size_t layer = 0; layer < drawing->layers.count; layer++)
        paint_layer(&canvas, drawing, layer);
    bool ok = picture_encode_rgb_png(canvas.rgb, canvas.width, canvas.height, png, error);
    free(canvas.cover);
    free(canvas.rgb);
    return ok;
}
