/* Walks the elements that would be shown, with each one's place, paint and layer. */
#include "format/svg/svg_read.h"

#include <string.h>
#include <strings.h>

#include "format/svg/svg_shapes.h"
#include "format/svg/svg_values.h"

/* From this version on, Inkscape has 96 units to the inch. Before, it had 90. */
static const double INKSCAPE_WITH_96 = 0.92;
/* An unstroked white rectangle that covers this share of the page is only its background. */
static const double BACKGROUND_SHARE = 0.99;

typedef enum { PAINT_UNSAID, PAINT_NONE, PAINT_WHITE, PAINT_COLOUR } SvgPaint;

/* What an element takes from those round it. */
typedef struct {
    const SvgTree *tree;
    SvgMeasure measure;
    Affine mm_from_user;
    SketchRole role;
    SvgPaint fill, stroke;
    bool invisible, dashed;
    int depth;
} Inherited;

static void draw_element(Inherited state, const SvgElement *element, const SvgElement *user);

static SvgPaint paint_of(const SvgTree *tree, const SvgElement *element, const char *name,
                         SvgPaint inherited)
{
    char value[SVG_VALUE_SIZE];
    if (!svg_property(tree, element, name, value))
        return inherited;
    if (!strcasecmp(value, "none") || !strcasecmp(value, "transparent"))
        return PAINT_NONE;
    bool white =
        !strcasecmp(value, "white") || !strcasecmp(value, "#fff") || !strcasecmp(value, "#ffffff");
    return white ? PAINT_WHITE : PAINT_COLOUR;
}

/* False when neither the element nor anything in it shows. */
static bool take_style(Inherited *state, const SvgElement *element)
{
    const SvgTree *tree = state->tree;
    char value[SVG_VALUE_SIZE];
    double opacity = 1;
    if (svg_property(tree, element, "display", value) && !strcasecmp(value, "none"))
        return false;
    if (svg_property(tree, element, "opacity", value) && string_to_number(value, &opacity) &&
        opacity <= 0)
        return false;
    if (svg_property(tree, element, "visibility", value))
        state->invisible = strcasecmp(value, "visible") != 0;
    if (svg_property(tree, element, "stroke-dasharray", value))
        state->dashed = strpbrk(value, "123456789") != NULL;
    if (svg_property(tree, element, "clip-path", value) && strcasecmp(value, "none") != 0)
        sketch_count_unread(state->measure.sketch, "clip-path");
    state->fill = paint_of(tree, element, "fill", state->fill);
    state->stroke = paint_of(tree, element, "stroke", state->stroke);
    return true;
}

/* Each program keeps a layer's name in a place of its own. */
static void take_layer(Inherited *state, const SvgElement *element)
{
    static const char *const places[] = {"inkscape:label", "data-name", "serif:id", "id", "class"};
    const char *name = NULL;
    for (size_t i = 0; !name && i < COUNT_OF(places); i++)
        name = svg_attribute(element, places[i]);
    if (name && element != state->tree->root)
        state->role = sketch_role_of_layer(name, state->role);
}

static void take_transform(Inherited *state, const SvgElement *element)
{
    char styled[SVG_VALUE_SIZE], origin[SVG_VALUE_SIZE];
    const char *words = svg_attribute(element, "transform");
    Affine transform;
    if (!words && svg_property(state->tree, element, "transform", styled))
        words = styled;
    if (words && svg_property(state->tree, element, "transform-origin", origin) &&
        origin[strspn(origin, "0px ")])
        svg_fail_attribute(state->measure.sketch, element, "transform-origin", origin);
    if (words && svg_transform(words, &transform))
        state->mm_from_user = affine_chain(state->mm_from_user, transform);
    else if (words)
        svg_fail_attribute(state->measure.sketch, element, "transform", words);
}

static void shift_by_x_y(Inherited *state, const SvgElement *element)
{
    Vec2 by = {svg_size(&state->measure, element, "x", 0),
               svg_size(&state->measure, element, "y", 0)};
    state->mm_from_user = affine_chain(state->mm_from_user, affine_shift(by));
}

/* Of an inner svg or a symbol. The `use` that shows it may give its size. */
static void take_viewport(Inherited *state, const SvgElement *element, const SvgElement *user)
{
    SvgMeasure *measure = &state->measure;
    Vec2 size = {svg_size(measure, element, "width", measure->viewport.x),
                 svg_size(measure, element, "height", measure->viewport.y)};
    if (user)
        size = vec2(svg_size(measure, user, "width", size.x),
                    svg_size(measure, user, "height", size.y));
    shift_by_x_y(state, element);
    measure->viewport = size;
    Box view;
    if (svg_view_box(measure->sketch, element, &view)) {
        state->mm_from_user = affine_chain(state->mm_from_user, svg_fit_view(element, view, size));
        measure->viewport = vec2_sub(view.max, view.min);
    }
}

static void draw_use(Inherited state, const SvgElement *use)
{
    const char *link = "";
    for (char *const *attribute = use->attributes; *attribute; attribute += 2) {
        const char *colon = strchr(attribute[0], ':');
        if (!strcmp(colon ? colon + 1 : attribute[0], "href"))
            link = attribute[1];
    }
    const SvgElement *used = *link == '#' ? svg_find(state.tree, link + 1) : NULL;
    shift_by_x_y(&state, use);
    if (used)
        draw_element(state, used, use);
    else
        SKETCH_FAIL(state.measure.sketch, "Unlink the clone, and save the drawing again.",
                    "line %d uses \"%.60s\", which is not in the file", use->line, link);
}

