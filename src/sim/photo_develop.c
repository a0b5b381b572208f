/* From linear light to a stored picture, in a camera's order: the lens's blur and vignetting, shot
 * and read noise, the sRGB curve with the picture style's contrast, then its sharpening. */
#include "base/parallel.h"
#include "base/random.h"
#include "geometry/grid/blur.h"
#include "sim/photo.h"

enum { CURVE_STEPS = 1 << 16, NOISE_VALUES = 1 << 16, BAND_ROWS = 64 };
static const float READ_NOISE_VARIANCE = 64; /* electrons squared */
static const double SHARPEN_SIGMA_PX = 1.2;

typedef struct {
    int radius;
    float *weights; /* from the middle outwards */
} Kernel;

typedef struct {
    const SimCamera *camera;
    const SimCanvas *source;
    Kernel kernel;
    Kernel corner_kernel; /* without weights when the corners are as sharp */
    float glare;          /* the light that it adds everywhere */
    float *curve;         /* grey level for each step of light */
    float *noise;         /* unit normal values */
    Image *image;
} Darkroom;

SimCamera sim_camera(CameraModel model)
{
    return (SimCamera){
        .model = model, .blur_px = 0.9, .vignette = 0.2, .exposure = 1, .full_well = 10000};
}

static Kernel gaussian_kernel(double sigma_px)
{
    Kernel kernel = {.radius = (int)ceil(3.5 * sigma_px)};
    kernel.weights = NEW(float, (size_t)kernel.radius + 1);
    blur_gaussian_taps((float)sigma_px, kernel.radius, kernel.weights);
    return kernel;
}

/* `padded` has room for a row and the kernel's radius on both sides. */
static void blur_canvas_row(const SimCanvas *canvas, Kernel kernel, int y, float *padded,
                            float *out)
{
    Grid grid = {.width = canvas->width, .height = canvas->height, .values = canvas->light};
    blur_row(&grid, (BlurTaps){kernel.weights, kernel.radius}, y, padded, out);
}

static void expose_row(const Darkroom *room, int y, const float *blurred)
{
    const SimCamera *camera = room->camera;
    Vec2 centre = camera_model_centre_pixel(&camera->model);
    float falloff = (float)(camera->exposure * camera->vignette / vec2_dot(centre, centre));
    float row_gain = (float)(camera->exposure - falloff * (y - centre.y) * (y - centre.y));
    float electron = camera->full_well > 0 ? (float)(1 / camera->full_well) : 0;
    Random random = {camera->seed * 0x100000001B3U + (uint64_t)y * 0xD1B54A32D192ED03U};
    uint8_t *pixels = image_row(room->image, y);
    uint64_t bits = 0;
    for (int x = 0; x < room->image->width; x++) {
        bits = x % 4 == 0 ? random_bits(&random) : bits >> 16;
        float across = (float)x - (float)centre.x;
        float light = blurred[x] * (row_gain - falloff * across * across);
        light += room->glare - (float)camera->glare * light;
        light += room->noise[bits % NOISE_VALUES] *
                 sqrtf(fabsf(light + READ_NOISE_VARIANCE * electron) * electron);
        pixels[x] = (uint8_t)room->curve[(int)(clamp(light, 0, 1) * (CURVE_STEPS - 1))];
    }
}

static void sharpen_row(const Darkroom *room, int y, const float *blurred)
{
    uint8_t *pixels = image_row(room->image, y);
    for (int x = 0; x < room->image->width; x++) {
        double detail = (double)pixels[x] - blurred[x];
        pixels[x] = (uint8_t)clamp(pixels[x] + room->camera->sharpen * detail + 0.5, 0, UINT8_MAX);
    }
}

typedef struct {
    const Darkroom *room;
    void (*finish_row)(const Darkroom *room, int y, const float *blurred);
} Pass;

/* `soft` has room for a row, and after it for what blur_row() pads. */
static void soften_corners(const Darkroom *room, int y, float *soft, float *blurred)
{
    Vec2 centre = camera_model_centre_pixel(&room->camera->model);
    double per_px2 = 1 / vec2_dot(centre, centre);
    blur_canvas_row(room->source, room->corner_kernel, y, soft + room->source->width, soft);
    for (int x = 0; x < room->source->width; x++) {
        Vec2 out = vec2_sub(vec2(x, y), centre);
        blurred[x] += (float)(vec2_dot(out, out) * per_px2) * (soft[x] - blurred[x]);
    }
}

static void pass_band(void *context, size_t band)
{
    const Pass *pass = context;
    const Darkroom *room = pass->room;
    size_t width = (size_t)room->source->width;
    float *blurred =
        NEW(float, 3 * width + 2 * (size_t)(room->kernel.radius + room->corner_kernel.radius));
    int first = (int)band * BAND_ROWS;
    for (int y = first; y < first + BAND_ROWS && y < room->source->height; y++) {
        blur_canvas_row(room->source, room->kernel, y, blurred + width, blurred);
        if (room->corner_kernel.weights)
            soften_corners(room, y, blurred + width, blurred);
        pass->finish_row(room, y, blurred);
    }
    free(blurred);
}

static void run_pass(Darkroom room, const SimCanvas *source, double sigma_px,
                     void (*finish_row)(const Darkroom *, int, const float *))
{
    room.source = source;
    room.kernel = gaussian_kernel(sigma_px);
    Pass pass = {&room, finish_row};
    parallel_for((size_t)(source->height + BAND_ROWS - 1) / BAND_ROWS, pass_band, &pass);
    free(room.kernel.weights);
}

static void sharpen(const Darkroom *room)
{
    SimCanvas grey = sim_canvas_create(&room->camera->model, 0);
    for (size_t i = 0; i < (size_t)grey.width * (size_t)grey.height; i++)
        grey.light[i] = room->image->pixels[i];
    run_pass(*room, &grey, SHARPEN_SIGMA_PX, sharpen_row);
    sim_canvas_free(&grey);
}

static double mean_light(const SimCanvas *canvas)
{
    size_t count = (size_t)canvas->width * (size_t)canvas->height;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += canvas->light[i];
    return sum / (double)count;
}

Image sim_canvas_develop(const SimCanvas *canvas, const SimCamera *camera)
{
    Image image = {.width = canvas->width,
                   .height = canvas->height,
                   .pixels = NEW(uint8_t, (size_t)canvas->width * (size_t)canvas->height)};
    Darkroom room = {.camera = camera,
                     .curve = NEW(float, CURVE_STEPS),
                     .noise = NEW(float, NOISE_VALUES),
                     .image = &image};
    for (int i = 0; i < CURVE_STEPS; i++) {
        double value = value_from_light((i + 0.5) / CURVE_STEPS, 0);
        value += camera->contrast * value * (1 - value) * (2 * value - 1);
        room.curve[i] = (float)(value * UINT8_MAX + 0.5);
    }
    Random random = {1};
    for (int i = 0; i < NOISE_VALUES; i += 2) {
        room.noise[i] = (float)random_normal(&random);
        room.noise[i + 1] = -room.noise[i];
    }
    Darkroom lens = room;
    if (camera->glare > 0)
        lens.glare = (float)(camera->glare * camera->exposure * mean_light(canvas));
    if (camera->corner_blur_px > 0)
        lens.corner_kernel = gaussian_kernel(camera->corner_blur_px);
    run_pass(lens, canvas, camera->blur_px, expose_row);
    free(lens.corner_kernel.weights);
    if (camera->sharpen > 0)
        sharpen(&room);
    free(room.curve);
    free(room.noise);
    return image;
}
