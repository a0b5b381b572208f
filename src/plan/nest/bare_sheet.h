/* Tries each shape alone on the sheet, so that the search spends no time on one that cannot fit. */
#pragma once

#include "plan/nest/problem.h"

/* Lists the wanted shapes for which it finds no place, and allows no copy of their lots. */
void bare_sheet_sort_out(const FreeNestRequest *request, NestProblem *problem, Ints *unfit);
