/* Non-linear least squares through cminpack, with numerical derivatives.
 *
 * The residuals come in groups. Every group depends on the shared parameters, and each may have
 * parameters of its own (a lens, and one pose per photo). A plain problem is one group with none.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t shared_count;
    size_t own_count; /* per group */
    size_t group_count;
    size_t rows; /* residuals per group; more than shared_count + own_count */
    void (*residuals)(const void *context, size_t group, const double *shared, const double *own,
                      double *out);
    const void *context;
} LeastSquares;

/* `parameters` holds the shared ones, then each group's own: a guess going in, the fit coming out.
 * Scale them so that 1e-6 is a small but measurable change. `covariance` may be NULL; otherwise it
 * receives the square matrix over all parameters, for residuals of unit variance, with zeros for
 * parameters that nothing depends on. Returns the sum of squares, which is NAN after a failure. */
double least_squares_solve(const LeastSquares *problem, double *parameters, double *covariance);

/* Only the first step of that, for a caller that changes its weights between steps. */
double least_squares_step(const LeastSquares *problem, double *parameters);
