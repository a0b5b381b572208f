/* The accuracy check's map of the table, and its verdict. */
#include "vision/calibration/accuracy.h"
#include "vision/calibration/calibration.h"

enum { MAP_COLUMNS = 8, MAP_ROWS = 6 };

static int cell_along(double value, double least, double most, int cells)
{
    return (int)clamp((value - least) / (most - least) * cells, 0, cells - 1);
}

/* NAN for a cell with nothing in it. */
static double cell_error_mm(const Accuracy *accuracy, Box table, int column, int row)
{
    double sum = 0;
    int count = 0;
    for (size_t i = 0; i < accuracy->samples.count; i++) {
        const AccuracySample *sample = &accuracy->samples.items[i];
        if (cell_along(sample->at.x, table.min.x, table.max.x, MAP_COLUMNS) == column &&
            cell_along(sample->at.y, table.min.y, table.max.y, MAP_ROWS) == row) {
            sum += fabs(sample->error_mm);
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

static Vec2 cell_centre(Box table, int column, int row)
{
    return vec2(table.min.x + (table.max.x - table.min.x) * (column + 0.5) / MAP_COLUMNS,
                table.min.y + (table.max.y - table.min.y) * (row + 0.5) / MAP_ROWS);
}

AccuracySample accuracy_map(const Accuracy *accuracy, Box table, Text *report)
{
    AccuracySample worst = {0};
    text_add(report, "Mean error in mm across the table (a dot: nothing lay there)\n");
    for (int row = MAP_ROWS - 1; row >= 0; row--) {
        text_printf(report, "  Y%-5.0f", cell_centre(table, 0, row).y);
        for (int column = 0; column < MAP_COLUMNS; column++) {
            double error_mm = cell_error_mm(accuracy, table, column, row);
            if (isnan(error_mm))
                text_add(report, "     .  ");
            else
                text_printf(report, "%8.3f", error_mm);
            if (error_mm > worst.error_mm)
                worst = (AccuracySample){cell_centre(table, column, row), error_mm};
        }
        text_add_char(report, '\n');
    }
    text_add(report, "        ");
    for (int column = 0; column < MAP_COLUMNS; column++)
        text_printf(report, "   X%-4.0f", cell_centre(table, column, 0).x);
    text_add_char(report, '\n');
    return worst;
}

double accuracy_edge_error_px(const Accuracy *accuracy)
{
    double sum = 0;
    for (size_t i = 0; i < accuracy->edge_errors_px.count; i++)
        sum += accuracy->edge_errors_px.items[i];
    return accuracy->edge_errors_px.count > 0 ? sum / (double)accuracy->edge_errors_px.count : NAN;
}

bool accuracy_conclude(const Accuracy *accuracy, const Settings *settings, const CameraModel *model,
                       double tolerance_mm, Text *report, Error *error)
{
    AccuracySample worst = accuracy_map(accuracy, calibration_table(settings, model), report);
    double edge_mm = accuracy_edge_error_px(accuracy) *
                     camera_model_mm_per_pixel(model, camera_model_centre_pixel(model));
    if (!isnan(edge_mm))
        text_printf(report, "Edges stand %.4f mm too far %s.\n", fabs(edge_mm),
                    edge_mm < 0 ? "in" : "out");
    if (fabs(edge_mm) > tolerance_mm)
        return FAIL(
            error,
            "Restore the picture style and exposure, or measure a gauge with 'panto check --save'.",
            "edges are %.3f mm off, over the tolerance of %g mm", fabs(edge_mm), tolerance_mm);
    if (worst.error_mm > tolerance_mm)
        return FAIL(error,
                    "Check the board's or the gauge's size and height, then calibrate again.",
                    "the error near X%.0f Y%.0f is %.3f mm, over the tolerance of %g mm",
                    worst.at.x, worst.at.y, worst.error_mm, tolerance_mm);
    text_printf(report, "Passed: at most %.3f mm, within the tolerance of %g mm.\n", worst.error_mm,
                tolerance_mm);
    return true;
}
