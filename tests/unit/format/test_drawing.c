/* Drawings as SVG, DXF and PNG, and outlines as JSON. */
#include "format/drawing/drawing.h"
#include "format/drawing/shapes_json.h"
#include "format/picture/picture.h"
#include "support/unit.h"

/* A ring 20 mm across with a 10 mm hole. */
static Bytes washer_as(const char *format)
{
    Drawing drawing = {.title = "a <b> & \x1B"};
    Toolpath path = {.start = {10, 0, 0}, .working = true};
    toolpath_arc(&path, vec2(10, 0), vec2(0, 0), true, 1);
    drawing_layer(&drawing, (DrawingStyle){.name = "pelle è\n\"", .filled = true});
    drawing_add_moves(&drawing, &path, true);
    drawing_add_circle(&drawing, vec2(0, 0), 5);
    Bytes file = {0};
    assert_true(drawing_write(&drawing, format, &file, NULL));
    toolpath_free(&path);
    drawing_free(&drawing);
    return file;
}

TEST(svg_keeps_arcs_and_escapes_names)
{
    Bytes svg = washer_as("svg");
    assert_contains(svg.data, "<title>a &#60;b&#62; &#38; ?</title>");
    assert_contains(svg.data, "class=\"pelle è?&#34;\"");
    assert_contains(svg.data, "M5 0 A5 5 0 0 0 -5 0 A5 5 0 0 0 5 0 Z");
    text_free(&svg);
}

TEST(dxf_has_true_circles_on_a_legal_layer)
{
    Bytes dxf = washer_as("dxf");
    assert_contains(dxf.data, "0\nCIRCLE\n8\npelle_e__\n10\n0\n20\n0\n30\n0\n40\n10\n");
    text_free(&dxf);
}

TEST(png_fills_the_true_area)
{
    Bytes png = washer_as("png");
    Image image;
    require(picture_decode(&png, &image, NULL), "not a PNG");
    double dark_px = 0, page_mm = 20 + 2 * (2 + 0.02 * hypot(20, 20));
    for (int i = 0; i < image.width * image.height; i++)
        dark_px += 1 - image.pixels[i] / 255.0;
    assert_near(dark_px * pow(page_mm / 2000, 2), M_PI * (100 - 25), 0.1);
    image_free(&image);
    text_free(&png);
}

TEST(outlines_read_back_from_json)
{
    const char *wanted = "{\"patches\": [\n{\"outer\": [[0, 0], [9.1234, 0], [0, 9]],\n"
                         " \"holes\": [[[1, 1], [1, 2], [2, 1]]]}\n]}\n";
    Text json = {0};
    Patches patches;
    text_add(&json, wanted);
    assert_true(shapes_json_read(&json, &patches, NULL));
    text_clear(&json);
    shapes_json_write(&patches, &json);
    assert_string_equal(json.data, wanted);
    patches_free(&patches);
    *strchr(json.data, '9') = '"';
    assert_false(shapes_json_read(&json, &patches, NULL));
    text_free(&json);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(svg_keeps_arcs_and_escapes_names),
        cmocka_unit_test(dxf_has_true_circles_on_a_legal_layer),
        cmocka_unit_test(png_fills_the_true_area),
        cmocka_unit_test(outlines_read_back_from_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
