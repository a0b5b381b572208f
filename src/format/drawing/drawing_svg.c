/* A drawing as SVG at true size, one group for each layer. */
#include "format/drawing/drawing_writers.h"

static void add_number(Text *svg, const char *before, double value)
{
    text_add(svg, before);
    text_add_number(svg, value, 4);
}

static void add_point(Text *svg, const char *before, Vec3 point)
{
    add_number(svg, before, point.x);
    add_number(svg, " ", -point.y);
}

static void add_outline(Text *svg, const Drawing *drawing, const DrawingFigure *figure)
{
    add_point(svg, "M", drawing->vertices.items[figure->first].at);
    for (size_t side = 0; side < drawing_side_count(figure); side++) {
        Vec3 from;
        Step step = drawing_side(drawing, figure, side, &from);
        if (step_is_arc(&step)) {
            /* Rounded down, as a renderer scales a radius that is too short up to a half circle. */
            double radius_mm = floor(vec2_distance(vec3_xy(from), step.centre) * 1e4) / 1e4;
            add_number(svg, " A", radius_mm);
            add_number(svg, " ", radius_mm);
            add_point(svg, step.kind == STEP_ARC_CW ? " 0 0 1 " : " 0 0 0 ", step.to);
        } else if (side + 1 < figure->count) {
            add_point(svg, " L", step.to);
        }
    }
    text_add(svg, figure->closed || figure->count == 1 ? " Z" : "");
}

/* Filled figures share one path, so that holes show. */
static void add_figures(Text *svg, const Drawing *drawing, size_t layer, bool filled)
{
    const DrawingStyle *style = &drawing->layers.items[layer];
    bool opened = false;
    for (size_t i = 0; i < drawing->figures.count; i++) {
        const DrawingFigure *figure = &drawing->figures.items[i];
        if (figure->layer != layer || (style->filled && figure->closed) != filled)
            continue;
        if (filled && !opened)
            text_printf(svg, "<path fill=\"#%06x\" fill-rule=\"evenodd\" d=\"", style->rgb);
        opened = filled;
        text_add(svg, filled ? "\n" : "<path d=\"");
        add_outline(svg, drawing, figure);
        text_add(svg, filled ? "" : "\"/>\n");
    }
    text_add(svg, opened ? "\"/>\n" : "");
}

static void add_label(Text *svg, const DrawingLabel *label, uint32_t rgb)
{
    add_number(svg, "<text x=\"", label->at.x);
    add_number(svg, "\" y=\"", label->height_mm / 2 - label->at.y);
    add_number(svg, "\" font-size=\"", label->height_mm * 1.4);
    text_printf(svg,
                "\" font-family=\"sans-serif\" text-anchor=\"middle\" stroke=\"none\" "
                "fill=\"#%06x\">",
                rgb);
    text_add_xml(svg, label->words);
    text_add(svg, "</text>\n");
}

static void add_layer(Text *svg, const Drawing *drawing, size_t layer)
{
    const DrawingStyle *style = &drawing->layers.items[layer];
    text_add(svg, "<g class=\"");
    text_add_xml(svg, style->name ? style->name : "");
    text_printf(svg, "\" fill=\"none\" stroke=\"#%06x\"", style->rgb);
    add_number(svg, " stroke-width=\"",
               style->width_mm > 0 ? style->width_mm
               : style->filled     ? 0
                                   : 0.1);
    text_add(svg, "\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    add_figures(svg, drawing, layer, true);
    add_figures(svg, drawing, layer, false);
    for (size_t i = 0; i < drawing->labels.count; i++)
        if (drawing->labels.items[i].layer == layer)
            add_label(svg, &drawing->labels.items[i], style->rgb);
    text_add(svg, "</g>\n");
}

void drawing_write_svg(const Drawing *drawing, Text *svg)
{
    Box page = drawing_page(drawing);
    Vec2 size = vec2_sub(page.max, page.min);
    text_add(svg, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    add_number(svg, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"", size.x);
    add_number(svg, "mm\" height=\"", size.y);
    add_point(svg, "mm\" viewBox=\"", vec3(page.min.x, page.max.y, 0));
    add_point(svg, " ", vec3(size.x, -size.y, 0));
    text_add(svg, "\">\n");
    if (drawing->title) {
        text_add(svg, "<title>");
        text_add_xml(svg, drawing->title);
        text_add(svg, "</title>\n");
    }
    for (size_t layer = 0; layer < drawing->layers.count; layer++)
        add_layer(svg, drawing, layer);
    text_add(svg, "</svg>\n");
}
