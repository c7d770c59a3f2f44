#include "counters/model/locality.h"

#include <math.h>

#define CURVE_REACH ((size_t)64 << 20)

typedef json_t *region_part(const sl_locality *locality, sl_region region);

static json_t *by_region(const sl_locality *locality, region_part *part) {
    json_t *parts = json_object();
    for (sl_region region = 0; region < SL_REGIONS; region++)
        json_object_set_new(parts, sl_region_name(region), part(locality, region));
    return parts;
}

/* Bin 0 holds distance 0, and bin i the distances from 2^(i-1) to just below 2^i. */
static size_t bin_start(size_t bin) {
    return bin == 0 ? 0 : (size_t)1 << (bin - 1);
}

static size_t bins_up_to(size_t lines) {
    size_t bins = 1;
    while (bin_start(bins) < lines)
        bins++;
    return bins;
}

static uint64_t bin_total(const sl_locality *locality, sl_region region, size_t bin) {
    const size_t end = MIN(bin_start(bin + 1), sl_locality_distances(locality));
    uint64_t total = 0;
    for (size_t distance = bin_start(bin); distance < end; distance++)
        total += sl_locality_reuses(locality, region, distance);
    return total;
}

static size_t curve_points(const sl_locality *locality) {
    return bins_up_to(
        MAX(sl_locality_distances(locality), CURVE_REACH / sl_locality_line_bytes(locality)));
}

static json_t *misses(const sl_locality *locality, sl_region region) {
    json_t *counts = json_array();
    uint64_t left = sl_locality_accesses(locality, region);
    for (size_t bin = 0; bin < curve_points(locality); bin++) {
        left -= bin_total(locality, region, bin);
        json_array_append_new(counts, json_integer((json_int_t)left));
    }
    return counts;
}

static json_t *accesses(const sl_locality *locality, sl_region region) {
    return json_integer((json_int_t)sl_locality_accesses(locality, region));
}

json_t *sl_locality_curve(const sl_locality *locality) {
    const size_t line_bytes = sl_locality_line_bytes(locality);
    json_t *missed = by_region(locality, misses), *sizes = json_array(), *ratios = json_array();
    for (size_t point = 0; point < curve_points(locality); point++) {
        double all = 0, lost = 0;
        for (sl_region region = 0; region < SL_REGIONS; region++) {
            all += (double)sl_locality_accesses(locality, region);
            lost += json_number_value(
                json_array_get(json_object_get(missed, sl_region_name(region)), point));
        }
        json_array_append_new(sizes, json_integer((json_int_t)line_bytes << point));
        json_array_append_new(ratios, sl_json_number(lost / all));
    }
    return json_pack("{ss sI so so so so}", "source", "model", "line_bytes", (json_int_t)line_bytes,
                     "cache_bytes", sizes, "miss_ratio", ratios, "misses", missed, "accesses",
                     by_region(locality, accesses));
}

static json_t *reuses(const sl_locality *locality, sl_region region) {
    json_t *counts = json_array();
    for (size_t bin = 0; bin < bins_up_to(sl_locality_distances(locality)); bin++)
        json_array_append_new(counts, json_integer((json_int_t)bin_total(locality, region, bin)));
    return counts;
}

static json_t *first_touches(const sl_locality *locality, sl_region region) {
    return json_integer((json_int_t)sl_locality_first_touches(locality, region));
}

static uint64_t all_reuses(const sl_locality *locality, sl_region region) {
    return sl_locality_accesses(locality, region) - sl_locality_first_touches(locality, region);
}

static json_t *median(const sl_locality *locality, sl_region region) {
    uint64_t passed = 0;
    for (size_t distance = 0; distance < sl_locality_distances(locality); distance++) {
        passed += sl_locality_reuses(locality, region, distance);
        if (passed > 0 && 2 * passed >= all_reuses(locality, region))
            return json_integer((json_int_t)distance);
    }
    return json_null();
}

static json_t *mean(const sl_locality *locality, sl_region region) {
    double sum = 0;
    for (size_t distance = 0; distance < sl_locality_distances(locality); distance++)
        sum += (double)distance * (double)sl_locality_reuses(locality, region, distance);
    return sl_json_number(sum / (double)all_reuses(locality, region));
}

json_t *sl_locality_reuse(const sl_locality *locality) {
    json_t *starts = json_array();
    for (size_t bin = 0; bin < bins_up_to(sl_locality_distances(locality)); bin++)
        json_array_append_new(starts, json_integer((json_int_t)bin_start(bin)));
    return json_pack("{ss sI so so so so so}", "source", "model", "line_bytes",
                     (json_int_t)sl_locality_line_bytes(locality), "from", starts, "reuses",
                     by_region(locality, reuses), "first_touches",
                     by_region(locality, first_touches), "median", by_region(locality, median),
                     "mean", by_region(locality, mean));
}
