/* Chooses the method: the most exact one that the picture allows. */
#include "vision/shading/shading.h"

#include "vision/shading/shading_bend.h"
#include "vision/shading/shading_light.h"
#include "vision/shading/shading_march.h"
#include "vision/shading/shading_pillow.h"

/* With less of its outline in the picture, an object has no rounded body to go by. */
static const double LEAST_OUTLINED_SHARE = 0.5;
/* Unless so much of an object is darker than this share of white, stains outweigh its shading. */
static const double SHADED = 0.9, LEAST_SHADED_SHARE = 0.1;
/* Of Dome.likeness. Figurines give 0.25 or more, and flat or evenly lit things about 0. */
static const double LEAST_LIKENESS = 0.2;
/* Of Dome.misfit. A real ball gives 0.03, a vase 0.06, and figurines 0.08 or more.
 */
static const double SMOOTH_MISFIT = 0.04, MOST_MEASURED_MISFIT = 0.065, FOLDED_MISFIT = 0.12;
/* A body that is so much deeper than it is wide more often comes from a wrong tone curve. */
static const double MOST_MEASURED_SWELL = 1.15;
/* Under a frontal light, shading cannot tell a fold from a ridge. So some of the pillow's finer
 * texture is added to an object that is not smooth, which makes dark lines into grooves. */
static const double FOLD_TEXTURE = 0.6;
enum { FOLD_TEXTURE_SIZES = 2 };

static bool is_outlined(const ShadingScene *scene)
{
    return shading_outlined_share(scene) >= LEAST_OUTLINED_SHARE;
}

static bool is_faint(const ShadingScene *scene)
{
    double shaded = 0, object = 0;
    for (size_t i = 0; i < grid_count(&scene->brightness); i++) {
        object += scene->brightness.values[i] >= 0;
        shaded += scene->brightness.values[i] >= 0 && scene->brightness.values[i] < SHADED;
    }
    return shaded < LEAST_SHADED_SHARE * object;
}

static bool march_under(ShadingScene *scene, Vec3 light, const ShadingOptions *options,
                        Shading *shading)
{
    shading->light = light;
    shading->method = is_outlined(scene) && !is_faint(scene) ? SHADING_MARCHED : SHADING_GUESSED;
    return !scene->summits_dim &&
           shading_march(scene, light, options->split_creases, &shading->heights);
}

static bool march_as_the_rim_says(ShadingScene *scene, const ShadingOptions *options,
                                  Shading *shading)
{
    Vec3 light = vec3_unit(options->light);
    if (!options->light_given)
        shading->light_source =
            shading_estimate_light(scene, &light) ? LIGHT_ESTIMATED : LIGHT_ASSUMED;
    return march_under(scene, light, options, shading);
}

static void bend_dome(const ShadingScene *scene, const RoughShape *rough, double texture,
                      Shading *shading)
{
    const Dome *dome = &rough->dome;
    double folded = (dome->misfit - SMOOTH_MISFIT) / (FOLDED_MISFIT - SMOOTH_MISFIT);
    shading->light = dome->light.towards;
    shading->heights = shading_bend(scene, rough);
    if (folded > 0)
        shading_add_texture(&scene->brightness, FOLD_TEXTURE_SIZES,
                            FOLD_TEXTURE * texture * fmin(1, folded), &shading->heights);
    shading->method = dome->misfit <= MOST_MEASURED_MISFIT && dome->swell <= MOST_MEASURED_SWELL &&
                              dome->likeness >= LEAST_LIKENESS && is_outlined(scene)
                          ? SHADING_BENT
                          : SHADING_GUESSED;
}

/* False when the picture is nothing like a lit, rounded body. */
static bool recover_rounded(ShadingScene *scene, const ShadingOptions *options, Shading *shading)
{
    bool forced = options->colours == COLOURS_ONE;
    if (!forced && !is_outlined(scene))
        return false;
    Vec3 given = vec3_unit(options->light);
    RoughShape rough = shading_rough_shape(scene, options->light_given ? &given : NULL);
    bool rounded = forced || rough.dome.likeness >= LEAST_LIKENESS;
    shading->light_source = options->light_given ? LIGHT_GIVEN : LIGHT_ESTIMATED;
    if (rounded &&
        (options->light_given || !march_under(scene, rough.dome.light.towards, options, shading)))
        bend_dome(scene, &rough, options->texture, shading);
    shading_rough_shape_free(&rough);
    return rounded;
}

bool shading_recover(const Grid *picture, const ShadingOptions *options, Shading *shading,
                     Error *error)
{
    ShadingScene scene;
    if (!shading_scene_create(picture, options->ground_share, &scene))
        return FAIL(error, "Light the object from the front, or expose for longer.",
                    "the picture is too dark to show any shading");
    *shading = (Shading){.light_source = LIGHT_GIVEN};
    if (options->colours == COLOURS_SEVERAL || !(march_as_the_rim_says(&scene, options, shading) ||
                                                 recover_rounded(&scene, options, shading)))
        *shading = (Shading){.heights = shading_pillow(&scene, options->texture),
                             .method = SHADING_PILLOW};
    Grid padded = shading->heights;
    shading->heights = grid_crop(&padded, 1);
    grid_free(&padded);
    shading_scene_free(&scene);
    return true;
}
