/* A program that calls every entry point of release 0.1's libspica_ma97.so. Ipopt brings its own
 * declarations, so the library's header is not installed, and only the frozen one is used. */
#include "ma97.h"

#include "expect.h"

static void entry_points(void)
{
    struct ma97_control control;
    struct ma97_info info;
    void *akeep = NULL, *fkeep = NULL;
    double x[] = {B[0], B[1], B[2]}, y[] = {B[0], B[1], B[2]};
    const double indefinite[] = {4, 1, 4, 1, -4};
    ma97_default_control_d(&control);
    ma97_analyse_d(0, 3, OFFSETS, ROWS, VALUES, &akeep, &control, &info, NULL);
    EXPECT(info.flag == MA97_OK);
    ma97_factor_solve_d(MA97_REAL_INDEFINITE, OFFSETS, ROWS, VALUES, 1, x, 3, &akeep, &fkeep,
                        &control, &info, NULL);
    EXPECT(info.flag == MA97_OK && near(3, x, X));
    ma97_solve_d(0, 1, y, 3, &akeep, &fkeep, &control, &info);
    EXPECT(info.flag == MA97_OK && near(3, y, X));
    ma97_factor_d(MA97_REAL_INDEFINITE, OFFSETS, ROWS, indefinite, &akeep, &fkeep, &control, &info,
                  NULL);
    EXPECT(info.flag == MA97_OK && info.num_neg == 1 && info.matrix_rank == 3);
    ma97_finalise_d(&akeep, &fkeep);
    EXPECT(!akeep && !fkeep);
    ma97_analyse_d(0, 3, OFFSETS, ROWS, NULL, &akeep, &control, &info, NULL);
    EXPECT(akeep != NULL);
    ma97_free_akeep_d(&akeep);
    EXPECT(!akeep);
}

int main(void)
{
    puts("1..1");
    run("every entry point", entry_points);
    return failures > 0;
}
