/* Three libraries in one C program, sharing one workspace. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gluons_n4_nc3.h>
#include <gluons_n6_nc3.h>
#include <partons_n6_nc3.h>

static const double four[4][4] = {{50, 0, 0, 50}, {50, 0, 0, -50}, {50, 30, 0, 40}, {50, -30, 0, -40}};
static const double six[6][4] = {{80, 0, 0, 80},     {80, 0, 0, -80},  {50, 30, 0, 40},
                                 {50, -30, 0, -40}, {30, 10, 20, 20}, {30, -10, -20, -20}};
static const int pdg[2][6] = {{2, 21, 2, 21, 21, 21}, {2, -2, 1, -1, 21, 21}};

int main(void)
{
    size_t size = gluons_n4_nc3_workspace_size();
    if (size < gluons_n6_nc3_workspace_size())
        size = gluons_n6_nc3_workspace_size();
    if (size < partons_n6_nc3_workspace_size())
        size = partons_n6_nc3_workspace_size();
    void *workspace = malloc(size);

    double m2[3], mixed[2], batch[2][6][4];
    memcpy(batch[0], six, sizeof six);
    memcpy(batch[1], six, sizeof six);
    int status = gluons_n4_nc3_m2(1, four[0], NULL, NULL, 0, &m2[0], NULL, workspace, size);
    if (status == GLUONS_N4_NC3_OK)
        status = gluons_n6_nc3_m2(1, six[0], NULL, NULL, 0, &m2[1], NULL, workspace, size);
    if (status == GLUONS_N6_NC3_OK)
        status = partons_n6_nc3_m2(1, six[0], pdg[0], NULL, NULL, 0, &m2[2], NULL, workspace, size);
    if (status == PARTONS_N6_NC3_OK) /* each point with its own channel */
        status = partons_n6_nc3_m2(2, batch[0][0], pdg[0], NULL, NULL, PARTONS_N6_NC3_PDG_PER_POINT,
                                   mixed, NULL, workspace, size);
    free(workspace);
    if (status != PARTONS_N6_NC3_OK) {
        fprintf(stderr, "%s\n", partons_n6_nc3_message(status));
        return EXIT_FAILURE;
    }
    printf("four gluons: %.15e\nsix gluons: %.15e\n", m2[0], m2[1]);
    printf("u g > u g g g: %.15e\nmixed batch: %.15e %.15e\n", m2[2], mixed[0], mixed[1]);
    return EXIT_SUCCESS;
}
