/* Drives every function of one library (-DLIBRARY=gluons_n6_nc3) as a demanding host would: with
 * floating-point traps on, a dirty and misaligned workspace, bad points, and several threads.
 * Reads COUNT points from the file that is its argument, and prints the sum of their squares.
 * With -DQUARKS, the file goes on with the PDG codes of each point. -DLEPTONS or -DTOPS
 * is for a pair, and gives a CKM matrix without zeros. */
#define _GNU_SOURCE
#include <fenv.h>
#include <limits.h>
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

#if defined(LEPTONS) || defined(TOPS)
#define PAIR
static CALL(parameters) parameters = CONSTANT(DEFAULT_PARAMETERS);
#define GS(gs) gs, &parameters
#else
#define GS(gs) gs
#endif

/* What a channel of gluons gets with one top, electron or strange quark; and the power of gs. */
#if defined(LEPTONS)
enum { TOP = CONSTANT(MASSIVE), ELECTRON = CONSTANT(NO_PAIR), STRANGE = CONSTANT(NO_PAIR), POWER = N - 4 };
#elif defined(TOPS)
enum { TOP = CONSTANT(NO_PAIR), ELECTRON = CONSTANT(NOT_A_PARTON), STRANGE = CONSTANT(NO_PAIR), POWER = N - 2 };
#elif defined(QUARKS)
enum { TOP = CONSTANT(MASSIVE), ELECTRON = CONSTANT(NOT_A_PARTON), STRANGE = CONSTANT(FLAVOUR_BROKEN), POWER = N - 2 };
#else
enum { POWER = N - 2 };
#endif

#ifdef QUARKS
static int channels[COUNT][N];
#define PDG(point) channels[point],
enum { MIXED = CONSTANT(PDG_PER_POINT), ROUNDS = COUNT };

static void copy_helicity(int8_t *helicity, int point, int row)
{
    int8_t table[HELICITIES][N];
    int count, basis_size, orders;
    REQUIRE(CALL(sizes)(channels[point], &count, &basis_size, &orders) == CONSTANT(OK));
    REQUIRE(count <= HELICITIES && basis_size <= CONSTANT(BASIS_SIZE) && orders <= CONSTANT(ORDERS));
    REQUIRE(CALL(helicities)(channels[point], table[0]) == CONSTANT(OK));
    memcpy(helicity, table[row % count], N);
}

