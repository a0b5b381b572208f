/* Draws the board at true size, with a white margin that holds its dimensions and two pointers to
 * the origin corner. */
#include "format/drawing/board_svg.h"

static const double MARGIN_SQUARES = 1.5;

static void add_squares(int columns, int rows, Text *svg)
{
    text_add(svg, "<path d=\"");
    for (int row = 0; row <= rows; row++) {
        for (int column = (rows - row) % 2; column <= columns; column += 2)
            text_printf(svg, "M%d %dh1v1h-1z", column, row);
        text_add_char(svg, '\n');
    }
    text_add(svg, "\"/>\n");
}

static void add_legend(int columns, int rows, double square_mm, Text *svg)
{
    text_printf(svg, "<path d=\"M1 %d.4l.15 .4h-.3zM-.4 %dl-.4 .15v-.3z\" fill=\"gray\"/>\n",
                rows + 1, rows);
    /* Renderers round small font sizes, so the text is set large and scaled down. */
    text_printf(svg,
                "<text transform=\"translate(1.4 %d.85) scale(%g)\" font-size=\"30\" "
                "font-family=\"sans-serif\" fill=\"gray\">%dx%d corners, %g mm squares; "
                "outermost corners %g x %g mm apart; X to the right</text>\n",
                rows + 1, fmin(0.012, columns / 1300.0), columns, rows, square_mm,
                (columns - 1) * square_mm, (rows - 1) * square_mm);
}

Vec2 board_svg_write(int columns, int rows, double square_mm, Text *svg)
{
    Vec2 squares = {columns + 1 + 2 * MARGIN_SQUARES, rows + 1 + 2 * MARGIN_SQUARES};
    Vec2 size_mm = vec2_scale(squares, square_mm);
    text_printf(svg,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.10gmm\" height=\"%.10gmm\" "
                "viewBox=\"%g %g %g %g\">\n",
                size_mm.x, size_mm.y, -MARGIN_SQUARES, -MARGIN_SQUARES, squares.x, squares.y);
    text_printf(svg, "<rect x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\" fill=\"white\"/>\n",
                -MARGIN_SQUARES, -MARGIN_SQUARES, squares.x, squares.y);
    add_squares(columns, rows, svg);
    add_legend(columns, rows, square_mm, svg);
    text_add(svg, "</svg>\n");
    return size_mm;
}
