/* Feeds grouped problems to cminpack's Levenberg-Marquardt.
 *
 * Dense, 25 views of a board are 29,000 rows by 158 columns. But an orthogonal transform of a
 * group's rows changes no step of the solver, so each group is handed over as the R of the QR
 * factors of [residuals | derivatives]: 15 rows, of which the residual column is its norm and
 * zeros.
 */
#include "geometry/least_squares.h"

#include <cminpack.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* One step takes the residuals where it starts, and where it ends. */
enum { MAX_EVALUATIONS = 200, ONE_STEP_EVALUATIONS = 2 };
static const double STEP = 1e-6;
static const double TOLERANCE = 1e-10;

typedef struct {
    const LeastSquares *problem;
    size_t width;  /* the residuals' column and one per parameter of a group */
    double *block; /* rows x width, by columns */
    double *local; /* one group's parameters, shared ones first */
    double *diagonal, *norms, *scratch;
} Work;

static void load_group(const Work *work, const double *parameters, size_t group)
{
    const LeastSquares *problem = work->problem;
    const double *own = parameters + problem->shared_count + group * problem->own_count;
    memcpy(work->local, parameters, problem->shared_count * sizeof *parameters);
    memcpy(work->local + problem->shared_count, own, problem->own_count * sizeof *parameters);
}

static void evaluate(const Work *work, size_t group, double *out)
{
    const LeastSquares *problem = work->problem;
    problem->residuals(problem->context, group, work->local, work->local + problem->shared_count,
                       out);
}

static void differentiate(const Work *work, size_t group)
{
    size_t rows = work->problem->rows;
    for (size_t i = 1; i < work->width; i++) {
        double *column = work->block + i * rows;
        double value = work->local[i - 1];
        double step = STEP * fmax(1, fabs(value));
        work->local[i - 1] = value + step;
        evaluate(work, group, column);
        work->local[i - 1] = value;
        for (size_t row = 0; row < rows; row++)
            column[row] = (column[row] - work->block[row]) / step;
    }
}

static void store_compressed(const Work *work, size_t group, double *jacobian, size_t stride)
{
    const LeastSquares *problem = work->problem;
    int rows = (int)problem->rows;
    int no_pivots = 0;
    qrfac(rows, (int)work->width, work->block, rows, 0, &no_pivots, 1, work->diagonal, work->norms,
          work->scratch);
    double sign = work->diagonal[0] < 0 ? -1 : 1; /* The norm was reported as positive. */
    for (size_t i = 1; i < work->width; i++) {
        size_t parameter = i - 1 + (i > problem->shared_count ? group * problem->own_count : 0);
        double *column = jacobian + parameter * stride + group * work->width;
        for (size_t row = 0; row < i; row++)
            column[row] = sign * work->block[i * problem->rows + row];
        column[i] = work->diagonal[i] * sign;
    }
}

static int on_request(void *context, int m, int n, const double *parameters, double *values,
                      double *jacobian, int stride, int request)
{
    const Work *work = context;
    bool wants_values = request == 1;
    if (wants_values)
        memset(values, 0, (size_t)m * sizeof *values);
    else
        memset(jacobian, 0, (size_t)stride * (size_t)n * sizeof *jacobian);
    for (size_t group = 0; group < work->problem->group_count; group++) {
        load_group(work, parameters, group);
        evaluate(work, group, work->block);
        if (wants_values) {
            double norm = enorm((int)work->problem->rows, work->block);
            values[group * work->width] = isfinite(norm) ? norm : 1e100;
        } else {
            differentiate(work, group);
            store_compressed(work, group, jacobian, (size_t)stride);
        }
    }
    return 0;
}

static double minimise(Work *work, int most_evaluations, double *parameters, double *covariance)
{
    const LeastSquares *problem = work->problem;
    size_t n = problem->shared_count + problem->own_count * problem->group_count;
    size_t m = work->width * problem->group_count;
    double *jacobian = memory_new(m * n + 2 * m + 5 * n, sizeof *jacobian);
    double *values = jacobian + m * n;
    double *scratch = values + m;
    int *pivots = memory_new(n, sizeof *pivots);
    int evaluations = 0;
    int derivatives = 0;
    int status = lmder(on_request, work, (int)m, (int)n, parameters, values, jacobian, (int)m,
                       TOLERANCE, TOLERANCE, 0, most_evaluations, scratch, 1, 100, 0, &evaluations,
                       &derivatives, pivots, scratch + n, scratch + 2 * n, scratch + 3 * n,
                       scratch + 4 * n, scratch + 5 * n);
    double norm = enorm((int)m, values);
    if (covariance && status > 0) {
        covar((int)n, jacobian, (int)m, pivots, 1e-15, scratch);
        for (size_t column = 0; column < n; column++)
            memcpy(covariance + column * n, jacobian + column * m, n * sizeof *covariance);
    }
    free(pivots);
    free(jacobian);
    return status > 0 && norm < 1e100 ? norm * norm : NAN;
}

static double solve(const LeastSquares *problem, int most_evaluations, double *parameters,
                    double *covariance)
{
    size_t width = 1 + problem->shared_count + problem->own_count;
    if (problem->rows < width || problem->group_count == 0)
        return NAN;
    Work work = {.problem = problem, .width = width};
    work.block = memory_new((problem->rows + 4) * width, sizeof *work.block);
    work.local = work.block + problem->rows * width;
    work.diagonal = work.local + width;
    work.norms = work.diagonal + width;
    work.scratch = work.norms + width;
    double sum = minimise(&work, most_evaluations, parameters, covariance);
    free(work.block);
    return sum;
}

double least_squares_solve(const LeastSquares *problem, double *parameters, double *covariance)
{
    return solve(problem, MAX_EVALUATIONS, parameters, covariance);
}

double least_squares_step(const LeastSquares *problem, double *parameters)
{
    return solve(problem, ONE_STEP_EVALUATIONS, parameters, NULL);
}
