/* What the benchmark cannot time from Python. */
#include <stddef.h>
#include <stdint.h>

#include "simd.h"

typedef int of_gluons(size_t, const double *, const int8_t *, const double *, unsigned, double *,
                      int *, void *, size_t);
typedef int of_partons(size_t, const double *, const int *, const int8_t *, const double *, unsigned,
                       double *, int *, void *, size_t);
typedef int with_pair(size_t, const double *, const int *, const int8_t *, const double *,
                      const void *, unsigned, double *, int *, void *, size_t);

/* One point a call, as Sherpa calls. Gluons take no codes, and only a pair takes parameters. */
int one_at_a_time(void *m2, size_t count, int n, const double *p, const int *pdg, int pair,
                  double *out, void *work, size_t size)
{
    int status = 0;
    for (size_t i = 0; i < count; i++, p += n * 4) {
        if (pair)
            status |= ((with_pair *)m2)(1, p, pdg, NULL, NULL, NULL, 0, out + i, NULL, work, size);
        else if (pdg)
            status |= ((of_partons *)m2)(1, p, pdg, NULL, NULL, 0, out + i, NULL, work, size);
        else
            status |= ((of_gluons *)m2)(1, p, NULL, NULL, 0, out + i, NULL, work, size);
    }
    return status;
}

/* Independent chains of multiply-adds in registers. Returns how many were done. */
double multiply_adds(long rounds, double factor)
{
    enum { CHAINS = 12 };
    vec chains[CHAINS], total = splat(0);
    UNROLLED
    for (int i = 0; i < CHAINS; i++)
        chains[i] = splat(i);
    for (long round = 0; round < rounds; round++) {
        UNROLLED
        for (int i = 0; i < CHAINS; i++)
            chains[i] = chains[i] * factor + 1;
    }
    UNROLLED
    for (int i = 0; i < CHAINS; i++)
        total += chains[i];
    volatile vec used = total;
    (void)used;
    return (double)rounds * CHAINS * LANES;
}
