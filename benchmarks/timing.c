/* What the benchmark cannot time from Python. */
#include <stddef.h>
#include <stdint.h>

#include "simd.h"

typedef int of_gluons(size_t, const double *, const int8_t *, const double *, unsigned, double *,
                      int *, void *, size_t);
typedef int of_partons(size_t, const double *, const int *, const int8_t *, const double *, unsigned,
                       double *, int *, void *, size_t);

/* One point a call, as Sherpa calls. A library of gluons takes no codes. */
int one_at_a_time(void *m2, size_t count, int n, const double *momenta, const int *pdg, double *out,
                  void *workspace, size_t size)
{
    int status = 0;
    for (size_t i = 0; i < count; i++, momenta += n * 4)
        status |= pdg ? ((of_partons *)m2)(1, momenta, pdg, NULL, NULL, 0, out + i, NULL, workspace, size)
                      : ((of_gluons *)m2)(1, momenta, NULL, NULL, 0, out + i, NULL, workspace, size);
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
