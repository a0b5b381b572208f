#include "support/cut_cases.h"

#include <stdlib.h>

void cut_paper_settings(Settings *settings, double kerf_mm)
{
    static const char ini[] =
        "[machine]\nx_min_mm=-1000\ny_min_mm=-1000\nx_max_mm=1000\ny_max_mm=1000\n"
        "[cut]\nmargin_mm=0\n"
        "[part.disc]\nshape=circle\ndiameter_mm=10\nmax_share=0.5\npriority=1\n"
        "[part.square]\nshape=square\nside_mm=2.5\nmax_share=0.25\npriority=2\n"
        "[part.strip]\nshape=rectangle\nlength_mm=5\nwidth_mm=2.5\nmax_share=0.25\npriority=3\n";
    settings_defaults(settings);
    if (!settings_read_text(settings, ini, "the paper's parts", NULL, &(Error){0}))
        abort();
    settings->cut.kerf_mm = kerf_mm;
}
