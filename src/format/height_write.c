/* Writes height maps as CSV, PNG and STL. */
#include "format/height_write.h"

#include <endian.h>
#include <string.h>

#include "format/picture/picture.h"

enum { STL_HEADER_BYTES = 80 };

void height_write_csv(const Grid *heights, Text *file)
{
    for (int y = heights->height - 1; y >= 0; y--)
        for (int x = 0; x < heights->width; x++) {
            text_add_number(file, grid_at(heights, x, y), 3);
            text_add_char(file, x + 1 < heights->width ? ',' : '\n');
        }
}

bool height_write_png(const Grid *heights, Bytes *file, Error *error)
{
    Image image = {0};
    bool ok = image_create(&image, heights->width, heights->height, error) &&
              image_add_depth(&image, error);
    float highest = grid_max(heights);
    double scale = highest > 0 ? UINT16_MAX / (double)highest : 0;
    for (int y = 0; ok && y < image.height; y++) {
        uint16_t *row = image.deep + (size_t)(image.height - 1 - y) * (size_t)image.width;
        for (int x = 0; x < image.width; x++)
            row[x] = (uint16_t)(grid_at(heights, x, y) * scale + 0.5);
    }
    ok = ok && picture_encode_png(&image, file, error);
    image_free(&image);
    return ok;
}

typedef struct {
    const HeightMap *map;
    Vec3 origin;
    double base_mm;
    Bytes *file;
} Solid;

static void add_word(Bytes *file, uint32_t word)
{
    word = htole32(word);
    text_add_bytes(file, &word, sizeof word);
}

static void add_vector(Bytes *file, Vec3 vector)
{
    const float parts[] = {(float)vector.x, (float)vector.y, (float)vector.z};
    uint32_t words[3];
    memcpy(words, parts, sizeof words);
    for (int i = 0; i < 3; i++)
        add_word(file, words[i]);
}

/* Anticlockwise, seen from outside. */
static void add_facet(const Solid *solid, Vec3 a, Vec3 b, Vec3 c)
{
    add_vector(solid->file, vec3_unit(vec3_cross(vec3_sub(b, a), vec3_sub(c, a))));
    add_vector(solid->file, vec3_add(a, solid->origin));
    add_vector(solid->file, vec3_add(b, solid->origin));
    add_vector(solid->file, vec3_add(c, solid->origin));
    text_add_bytes(solid->file, "\0", 2);
}

static Vec3 node(const Solid *solid, int x, int y)
{
    double pitch_mm = solid->map->pitch_mm;
    return vec3(x * pitch_mm, y * pitch_mm, grid_at(&solid->map->grid, x, y));
}

/* The wall under one step anticlockwise round the edge, and the base's wedge from there. */
static void add_wall(const Solid *solid, Vec3 from, Vec3 to)
{
    Vec3 far = node(solid, solid->map->grid.width - 1, solid->map->grid.height - 1);
    Vec3 under_from = vec3(from.x, from.y, -solid->base_mm);
    Vec3 under_to = vec3(to.x, to.y, -solid->base_mm);
    add_facet(solid, under_from, under_to, to);
    add_facet(solid, under_from, to, from);
    add_facet(solid, under_to, under_from, vec3(far.x / 2, far.y / 2, -solid->base_mm));
}

void height_write_stl(const HeightMap *map, Vec3 origin, double base_mm, Bytes *file)
{
    Solid solid = {map, origin, base_mm, file};
    int right = map->grid.width - 1, top = map->grid.height - 1;
    text_printf(file, "%-*s", STL_HEADER_BYTES, "panto relief, millimetres");
    add_word(file, (uint32_t)(2 * right * top + 6 * (right + top)));
    for (int y = 0; y < top; y++)
        for (int x = 0; x < right; x++) {
            Vec3 low = node(&solid, x, y), high = node(&solid, x + 1, y + 1);
            add_facet(&solid, low, node(&solid, x + 1, y), high);
            add_facet(&solid, low, high, node(&solid, x, y + 1));
        }
    for (int x = 0; x < right; x++) {
        add_wall(&solid, node(&solid, x, 0), node(&solid, x + 1, 0));
        add_wall(&solid, node(&solid, x + 1, top), node(&solid, x, top));
    }
    for (int y = 0; y < top; y++) {
        add_wall(&solid, node(&solid, right, y), node(&solid, right, y + 1));
        add_wall(&solid, node(&solid, 0, y + 1), node(&solid, 0, y));
    }
}
