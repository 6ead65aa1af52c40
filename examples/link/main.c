/* Two multiplicities in one C program, sharing one workspace. */
#include <stdio.h>
#include <stdlib.h>

#include <gluons_n4_nc3.h>
#include <gluons_n6_nc3.h>

static const double four[4][4] = {{50, 0, 0, 50}, {50, 0, 0, -50}, {50, 30, 0, 40}, {50, -30, 0, -40}};
static const double six[6][4] = {{80, 0, 0, 80},     {80, 0, 0, -80},  {50, 30, 0, 40},
                                 {50, -30, 0, -40}, {30, 10, 20, 20}, {30, -10, -20, -20}};

int main(void)
{
    size_t size = gluons_n4_nc3_workspace_size();
    if (size < gluons_n6_nc3_workspace_size())
        size = gluons_n6_nc3_workspace_size();
    void *workspace = malloc(size);

    double m2[2];
    int status = gluons_n4_nc3_m2(1, four[0], NULL, NULL, 0, &m2[0], NULL, workspace, size);
    if (status == GLUONS_N4_NC3_OK)
        status = gluons_n6_nc3_m2(1, six[0], NULL, NULL, 0, &m2[1], NULL, workspace, size);
    free(workspace);
    if (status != GLUONS_N6_NC3_OK) {
        fprintf(stderr, "%s\n", gluons_n6_nc3_message(status));
        return EXIT_FAILURE;
    }
    printf("four gluons: %.15e\nsix gluons: %.15e\n", m2[0], m2[1]);
    return EXIT_SUCCESS;
}