static void try_bad_channels(double *out, void *work, size_t size)
{
    const int codes[] = {6, -6, 11, 22, 0, -21, INT_MIN, INT_MAX, 3};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
        const int wanted = i < 2 ? TOP : codes[i] == 11 ? ELECTRON : codes[i] == 3 ? STRANGE : (int)CONSTANT(NOT_A_PARTON);
        int pdg[COUNT][N], status[COUNT], length = 1;
        int8_t helicity[N];
        memcpy(pdg, channels, sizeof pdg);
        for (int leg = 0; leg < N; leg++)
            pdg[i][leg] = 21, helicity[leg] = 1;
        pdg[i][i % N] = codes[i];
        REQUIRE(CALL(m2)(COUNT, points[0][0], pdg[0], NULL, GS(NULL), MIXED, out, status, work, size) == wanted);
        for (size_t j = 0; j < COUNT; j++)
            REQUIRE(j == i ? isnan(out[j]) && status[j] == wanted : out[j] == plain[j] && !status[j]);
        REQUIRE(CALL(sizes)(pdg[i], NULL, &length, NULL) == wanted && length == 0);
        REQUIRE(CALL(helicities)(pdg[i], helicity) == wanted);
        out[0] = 7; /* a refused channel has no basis, so nothing may be written */
        REQUIRE(CALL(amplitudes)(COUNT, points[0][0], pdg[i], helicity, GS(NULL), 0, out, status, work, size) == wanted);
        REQUIRE(out[0] == 7 && status[COUNT - 1] == wanted);
    }
    REQUIRE(CALL(m2)(1, points[0][0], NULL, NULL, GS(NULL), 0, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(m2_by_helicity)(1, points[0][0], PDG(0) GS(NULL), MIXED, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(sizes)(NULL, NULL, NULL, NULL) == CONSTANT(BAD_ARGUMENT));
}

/* Each point in the channels of all points, which with tops has bad entries; and one in the library's. */
static void try_by_channel(void *work, size_t size)
{
    double m2[COUNT][COUNT], one, *all = malloc(CONSTANT(CHANNELS) * sizeof *all);
    int pdg[COUNT][N], status[COUNT], wanted;
    memcpy(pdg, channels, sizeof pdg);
    pdg[7][1] = INT_MIN;
    for (int count = 1; count <= COUNT; count += COUNT - 1) {
        memset(work, 0x7f + 0x80 * (count > 1), size);
        const int first = CALL(m2_by_channel)(count, points[0][0], COUNT, pdg[0], GS(NULL), 0, m2[0], status, work, size);
        REQUIRE(first == status[0]);
        for (int i = 0; i < count; i++) {
            wanted = CONSTANT(OK);
            for (int row = 0; row < COUNT; row++) {
                const int own = CALL(m2)(1, points[i][0], pdg[row], NULL, GS(NULL), 0, &one, NULL, work, size);
                REQUIRE(own ? isnan(m2[i][row]) : fabs(m2[i][row] / one - 1) < 1e-12);
                wanted = wanted ? wanted : own;
            }
            REQUIRE(status[i] == wanted);
        }
    }
    const int *last = CALL(channels)() + (CONSTANT(CHANNELS) - 1) * N;
    wanted = CALL(m2)(1, points[0][0], last, NULL, GS(NULL), 0, &one, NULL, work, size);
    REQUIRE(CALL(m2_by_channel)(1, points[0][0], CONSTANT(CHANNELS), CALL(channels)(), GS(NULL), 0, all, NULL, work, size) == wanted);
    REQUIRE(wanted || fabs(all[CONSTANT(CHANNELS) - 1] / one - 1) < 1e-12);
    REQUIRE(CALL(m2_by_channel)(1, points[0][0], 0, NULL, GS(NULL), 0, NULL, status, work, size) == CONSTANT(OK) && !status[0]);
    REQUIRE(CALL(m2_by_channel)(1, points[0][0], 1, NULL, GS(NULL), 0, all, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(m2_by_channel)(1, points[0][0], 1, last, GS(NULL), MIXED, all, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    free(all);
}
#else
#define PDG(point)
enum { MIXED = 0, ROUNDS = 3 };

static void copy_helicity(int8_t *helicity, int point, int row)
{
    (void)point;
    memcpy(helicity, CALL(helicities)() + row % HELICITIES * N, N);
}
#endif

#ifdef PAIR
static void try_parameters(double *out, void *work, size_t size)
{
#define WITH(given) CALL(m2)(COUNT, points[0][0], PDG(0) NULL, NULL, given, MIXED, out, status, work, size)
    int status[COUNT];
    const double wrong[] = {NAN, INFINITY, -INFINITY};
    for (size_t place = sizeof(size_t); place < sizeof parameters; place += sizeof(double))
        for (int i = 0; i < 3; i++) {
            CALL(parameters) bad = parameters;
            memcpy((char *)&bad + place, &wrong[i], sizeof(double));
            REQUIRE(WITH(&bad) == CONSTANT(BAD_PARAMETER));
        }
    CALL(parameters) other = parameters;
    other.size = 0;
    REQUIRE(WITH(&other) == CONSTANT(BAD_PARAMETER));
    other.size = sizeof other + sizeof(double);
    REQUIRE(WITH(&other) == CONSTANT(BAD_PARAMETER));
    other = parameters;
#ifdef TOPS
    REQUIRE(WITH(NULL) == CONSTANT(OK) && !memcmp(out, plain, sizeof plain));
    const double masses[] = {1e-300, 170, 1e300};
    for (int i = 0; i < 3; i++)
        other.mt = masses[i], REQUIRE(WITH(&other) == CONSTANT(OFF_SHELL) && isnan(out[COUNT - 1]));
    other.mt = 0;
    REQUIRE(CALL(m2_mhv)(1, points[0][0], PDG(0) GS(NULL), 0, out, NULL, work, size) == CONSTANT(NOT_GENERATED));
#else
    other.vud = other.vus = other.vub = other.vcd = other.vcs = other.vcb = 0;
    REQUIRE(WITH(&other) == CONSTANT(NO_COUPLING));
    for (int i = 0; i < COUNT; i++)
        REQUIRE(status[i] ? status[i] == CONSTANT(NO_COUPLING) && isnan(out[i]) : out[i] == plain[i]);
    other.mw = other.mz;
#endif
    REQUIRE(WITH(&other) == CONSTANT(BAD_PARAMETER));
}
#endif

static void *exercise(void *argument)
{
    const double gs = *(double *)argument;
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const size_t size = CALL(workspace_size)();
    char *memory = malloc(size + 3), *work = memory + 3;
    double *out = malloc(COUNT * (2 * (CONSTANT(BASIS_SIZE) + CONSTANT(ORDERS)) + N * 16) * sizeof *out);
    double p[COUNT][N][4], random[COUNT][2], vectors[COUNT][N][4] = {0}, weights[COUNT][N][N][2];
    int8_t helicity[COUNT][N], of_one[COUNT][N];
    int status[COUNT], order[COUNT][N], tags[COUNT][N][2];
    memcpy(p, points, sizeof p);
    for (int i = 0; i < COUNT; i++) {
        copy_helicity(helicity[i], i, i * 7);
        random[i][0] = random[i][1] = (double)i / COUNT;
        for (int leg = i % 2; leg < N; leg += 2)
            vectors[i][leg][2] = p[i][leg][3], vectors[i][leg][3] = -p[i][leg][2];
        for (int k = 0; k < N * N * 2; k++)
            weights[i][k / 2 / N][k / 2 % N][k % 2] = 0.01 * (i % 4) * (k % 7 - 3);
    }
    helicity[4][0] = helicity[4][1] = -1; /* vanishes */
    memset(helicity[4] + 2, 1, N - 2);

    const unsigned each = CONSTANT(HELICITY_PER_POINT);
    for (int round = 0; round < ROUNDS; round++) {
        const size_t count = 1 + round % 3 * 5;
#define TRY(function, ...) TRY_ON(function, p[0][0], __VA_ARGS__)
#define TRY_ON(function, ...) \
    memset(work, 0x7f + 0x80 * (count & 1), size), \
    REQUIRE(CALL(function)(count, __VA_ARGS__, status, work, size) == CONSTANT(OK))
        /* These take one channel a call, so each round has another. */
        for (int i = 0; i < COUNT; i++)
            copy_helicity(of_one[i], round, i * 7);
        memcpy(of_one[4], helicity[4], N);
#ifdef TOPS /* which the other points have on other legs */
        for (int i = 0; i < COUNT; i++)
            memcpy(p[i], points[round], sizeof p[i]);
#endif
        TRY(m2_by_helicity, PDG(round) GS(&gs), 0, out);
        TRY(amplitudes, PDG(round) of_one[0], GS(&gs), each, out);
        TRY_ON(evolve, out, PDG(round) weights[0][0][0], CONSTANT(WEIGHTS_PER_POINT), out);
        TRY(ordered, PDG(round) of_one[0], GS(&gs), each, out);
        memcpy(p, points, sizeof p);
        if (round >= 3)
            continue;
        TRY(m2, PDG(0) helicity[0], GS(&gs), each | MIXED, out);
#ifndef TOPS
        TRY(m2_mhv, PDG(0) GS(&gs), MIXED, out);
#endif
        TRY(m2_leading_colour, PDG(0) NULL, GS(&gs), MIXED, out);
        TRY(colour_correlated, PDG(0) count == 1 ? NULL : helicity[0], GS(&gs), each | MIXED, out);
        TRY(sample, PDG(0) random[0], GS(&gs), MIXED, out, NULL, order[0], tags[0][0]);
        TRY(m2_evolved, PDG(0) weights[1][0][0], N > 6 ? helicity[0] : NULL, GS(&gs), each | MIXED, out);
        if (N > 7 && round)
            continue;
        TRY(spin_correlated, PDG(0) vectors[0][0], GS(&gs), MIXED, out);
        TRY(spin_tensor, PDG(0) GS(&gs), MIXED, out);
    }
    for (int k = 0; k < N * N; k++) /* since those of leptons are not read */
        weights[1][k / N][k % N][0] = NAN, weights[2][k / N][k % N][1] = 1e300;
    REQUIRE(CALL(m2_evolved)(3, p[0][0], PDG(0) weights[0][0][0], helicity[0], GS(&gs),
                             CONSTANT(WEIGHTS_PER_POINT) | MIXED, out, status, work, size) == CONSTANT(BAD_WEIGHT));
    REQUIRE(status[0] == CONSTANT(OK) && status[2] == CONSTANT(HUGE_WEIGHT));
#ifdef QUARKS
    try_bad_channels(out, work, size);
    try_by_channel(work, size);
#endif
#ifdef PAIR
    try_parameters(out, work, size);
#endif

    p[1][2][1] = NAN;
    p[2][0][0] = INFINITY;
    p[3][3][0] *= 2;
    memset(p[5], 0, sizeof p[5]);
    REQUIRE(CALL(m2)(COUNT, p[0][0], PDG(0) NULL, GS(&gs), MIXED, out, status, work, size) == CONSTANT(NOT_FINITE));
    REQUIRE(status[3] == CONSTANT(OFF_SHELL) && status[5] == CONSTANT(SOFT));
    for (int i = 0; i < COUNT; i++) {
        const int bad = i == 5 || (i >= 1 && i <= 3);
        REQUIRE(bad ? isnan(out[i]) && status[i] : status[i] == CONSTANT(OK));
        REQUIRE(bad || fabs(out[i] / plain[i] / pow(gs, 2 * POWER) - 1) < 1e-13);
    }
    REQUIRE(CALL(m2)(1, p[0][0], PDG(0) NULL, GS(NULL), 0, out, NULL, work, size - 1) == CONSTANT(SMALL_WORKSPACE));
    REQUIRE(CALL(m2)(1, NULL, PDG(0) NULL, GS(NULL), 0, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(m2)(1, p[0][0], PDG(0) NULL, GS(NULL), 64, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(ordered)(1, p[0][0], PDG(0) NULL, GS(NULL), 0, out, NULL, work, size) == CONSTANT(BAD_ARGUMENT));
    REQUIRE(CALL(m2)(0, NULL, PDG(0) NULL, GS(NULL), 0, NULL, NULL, NULL, 0) == CONSTANT(OK));
    free(memory);
    free(out);
    return NULL;
}

int main(int count, char **arguments)
{
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    REQUIRE(file && fread(points, sizeof points, 1, file) == 1);
#ifdef QUARKS
    REQUIRE(fread(channels, sizeof channels, 1, file) == 1);
#endif
    fclose(file);
#ifdef LEPTONS
    parameters.vus = parameters.vub = parameters.vcd = parameters.vcb = 0.25;
#endif
    REQUIRE(CALL(interface_version)() == CONSTANT(INTERFACE_VERSION));
    void *work = malloc(CALL(workspace_size)());
    const int status = CALL(m2)(COUNT, points[0][0], PDG(0) NULL, GS(NULL), MIXED, plain, NULL, work, CALL(workspace_size)());
    for (int i = 0; i < COUNT && status == CONSTANT(OK); i++) {
        double alone;
        CALL(m2)(1, points[i][0], PDG(i) NULL, GS(NULL), 0, &alone, NULL, work, CALL(workspace_size)());
        REQUIRE(alone == plain[i]);
    }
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