static bool is_background(const Inherited *state, const SvgElement *element)
{
    const SvgMeasure *measure = &state->measure;
    return svg_is(element, "rect") && state->fill == PAINT_WHITE && state->stroke <= PAINT_NONE &&
           svg_size(measure, element, "width", 0) >= BACKGROUND_SHARE * measure->viewport.x &&
           svg_size(measure, element, "height", 0) >= BACKGROUND_SHARE * measure->viewport.y;
}

static void draw_shape(const Inherited *state, const SvgElement *element)
{
    Sketch *sketch = state->measure.sketch;
    bool stroked = state->stroke > PAINT_NONE;
    if (state->invisible || (!stroked && state->fill == PAINT_NONE) ||
        is_background(state, element))
        return;
    sketch->mm_from_local = state->mm_from_user;
    sketch->role = state->role == ROLE_CUT && stroked && state->dashed ? ROLE_NOTE : state->role;
    svg_draw_shape(&state->measure, element,
                   !stroked && state->fill > PAINT_NONE && state->role == ROLE_CUT);
}

static void draw_element(Inherited state, const SvgElement *element, const SvgElement *user)
{
    if (!sketch_enter(state.measure.sketch, state.depth++) || !take_style(&state, element))
        return;
    take_layer(&state, element);
    take_transform(&state, element);
    bool is_viewport = svg_is(element, "svg") || (user && svg_is(element, "symbol"));
    bool is_switch = svg_is(element, "switch");
    if (is_viewport && element != state.tree->root)
        take_viewport(&state, element, user);
    if (svg_is(element, "use")) {
        draw_use(state, element);
    } else if (is_viewport || is_switch || svg_is(element, "g") || svg_is(element, "a")) {
        for (const SvgElement *child = element->first_child; child; child = child->next) {
            if (svg_attribute(child, "requiredExtensions") || svg_is(child, "foreignObject"))
                continue;
            draw_element(state, child, NULL);
            if (is_switch || state.measure.sketch->failed)
                break;
        }
    } else if (svg_is(element, "text") || svg_is(element, "image")) {
        state.measure.sketch->label_count += !state.invisible;
    } else {
        draw_shape(&state, element);
    }
}

static SketchUnit usual_px(const SvgTree *tree, const char **reason)
{
    const char *inkscape = svg_attribute(tree->root, "inkscape:version");
    double version = 0;
    if (inkscape && svg_number(&inkscape, &version) && version < INKSCAPE_WITH_96) {
        *reason = "90 units to the inch, as in Inkscape before 0.92";
        return sketch_unit_named("px90");
    }
    /* Newer versions of Illustrator leave no comment, but name the drawing after its layer. */
    if (!inkscape && (tree->from_illustrator || svg_attribute(tree->root, "data-name"))) {
        *reason = "72 units to the inch, as in Illustrator";
        return sketch_unit_named("px72");
    }
    *reason = "96 units to the inch, as is usual in SVG";
    return sketch_unit_named("px96");
}

/* Only a page with a real size and a view box states how long a user unit is. */
static Inherited page_state(const SvgTree *tree, Sketch *sketch)
{
    const SvgElement *root = tree->root;
    SvgLength width, height;
    bool has_width = svg_length(svg_attribute(root, "width"), &width) && !width.percent;
    bool has_height = svg_length(svg_attribute(root, "height"), &height) && !height.percent;
    Box view;
    bool has_view = svg_view_box(sketch, root, &view);
    bool is_real = has_view && (width.mm_each > 0 || height.mm_each > 0);
    const char *reason = NULL;
    SketchUnit usual = usual_px(tree, &reason);
    sketch_choose_unit(sketch, (SketchUnit){"the page's size", is_real ? usual.mm : 0}, usual,
                       reason);
    SvgMeasure measure = {sketch, sketch->unit.mm, {0, 0}};
    measure.viewport =
        vec2(svg_size(&measure, root, "width", 0), svg_size(&measure, root, "height", 0));
    Vec2 scale = {1, 1};
    if (has_view && (has_width || has_height) && !(is_real && sketch->forced.mm > 0)) {
        Vec2 seen = vec2_sub(view.max, view.min), page = measure.viewport;
        page = vec2(has_width ? page.x : page.y * seen.x / seen.y,
                    has_height ? page.y : page.x * seen.y / seen.x);
        Affine fit = svg_fit_view(root, view, page);
        scale = vec2(fit.x.x, fit.y.y);
    }
    if (has_view)
        measure.viewport = vec2_sub(view.max, view.min);
    scale = vec2_scale(scale, sketch->unit.mm);
    Vec2 corner = has_view ? view.min : vec2(0, 0), far = vec2_add(corner, measure.viewport);
    sketch->page =
        (Box){{corner.x * scale.x, -far.y * scale.y}, {far.x * scale.x, -corner.y * scale.y}};
    return (Inherited){tree, measure, affine_scaling(scale.x, -scale.y), .role = ROLE_CUT};
}

void svg_read(Bytes *file, Sketch *sketch)
{
    SvgTree tree = svg_tree_parse(file, sketch);
    if (tree.root)
        draw_element(page_state(&tree, sketch), tree.root, NULL);
    svg_tree_free(&tree);
}
