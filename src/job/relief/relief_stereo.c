/* A relief from one picture for each lamp, and the lamps from pictures of a ball. */
#include <string.h>

#include "job/relief/relief_lamps.h"
#include "job/relief/relief_sources.h"
#include "vision/lamps/lamp_ball.h"
#include "vision/lamps/lamp_heights.h"
#include "vision/shading/shading_ground.h"
#include "vision/shading/shading_scene.h"

/* Of LampHeights.agreement. Real figurines give about 0.9 or more, and lamps a quarter turn off
 * near 0. */
static const double LEAST_AGREEMENT = 0.6, GOOD_AGREEMENT = 0.8;
/* Of LampHeights.noise_gain: four lamps 13 degrees from the camera. Beyond it, real figurines are
 * often more than 5% of their height off. */
static const double MOST_GOOD_NOISE_GAIN = 4.5;
/* Of LampHeights.unevenness. A lamp that is well aimed gives up to 0.12. */
static const double MOST_UNEVENNESS = 0.2;

#define CHECK_LAMPS                                                                                \
    "Give the pictures in the order of the lamps in relief.light. Do not move the object or the "  \
    "camera between them."

static bool check_count(size_t count, Error *error)
{
    return count <= MOST_LAMPS ||
           FAIL_USAGE(error, "Use fewer lamps.", "there are more than %d pictures", MOST_LAMPS);
}

static bool check_lamps(const Lamps *lamps, size_t pictures, Error *error)
{
    if (pictures < FEWEST_LAMPS)
        return FAIL_USAGE(error, "Give one picture, or one for each of three or more lamps.",
                          "two pictures are not enough to measure a slope");
    return (size_t)lamps->count == pictures ||
           FAIL_USAGE(error,
                      "Give one direction for each picture, or measure the lamps from a ball: "
                      "panto relief --ball PICTURE... -o lamps.ini",
                      "there are %zu pictures, but relief.light has %d lamps", pictures,
                      lamps->count);
}

/* A light ground shows its own slopes, and so is left as part of the surface unless it is named. */
static bool find_object(const Settings *settings, const Grid *pictures, int count, Grid *object,
                        Error *error)
{
    Grid brightest = lamp_brightest(pictures, count);
    double share = settings->relief.ground_level;
    if (!strcmp(settings->relief.ground, "light")) {
        shading_blacken_ground(&brightest, (float)share);
        share = SHADING_BLACKENED_SHARE;
    }
    bool lit = shading_find_object(&brightest, share, object);
    grid_free(&brightest);
    return lit || FAIL(error, "Use brighter lamps, or a longer exposure.",
                       "the pictures are too dark to show any shading");
}

static bool judge(const LampHeights *found, int lamps, Text *summary, Error *error)
{
    if (found->agreement < LEAST_AGREEMENT)
        return FAIL(error, CHECK_LAMPS, "the pictures do not agree with the lamps' directions");
    text_printf(summary, "Heights from %d lamps; the pictures agree to %.0f%%\n", lamps,
                100 * found->agreement);
    if (found->agreement < GOOD_AGREEMENT)
        text_add(summary, "Warning: the pictures agree badly. " CHECK_LAMPS "\n");
    if (found->noise_gain > MOST_GOOD_NOISE_GAIN)
        text_add(summary, "Warning: the lamps are too close together, or nearly in one line. The "
                          "shape may be tilted or bent. Place the lamps all around the camera, "
                          "about 30 degrees from it.\n");
    for (int i = 0; i < lamps; i++)
        if (found->unevenness[i] > MOST_UNEVENNESS)
            text_printf(summary,
                        "Warning: lamp %d lights one side of the picture much more than the other. "
                        "Aim it at the object, or move it further away.\n",
                        i + 1);
    if (found->hollow)
        text_add(summary, "Warning: the surface rises towards its edge. If the object is not "
                          "hollow, check the order of the pictures.\n");
    return true;
}

static void free_pictures(Grid pictures[MOST_LAMPS])
{
    for (int i = 0; i < MOST_LAMPS; i++)
        grid_free(&pictures[i]);
}

bool relief_from_lamps(const JobRequest *request, Relief *relief, Text *summary, Error *error)
{
    size_t count = request->more_photo_count + 1;
    Grid pictures[MOST_LAMPS] = {0}, object = {0};
    LampHeights found = {0};
    Lamps lamps;
    bool ok = check_count(count, error) &&
              relief_lamps_read(request->settings->relief.light, &lamps, error) &&
              check_lamps(&lamps, count, error) &&
              relief_read_pictures(request, pictures, relief, error) &&
              find_object(request->settings, pictures, lamps.count, &object, error) &&
              lamp_heights(pictures, &lamps, &object, &found, error) &&
              judge(&found, lamps.count, summary, error);
    relief->map.grid = found.heights;
    if (ok)
        grid_scale(&relief->map.grid, (float)relief->map.pitch_mm);
    free_pictures(pictures);
    grid_free(&object);
    return ok;
}

bool relief_measure_lamps(const JobRequest *request, Text *light, Text *summary, Error *error)
{
    if (relief_takes_height_map(request->settings))
        return FAIL_USAGE(error, "Set relief.source to shading.",
                          "lamps cannot be measured from a height map");
    size_t count = request->more_photo_count + 1;
    Grid pictures[MOST_LAMPS] = {0};
    Lamps lamps;
    double misfit = 0;
    bool ok = check_count(count, error) &&
              relief_read_pictures(request, pictures, &(Relief){0}, error) &&
              lamp_ball_measure(pictures, (int)count, &lamps, &misfit, error);
    free_pictures(pictures);
    if (!ok)
        return false;
    relief_lamps_write(&lamps, light);
    for (int i = 0; i < lamps.count; i++) {
        Vec3 towards = lamps.towards[i];
        long hour = (lround(atan2(towards.x, towards.y) * 6 / M_PI) + 11) % 12 + 1;
        text_printf(summary,
                    "Lamp %d: at %ld o'clock, %.0f degrees from the camera, brightness %.2f\n",
                    i + 1, hour, acos(towards.z) * 180 / M_PI, lamps.strength[i]);
    }
    text_printf(summary, "The pictures differ from a perfect matte ball by %.1f%%\n", 100 * misfit);
    return true;
}
