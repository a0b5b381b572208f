#include "vision/raster/threshold.h"

Histogram histogram_of(const Image *image, int stride)
{
    Histogram histogram = {0};
    for (int y = 0; y < image->height; y += stride) {
        const uint8_t *row = image_row(image, y);
        for (int x = 0; x < image->width; x += stride)
            histogram.counts[row[x]]++;
    }
    for (int value = 0; value < 256; value++)
        histogram.total += histogram.counts[value];
    return histogram;
}

int histogram_quantile(const Histogram *histogram, double share)
{
    size_t seen = 0;
    for (int value = 0; value < 255; value++) {
        seen += histogram->counts[value];
        if (seen && (double)seen >= share * (double)histogram->total)
            return value;
    }
    return histogram->total ? 255 : 0;
}

int histogram_otsu(const Histogram *histogram)
{
    double sum = 0, dark_sum = 0, dark_count = 0, best = 0;
    for (int value = 0; value < 256; value++)
        sum += value * (double)histogram->counts[value];
    int first_best = 0, last_best = 0;
    for (int split = 1; split < 256; split++) {
        dark_count += (double)histogram->counts[split - 1];
        dark_sum += (split - 1) * (double)histogram->counts[split - 1];
        double light_count = (double)histogram->total - dark_count;
        if (dark_count == 0 || light_count == 0)
            continue;
        double apart = (sum - dark_sum) / light_count - dark_sum / dark_count;
        double between = dark_count * light_count * apart * apart;
        if (between > best)
            first_best = split;
        if (between >= best) {
            best = between;
            last_best = split;
        }
    }
    /* Across an empty valley every split is as good: take its middle. */
    return (first_best + last_best + 1) / 2;
}
