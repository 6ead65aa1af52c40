/* Drives every function of one library (-DLIBRARY=gluons_n6_nc3) as a demanding host would: with
 * floating-point traps on, a dirty and misaligned workspace, bad points, and several threads.
 * Reads COUNT points from the file that is its argument, and prints the sum of their squares. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define QUOTED(text) #text
#define HEADER(library) QUOTED(library.h)
#include HEADER(LIBRARY)
#define JOINED(a, b) a##_##b
#define JOIN(a, b) JOINED(a, b)
#define CALL(function) JOIN(LIBRARY, function)
#define CONSTANT(name) JOIN(PREFIX, name)
#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d\n", __LINE__), exit(1)))

enum { N = CONSTANT(N), HELICITIES = CONSTANT(HELICITIES), COUNT = 11, THREADS = 4 };
static double points[COUNT][N][4], plain[COUNT];

static void *exercise(void *argument)
{
    const double gs = *(double *)argument;
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const size_t size = CALL(workspace_size)();
    char *memory = malloc(size + 3), *work = memory + 3;
    double *out = malloc(COUNT * (2 * (CONSTANT(BASIS_SIZE) + CONSTANT(ORDERS)) + N * N) * sizeof *out);
    double p[COUNT][N][4], random[COUNT][2];
    int8_t helicity[COUNT][N];
    int status[COUNT], order[COUNT][N], tags[COUNT][N][2];
    memcpy(p, points, sizeof p);
    for (int i = 0; i < COUNT; i++) {
        memcpy(helicity[i], CALL(helicities)() + (i * 7 % HELICITIES) * N, N);
        random[i][0] = random[i][1] = (double)i / COUNT;
    }
    helicity[4][0] = helicity[4][1] = -1; /* vanishes */
    memset(helicity[4] + 2, 1, N - 2);

    const unsigned each = CONSTANT(HELICITY_PER_POINT);
    for (size_t count = 1; count <= COUNT; count += 5) {
#define TRY(function, ...) \
    memset(work, 0x7f + 0x80 * (count & 1), size), \
    REQUIRE(CALL(function)(count, p[0][0], __VA_ARGS__, status, work, size) == CONSTANT(OK))
        TRY(m2, helicity[0], &gs, each, out);
        TRY(m2_mhv, &gs, 0, out);
        TRY(m2_by_helicity, &gs, 0, out);
        TRY(m2_leading_colour, NULL, &gs, 0, out);
        TRY(colour_correlated, count == 1 ? NULL : helicity[0], &gs, each, out);
        TRY(amplitudes, helicity[0], &gs, each, out);
        TRY(ordered, helicity[0], &gs, each, out);
        TRY(sample, random[0], &gs, 0, out, NULL, order[0], tags[0][0]);
    }

    p[1][2][1] = NAN;
    p[2][0][0] = INFINITY;
    p[3][3][0] *= 2;
    memset(p[5], 0, sizeof p[5]);
    REQUIRE(CALL(m2)(COUNT, p[0][0], NULL, &gs, 0, out, status, work, size) == CONSTANT(NOT_FINITE));
    REQUIRE(status[3] == CONSTANT(OFF_SHELL) && status[5] == CONSTANT(SOFT));
    for (int i = 0; i < COUNT; i++) {
        const int bad = i == 5 || (i >= 1 && i <= 3);
        REQUIRE(bad ? isnan(out[i]) && status[i] : status[i] == CONSTANT(OK));
        REQUIRE(bad || fabs(out[i] / plain[i] / pow(gs, 2 * (N - 2)) - 1) < 1e-13);
    }
    REQUIRE(CALL(m2)(1, p[0][0], NULL, NULL, 0, out, NULL, work, size - 1) == CONSTANT(SMALL_WORKSPACE));
    REQUIRE(CALL(m2)(1, NULL, NULL, NULL, 0, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(m2)(1, p[0][0], NULL, NULL, 64, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(ordered)(1, p[0][0], NULL, NULL, 0, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(m2)(0, NULL, NULL, NULL, 0, NULL, NULL, NULL, 0) == CONSTANT(OK));
    free(memory);
    free(out);
    return NULL;
}

int main(int count, char **arguments)
{
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    REQUIRE(file && fread(points, sizeof points, 1, file) == 1);
    fclose(file);
    REQUIRE(CALL(interface_version)() == CONSTANT(INTERFACE_VERSION));
    void *work = malloc(CALL(workspace_size)());
    const int status = CALL(m2)(COUNT, points[0][0], NULL, NULL, 0, plain, NULL, work, CALL(workspace_size)());
    free(work);
    if (status != CONSTANT(OK)) {
        puts(CALL(message)(status));
        return 0;
    }

    pthread_t threads[THREADS];
    double couplings[THREADS] = {0.5, 1, 1.2, 3}, sum = 0;
    for (int i = 0; i < THREADS; i++)
        REQUIRE(pthread_create(&threads[i], NULL, exercise, &couplings[i]) == 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < COUNT; i++)
        sum += plain[i];
    printf("%.17g\n", sum);
    return 0;
}
