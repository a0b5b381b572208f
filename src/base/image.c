#include "base/image.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/malloc_tuning.h"
#include "base/memory.h"

bool image_check_size(long width, long height, Error *error)
{
    if (width < 1 || height < 1)
        return FAIL(error, "Save or photograph it again.", "the picture has no pixels");
    if (width > LIMIT_PICTURE_SIDE_PX || height > LIMIT_PICTURE_SIDE_PX ||
        width * height > LIMIT_PICTURE_PIXELS)
        return FAIL(error, "Use a smaller picture.",
                    "%ld x %ld pixels is past the limit of %d megapixels and %d pixels a side",
                    width, height, LIMIT_PICTURE_PIXELS / 1000000, LIMIT_PICTURE_SIDE_PX);
    return true;
}

static bool no_memory(const Image *image, Error *error)
{
    return FAIL(error, "Close other programs, or use a smaller picture.",
                "not enough memory for %d x %d pixels", image->width, image->height);
}

static bool create(Image *image, long width, long height, bool zeroed, Error *error)
{
    *image = (Image){0};
    if (!image_check_size(width, height, error))
        return false;
    size_t size = (size_t)width * (size_t)height;
    *image = (Image){(int)width, (int)height, zeroed ? calloc(size, 1) : malloc(size), NULL};
    malloc_prefer_huge_pages(image->pixels, size);
    return image->pixels || no_memory(image, error);
}

bool image_create(Image *image, long width, long height, Error *error)
{
    return create(image, width, height, true, error);
}

bool image_create_unfilled(Image *image, long width, long height, Error *error)
{
    return create(image, width, height, false, error);
}

bool image_add_depth(Image *image, Error *error)
{
    image->deep = calloc((size_t)image->width * (size_t)image->height, sizeof *image->deep);
    return image->deep || no_memory(image, error);
}

bool image_shrink(const Image *image, int factor, Image *small, Error *error)
{
    if (!image_create(small, image->width / factor, image->height / factor, error))
        return false;
    unsigned area = (unsigned)(factor * factor);
    unsigned *columns = NEW(unsigned, (size_t)image->width);
    for (int y = 0; y < small->height; y++) {
        memset(columns, 0, (size_t)image->width * sizeof *columns);
        for (int down = 0; down < factor; down++) {
            const uint8_t *row = image_row(image, y * factor + down);
            for (int x = 0, width = image->width; x < width; x++)
                columns[x] += row[x];
        }
        for (int x = 0; x < small->width; x++) {
            unsigned sum = area / 2;
            for (int across = 0; across < factor; across++)
                sum += columns[x * factor + across];
            image_row(small, y)[x] = (uint8_t)(sum / area);
        }
    }
    free(columns);
    return true;
}

void image_free(Image *image)
{
    free(image->pixels);
    free(image->deep);
    *image = (Image){0};
}

double light_from_value(double value, double gamma)
{
    if (gamma > 0)
        return pow(value, gamma);
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

double value_from_light(double light, double gamma)
{
    if (gamma > 0)
        return pow(light, 1 / gamma);
    return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}
